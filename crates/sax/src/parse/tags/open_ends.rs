//! The elements that reach over the edges of a part.

use super::open_elements::OpenElements;
use crate::report::Seam;

pub(in crate::parse) struct OpenEnds {
    /// The names in the end tags whose start tags lie before the part, each followed by a space.
    closed: String,
    left_open: OpenElements,
}

impl OpenEnds {
    pub(super) fn new(closed: String, left_open: OpenElements) -> Self {
        OpenEnds { closed, left_open }
    }

    /// Whether the part closes only elements that are `open`, and that are not the root. None may
    /// have declared one of the `bindings` in scope, since the part has gone on using them all.
    pub(super) fn fit(&self, open: &OpenElements, bindings: usize) -> bool {
        let mut open = open.saved();
        let closes_next = |name| {
            open.next().is_some_and(|(element, wanted)| {
                wanted == name && element.outer_bindings == bindings
            })
        };
        self.closed.split_terminator(' ').all(closes_next) && open.next().is_some()
    }

    pub(super) fn apply(&self, open: &mut OpenElements, seam: &Seam) {
        self.closed.split_terminator(' ').for_each(|_| open.pop());
        open.append(&self.left_open, seam);
    }
}
