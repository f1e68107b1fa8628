//! Sorting siblings.

use std::cmp::Ordering;

use quick_dom::xpath::{Context, XPath};
use quick_dom::{Document, Error};

use super::{Edit, Target};
use crate::job::Job;

#[derive(Clone, Copy)]
pub(crate) struct Order {
    pub(crate) is_numeric: bool,
    pub(crate) is_reversed: bool,
}

pub(crate) struct Sort {
    keys: Vec<XPath>,
    order: Order,
}

enum Key {
    Text(String),
    Number(f64),
}

impl Sort {
    /// Each key decides where those before it are equal.
    pub(crate) fn new(keys: Vec<XPath>, order: Order) -> Self {
        Sort { keys, order }
    }

    fn compare(&self, one: &Key, other: &Key) -> Ordering {
        let ascending = match (one, other) {
            (Key::Text(one), Key::Text(other)) => one.cmp(other),
            (Key::Number(one), Key::Number(other)) => match one.partial_cmp(other) {
                Some(ordering) => ordering,
                // What is no number comes last in either direction.
                None => return one.is_nan().cmp(&other.is_nan()),
            },
            _ => unreachable!("all keys are of one kind"),
        };
        if self.order.is_reversed { ascending.reverse() } else { ascending }
    }
}

impl Edit for Sort {
    fn apply(
        &self,
        target: &Target<'_>,
        document: &mut Document,
        job: &mut Job<'_>,
    ) -> Result<bool, Error> {
        let mut has_values = vec![false; self.keys.len()];
        let mut matches = Vec::new();
        for parts in target.parts(document)? {
            let mut keys = Vec::new();
            for (expression, has_value) in self.keys.iter().zip(&mut has_values) {
                let value = expression.evaluate(Context::new(document.node(parts[0])?))?;
                let key = if self.order.is_numeric {
                    Key::Number(value.number())
                } else {
                    Key::Text(value.string())
                };
                *has_value |= match &key {
                    Key::Text(text) => !text.is_empty(),
                    Key::Number(number) => !number.is_nan(),
                };
                keys.push(key);
            }
            matches.push((keys, parts[0]));
        }
        if matches.is_empty() {
            return Ok(false);
        }
        for (expression, _) in self.keys.iter().zip(has_values).filter(|(_, has_value)| !has_value)
        {
            let what = if self.order.is_numeric { "number" } else { "value" };
            job.warn_that(format!("the key {} gives no {what} at any match", expression.as_str()));
        }
        matches.sort_by(|(one, _), (other, _)| {
            let by_key = one.iter().zip(other).map(|(one, other)| self.compare(one, other));
            by_key.fold(Ordering::Equal, Ordering::then)
        });
        document.reorder(&Vec::from_iter(matches.into_iter().map(|(_, node)| node)))?;
        Ok(true)
    }
}
