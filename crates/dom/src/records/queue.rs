//! The complete records that have not been taken yet.

use std::collections::VecDeque;

use crate::document::Document;

/// On one thread, no more records are built while those that wait take about this many bytes.
pub(super) const MOST_WAITING: usize = 256 << 10;

pub(super) struct Queue {
    records: VecDeque<Document>,
    /// About how many bytes each takes, and all do.
    sizes: VecDeque<usize>,
    bytes: usize,
    most_bytes: usize,
}

impl Queue {
    pub(super) fn new(most_bytes: usize) -> Self {
        Queue { records: VecDeque::new(), sizes: VecDeque::new(), bytes: 0, most_bytes }
    }

    pub(super) fn into_records(self) -> VecDeque<Document> {
        self.records
    }

    #[inline]
    pub(super) fn push(&mut self, record: Document) {
        let size = record.arena.rough_size();
        self.bytes += size;
        self.sizes.push_back(size);
        self.records.push_back(record);
    }

    #[inline]
    pub(super) fn take(&mut self) -> Option<Document> {
        self.bytes -= self.sizes.pop_front()?;
        self.records.pop_front()
    }

    #[inline]
    pub(super) fn oldest(&mut self) -> Option<&mut Document> {
        self.records.front_mut()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.bytes >= self.most_bytes
    }
}
