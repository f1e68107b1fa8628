//! The latest bytes of the input, by their offsets in it.

use std::ops::Range;

use quick_sax::Location;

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

    /// A record from an external entity gets no bytes. `own_text` is any place in the input.
    #[inline]
    pub(super) fn attach_to(&self, record: &mut Document, own_text: &Location) {
        let place = place_of(record).filter(|place| place.is_in_same_text(own_text));
        record.record_bytes = place.and_then(|place| copy(place.range(), &self.bytes, self.start));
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

/// Gives a record that was read in a part a copy of its bytes, which its location counts from that part.
pub(in crate::records) fn attach_bytes(record: &mut Document, part: &[u8]) {
    record.record_bytes = place_of(record).and_then(|place| copy(place.range(), part, 0));
}

#[inline]
fn place_of(record: &Document) -> Option<&Location> {
    // Nothing follows the root of a record that has just been built.
    record.as_node().last_child()?.location()
}

/// `start` is the offset of `input`, as the range counts.
#[inline]
fn copy(range: Range<u64>, input: &[u8], start: u64) -> Option<Box<[u8]>> {
    let from = usize::try_from(range.start.checked_sub(start)?).ok()?;
    let to = usize::try_from(range.end.checked_sub(start)?).ok()?;
    input.get(from..to).map(Box::from)
}
