//! The types of nodes, such as `element(title)`.

use std::fmt;

use quick_dom::engine::{Axis, ItemKind, NodeTest, Tree};
use quick_sax::syntax::is_blank;

use super::{Place, QName};

#[derive(Clone, PartialEq)]
pub enum KindTest {
    /// `node()`
    Any,
    Of(ItemKind),
    /// An element, an attribute or an instruction of one name.
    Named(ItemKind, QName<'static>),
    /// As `Named`, where the name is left to the document: it must be written just so.
    Written(ItemKind, Box<str>),
    /// `document-node(element(...))`
    DocumentWith(Box<KindTest>),
    /// `element(a, xs:integer)`, which no node is without a schema.
    Typed(Box<KindTest>),
}

impl KindTest {
    pub fn kind(&self) -> Option<ItemKind> {
        match self {
            KindTest::Any => None,
            KindTest::Of(kind) | KindTest::Named(kind, _) | KindTest::Written(kind, _) => {
                Some(*kind)
            }
            KindTest::DocumentWith(_) => Some(ItemKind::Document),
            KindTest::Typed(inner) => inner.kind(),
        }
    }

    pub fn matches(&self, tree: &Tree<'_>, place: Place) -> bool {
        match self {
            KindTest::Any => true,
            KindTest::Of(kind) => tree.kind(place) == *kind,
            KindTest::Named(kind, name) => {
                tree.kind(place) == *kind
                    && (tree.namespace_uri(place), tree.local_name(place)) == name.expanded()
            }
            KindTest::Written(kind, name) => {
                tree.kind(place) == *kind && tree.name(place) == &**name
            }
            KindTest::DocumentWith(element) => {
                let mut content = Vec::new();
                let walked = tree.for_each(Axis::Child, &NodeTest::node(), place, |child| {
                    let is_text = tree.kind(child) == ItemKind::Text;
                    if tree.kind(child) == ItemKind::Element
                        || is_text && !is_blank(&tree.string_value(child))
                    {
                        content.push(child);
                    }
                });
                walked.is_ok()
                    && tree.kind(place) == ItemKind::Document
                    && matches!(content[..], [only] if element.matches(tree, only))
            }
            KindTest::Typed(_) => false,
        }
    }

    pub(super) fn is_subtype_of(&self, other: &KindTest) -> bool {
        match (self, other) {
            (_, KindTest::Any) => true,
            (_, KindTest::Of(kind)) => self.kind() == Some(*kind),
            (KindTest::DocumentWith(one), KindTest::DocumentWith(other))
            | (KindTest::Typed(one), KindTest::Typed(other)) => one.is_subtype_of(other),
            (KindTest::Typed(inner), _) => inner.is_subtype_of(other),
            _ => self == other,
        }
    }
}

impl fmt::Display for KindTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let keyword = match self.kind() {
            None => "node",
            Some(ItemKind::Document) => "document-node",
            Some(ItemKind::Element) => "element",
            Some(ItemKind::Attribute) => "attribute",
            Some(ItemKind::Namespace) => "namespace-node",
            Some(ItemKind::Text) => "text",
            Some(ItemKind::Comment) => "comment",
            Some(ItemKind::Instruction) => "processing-instruction",
        };
        match self {
            KindTest::Any | KindTest::Of(_) => write!(f, "{keyword}()"),
            KindTest::Named(_, name) => write!(f, "{keyword}({name})"),
            KindTest::Written(_, name) => write!(f, "{keyword}({name})"),
            KindTest::DocumentWith(inner) => write!(f, "{keyword}({inner})"),
            KindTest::Typed(inner) => write!(f, "{inner} with a schema's type"),
        }
    }
}
