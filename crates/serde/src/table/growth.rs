//! Bounds the text that a value gets beyond what its input has.
//!
//! ```xml
//! <r xmlns:p="a very long name"><a><p:b/><p:b/><p:b/></a></r>
//! ```
//!
//! As `Markup`, the content of `a` declares `p` on each `b`. That counts as an entity's text does.

use std::cell::Cell;
use std::ops::Range;

use quick_sax::Error;
use quick_sax::error::Limit;

use super::Table;

/// So many times its own bytes a row may always take. That leaves room for escapes, and for a
/// namespace name of the usual length.
const FREE_FACTOR: usize = 8;

/// The brackets or the quotes of a row.
const MARKUP_PER_ROW: usize = 4;

/// The bytes that one pass has added so far.
#[derive(Default)]
pub(crate) struct Growth(Cell<u64>);

impl Table<'_> {
    /// Counts `len` bytes of text that stand for some rows.
    pub(crate) fn charge(
        &self,
        growth: &Growth,
        rows: Range<usize>,
        len: usize,
    ) -> Result<(), Error> {
        let own_len = |row: usize| {
            let text = if self.kind(row) == super::Kind::Element {
                0
            } else {
                self.rows[row].text.range().len()
            };
            MARKUP_PER_ROW + self.rows[row].name.range().len() + text
        };
        let free = FREE_FACTOR * rows.map(own_len).sum::<usize>();
        growth.0.set(growth.0.get() + len.saturating_sub(free) as u64);
        let input_len = self.input.len().max(self.copies.len());
        if self.limits.allows_growth(growth.0.get(), input_len as u64) {
            return Ok(());
        }
        Err(self.limits.error(Limit::Growth, "copying namespace names into the value"))
    }
}
