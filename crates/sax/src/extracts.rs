//! Copies of the input that recorded events point to. A tape and a pull reader both keep them.

use std::ops::Range;

use crate::decode::{TextBuf, Tracker};
use crate::event::{Beyond, View};
use crate::report::{Error, ErrorKind, Halt, Limit};

/// After a long token, buffers shrink back to this.
pub(crate) const USUAL_TEXT: usize = 64 << 10;

/// A range in a recorded text or list, none of which passes 4 GiB.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// For a range in something whose size has been checked.
    #[inline]
    pub(crate) fn of(range: Range<usize>) -> Self {
        debug_assert!(range.start <= range.end && u32::try_from(range.end).is_ok());
        Span { start: range.start as u32, end: range.end as u32 }
    }

    #[inline]
    pub(crate) fn checked(range: Range<usize>) -> Result<Self, Halt> {
        if u32::try_from(range.end).is_err() {
            let message = "a tape or a pull reader holds no event of 4 GiB or more";
            return Err(Error::new(ErrorKind::Limit(Limit::Capacity), message).into());
        }
        Ok(Span::of(range))
    }

    #[inline]
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A copy of a stretch of the input. Lines are counted in it only if a location is asked for.
pub(crate) struct Extract {
    text: TextBuf,
    tracker: Tracker,
}

impl Extract {
    #[inline]
    pub(crate) fn text(&self) -> &str {
        self.text.as_str()
    }

    /// Where it lies in the text of its document or external entity.
    #[inline]
    pub(crate) fn offsets(&self) -> Range<u64> {
        self.tracker.text_offset..self.tracker.text_offset + self.text().len() as u64
    }

    /// Whether it was taken from the same reading of the same entity as the view's host.
    #[inline]
    pub(crate) fn is_from_host_of(&self, view: &View<'_>) -> bool {
        self.tracker.follows_same_text(view.tracker)
    }

    /// The text as a parser would see it, so that an event in it has its true location.
    #[inline]
    pub(crate) fn view(&self) -> View<'_> {
        View::new(self.text.piece(), &self.tracker, Beyond::EndOfInput)
    }
}

#[derive(Default)]
pub(crate) struct Extracts {
    all: Vec<Extract>,
    /// The extracts after these are only kept for their memory.
    in_use: usize,
    text_bytes: usize,
}

impl Extracts {
    pub(crate) fn clear(&mut self) {
        for extract in &mut self.all[..self.in_use] {
            extract.text.truncate(0);
            extract.text.shrink_to(USUAL_TEXT);
        }
        self.in_use = 0;
        self.text_bytes = 0;
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.in_use
    }

    /// The bytes of text in all of them.
    #[inline]
    pub(crate) fn text_bytes(&self) -> usize {
        self.text_bytes
    }

    /// About how many bytes they take.
    pub(crate) fn size(&self) -> usize {
        self.in_use * size_of::<Extract>() + self.text_bytes
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &Extract {
        debug_assert!(index < self.in_use);
        &self.all[index]
    }

    /// The latest one, with its index.
    #[inline]
    pub(crate) fn latest(&self) -> Option<(usize, &Extract)> {
        let index = self.in_use.checked_sub(1)?;
        Some((index, &self.all[index]))
    }

    /// Adds an empty extract that starts at an offset in the view's host, and gives its index.
    pub(crate) fn begin(&mut self, view: &View<'_>, start: usize) -> usize {
        let index = self.in_use;
        if index == self.all.len() {
            self.all.push(Extract { text: TextBuf::default(), tracker: Tracker::new(None) });
        }
        self.all[index].tracker.restart_as(view.tracker, view.host, start);
        self.in_use += 1;
        index
    }

    /// Makes the latest extract reach to an offset in the view's host. It must reach into that already.
    #[inline]
    pub(crate) fn extend_to(&mut self, view: &View<'_>, end: usize) {
        let extract = &mut self.all[self.in_use - 1];
        let copied = (extract.offsets().end - view.tracker.text_offset) as usize;
        if copied < end {
            let (before_end, _) = view.host.split_at(end);
            let (_, missing) = before_end.split_at(copied);
            extract.text.push(missing);
            self.text_bytes += end - copied;
        }
    }
}
