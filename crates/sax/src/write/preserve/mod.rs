//! Reuses the spelling of a source, wherever that still means the data to be written.
//!
//! The rest of the writer is given either data or a [`Spelling`], which it copies as it stands.

mod splice;
mod tag;

use std::ops::Range;

pub(super) use splice::Splicer;
pub(super) use tag::{SpelledAttribute, SpelledTag};

use super::charset::Charset;
use super::{EmptyElement, Quote};
use crate::event::{Hint, Label, SourceText};
use crate::syntax::{self, LineEnds, Version, find_cdata_end, name_at};

/// The source that is preserved.
#[derive(Clone, Debug)]
pub(super) struct Speller {
    source: SourceText,
    /// Whether the output has the source's declaration. Another may promise fewer characters.
    keeps_label: bool,
}

impl Speller {
    pub(super) fn new(source: SourceText) -> Self {
        Speller { source, keeps_label: false }
    }

    pub(super) fn source(&self) -> &SourceText {
        &self.source
    }

    pub(super) fn keeps_label(&self) -> bool {
        self.keeps_label
    }

    /// The quote that most of the source's values have.
    pub(super) fn quote(&self) -> Quote {
        if self.source.habits().prefers_single_quotes { Quote::Single } else { Quote::Double }
    }

    /// The form that most of its empty-element tags have.
    pub(super) fn empty_element(&self) -> EmptyElement {
        if self.source.habits().prefers_space_before_slash {
            EmptyElement::SpaceSlash
        } else {
            EmptyElement::Slash
        }
    }

    /// The indentation of the line that a spelling begins in the source, if it begins one.
    pub(super) fn indentation_of(&self, spelling: Spelling<'_>) -> Option<&str> {
        self.indentation_at(spelling.range()?.start)
    }

    /// As [`Self::indentation_of`], for what starts at an offset.
    pub(super) fn indentation_at(&self, start: usize) -> Option<&str> {
        let before = self.source.as_str().get(..start)?;
        let earlier_lines = before.trim_end_matches([' ', '\t']);
        (earlier_lines.is_empty() || earlier_lines.ends_with(['\n', '\r']))
            .then(|| &before[earlier_lines.len()..])
    }

    /// The same spelling can mean something else in another version.
    pub(super) fn suits(&self, version: Version) -> bool {
        self.source.0.version == version
    }

    fn is_in(&self, charset: &Charset) -> bool {
        self.source.0.encoding == charset.encoding()
    }

    /// Fits the charset to the source's declaration, for an output that keeps that.
    pub(super) fn fit_to_label(&mut self, charset: &mut Charset) {
        self.keeps_label = true;
        match &self.source.0.label {
            Label::Right(Some(label)) => charset.set_label(label),
            Label::RightForAscii => charset.keep_to_ascii(),
            Label::Right(None) | Label::Wrong => {}
        }
    }

    pub(super) fn splicer(&self, charset: &Charset) -> Option<Splicer> {
        if self.is_in(charset) { Splicer::for_source(&self.source) } else { None }
    }

    /// The source's byte order mark and declaration, if they are true of the output too.
    pub(super) fn head(&self, charset: &Charset) -> Option<&str> {
        let source = &self.source.0;
        (self.is_in(charset) && source.label != Label::Wrong)
            .then(|| &source.text[..source.head_len])
    }

