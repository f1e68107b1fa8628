//! How a part of the grammar hands control back to the engine.

use std::ops::Range;

/// Where the parse stands in production 1:
///
/// ```text
/// document ::= prolog element Misc*
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Prolog,
    Content,
    Epilog,
}

/// Why a part of the grammar came back. The offsets are in the text that it was reading.
#[derive(Debug)]
pub(crate) enum Step {
    /// It can go no further than this: the text's end, or the start of a token that is cut.
    Exhausted(usize),
    /// It has stopped before a start tag that may show that an end tag is missing.
    Suspect(usize),
    Continue(usize),
    /// The handler wants a pause. Reading can go on from here.
    Paused(usize),
    /// Another stage begins here.
    Begin(Stage, usize),
    /// It met a reference to an entity that must be parsed.
    Expand(EntityUse),
}

/// A reference in content to a declared entity.
#[derive(Debug)]
pub(crate) struct EntityUse {
    /// The entity's index in the DTD.
    pub(super) index: usize,
    pub(super) reference: Range<usize>,
}
