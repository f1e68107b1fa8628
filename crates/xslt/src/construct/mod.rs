//! §5.7: what becomes of the items and nodes that instructions make.

mod content;
mod copy;
mod simple;
mod start_tag;

use quick_dom::engine::Top;
use quick_xpath::engine::{Item, Meter, Node, Outcome, SequenceBuilder, Text};

pub(crate) use self::content::{Content, NameCache};
pub(crate) use self::copy::Namespaces;
pub(crate) use self::simple::Joiner;

/// Where a sequence constructor's result goes, while it is being made.
pub(crate) enum Output<'a> {
    /// Into a new tree, which gets copies.
    Content(Content),
    /// Into a sequence, as it is.
    Items(SequenceBuilder<'a>),
    /// Into a string.
    Joined(Joiner<'a>),
}

impl<'a> Output<'a> {
    /// Adds a new text node. It is unescaped only in a tree.
    #[inline]
    pub(crate) fn text(
        &mut self,
        text: &Text<'_>,
        is_unescaped: bool,
        meter: &mut Meter,
    ) -> Outcome<()> {
        match self {
            Output::Content(content) => content.text(text, is_unescaped, meter),
            Output::Items(items) => {
                items.push(Node::of_text(text.detached(), Top::Node, None)?.into(), meter)
            }
            Output::Joined(joiner) => joiner.text(text, meter),
        }
    }

    #[inline]
    pub(crate) fn item(&mut self, item: &Item<'a>, meter: &mut Meter) -> Outcome<()> {
        match self {
            Output::Content(content) => content.item(item, Namespaces::All, meter),
            Output::Items(items) => items.push(item.clone(), meter),
            Output::Joined(joiner) => joiner.item(item, meter),
        }
    }

    /// The tree that it is. Call it only where the output is known to be one.
    #[inline]
    pub(crate) fn content(&mut self) -> &mut Content {
        match self {
            Output::Content(content) => content,
            _ => unreachable!("a node is made in a tree of its own unless the output is one"),
        }
    }
}
