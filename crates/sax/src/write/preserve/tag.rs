//! A start tag of the source, taken apart so that each part can be kept or replaced on its own.

use super::Spelling;
use crate::dtd::{AttributeDecl, AttributeType, OrderedMap, collapse_spaces};
use crate::event::Attribute;
use crate::syntax::name_at;
use crate::write::read_back::ReadBack;

/// One attribute as written, from the white space before its name to its closing quote.
#[derive(Clone, Copy)]
pub(in crate::write) struct SpelledAttribute<'a> {
    whole: Spelling<'a>,
    /// The offsets of its name, of the end of that, and of its opening quote.
    name_start: usize,
    name_end: usize,
    open: usize,
}

impl<'a> SpelledAttribute<'a> {
    /// Its value and closing quote, if that still reads as that of `attribute`.
    pub(in crate::write) fn if_unchanged(
        self,
        attribute: &Attribute<'_>,
        decl: Option<&AttributeDecl>,
        reader: &ReadBack,
    ) -> Option<Spelling<'a>> {
        let (value, skipped) = reader.source_value(self.whole.text, self.open)?;
        let collapses =
            skipped.is_empty() && decl.is_some_and(|decl| decl.kind != AttributeType::Cdata);
        let value = if collapses { collapse_spaces(&value).into() } else { value };
        let same_references = skipped
            .iter()
            .map(|skipped| (skipped.at, &*skipped.name))
            .eq(attribute.skipped_entities());
        (value == attribute.value() && same_references)
            .then(|| self.whole.part(self.open + 1..self.whole.text.len()))
    }

    /// The white space before it.
    pub(in crate::write) fn lead(self) -> &'a str {
        &self.whole.text[..self.name_start]
    }

    pub(in crate::write) fn name(self) -> Spelling<'a> {
        self.whole.part(self.name_start..self.name_end)
    }

    /// From its name's end up to and with its opening quote.
    pub(in crate::write) fn equals(self) -> &'a str {
        &self.whole.text[self.name_end..=self.open]
    }

    pub(in crate::write) fn quote(self) -> u8 {
        self.whole.text.as_bytes()[self.open]
    }
}

pub(in crate::write) struct SpelledTag<'a> {
    /// `<` and the name.
    opening: Spelling<'a>,
    attributes: OrderedMap<&'a str, SpelledAttribute<'a>>,
    closing_space: &'a str,
    is_empty: bool,
}

impl<'a> SpelledTag<'a> {
    /// Splits `spelling`, if it is a start tag.
    pub(in crate::write) fn split(spelling: Spelling<'a>) -> Option<Self> {
        let raw = spelling.text;
        let line_ends = spelling.line_ends();
        let bytes = raw.as_bytes();
        let mut at = name_at(raw, raw.starts_with('<').then_some(1)?).end;
        let opening = spelling.part(0..at);
        let mut attributes = OrderedMap::default();
        loop {
            let start = line_ends.skip_space(bytes, at);
            if let rest @ (">" | "/>") = &raw[start..] {
                let closing_space = &raw[at..start];
                return Some(SpelledTag {
                    opening,
                    attributes,
                    closing_space,
                    is_empty: rest == "/>",
                });
            }
            let name_end = name_at(raw, start).end;
            let equals = line_ends.skip_space(bytes, name_end);
            let open = line_ends.skip_space(bytes, equals + 1);
            let quote = *bytes.get(open).filter(|&&quote| quote == b'"' || quote == b'\'')?;
            let end = open + memchr::memchr(quote, &bytes[open + 1..])? + 2;
            if start == at || bytes[equals] != b'=' {
                return None;
            }
            let attribute = SpelledAttribute {
                whole: spelling.part(at..end),
                name_start: start - at,
                name_end: name_end - at,
                open: open - at,
            };
            attributes.insert(&raw[start..name_end], attribute);
            at = end;
        }
    }

    /// `<` and the name, if that is `qname`.
    pub(in crate::write) fn opening(&self, qname: &str) -> Option<Spelling<'a>> {
        Some(self.opening).filter(|opening| &opening.text[1..] == qname)
    }

    pub(in crate::write) fn position_of(&self, qname: &str) -> Option<usize> {
        self.attributes.get_index_of(qname)
    }

    pub(in crate::write) fn attribute(&self, position: usize) -> Option<SpelledAttribute<'a>> {
        self.attributes.get_index(position).map(|(_, attribute)| *attribute)
    }

    pub(in crate::write) fn len(&self) -> usize {
        self.attributes.len()
    }

    /// Whether it takes several lines.
    pub(in crate::write) fn is_wrapped(&self) -> bool {
        self.attributes.values().any(|attribute| attribute.lead().contains(['\n', '\r']))
    }

    /// The white space before the `>` of a start tag.
    pub(in crate::write) fn space_before_bracket(&self) -> &'a str {
        if self.is_empty { "" } else { self.closing_space }
    }

    /// The white space before the `/>` of an empty-element tag.
    pub(in crate::write) fn space_before_slash(&self) -> Option<&'a str> {
        self.is_empty.then_some(self.closing_space)
    }
}
