//! From positions in a part to positions in its document.

use super::{Location, Position};

/// Where a part starts in its document, as [`join`](crate::IncrementalParser::join) has found.
#[derive(Clone, Debug)]
pub struct Seam(pub(crate) Location);

impl Seam {
    /// Turns a location that an event of the part had into the one that it has in the document.
    #[inline]
    pub fn correct(&self, location: &mut Location) {
        let Position { line, column } = self.corrected(location.position());
        let offset = self.0.range.start;
        let range = offset + location.range.start..offset + location.range.end;
        *location = Location { line, column, range, ids: self.0.ids.clone() };
    }

    #[inline]
    pub(crate) fn corrected(&self, Position { line, column }: Position) -> Position {
        let column = if line == 1 { self.0.column - 1 + column } else { column };
        Position { line: self.0.line - 1 + line, column }
    }
}
