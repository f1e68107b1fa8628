//! The choice of what belongs to a canonical form.

use crate::event::{Context, Name};

/// Tells a [`Canonicalizer`](super::Canonicalizer) which nodes to write. `()` has them all.
///
/// What is left out still gives its namespaces and `xml:` attributes to what is inside it.
pub trait Subset {
    /// How much the subset has of the start tag that the event is about.
    fn presence(&mut self, cx: &Context<'_>) -> Presence;

    /// Whether it has the text, comment or instruction of the event, or a part of a tag that is
    /// [`Presence::Partial`].
    fn has(&mut self, cx: &Context<'_>, part: TagPart<'_>) -> bool;

    /// The prefixes of all the namespace nodes that it has of a tag that is [`Presence::Partial`].
    /// Without this list, [`has`](Self::has) is asked for each prefix in scope, at each such tag.
    fn namespaces(&mut self, _cx: &Context<'_>) -> Option<Vec<Option<&str>>> {
        None
    }
}

/// How much of an element, its attributes and its namespaces is in a [`Subset`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Presence {
    /// All.
    Whole,
    /// Some. [`Subset::has`] is asked for each.
    Partial,
    /// None.
    Absent,
}

/// What a [`Subset`] is asked about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TagPart<'a> {
    /// The node of the event itself.
    Node,
    /// An attribute of the element.
    Attribute(Name<'a>),
    /// The element's namespace node for a prefix, or for the default namespace.
    Namespace(Option<&'a str>),
}

impl Subset for () {
    fn presence(&mut self, _: &Context<'_>) -> Presence {
        Presence::Whole
    }

    fn has(&mut self, _: &Context<'_>, _: TagPart<'_>) -> bool {
        true
    }
}
