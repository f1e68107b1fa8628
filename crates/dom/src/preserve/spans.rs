//! Each node's place in the source, in twelve bytes.

use std::collections::TryReserveError;

use crate::arena::{Index, Map};

/// Offsets in the source's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) start: usize,
    /// The end of an element's start tag. For any other node it is the same as `end`.
    pub(super) opening_end: usize,
    pub(super) end: usize,
}

/// Marks a span that lies beyond 4 GiB, and so is kept apart.
const WIDE: [u32; 3] = [u32::MAX; 3];

const NARROW: usize = u32::MAX as usize;

/// A node without a span has an empty one.
#[derive(Debug, Default)]
pub(super) struct Spans {
    by_index: Vec<[u32; 3]>,
    wide: Map<Index, Span>,
}

impl Spans {
    #[inline]
    pub(super) fn reserve(&mut self, nodes: usize) -> Result<(), TryReserveError> {
        self.by_index.try_reserve_exact(nodes.saturating_sub(self.by_index.len()))
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.by_index.shrink_to_fit();
    }

    #[inline]
    pub(super) fn get(&self, index: Index) -> Span {
        match self.by_index.get(index as usize) {
            Some(&WIDE) => self.wide[&index],
            Some(offsets) => {
                let [start, opening_end, end] = offsets.map(|offset| offset as usize);
                Span { start, opening_end, end }
            }
            None => Span::default(),
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, index: Index, span: Span) {
        let offsets = [span.start, span.opening_end, span.end];
        let packed = if (span.start | span.opening_end | span.end) < NARROW {
            offsets.map(|offset| offset as u32)
        } else {
            self.keep_apart(index, span)
        };
        // The attributes before it have no span.
        while self.by_index.len() < index as usize {
            self.by_index.push([0; 3]);
        }
        match self.by_index.get_mut(index as usize) {
            Some(place) => *place = packed,
            None => self.by_index.push(packed),
        }
    }

    #[cold]
    fn keep_apart(&mut self, index: Index, span: Span) -> [u32; 3] {
        self.wide.insert(index, span);
        WIDE
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_of_any_size_comes_back() {
        let mut spans = Spans::default();
        for end in [7, u32::MAX as usize - 1, u32::MAX as usize, usize::MAX] {
            let span = Span { start: end - 2, opening_end: end - 1, end };
            spans.set(3, span);
            assert_eq!(
                (spans.get(3), spans.get(2), spans.get(4)),
                (span, Span::default(), Span::default())
            );
        }
    }
}
