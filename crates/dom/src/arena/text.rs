//! The buffer that holds the data of all nodes.

use std::ops::Range;

use super::{Arena, Index};
use crate::error::{DomErrorKind, DomResult};

impl Arena {
    pub(crate) const MAX_TEXT: usize = u32::MAX as usize - 1;

    /// The data of a node whose type has some.
    #[inline(always)]
    pub(crate) fn data(&self, index: Index) -> &str {
        let slot = self.get(index);
        let start = slot.first as usize;
        self.text.get(start..start.wrapping_add(slot.second as usize)).unwrap_or_default()
    }

    pub(crate) fn check_room(&mut self, len: usize) -> DomResult<()> {
        if len > Self::MAX_TEXT - self.text.len() && self.garbage > 0 {
            self.compact();
        }
        if len > Self::MAX_TEXT - self.text.len() {
            return Err(
                DomErrorKind::DomstringSize.because("a document holds at most 4 GiB of text")
            );
        }
        Ok(())
    }

    pub(crate) fn set_data(&mut self, index: Index, data: &str) -> DomResult<()> {
        self.splice_data(index, 0..self.get(index).second as usize, data)
    }

    /// Replaces a range of a node's data, given in bytes.
    pub(crate) fn splice_data(
        &mut self,
        index: Index,
        range: Range<usize>,
        with: &str,
    ) -> DomResult<()> {
        let old_len = self.get(index).second as usize;
        let len = old_len - range.len() + with.len();
        self.check_room(len)?;
        let mut start = self.get(index).first as usize;
        if old_len > 0 && start + old_len == self.text.len() {
            // The last data can change in place, which makes appending to one node linear.
            self.text.replace_range(start + range.start..start + range.end, with);
        } else {
            let old = std::mem::replace(&mut start, self.text.len());
            // Empty data may point anywhere, since the data around it can change in place.
            let old = if old_len == 0 { 0 } else { old };
            self.text.extend_from_within(old..old + range.start);
            self.text.push_str(with);
            self.text.extend_from_within(old + range.end..old + old_len);
            self.garbage += old_len;
        }
        let slot = self.slot_mut(index);
        (slot.first, slot.second) = (start as u32, len as u32);
        self.collect_garbage();
        Ok(())
    }

    /// Compacts once the garbage has paid for the pass over the nodes.
    pub(super) fn collect_garbage(&mut self) {
        if self.garbage > self.text.len() / 2 && self.garbage > self.slots.len() + 1024 {
            self.compact();
        }
    }

    fn compact(&mut self) {
        let mut text = String::with_capacity(self.text.len() - self.garbage);
        for slot in self.slots.iter_mut().filter(|slot| slot.kind.has_data()) {
            let start = std::mem::replace(&mut slot.first, text.len() as u32) as usize;
            text.push_str(self.text.get(start..start + slot.second as usize).unwrap_or_default());
        }
        (self.text, self.garbage) = (text, 0);
    }
}
