//! The values of one record, on their way from the thread that found them to the one that writes.

use std::ops::Range;

use quick_dom::Document;
use quick_sax::{Error, Limits, Location};

use crate::convert::text::JsonType;

/// Named values. A name comes several times if the record has several leaves at that path.
pub(super) struct Row {
    /// Each name and each value, end to end.
    text: String,
    ends: Vec<Ends>,
    location: Option<Location>,
    limits: Limits,
}

struct Ends {
    of_name: usize,
    of_value: usize,
    json_type: JsonType,
}

impl Row {
    pub(super) fn new(record: &Document) -> Result<Self, Error> {
        Ok(Row {
            text: String::with_capacity(192),
            ends: Vec::with_capacity(8),
            location: record.root()?.location().cloned(),
            limits: record.limits(),
        })
    }

    pub(super) fn push(&mut self, name: &str, value: &str, json_type: JsonType) {
        self.text.push_str(name);
        let of_name = self.text.len();
        self.text.push_str(value);
        self.ends.push(Ends { of_name, of_value: self.text.len(), json_type });
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = (&str, &str, JsonType)> {
        let mut start = 0;
        self.ends.iter().map(move |ends| {
            let name = &self.text[start..ends.of_name];
            start = ends.of_value;
            (name, &self.text[ends.of_name..ends.of_value], ends.json_type)
        })
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn names(&self, positions: Range<usize>) -> impl Iterator<Item = &str> + Clone {
        positions.map(|position| {
            let start = position.checked_sub(1).map_or(0, |before| self.ends[before].of_value);
            &self.text[start..self.ends[position].of_name]
        })
    }

    pub(super) fn limits(&self) -> &Limits {
        &self.limits
    }

    /// How much of the input had been read at the record's end.
    pub(super) fn bytes_read(&self) -> u64 {
        self.location.as_ref().map_or(0, |location| location.range().end)
    }

    /// Gives an error the record's location.
    pub(super) fn locate(&self, error: Error) -> Error {
        match &self.location {
            Some(location) => error.with_location(location.clone()),
            None => error,
        }
    }
}
