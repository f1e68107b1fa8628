//! Writing JSON.

use std::fmt::Write;

use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::{Text, TextBuilder};

/// Adds a character to a string of JSON, as an escape if it is one that people cannot read there.
pub(crate) fn escape_into(string: &mut String, character: char) {
    match character {
        '\\' => string.push_str("\\\\"),
        '\u{8}' => string.push_str("\\b"),
        '\u{C}' => string.push_str("\\f"),
        '\n' => string.push_str("\\n"),
        '\r' => string.push_str("\\r"),
        '\t' => string.push_str("\\t"),
        _ if character.is_control() || matches!(character, '\u{FFFE}' | '\u{FFFF}') => {
            write!(string, "\\u{:04X}", u32::from(character))
                .expect("a string takes all that is written");
        }
        '"' => string.push_str("\\\""),
        _ => string.push(character),
    }
}

/// It puts the commas in, and any indentation.
pub(crate) struct JsonWriter {
    text: TextBuilder,
    indents: bool,
    depth: usize,
    is_at_first: bool,
}

impl JsonWriter {
    pub(crate) fn new(indents: bool) -> Self {
        JsonWriter { text: TextBuilder::default(), indents, depth: 0, is_at_first: true }
    }

    /// A number, a word, or a string with its quotes.
    pub(crate) fn value(&mut self, written: &str, meter: &mut Meter) -> Outcome<()> {
        self.text.push(written, meter)
    }

    pub(crate) fn open(&mut self, bracket: &str, meter: &mut Meter) -> Outcome<()> {
        self.depth += 1;
        self.is_at_first = true;
        self.text.push(bracket, meter)
    }

    /// Begins the next member of an array, or with a key in its quotes that of an object.
    pub(crate) fn member(&mut self, key: Option<&str>, meter: &mut Meter) -> Outcome<()> {
        if !std::mem::take(&mut self.is_at_first) {
            self.text.push(",", meter)?;
        }
        self.break_line(meter)?;
        let Some(key) = key else { return Ok(()) };
        self.text.push(key, meter)?;
        self.text.push(if self.indents { ": " } else { ":" }, meter)
    }

    pub(crate) fn close(&mut self, bracket: &str, meter: &mut Meter) -> Outcome<()> {
        self.depth -= 1;
        if !std::mem::take(&mut self.is_at_first) {
            self.break_line(meter)?;
        }
        self.text.push(bracket, meter)
    }

    fn break_line(&mut self, meter: &mut Meter) -> Outcome<()> {
        if self.indents {
            self.text.push(&format!("\n{}", "  ".repeat(self.depth)), meter)
        } else {
            Ok(())
        }
    }

    pub(crate) fn finish(self) -> Text<'static> {
        self.text.finish()
    }
}
