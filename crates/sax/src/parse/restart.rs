//! Where a parse goes on after its caller has passed over some of the input.

use crate::report::Location;

/// A place at which to go on, between two tokens.
#[derive(Clone, Debug)]
pub struct Restart {
    pub(super) at: Location,
    pub(super) inside: Inside,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Inside {
    /// So many of the open elements stay open, and so many namespace bindings with them.
    Elements { depth: usize, bindings: usize },
    /// A root starts here.
    NewRoot,
    /// The root has ended. In a series, the next document may follow.
    Nothing,
}

impl Restart {
    /// In the content of the open element at `depth`, where the root's is 1. `bindings` is what
    /// [`Context::bindings_len`](crate::Context::bindings_len) gave at its start tag.
    pub fn in_element(at: Location, depth: usize, bindings: usize) -> Self {
        Restart { at, inside: Inside::Elements { depth, bindings } }
    }

    /// At the start tag of another root.
    pub fn at_root(at: Location) -> Self {
        Restart { at, inside: Inside::NewRoot }
    }

    /// After the end of the root.
    pub fn after_root(at: Location) -> Self {
        Restart { at, inside: Inside::Nothing }
    }
}
