//! Element type declarations (XML §3.2), and the attributes that belong to each type.

use super::{AttributeDecl, AttributeType, DefaultDecl, OrderedMap, OrderedSet};

/// One step of a content model in postfix order, which no reader has to recurse on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Term {
    /// An index into the table of element types.
    Element(usize),
    Sequence(usize),
    Choice(usize),
    Optional,
    ZeroOrMore,
    OneOrMore,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum ContentSpec {
    /// The type is only mentioned, by a content model or an attribute list.
    #[default]
    Undeclared,
    Empty,
    Any,
    Mixed(OrderedSet<usize>),
    Children(Vec<Term>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ElementType {
    pub(crate) content: ContentSpec,
    /// The content model as SAX 2 reports it, without white space.
    pub(crate) model_text: String,
    /// Whether the content comes from an external markup declaration (§2.9).
    pub(crate) is_external: bool,
    pub(crate) attributes: OrderedMap<Box<str>, AttributeDecl>,
    /// Indices into `attributes`, so that a tag never has to look through them all.
    pub(crate) defaulted: Vec<usize>,
    pub(crate) required: Vec<usize>,
    /// Whether some attribute has a default or a type other than CDATA.
    pub(crate) alters_attributes: bool,
    pub(crate) has_id: bool,
    pub(crate) has_notation: bool,
}

impl ElementType {
    pub(super) fn add_attribute(&mut self, decl: AttributeDecl) -> usize {
        let index = self.attributes.len();
        if decl.default.is_some() {
            self.defaulted.push(index);
        }
        if decl.presence == DefaultDecl::Required {
            self.required.push(index);
        }
        self.alters_attributes |= decl.default.is_some() || decl.kind != AttributeType::Cdata;
        self.has_id |= decl.kind == AttributeType::Id;
        self.has_notation |= decl.kind == AttributeType::Notation;
        self.attributes.insert(decl.name.as_str().into(), decl);
        index
    }
}
