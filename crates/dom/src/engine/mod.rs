//! How an engine such as XPath or XSLT reads a tree. Our own [XPath 1.0](crate::xpath) reads
//! trees only through this module.
//!
//! Most programs want [`Node`](crate::Node) instead. This module shows a tree as XPath's data model,
//! which differs from the DOM in four ways:
//!
//! - A run of text, CDATA and references is one node.
//! - References and the doctype are not there.
//! - `xmlns` attributes are not there.
//! - Each element has a node for each namespace in scope.
//!
//! Nothing is copied for that. A [`Tree`] reads the document as it is, and an [`Item`] names one of its
//! nodes in eight bytes. A [`NodeTest`] looks its name up once, so that a walk compares only numbers.
//!
//! ```
//! use quick_dom::engine::{Axis, NamespaceTest, NodeTest, Tree};
//!
//! let document = quick_dom::Document::parse("<a xmlns:p='urn:p'><p:b>x<![CDATA[y]]></p:b><b/></a>")?;
//! let tree = Tree::around(document.as_node(), 1_000);
//! let test = NodeTest::name(&tree, Axis::Descendant, NamespaceTest::bound(None, "urn:p"), Some("b"));
//!
//! let mut texts = Vec::new();
//! tree.for_each(Axis::Descendant, &test, tree.root(), |item| texts.push(tree.string_value(item)))?;
//! assert_eq!(texts, ["xy"]);
//! # Ok::<(), quick_dom::Error>(())
//! ```

mod axes;
mod axis;
mod builder;
mod edges;
mod item;
mod many;
mod namespace_test;
mod scopes;
mod test;
mod text;
mod tree;

use quick_sax::Error;

pub use self::axis::Axis;
#[doc(hidden)]
pub use self::builder::{KnownNames, Top, TreeBuilder, remove_texts};
pub use self::edges::Edge;
pub use self::item::{Item, ItemKind};
pub use self::namespace_test::NamespaceTest;
pub use self::scopes::Scope;
pub use self::test::NodeTest;
pub use self::text::{parts_of, string_value_of};
pub use self::tree::Tree;
pub use crate::arena::NameId;

/// Why a walk over nodes ends early.
#[derive(Debug)]
#[non_exhaustive]
pub enum WalkEnd {
    /// The visitor has seen what it needs.
    Enough,
    /// The visitor has failed, or the steps have run out.
    Failed(Error),
}

impl From<Error> for WalkEnd {
    fn from(error: Error) -> Self {
        WalkEnd::Failed(error)
    }
}

/// What a visitor gives for each node, and a walk for them all.
pub type Visit = Result<(), WalkEnd>;

/// Is called for each node of a walk.
pub type Visitor<'v> = &'v mut dyn FnMut(Item) -> Visit;

/// Whether the visitor had enough before the walk ended.
#[inline]
pub fn had_enough(visit: Visit) -> Result<bool, Error> {
    match visit {
        Ok(()) => Ok(false),
        Err(WalkEnd::Enough) => Ok(true),
        Err(WalkEnd::Failed(error)) => Err(error),
    }
}

/// Ends a walk if the condition holds.
#[inline]
pub fn enough_if(condition: bool) -> Visit {
    if condition { Err(WalkEnd::Enough) } else { Ok(()) }
}
