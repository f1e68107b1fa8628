//! The complete records that have not been taken yet.

use std::collections::VecDeque;

use crate::document::Document;

/// No more records are built while those that wait take about this many bytes.
const MOST_WAITING: usize = 256 << 10;

#[derive(Default)]
pub(super) struct Queue {
    records: VecDeque<Document>,
    bytes: usize,
}

impl Queue {
    pub(super) fn push(&mut self, record: Document) {
        self.bytes += record.arena.rough_size();
        self.records.push_back(record);
    }

    pub(super) fn take(&mut self) -> Option<Document> {
        self.records.pop_front().inspect(|record| self.bytes -= record.arena.rough_size())
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.bytes >= MOST_WAITING
    }
}
