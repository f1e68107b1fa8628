//! A value depends only on its input and its type, and all of it is written.

use std::fmt;

use quick_dom::{Document, Error, Parser};
use quick_sax::Remedy;
use quick_serde::{Options, from_str, to_string};
use serde::{Deserialize, Deserializer, Serialize, de};

#[test]
fn one_refused_blank_does_not_change_how_another_reads() {
    #[derive(Deserialize)]
    struct Csv {
        #[serde(rename = "@sep")]
        separator: Option<char>,
    }
    let xml = "<r><c sep=' '/><c sep=''/><c sep=' '/></r>";
    let records = Options::new().records::<Csv>(xml, "c").unwrap();
    let separators: Vec<_> = records.map(|csv| csv.unwrap().separator).collect();
    assert_eq!(separators, [Some(' '), None, Some(' ')]);
}

#[test]
fn one_refused_variant_does_not_change_how_another_reads() {
    #[derive(Debug, Deserialize, PartialEq)]
    enum Entry {
        Number(u32),
        Unit,
    }
    #[derive(Deserialize)]
    struct Holder {
        #[serde(rename = "$value")]
        entry: Option<Entry>,
    }
    let xml = "<r><h><Number/></h><h><Unit/></h></r>";
    let records = Options::new().records::<Holder>(xml, "h").unwrap();
    let entries: Vec<_> = records.map(|holder| holder.unwrap().entry).collect();
    assert_eq!(entries, [None, Some(Entry::Unit)]);
}

#[test]
fn an_empty_variant_does_not_change_which_variant_its_neighbour_is() {
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(untagged)]
    enum Shape {
        Named { y: String },
        Bare {},
    }
    #[derive(Deserialize)]
    struct List {
        i: Vec<Shape>,
    }
    let list = from_str::<List>("<r><i/><i><y/></i></r>").unwrap();
    assert_eq!(list.i, [Shape::Bare {}, Shape::Named { y: String::new() }]);
}

#[test]
fn two_types_of_one_name_are_told_apart() {
    let options = Options::new();
    {
        #[derive(Deserialize)]
        struct Item {
            tag: Vec<String>,
        }
        assert!(options.read_str::<Item>("<i/>").unwrap().tag.is_empty());
    }
    #[derive(Deserialize)]
    struct Item {
        #[serde(default)]
        tag: u32,
    }
    assert_eq!(options.read_str::<Item>("<i/>").unwrap().tag, 0);
}

/// It reads as the types of decimal crates do: from any value, and with no white space around it.
#[derive(Debug, PartialEq)]
struct Amount(f64);

impl<'de> Deserialize<'de> for Amount {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Digits;
        impl de::Visitor<'_> for Digits {
            type Value = Amount;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an amount")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Amount, E> {
                text.parse()
                    .map(Amount)
                    .map_err(|_| E::invalid_value(de::Unexpected::Str(text), &self))
            }
        }
        deserializer.deserialize_any(Digits)
    }
}

#[test]
fn an_amount_may_have_space_around_it_and_attributes_beside_it() {
    #[derive(Deserialize)]
    struct Invoice {
        a: Amount,
    }
    for xml in ["<m><a> 10.5\n</a></m>", "<m><a ccy='EUR'>10.5</a></m>"] {
        assert_eq!(from_str::<Invoice>(xml).unwrap().a, Amount(10.5));
    }
}

#[test]
fn a_variant_with_a_namespace_is_a_qualified_name() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    enum Code {
        #[serde(rename = "{urn:soap}tns:Sender")]
        Sender,
    }
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Fault {
        value: Code,
    }
    let fault = Fault { value: Code::Sender };
    let written = Document::parse(to_string(&fault).unwrap()).unwrap();
    let value = written.root().unwrap().child("value").unwrap();
    assert_eq!(value.text_content(), "tns:Sender");
    assert_eq!(value.lookup_namespace_uri(Some("tns")), Some("urn:soap"));

    let with =
        |uri| from_str::<Fault>(&format!("<f xmlns:env='{uri}'><value>env:Sender</value></f>"));
    assert_eq!(with("urn:soap").unwrap(), fault);
    assert!(with("urn:other").is_err());
}

#[test]
fn a_hint_at_a_schema_is_no_unknown_field() {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Strict {}
    let with = |attribute| {
        from_str::<Strict>(&format!(
            "<a xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' {attribute}/>"
        ))
    };
    assert!(with("xsi:schemaLocation='a b'").is_ok());
    assert!(with("schemaLocation='a b'").is_err());
}

#[test]
fn an_appended_value_follows_the_layout() -> Result<(), Error> {
    #[derive(Serialize)]
    #[serde(rename = "item")]
    struct Item {
        t: char,
    }
    let item = |text| format!("  <item>\n    <t>{text}</t>\n  </item>\n");
    let mut list = Parser::new().preserve(true).parse(format!("<l>\n{}</l>", item('a')))?;
    let root = list.root()?.id();
    Options::new().append_to(&mut list, root, &Item { t: 'b' })?;
    assert_eq!(list.to_xml()?, format!("<l>\n{}{}</l>", item('a'), item('b')));
    Ok(())
}

#[test]
fn an_error_gives_its_path_and_its_remedy_apart() {
    #[derive(Debug, Deserialize)]
    struct Note {
        #[serde(rename = "n")]
        _numbers: Vec<String>,
    }
    let error = from_str::<Note>("<m><n>1</n><n>a <b>b</b></n></m>").unwrap_err();
    assert_eq!((error.path(), error.remedy()), (Some("/m/n[2]"), Some(Remedy::KeepMarkup)));
    assert!(error.message().starts_with(&format!("/m/n[2]: {}; ", error.bare_message())));
}

#[test]
fn an_option_does_not_take_the_none_inside_its_variant() {
    #[derive(Debug, PartialEq, Deserialize, Serialize)]
    enum Choice {
        Count(Option<u8>),
    }
    #[derive(Debug, PartialEq, Deserialize, Serialize)]
    struct Holder {
        #[serde(rename = "$value")]
        choice: Option<Choice>,
    }
    let holder = Holder { choice: Some(Choice::Count(None)) };
    assert_eq!(from_str::<Holder>("<r><Count/></r>").unwrap(), holder);
    assert!(to_string(&holder).is_err());
}

#[test]
fn text_that_a_flattened_field_would_not_see_is_refused() {
    #[derive(Serialize)]
    struct Outer<T> {
        #[serde(flatten)]
        inner: T,
    }
    #[derive(Serialize)]
    struct Text<T> {
        #[serde(rename = "$text")]
        text: T,
    }
    let options = Options::new().root("r");
    let optional = |text| options.to_string(&Outer { inner: Text { text: Some(text) } });
    assert!(optional(" ").is_err());
    assert_eq!(optional("x").unwrap(), "<r>x</r>");
    assert_eq!(options.to_string(&Outer { inner: Text { text: " " } }).unwrap(), "<r> </r>");
    for text in ["", " "] {
        let inner = std::collections::BTreeMap::from([("$text", text)]);
        assert!(options.to_string(&Outer { inner }).is_err());
    }
}

#[test]
fn a_variant_with_a_space_in_its_name_is_not_taken_for_another() {
    #[derive(Debug, PartialEq, Deserialize)]
    enum Mark {
        A,
        #[serde(rename = " A")]
        Spaced,
    }
    assert_eq!(from_str::<Mark>("<r> A</r>").unwrap(), Mark::Spaced);
    assert_eq!(from_str::<Mark>("<r>A </r>").unwrap(), Mark::A);
}
