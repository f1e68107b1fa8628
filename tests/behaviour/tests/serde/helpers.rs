//! Shorthands for the tests of typed values.

use std::fmt::Debug;

pub(crate) use quick_serde::{Error, ErrorKind, Options, from_str, to_string};
pub(crate) use serde::de::DeserializeOwned;
pub(crate) use serde::{Deserialize, Serialize};

pub(crate) type Outcome = Result<(), Box<dyn std::error::Error>>;

/// Gives each type all the traits that the tests need.
macro_rules! types {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, serde::Deserialize, serde::Serialize)]
        $item
    )*};
}

types! {
    /// One child, one attribute, only text, and any content.
    pub(crate) struct V<T> { pub(crate) v: T }
    pub(crate) struct At<T> { #[serde(rename = "@v")] pub(crate) v: T }
    pub(crate) struct Text<T> { #[serde(rename = "$text")] pub(crate) v: T }
    pub(crate) struct Any<T> { #[serde(rename = "$value")] pub(crate) v: T }

    pub(crate) enum Colour { Red, Green }
}

/// The value, which every kind of source must give alike.
#[track_caller]
pub(crate) fn read<T: DeserializeOwned + PartialEq + Debug>(xml: &str) -> T {
    let value: T = from_str(xml).unwrap();
    assert_eq!(value, quick_serde::from_reader(xml.as_bytes()).unwrap());
    assert_eq!(
        value,
        quick_serde::from_node(quick_dom::Document::parse(xml).unwrap().as_node()).unwrap()
    );
    let mut reader = quick_sax::Parser::new().namespace_prefixes(true).pull(xml).unwrap();
    reader.next_child(0).unwrap();
    assert_eq!(value, quick_serde::from_pull(&mut reader).unwrap());
    let mut deserializer = quick_serde::Deserializer::from_str(xml);
    assert_eq!(value, deserializer.with_retries(|again| T::deserialize(again)).unwrap());
    value
}

/// Checks that a value is written so, also by a `Serializer`, and reads back.
#[track_caller]
pub(crate) fn assert_writes<T: DeserializeOwned + Serialize + PartialEq + Debug>(
    options: &Options,
    value: &T,
    xml: &str,
) {
    assert_eq!(options.to_string(value).unwrap(), xml);
    let mut by_serializer = String::new();
    value.serialize(options.serializer(&mut by_serializer)).unwrap();
    assert_eq!(by_serializer, xml);
    assert_eq!(&options.read_str::<T>(xml).unwrap(), value);
}

/// As [`read`], where quick-xml must give the same value.
#[track_caller]
pub(crate) fn read_as_quick_xml<T: DeserializeOwned + PartialEq + Debug>(xml: &str) -> T {
    let value = read(xml);
    assert_eq!(value, quick_xml::de::from_str(xml).unwrap(), "against quick-xml");
    value
}

/// Checks both directions, against quick-xml too.
#[track_caller]
pub(crate) fn assert_maps<T: DeserializeOwned + Serialize + PartialEq + Debug>(
    value: T,
    xml: &str,
) {
    assert_eq!(read_as_quick_xml::<T>(xml), value);
    assert_eq!(to_string(&value).unwrap(), xml);
    assert_eq!(quick_xml::se::to_string(&value).unwrap(), xml, "as quick-xml writes it");
}

#[track_caller]
pub(crate) fn refusal<T: DeserializeOwned + Debug>(xml: &str) -> Error {
    from_str::<T>(xml).unwrap_err()
}

pub(crate) fn strings<const N: usize>(all: [&str; N]) -> Vec<String> {
    all.map(String::from).into()
}
