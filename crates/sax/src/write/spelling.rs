//! Reuses the source's spelling of a tag, part by part, wherever it still means the same.

use super::serializer::Serializer;
use super::{Written, unwritable};
use crate::dtd::{AttributeDecl, AttributeType, Dtd, Ordered, collapse_spaces};
use crate::event::{Attribute, AttributeList};
use crate::parse::{Budget, EntityScope, ValueReader};
use crate::report::{Limits, Quoted};
use crate::syntax::{LineEnds, Version, name_at};

/// One attribute as written, from the white space before its name to its closing quote.
pub(super) struct SpelledAttribute<'a> {
    text: &'a str,
    /// The offset of its opening quote.
    open: usize,
}

pub(super) struct SpelledTag<'a> {
    /// `<` and the name.
    pub(super) opening: &'a str,
    pub(super) attributes: Ordered<&'a str, SpelledAttribute<'a>>,
    pub(super) closing_space: &'a str,
    pub(super) is_empty: bool,
}

impl<'a> SpelledTag<'a> {
    /// Splits `raw`, if it is a start tag.
    pub(super) fn split(raw: &'a str, version: Version) -> Option<Self> {
        let (bytes, line_ends) = (raw.as_bytes(), LineEnds::of(version));
        let mut at = name_at(raw, raw.starts_with('<').then_some(1)?).end;
        let (opening, mut attributes) = (&raw[..at], Ordered::default());
        loop {
            let start = line_ends.skip_space(bytes, at);
            if let rest @ (">" | "/>") = &raw[start..] {
                let (closing_space, is_empty) = (&raw[at..start], rest == "/>");
                return Some(SpelledTag { opening, attributes, closing_space, is_empty });
            }
            let name_end = name_at(raw, start).end;
            let equals = line_ends.skip_space(bytes, name_end);
            let open = line_ends.skip_space(bytes, equals + 1);
            let quote = *bytes.get(open).filter(|&&quote| quote == b'"' || quote == b'\'')?;
            let end = open + memchr::memchr(quote, &bytes[open + 1..])? + 2;
            if start == at || bytes[equals] != b'=' {
                return None;
            }
            attributes.insert(
                &raw[start..name_end],
                SpelledAttribute { text: &raw[at..end], open: open - at },
            );
            at = end;
        }
    }
}

pub(super) fn spells_end_tag(raw: &str, name: &str, version: Version) -> bool {
    let rest = raw.strip_prefix("</").and_then(|rest| rest.strip_prefix(name)?.strip_suffix('>'));
    rest.is_some_and(|space| LineEnds::of(version).skip_space(space.as_bytes(), 0) == space.len())
}

impl Serializer {
    fn with_entities<T>(&self, dtd: Option<&Dtd>, read: impl FnOnce(EntityScope<'_>) -> T) -> T {
        read(EntityScope {
            tables: dtd.map(|dtd| &*dtd.0),
            supplied: self.out.source.as_ref().map_or(&None, |source| &source.0.supplied),
            version: self.version,
            is_standalone: self.standalone == Some(true),
            namespaces: self.namespace_aware,
            in_external_markup: false,
        })
    }

    pub(super) fn spelled_attribute(
        &mut self,
        spelling: &SpelledAttribute<'_>,
        attribute: &Attribute<'_>,
        decl: Option<&AttributeDecl>,
        dtd: Option<&Dtd>,
    ) -> Written {
        let &SpelledAttribute { text, open } = spelling;
        let mut list = AttributeList::default();
        let read = self.with_entities(dtd, |scope| {
            let mut budget = Budget::new(Limits::default());
            let mut reader = ValueReader::new(scope, &mut budget);
            reader.read(text, open, LineEnds::of(self.version), &mut list)
        });
        let collapses =
            list.skipped.is_empty() && decl.is_some_and(|it| it.kind != AttributeType::Cdata);
        let is_unchanged = read.is_ok_and(|(range, _)| match &list.copies[range] {
            value if collapses => collapse_spaces(value) == attribute.value(),
            value => value == attribute.value(),
        });
        if is_unchanged
            && list.skipped.iter().map(|it| (it.at, &*it.name)).eq(attribute.skipped_entities())
        {
            self.out.copy(text);
            return Ok(());
        }
        let quote = text.as_bytes()[open];
        self.out.copy(&text[..=open]);
        self.value(attribute, quote, dtd)?;
        self.out.text.push(char::from(quote));
        Ok(())
    }

    /// Writes back a reference that was skipped, if a reader of the output will skip it too.
    pub(super) fn reference_in_value(&mut self, entity: &str, dtd: Option<&Dtd>) -> Written {
        self.check_name(entity)?;
        let is_declared = dtd.is_some_and(|dtd| dtd.entity(entity).is_some());
        if is_declared || self.with_entities(dtd, |scope| scope.check(entity)).is_err() {
            let entity = Quoted(entity);
            return Err(unwritable(format!(
                "a value refers to the entity {entity}, which needs its DOCTYPE"
            )));
        }
        self.out.text.push('&');
        self.name(entity)?;
        self.out.text.push(';');
        Ok(())
    }
}
