//! The buffer that holds the data of all nodes.

use std::ops::Range;

use super::{Arena, Index};
use crate::error::{DomErrorKind, DomResult};
use crate::invariant::Assured;

/// The most spaces or tabs in indentation that is shared.
const INDENT: usize = 48;

impl Arena {
    /// Begins the text with a line end and spaces, and a line end and tabs. Half the text nodes of a
    /// typical document can point there.
    pub(crate) fn share_indentation(&mut self) {
        for fill in [' ', '\t'] {
            self.text.push('\n');
            self.text.extend([fill; INDENT]);
        }
        self.shared_len = self.text.len();
    }

    /// Where the shared text has `data`, if it is indentation.
    #[inline(always)]
    pub(crate) fn find_shared(&self, data: &str) -> Option<u32> {
        let [b'\n', fill @ ..] = data.as_bytes() else { return None };
        let (start, byte) =
            if fill.first() == Some(&b'\t') { (INDENT + 1, b'\t') } else { (0, b' ') };
        (self.shared_len > 0 && fill.len() <= INDENT && fill.iter().all(|&it| it == byte))
            .then_some(start as u32)
    }

    /// Counts a node's data as garbage, unless it is shared.
    pub(super) fn discard_data(&mut self, index: Index) {
        let slot = self.get(index);
        self.garbage +=
            if (slot.first as usize) < self.shared_len { 0 } else { slot.second as usize };
    }

    pub(crate) const MAX_TEXT: usize = u32::MAX as usize - 1;

    /// The data of a node whose type has some.
    #[inline(always)]
    pub(crate) fn data(&self, index: Index) -> &str {
        let slot = self.get(index);
        let start = slot.first as usize;
        let data = self.text.get(start..start.wrapping_add(slot.second as usize));
        debug_assert!(data.is_some() || slot.second == 0, "data lies in the text");
        data.unwrap_or_default()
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
        if old_len > 0 && start >= self.shared_len && start + old_len == self.text.len() {
            // The last data can change in place, which makes appending to one node linear.
            self.text.replace_range(start + range.start..start + range.end, with);
        } else {
            let old = std::mem::replace(&mut start, self.text.len());
            // Empty data may point anywhere, since the data around it can change in place.
            let old = if old_len == 0 { 0 } else { old };
            self.text.extend_from_within(old..old + range.start);
            self.text.push_str(with);
            self.text.extend_from_within(old + range.end..old + old_len);
            self.discard_data(index);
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
        text.push_str(&self.text[..self.shared_len]);
        for slot in self
            .slots
            .iter_mut()
            .filter(|it| it.kind.has_data() && it.first as usize >= self.shared_len)
        {
            let start = std::mem::replace(&mut slot.first, text.len() as u32) as usize;
            text.push_str(
                self.text
                    .get(start..start + slot.second as usize)
                    .or((slot.second == 0).then_some(""))
                    .assured("data lies in the text"),
            );
        }
        (self.text, self.garbage) = (text, 0);
    }
}
