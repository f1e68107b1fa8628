//! How many threads there may be, and how much each takes at a time.

use std::thread;

/// Each holds a piece, and one thread joins all that they build, so more would only cost memory.
const MOST_THREADS: usize = 64;

/// An input of fewer bytes is parsed in about the time that it takes to start a thread.
const SMALL_INPUT: u64 = 96 << 10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Threads {
    count: usize,
    part_size: Option<usize>,
}

impl Default for Threads {
    fn default() -> Self {
        Threads { count: 1, part_size: None }
    }
}

impl Threads {
    pub(crate) fn with_count(self, count: usize) -> Self {
        let processors = || thread::available_parallelism().map_or(1, usize::from);
        Threads { count: if count == 0 { processors() } else { count }.min(MOST_THREADS), ..self }
    }

    pub(crate) fn with_part_size(self, bytes: usize) -> Self {
        Threads { part_size: Some(bytes.clamp(1, 1 << 30)), ..self }
    }

    /// How many there are beside the calling one.
    pub(crate) fn helpers(self) -> usize {
        self.count - 1
    }

    pub(crate) fn part_size(self) -> Option<usize> {
        self.part_size
    }

    /// Whether an input of this length is worth cutting.
    #[inline]
    pub(crate) fn suit(self, len: Option<u64>) -> bool {
        self.count > 1 && (self.part_size.is_some() || len.is_none_or(|len| len >= SMALL_INPUT))
    }
}