    /// The source's text in a range, if the output can hold it as it stands.
    pub(super) fn at(&self, range: Range<usize>, charset: &mut Charset) -> Option<Spelling<'_>> {
        // The head is written by rules of its own, so no other markup is copied from there.
        let is_after_head = range.start >= self.source.0.head_len;
        if !is_after_head {
            return None;
        }
        let text = self.source.as_str().get(range.clone())?;
        let fits = self.keeps_label || charset.first_lacking(text).is_none();
        let provenance = SpellingOrigin::SourceAt(range.start);
        fits.then_some(Spelling { text, provenance, version: self.source.0.version })
    }

    /// Where a hint's text stands in the source, if the source really has it there.
    pub(super) fn range_of(&self, hint: Hint<'_>) -> Option<Range<usize>> {
        let Hint::Source { text, start } = hint else { return None };
        let start = usize::try_from(start?).ok()?;
        let range = start..start.checked_add(text.len())?;
        if self.source.as_str().get(range.clone()) == Some(text) {
            return Some(range);
        }
        self.range_of_slice(text)
    }

    /// Where `part` stands, if it is a slice of the source. Release 0.1 had no other way to name a
    /// part, so a caller may still give that and no range.
    pub(super) fn range_of_slice(&self, part: &str) -> Option<Range<usize>> {
        let whole = self.source.as_str();
        let start = part.as_ptr().addr().checked_sub(whole.as_ptr().addr())?;
        Some(start..start + part.len()).filter(|range| range.end <= whole.len())
    }

    /// The spelling that a hint gives, if the output can hold it.
    pub(super) fn find<'a>(&self, hint: Hint<'a>, charset: &mut Charset) -> Option<Spelling<'a>> {
        let (text, provenance) = match hint {
            Hint::Source { text, .. } => (text, self.at(self.range_of(hint)?, charset)?.provenance),
            Hint::Text(text) | Hint::Model(text) if charset.first_lacking(text).is_some() => {
                return None;
            }
            Hint::Text(text) => (text, SpellingOrigin::Elsewhere),
            Hint::Model(text) => (text, SpellingOrigin::OtherTag),
        };
        Some(Spelling { text, provenance, version: self.source.0.version })
    }
}

/// Where a spelling comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum SpellingOrigin {
    /// From this offset, so its very bytes can be copied.
    SourceAt(usize),
    Elsewhere,
    /// From another start tag, which is only a model for this one.
    OtherTag,
}

/// A part of the source. It may or may not still mean the data that it is offered for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spelling<'a> {
    text: &'a str,
    provenance: SpellingOrigin,
    version: Version,
}

impl<'a> Spelling<'a> {
    pub(super) fn text(self) -> &'a str {
        self.text
    }

    pub(super) fn is_model(self) -> bool {
        self.provenance == SpellingOrigin::OtherTag
    }

    fn range(self) -> Option<Range<usize>> {
        let SpellingOrigin::SourceAt(start) = self.provenance else { return None };
        Some(start..start + self.text.len())
    }

    fn part(self, range: Range<usize>) -> Self {
        let provenance = match self.provenance {
            SpellingOrigin::SourceAt(start) => SpellingOrigin::SourceAt(start + range.start),
            other => other,
        };
        Spelling { text: &self.text[range], provenance, ..self }
    }

    fn line_ends(self) -> LineEnds {
        LineEnds::of(self.version)
    }

    fn reads_as(self, raw: &str, data: &str) -> bool {
        self.line_ends().normalize(raw, &mut String::new()) == data
    }

    pub(super) fn is_text(self, data: &str, in_cdata: bool) -> bool {
        (in_cdata || !self.text.contains(['<', '&']))
            && find_cdata_end(self.text.as_bytes()).is_none()
            && self.reads_as(self.text, data)
    }

    pub(super) fn is_comment(self, data: &str) -> bool {
        self.text.starts_with("<!--")
            && syntax::comment(self.text, 0)
                .is_ok_and(|(body, end)| end == self.text.len() && self.reads_as(body, data))
    }

    pub(super) fn is_instruction(self, target: &str, data: &str, namespaces: bool) -> bool {
        self.text.starts_with("<?")
            && syntax::instruction(self.text, 0, self.line_ends(), namespaces).is_ok_and(
                |(name, body, end)| {
                    end == self.text.len() && name == target && self.reads_as(body, data)
                },
            )
    }

    /// If it is an end tag, its `</` and name, and what follows those.
    pub(super) fn as_end_tag(self) -> Option<(Self, Self)> {
        let name_end = name_at(self.text, self.text.starts_with("</").then_some(2)?).end;
        let bracket = self.line_ends().skip_space(self.text.as_bytes(), name_end);
        (&self.text[bracket..] == ">")
            .then(|| (self.part(0..name_end), self.part(name_end..self.text.len())))
    }
}
