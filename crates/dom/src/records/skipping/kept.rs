//! The latest bytes of the input, by their offsets in it.

use std::ops::Range;

use crate::document::Document;

#[derive(Default)]
pub(super) struct Kept {
    bytes: Vec<u8>,
    start: u64,
}

impl Kept {
    /// The offset after the last byte that has come.
    pub(super) fn end(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    pub(super) fn push(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    /// As [`Self::push`], where nothing before the offset `from`, which lies in these bytes, is needed.
    pub(super) fn push_only_from(&mut self, from: u64, bytes: &[u8]) {
        let unneeded = (from - self.end()) as usize;
        self.start = from;
        self.bytes.clear();
        self.bytes.extend_from_slice(&bytes[unneeded..]);
    }

    /// As much of a range as has come.
    pub(super) fn get(&self, range: Range<u64>) -> &[u8] {
        debug_assert!(range.start >= self.start, "what is asked for has been kept");
        let index = |offset: u64| (offset.clamp(self.start, self.end()) - self.start) as usize;
        &self.bytes[index(range.start)..index(range.end.max(range.start))]
    }

    pub(super) fn attach_to(&self, record: &mut Document) {
        attach_bytes(record, &self.bytes, self.start);
    }

    /// Says that nothing before this offset will be asked for again.
    pub(super) fn release(&mut self, offset: u64) {
        let len = (offset.clamp(self.start, self.end()) - self.start) as usize;
        // Moving the rest only once half has been used keeps the copying linear.
        if len > self.bytes.len() / 2 {
            self.bytes.drain(..len);
            self.start += len as u64;
        }
    }
}

/// Gives a record a copy of its bytes. `start` is the offset of `input`, as its location counts.
#[inline]
pub(in crate::records) fn attach_bytes(record: &mut Document, input: &[u8], start: u64) {
    let own_bytes = || {
        let range = record.document_element()?.location()?.range();
        let from = usize::try_from(range.start.checked_sub(start)?).ok()?;
        let to = usize::try_from(range.end.checked_sub(start)?).ok()?;
        input.get(from..to)
    };
    record.record_bytes = own_bytes().map(Box::from);
}
