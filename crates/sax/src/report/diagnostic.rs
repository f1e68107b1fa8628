//! An error as miette reports it.

use std::fmt::Display;

use miette::{
    Diagnostic, LabeledSpan, MietteError, MietteSpanContents, Severity, SourceCode, SourceSpan,
    SpanContents,
};

use super::{Error, ErrorKind, Escaped, Location, Remedy};

/// An error that has its source line needs no `with_source_code`. One from a tree has only a range.
impl Diagnostic for Error {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(format!("xml::{:?}", self.kind())))
    }

    fn severity(&self) -> Option<Severity> {
        Some(if self.kind() == ErrorKind::Warning { Severity::Warning } else { Severity::Error })
    }

    /// The message has every other remedy in it already.
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        if self.remedy() == Some(Remedy::Repair) { Some(Box::new(Remedy::Repair)) } else { None }
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        ShownLine::of(self).map(|_| self as &dyn SourceCode)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let range = self.location().filter(|location| location.line() > 0)?.range();
        let start = usize::try_from(range.start).ok()?;
        let end = usize::try_from(range.end).ok()?;
        let span = match ShownLine::of(self) {
            Some(line) => line.span_of_spot(end - start),
            None => (start..end).into(),
        };
        let label = LabeledSpan::new_primary_with_span(Some("here".to_owned()), span);
        Some(Box::new(std::iter::once(label)))
    }
}

/// All that an error has of its source is one line, so that answers for any span.
impl SourceCode for Error {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let shown = ShownLine::of(self).ok_or(MietteError::OutOfBounds)?;
        let text = shown.text.as_bytes();
        let span = SourceSpan::new(shown.start.into(), text.len());
        // miette counts from 0.
        let line = shown.location.line().saturating_sub(1) as usize;
        let column = shown.location.column().saturating_sub(1) as usize;
        Ok(Box::new(match shown.location.system_id() {
            Some(id) => {
                MietteSpanContents::new_named(Escaped(id).to_string(), text, span, line, column, 1)
            }
            None => MietteSpanContents::new(text, span, line, column, 1),
        }))
    }
}

/// The excerpt of an error, with offsets that put its spot where the input has that.
struct ShownLine<'a> {
    location: &'a Location,
    text: &'a str,
    start: usize,
    /// The offset of the spot in the text.
    spot: usize,
}

impl<'a> ShownLine<'a> {
    fn of(error: &'a Error) -> Option<Self> {
        let location = error.location()?;
        let (text, spot) = error.kept_excerpt()?.parts();
        let start = usize::try_from(location.range().start).ok()?.saturating_sub(spot);
        Some(ShownLine { location, text, start, spot })
    }

    /// As much of `len` bytes from the spot on as the line has.
    fn span_of_spot(&self, len: usize) -> SourceSpan {
        let rest = &self.text[self.spot..];
        let mut ends = (0..=len.min(rest.len())).rev();
        let shown_len = ends.find(|&end| rest.is_char_boundary(end)).unwrap_or(0);
        SourceSpan::new((self.start + self.spot).into(), shown_len)
    }
}
