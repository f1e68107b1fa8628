//! The method `json`: §9 of Serialization.

use std::collections::HashSet;

use foldhash::fast::RandomState;
use quick_sax::error::Quoted;

use super::Parameters;
use super::parameters::Run;
use crate::fault::Outcome;
use crate::json::{JsonWriter, escape_into};
use crate::meter::Meter;
use crate::values::{Atomic, Described, Item, Map, Sequence, Text, TextBuilder};

struct Json<'j> {
    parameters: &'j Parameters,
    writer: JsonWriter,
    meter: &'j mut Meter,
}

pub(super) fn write(
    value: &Sequence<'_>,
    parameters: &Parameters,
    meter: &mut Meter,
) -> Outcome<Text<'static>> {
    let mut json = Json { parameters, writer: JsonWriter::new(parameters.indents), meter };
    json.value(value).map(|()| json.writer.finish())
}

impl Json<'_> {
    fn value(&mut self, value: &Sequence<'_>) -> Outcome<()> {
        self.meter.descend()?;
        match value.only() {
            None if value.is_empty() => self.writer.value("null", self.meter),
            None if self.parameters.is_for_people => self.array(value.iter().map(Sequence::from)),
            None => Err(fault!(
                SERE0023,
                "a value of JSON is one item, found {}; put them in an array",
                value.described()
            )),
            Some(Item::Map(map)) => self.object(map),
            Some(Item::Array(members)) => self.array(members.iter().cloned()),
            Some(item) => {
                let written = self.simple_value(item)?;
                self.writer.value(&written, self.meter)
            }
        }
    }

    fn array<'a>(&mut self, members: impl Iterator<Item = Sequence<'a>>) -> Outcome<()> {
        self.writer.open("[", self.meter)?;
        for member in members {
            self.writer.member(None, self.meter)?;
            self.value(&member)?;
        }
        self.writer.close("]", self.meter)
    }

    fn object(&mut self, map: &Map<'_>) -> Outcome<()> {
        let mut keys = HashSet::<String, RandomState>::default();
        self.writer.open("{", self.meter)?;
        for (key, value) in map.paid_entries(self.meter)? {
            self.meter.spend(key.cost())?;
            let key = key.to_text();
            if !self.parameters.allows_duplicate_names && !keys.insert(key.to_string()) {
                return Err(fault!(
                    SERE0022,
                    "two keys of a map are both written {}",
                    Quoted(&key)
                ));
            }
            let key = self.string(&key)?;
            self.writer.member(Some(&key), self.meter)?;
            self.value(value)?;
        }
        self.writer.close("}", self.meter)
    }

    #[inline(never)]
    fn simple_value(&mut self, item: &Item<'_>) -> Outcome<Text<'static>> {
        let text = match item {
            Item::Atomic(_) => item.string_value(self.meter)?,
            // People expect the text of a node that has nothing but that.
            Item::Node(node)
                if self.parameters.is_for_people
                    && node.kind() != quick_dom::engine::ItemKind::Element
                    && node.parent().is_some() =>
            {
                item.string_value(self.meter)?
            }
            Item::Node(_) => super::to_text(
                &item.clone().into(),
                &self.parameters.for_node(self.parameters.method_for_nodes),
                self.meter,
            )?,
            _ => return Err(fault!(SERE0021, "{} cannot be written as JSON", item.described())),
        };
        match item.as_atomic() {
            Some(Atomic::Exact(..) | Atomic::Boolean(_)) => Ok(Text::copy_of(&text)),
            // As in JavaScript, 1500000 has no exponent.
            Some(Atomic::Double(number)) if (1e6..1e21).contains(&number.abs()) => {
                Ok(number.to_string().into())
            }
            Some(number) if number.to_f64().is_some_and(f64::is_finite) => Ok(Text::copy_of(&text)),
            Some(number) if number.is_numeric() => {
                Err(fault!(SERE0020, "JSON has no number {text}"))
            }
            _ => self.string(&text),
        }
    }

    fn string(&mut self, text: &str) -> Outcome<Text<'static>> {
        let parameters = self.parameters;
        let mut string = TextBuilder::default();
        string.push("\"", self.meter)?;
        parameters.for_each_run(text, self.meter, |run, meter| {
            let text = match run {
                Run::Plain(text) => text,
                Run::Mapped(text) => return string.push(text, meter),
            };
            meter.spend(text.len() as u64 / 4)?;
            let mut done = 0;
            for (offset, character) in text.char_indices() {
                if let Some(escape) = escape_of(character, parameters) {
                    string.push(&text[done..offset], meter)?;
                    string.push(&escape, meter)?;
                    done = offset + character.len_utf8();
                }
            }
            string.push(&text[done..], meter)
        })?;
        string.push("\"", self.meter).map(|()| string.finish())
    }
}

fn escape_of(character: char, parameters: &Parameters) -> Option<String> {
    if character == '/' && !parameters.is_for_people {
        Some("\\/".to_owned())
    } else if character.is_control() || matches!(character, '"' | '\\') {
        let mut escape = String::new();
        escape_into(&mut escape, character);
        Some(escape)
    } else if parameters.can_encode(character) {
        None
    } else {
        Some(
            character
                .encode_utf16(&mut [0; 2])
                .iter()
                .map(|unit| format!("\\u{unit:04X}"))
                .collect(),
        )
    }
}
