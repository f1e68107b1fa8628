//! Conversions and comparisons as plain values, for the laws about them.

use quick_dom::{Document, Error, diff};
use quick_serde::convert::{Converter, Format, Json, NoteKind, Table};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    Csv,
    JsonLines,
    Json,
    ExactJson,
}

pub(crate) const TARGETS: &[Target] =
    &[Target::Csv, Target::JsonLines, Target::Json, Target::ExactJson];

#[derive(Debug, PartialEq)]
pub(crate) struct Converted {
    pub(crate) text: String,
    pub(crate) notes: Vec<(NoteKind, u64)>,
    pub(crate) error: Option<String>,
}

pub(crate) fn convert(
    target: Target,
    add: impl FnOnce(&mut Converter<'_>) -> Result<(), Error>,
) -> Converted {
    let mut bytes = Vec::new();
    let mut converter = match target {
        Target::Csv => Table::new().to(&mut bytes),
        Target::JsonLines => Table::new().format(Format::JsonLines).to(&mut bytes),
        Target::Json => Json::new().to(&mut bytes),
        Target::ExactJson => Json::new().exact(true).to(&mut bytes),
    };
    let error = add(&mut converter).err().map(|error| error.to_string());
    let notes =
        converter.finish().unwrap().iter().map(|note| (note.kind(), note.count())).collect();
    Converted { text: String::from_utf8(bytes).unwrap(), notes, error }
}

pub(crate) fn changes(old: &Document, new: &Document) -> Vec<String> {
    diff::Options::new().compare(old, new).unwrap().map(|change| change.to_string()).collect()
}
