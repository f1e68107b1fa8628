//! The length of long data in UTF-16 units, in which the W3C counts.

use crate::arena::{Arena, Index};

/// Data of fewer bytes is counted each time.
const LONG: usize = 256;

pub(super) fn count_units(text: &str) -> usize {
    text.encode_utf16().count()
}

impl Arena {
    pub(crate) fn utf16_len(&self, index: Index) -> usize {
        let data = self.data(index);
        // An attribute's implicit text has no slot, and changes without being told.
        if data.len() < LONG || index as usize >= self.slots.len() {
            return count_units(data);
        }
        *self.memo.open().lengths.entry(index).or_insert_with(|| count_units(data))
    }

    /// The node has been cut, and `rest` holds what followed. Only the shorter part is counted.
    pub(in crate::arena) fn note_split(&self, index: Index, rest: Index) {
        let Some(mut answers) = self.memo.open_if_used() else { return };
        let Some(whole) = answers.lengths.remove(&index) else { return };
        let mut parts = [index, rest];
        parts.sort_by_key(|&part| self.data(part).len());
        let [shorter, longer] = parts;
        answers.lengths.insert(longer, whole - count_units(self.data(shorter)));
    }
}
