//! What `to_string` writes, `from_str` reads back equal, or the write is an error.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt::Debug;

use proptest::collection::{btree_map, vec};
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use quick_serde::{Markup, WriteOptions};

use crate::helpers::*;

types! {
    struct Wrapper<T>(T);
    struct Unit;
    enum Holder<T> { New(T), Pair(T, T), Fields { v: T }, None, #[serde(rename = "$text")] Text(T) }
    struct Beside<T> {
        before: u8,
        #[serde(rename = "$value")] rest: T,
        #[serde(rename = "@late")] late: u8,
        #[serde(rename = "Red")] red: Option<u8>,
    }
    struct TextAnd<T> { #[serde(rename = "$text")] text: String, #[serde(rename = "$value")] rest: T }
    struct Flat { own: Vec<u8>, #[serde(flatten)] rest: V<Option<String>>, #[serde(flatten)] at: At<String> }
}

fn text() -> BoxedStrategy<String> {
    let pieces =
        &["a", "Red", "1", " ", "\n", "\r", "\t", "<", "&", "]]>", "\"", "é", "\u{A0}", "\0"];
    vec(select(pieces), 0..3).prop_map(|pieces| pieces.concat()).boxed()
}

fn holder<T: Clone + Debug + 'static>(of: BoxedStrategy<T>) -> BoxedStrategy<Holder<T>> {
    let variant = |(kind, a, b): (u8, T, T)| match kind {
        0 => Holder::New(a),
        1 => Holder::Pair(a, b),
        2 => Holder::Fields { v: a },
        3 => Holder::None,
        _ => Holder::Text(a),
    };
    (0..5_u8, of.clone(), of).prop_map(variant).boxed()
}

#[derive(Default)]
struct Tally {
    written: Cell<u32>,
    refused: Cell<u32>,
}

impl Tally {
    #[track_caller]
    fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(&self, values: BoxedStrategy<T>) {
        let config = Config {
            cases: 40,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        };
        let law = |(value, pretty): (T, bool)| {
            let options = Options::new().write_options(WriteOptions::new().pretty(pretty));
            let Ok(xml) = options.to_string(&value) else {
                self.refused.set(self.refused.get() + 1);
                return Ok(());
            };
            self.written.set(self.written.get() + 1);
            prop_assert_eq!(
                from_str::<T>(&xml).map_err(|error| error.to_string()),
                Ok(value),
                "{}",
                xml
            );
            Ok(())
        };
        TestRunner::new(config).run(&(values, any::<bool>()), law).unwrap();
    }

    /// Checks a type in each place where it can stand.
    #[track_caller]
    fn everywhere<T>(&self, of: BoxedStrategy<T>)
    where
        T: Clone + Serialize + DeserializeOwned + PartialEq + Debug + 'static,
    {
        self.check(of.clone().prop_map(Wrapper).boxed());
        self.check(of.clone().prop_map(|v| V { v }).boxed());
        self.check(of.clone().prop_map(|v| At { v }).boxed());
        self.check(of.clone().prop_map(|v| Text { v }).boxed());
        self.check(
            (of.clone(), option::of(Just(1)))
                .prop_map(|(rest, red)| Beside { before: 1, rest, late: 2, red })
                .boxed(),
        );
        self.check((text(), of.clone()).prop_map(|(text, rest)| TextAnd { text, rest }).boxed());
        self.check(of.prop_map(|v| Any { v }).boxed());
    }

    /// The law would hold for no good reason if every write were refused.
    fn assert_most_are_written(self) {
        assert!(
            self.written > self.refused,
            "{:?} written, {:?} refused",
            self.written,
            self.refused
        );
    }
}

/// A test of a type, alone and inside each kind of container.
macro_rules! lawful {
    ($($name:ident: $of:expr;)*) => {$(
        #[test]
        fn $name() {
            let (tally, of) = (Tally::default(), $of.boxed());
            tally.everywhere(of.clone());
            tally.everywhere(option::of(of.clone()).boxed());
            tally.everywhere(vec(of.clone(), 0..3).boxed());
            tally.everywhere(holder(of));
            tally.assert_most_are_written();
        }
    )*};
}

lawful! {
    strings_read_back: text();
    options_read_back: option::of(prop_oneof![Just(' '), Just('x')]);
    lists_read_back: vec(select(&[Colour::Red, Colour::Green][..]), 0..3);
    structs_read_back: text().prop_map(|v| Text { v });
    enums_read_back: holder(text());
}

#[test]
fn other_shapes_read_back() {
    let tally = Tally::default();
    tally.everywhere(
        (
            any::<i128>(),
            any::<f64>().prop_filter("equal to itself", |number| !number.is_nan()),
            any::<bool>(),
        )
            .boxed(),
    );
    tally.everywhere(option::of(Just(Unit)).boxed());
    let keys = select(&["a", "b", "@a", "$text", "$value", "p:a", "1", "@xml:lang"][..])
        .prop_map(String::from);
    let map: BoxedStrategy<BTreeMap<_, _>> = btree_map(keys, option::of(text()), 0..3).boxed();
    tally.check(map.prop_map(|v| V { v }).boxed());
    let markup = select(&["", " ", "a", "<b k='1'/> &lt;", "<b>"][..])
        .prop_map(|xml| Markup(xml.to_owned()));
    tally.everywhere(markup.boxed());
    let flat = (vec(any::<u8>(), 0..3), option::of(text()), text());
    tally.check(
        flat.prop_map(|(own, v, at)| V { v: Flat { own, rest: V { v }, at: At { v: at } } })
            .boxed(),
    );
    tally.assert_most_are_written();
}
