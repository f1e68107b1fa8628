//! Where an expression is evaluated.

use quick_sax::Error;

use super::{Selected, Value};
use crate::document::Document;
use crate::engine::{Item, Tree};
use crate::view::{Attr, Element, Node};

/// A context node, with the values of variables. A document or a node converts into one.
#[derive(Clone, Debug)]
pub struct Context<'a> {
    node: Node<'a>,
    /// Only this can say that the context is a namespace node.
    selected: Option<Selected<'a>>,
    position: usize,
    size: usize,
    variables: Vec<(String, Value<'a>)>,
    allows_unknown_prefixes: bool,
    is_condition: bool,
}

impl<'a> Context<'a> {
    /// The context of a document or a node, at position 1 of 1 and with no variables.
    pub fn new(node: impl Into<Context<'a>>) -> Self {
        node.into()
    }

    /// Gives `$name` a value. Nodes must be of the same tree as the context node.
    #[must_use]
    pub fn variable(mut self, name: impl Into<String>, value: impl Into<Value<'a>>) -> Self {
        self.variables.push((name.into(), value.into()));
        self
    }

    /// Sets what `position()` and `last()` give outside predicates.
    #[must_use]
    pub fn position(self, position: usize, size: usize) -> Self {
        Context { position, size, ..self }
    }

    /// Whether a name matches nothing if its prefix is unknown in this tree. Otherwise that is an error.
    /// It suits many records or files, of which only some use the prefix.
    #[must_use]
    pub fn allow_unknown_prefixes(self, on: bool) -> Self {
        Context { allows_unknown_prefixes: on, ..self }
    }

    #[doc(hidden)]
    pub fn allows_unknown_prefixes(&self) -> bool {
        self.allows_unknown_prefixes
    }

    /// Tells another engine that only the truth of the value counts, which not each of its values has.
    #[doc(hidden)]
    #[must_use]
    pub fn for_condition(self) -> Self {
        Context { is_condition: true, ..self }
    }

    #[doc(hidden)]
    pub fn is_condition(&self) -> bool {
        self.is_condition
    }

    pub(super) fn node(&self) -> Node<'a> {
        self.node
    }

    #[doc(hidden)]
    pub fn selected(&self) -> Result<Selected<'a>, Error> {
        Ok(Selected::in_tree(&Tree::around(self.node, u64::MAX), self.item()?))
    }

    pub(super) fn item(&self) -> Result<Item, Error> {
        self.selected.map_or_else(|| Tree::item_of(self.node), |selected| Ok(selected.item()))
    }

    #[doc(hidden)]
    pub fn position_and_size(&self) -> (usize, usize) {
        (self.position, self.size)
    }

    #[doc(hidden)]
    pub fn value_of(&self, variable: &str) -> Option<&Value<'a>> {
        self.variables.iter().rfind(|(name, _)| name == variable).map(|(_, value)| value)
    }
}

impl<'a> From<Node<'a>> for Context<'a> {
    fn from(node: Node<'a>) -> Self {
        Context {
            node,
            selected: None,
            position: 1,
            size: 1,
            variables: Vec::new(),
            allows_unknown_prefixes: false,
            is_condition: false,
        }
    }
}

impl<'a> From<Selected<'a>> for Context<'a> {
    fn from(selected: Selected<'a>) -> Self {
        Context { selected: Some(selected), ..Node::from(selected).into() }
    }
}

macro_rules! contexts_from {
    ($($source:ty),*) => {$(
        impl<'a> From<$source> for Context<'a> {
            fn from(source: $source) -> Self {
                Node::from(source).into()
            }
        }
    )*};
}

contexts_from!(&'a Document, Element<'a>, Attr<'a>);
