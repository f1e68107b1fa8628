//! The buffer that holds the data of all nodes, end to end.

use std::collections::{BTreeMap, TryReserveError};
use std::ops::Range;

use super::Slot;
use crate::error::{DomErrorKind, DomResult};
use crate::invariant::Assured;

pub(super) const MAX_TEXT: usize = u32::MAX as usize - 1;

/// The most spaces or tabs in indentation that is shared.
const INDENT: usize = 48;

/// Data of this many bytes gets room to grow when it must be copied to be added to.
const LONG: usize = 256;

/// Where one node's data lies.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Data {
    pub(super) start: u32,
    pub(super) len: u32,
}

impl Data {
    pub(super) fn split_at(self, at: u32) -> (Data, Data) {
        (Data { len: at, ..self }, Data { start: self.start + at, len: self.len - at })
    }

    #[inline]
    fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

#[derive(Clone)]
pub(super) struct TextStore {
    text: String,
    /// How much of the text no node uses any more.
    garbage: usize,
    /// How much at the start of the text many nodes may point to.
    shared_len: usize,
    /// How many unused bytes follow some data, by the offset where that data ends.
    rooms: BTreeMap<usize, usize>,
}

impl TextStore {
    pub(super) fn with_capacity(capacity: usize) -> Self {
        TextStore {
            text: String::with_capacity(capacity),
            garbage: 0,
            shared_len: 0,
            rooms: BTreeMap::new(),
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.text.len()
    }

    /// How much can be pushed without growing.
    #[inline]
    pub(super) fn spare(&self) -> usize {
        self.text.capacity() - self.text.len()
    }

    pub(super) fn reserve(&mut self, more: usize) -> Result<(), TryReserveError> {
        self.text.try_reserve_exact(more.min(MAX_TEXT - self.len()))
    }

    #[inline]
    pub(super) fn get(&self, data: Data) -> &str {
        let text = self.text.get(data.range());
        // Empty data may point anywhere, since the data around it can change in place.
        debug_assert!(text.is_some() || data.len == 0, "data lies in the text");
        text.unwrap_or_default()
    }

    /// Adds data, for which there must be room under [`MAX_TEXT`].
    #[inline]
    pub(super) fn push(&mut self, text: &str) -> Data {
        let data = Data { start: self.len() as u32, len: text.len() as u32 };
        self.text.push_str(text);
        data
    }

    /// Begins the text with a line end and spaces, and a line end and tabs. Half the text nodes of a
    /// typical document can point there.
    pub(super) fn share_indentation(&mut self) {
        debug_assert!(self.text.is_empty(), "what is shared comes first");
        for fill in [' ', '\t'] {
            self.text.push('\n');
            self.text.extend([fill; INDENT]);
        }
        self.shared_len = self.len();
    }

    /// Where the shared text has `text`, if that is indentation.
    #[inline]
    pub(super) fn find_shared(&self, text: &str) -> Option<Data> {
        let [b'\n', fill @ ..] = text.as_bytes() else { return None };
        let (start, byte) =
            if fill.first() == Some(&b'\t') { (INDENT + 1, b'\t') } else { (0, b' ') };
        (self.shared_len > 0 && fill.len() <= INDENT && is_all(fill, byte))
            .then_some(Data { start: start as u32, len: text.len() as u32 })
    }

    pub(super) fn shared_len(&self) -> usize {
        self.shared_len
    }

    /// Adds the text of a store that shares the same. Gives the way from its data to their copies.
    pub(super) fn append(&mut self, other: &TextStore) -> impl Fn(Data) -> Data + use<> {
        debug_assert_eq!(self.shared_len, other.shared_len);
        let shared_len = self.shared_len as u32;
        let offset = self.push(&other.text[self.shared_len..]).start - shared_len;
        move |data| Data {
            start: data.start + u32::from(data.start >= shared_len) * offset,
            ..data
        }
    }

    #[inline]
    pub(super) fn is_shared(&self, data: Data) -> bool {
        (data.start as usize) < self.shared_len
    }

    /// Whether the data can change in place.
    #[inline]
    pub(super) fn is_last(&self, data: Data) -> bool {
        data.len > 0 && !self.is_shared(data) && data.range().end == self.len()
    }

    pub(super) fn discard(&mut self, data: Data) {
        if !self.is_shared(data) {
            self.garbage += data.len as usize + self.take_room(data);
        }
    }

    fn take_room(&mut self, data: Data) -> usize {
        // Empty data may point to the end of any other.
        if data.len == 0 { 0 } else { self.rooms.remove(&data.range().end).unwrap_or(0) }
    }

    fn leave_room(&mut self, data: Data, room: usize) {
        if room > 0 {
            self.rooms.insert(data.range().end, room);
        }
    }

    /// Adds to long data that is not last. A copy gets half as much room again, so that adding in
    /// turn with other edits does not copy it each time.
    fn append_with_room(&mut self, data: Data, more: &str) -> Data {
        let old = data.range();
        let len = data.len + more.len() as u32;
        let room = self.take_room(data);
        if more.len() <= room {
            self.text.replace_range(old.end..old.end + more.len(), more);
            self.leave_room(Data { len, ..data }, room - more.len());
            return Data { len, ..data };
        }
        self.garbage += old.len() + room;
        let copy = Data { start: self.len() as u32, len };
        self.text.extend_from_within(old);
        self.text.push_str(more);
        let room = (len as usize / 2).min((MAX_TEXT - self.len()) / 2);
        self.text.extend(std::iter::repeat_n(' ', room));
        self.leave_room(copy, room);
        copy
    }

    /// Adds to the end of some data, and gives where it is then.
    #[inline]
    pub(super) fn extend(&mut self, data: Data, more: &str) -> Data {
        if !self.is_last(data) {
            return self.splice(data, data.len as usize..data.len as usize, more);
        }
        Data { len: data.len + self.push(more).len, ..data }
    }

    /// Replaces a range of some data, and gives where it is then.
    pub(super) fn splice(&mut self, data: Data, range: Range<usize>, with: &str) -> Data {
        let len = (data.len as usize - range.len() + with.len()) as u32;
        let old = if data.len == 0 { 0..0 } else { data.range() };
        if self.is_last(data) {
            self.text.replace_range(old.start + range.start..old.start + range.end, with);
            return Data { len, ..data };
        }
        if range.start == old.len() && old.len() >= LONG {
            return self.append_with_room(data, with);
        }
        let start = self.len() as u32;
        self.text.extend_from_within(old.start..old.start + range.start);
        self.text.push_str(with);
        self.text.extend_from_within(old.start + range.end..old.end);
        self.discard(data);
        Data { start, len }
    }

    /// Checks that `len` more bytes fit, after compacting if they would not. That moves data.
    pub(super) fn make_room(&mut self, len: usize, slots: &mut [Slot]) -> DomResult<()> {
        if len > MAX_TEXT - self.len() && self.garbage > 0 {
            self.compact(slots);
        }
        if len > MAX_TEXT - self.len() {
            return Err(
                DomErrorKind::DomstringSize.because("a document holds at most 4 GiB of text")
            );
        }
        Ok(())
    }

    /// Compacts once the garbage has paid for the pass over the nodes.
    pub(super) fn collect_garbage(&mut self, slots: &mut [Slot]) {
        if self.garbage > self.len() / 2 && self.garbage > slots.len() + 1024 {
            self.compact(slots);
        }
    }

    fn compact(&mut self, slots: &mut [Slot]) {
        let live = self.len().checked_sub(self.garbage).assured("garbage is a part of the text");
        let mut new = TextStore { shared_len: self.shared_len, ..TextStore::with_capacity(live) };
        new.push(&self.text[..self.shared_len]);
        for slot in
            slots.iter_mut().filter(|slot| slot.kind.has_data() && !self.is_shared(slot.data()))
        {
            slot.set_data(new.push(self.get(slot.data())));
        }
        *self = new;
    }
}

/// Indentation is short, so two overlapping words cover most of it.
#[inline]
fn is_all(bytes: &[u8], byte: u8) -> bool {
    fn ends_are<const N: usize>(bytes: &[u8], byte: u8) -> bool {
        (bytes.first_chunk() == Some(&[byte; N])) & (bytes.last_chunk() == Some(&[byte; N]))
    }
    match bytes.len() {
        0 => true,
        1 => bytes[0] == byte,
        2..4 => ends_are::<2>(bytes, byte),
        4..8 => ends_are::<4>(bytes, byte),
        8..=16 => ends_are::<8>(bytes, byte),
        _ => bytes.iter().all(|&other| other == byte),
    }
}
