//! A value that is used again and again, with what its users would each work out.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashSet;

use foldhash::fast::RandomState;

use crate::engine::Tree;
use crate::xpath::syntax::Comparison;
use crate::xpath::{Value, numbers};

pub(super) struct Stored<'a> {
    value: Value<'a>,
    string: OnceCell<String>,
    number: OnceCell<f64>,
    strings: OnceCell<HashSet<Cow<'a, str>, RandomState>>,
    numbers: OnceCell<Numbers>,
}

/// The values of some nodes as numbers.
struct Numbers {
    rising: Vec<f64>,
    has_nan: bool,
}

impl<'a> Stored<'a> {
    pub(super) fn new(value: Value<'a>) -> Self {
        Stored {
            value,
            string: OnceCell::default(),
            number: OnceCell::default(),
            strings: OnceCell::default(),
            numbers: OnceCell::default(),
        }
    }

    pub(super) fn value(&self) -> &Value<'a> {
        &self.value
    }

    pub(super) fn string(&self) -> &str {
        self.string.get_or_init(|| self.value.string())
    }

    pub(super) fn number(&self) -> f64 {
        *self.number.get_or_init(|| self.value.number())
    }

    /// The string-value of each node, as far as the limit on steps allows. The caller checks that next.
    fn node_values(&self, tree: &Tree<'a>) -> impl Iterator<Item = Cow<'a, str>> {
        let items = self.value.as_nodes().map_or(&[][..], |nodes| nodes.items());
        items.iter().take_while(|_| tree.check_steps().is_ok()).map(|&item| tree.string_value(item))
    }

    /// Whether `text` compares so with the value of one of the nodes.
    pub(super) fn has_match_for_text(
        &self,
        tree: &Tree<'a>,
        text: &str,
        comparison: Comparison,
    ) -> bool {
        if !comparison.is_about_equality() {
            return self.has_match_for_number(tree, numbers::parse(text), comparison);
        }
        let strings = self.strings.get_or_init(|| self.node_values(tree).collect());
        match comparison {
            Comparison::Equal => strings.contains(text),
            _ => strings.len() > usize::from(strings.contains(text)),
        }
    }

    pub(super) fn has_match_for_number(
        &self,
        tree: &Tree<'a>,
        number: f64,
        comparison: Comparison,
    ) -> bool {
        let Numbers { rising, has_nan } = self.numbers.get_or_init(|| {
            let all = self.node_values(tree).map(|text| numbers::parse(&text));
            let (nans, mut rising): (Vec<_>, Vec<_>) = all.partition(|number| number.is_nan());
            rising.sort_by(f64::total_cmp);
            Numbers { rising, has_nan: !nans.is_empty() }
        });
        match comparison {
            Comparison::Equal => {
                rising.get(rising.partition_point(|&own| own < number)) == Some(&number)
            }
            Comparison::NotEqual if *has_nan => true,
            // If any number will do, then the least or the greatest will.
            _ => rising
                .first()
                .into_iter()
                .chain(rising.last())
                .any(|&own| comparison.holds(number, own)),
        }
    }
}
