//! A whole DTD.

use std::fmt;
use std::sync::Arc;

use super::{AttributeDecl, ElementType, EntityDecl, NotationDecl, OrderedMap};
use crate::report::Assured;
use crate::syntax::name_bit;
use crate::syntax::split_name;

/// One thing that the DTD reported, as indices into the tables.
#[derive(Clone, Debug)]
pub(crate) enum Item {
    Element(usize),
    Attribute { element: usize, attribute: usize },
    Entity(usize),
    Notation(usize),
    Instruction { target: String, data: String },
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tables {
    pub(crate) name: String,
    pub(crate) public_id: Option<String>,
    pub(crate) system_id: Option<String>,
    pub(crate) internal_subset: String,
    pub(crate) elements: OrderedMap<Box<str>, ElementType>,
    /// General and parameter entities. The `%` before the latter's names keeps them apart.
    pub(crate) entities: OrderedMap<Box<str>, EntityDecl>,
    pub(crate) notations: OrderedMap<Box<str>, NotationDecl>,
    pub(crate) items: Vec<Item>,
    /// Whether there is an external subset or a parameter entity reference. Either makes an
    /// undeclared entity a matter of validity rather than of well-formedness (§4.1).
    pub(crate) is_open_ended: bool,
    /// The [`name_bit`]s of the element types that alter their attributes, so that other elements
    /// need no look-up.
    pub(crate) altering: u64,
    pub(crate) has_prefixed_defaults: bool,
}

impl Tables {
    /// The index of an element type, which is entered as undeclared if it is new.
    pub(crate) fn element_index(&mut self, name: &str) -> usize {
        let known = self.elements.get_index_of(name);
        known.unwrap_or_else(|| self.elements.insert_full(name.into(), ElementType::default()).0)
    }

    #[inline]
    pub(crate) fn may_alter(&self, element: &str) -> bool {
        self.altering != 0 && self.altering & name_bit(element.as_bytes(), 0) != 0
    }

    /// An element type, if it has a default or an attribute type other than CDATA.
    #[inline]
    pub(crate) fn altering_type(&self, element: &str) -> Option<&ElementType> {
        let found = self.may_alter(element).then(|| self.elements.get(element))??;
        found.alters_attributes.then_some(found)
    }

    /// Adds an attribute that the element type does not have yet, and gives its index.
    pub(crate) fn add_attribute(&mut self, element: usize, decl: AttributeDecl) -> usize {
        let (prefix, _) = split_name(decl.name());
        self.has_prefixed_defaults |= decl.default_value().is_some()
            && prefix.is_some_and(|prefix| !matches!(prefix, "xml" | "xmlns"));
        let index = self.elements[element].add_attribute(decl);
        if self.elements[element].alters_attributes {
            self.altering |= name_bit(self.element_name(element).as_bytes(), 0);
        }
        index
    }

    pub(crate) fn element_name(&self, index: usize) -> &str {
        self.elements.get_index(index).map(|(name, _)| &**name).assured("the type is in the table")
    }
}

/// A document's DTD, as far as it was read. Cloning it is cheap.
///
/// A handler gets it from [`Context::dtd`](crate::Context::dtd), from `end_dtd` on.
#[derive(Clone)]
pub struct Dtd(pub(crate) Arc<Tables>);

impl Dtd {
    /// A DTD that has a name and ids, and no declarations.
    pub fn new(name: &str, public_id: Option<&str>, system_id: Option<&str>) -> Self {
        Dtd(Arc::new(Tables {
            name: name.to_owned(),
            public_id: public_id.map(str::to_owned),
            system_id: system_id.map(str::to_owned),
            is_open_ended: system_id.is_some(),
            ..Tables::default()
        }))
    }

    /// The name after `<!DOCTYPE`.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The public identifier of the external subset.
    pub fn public_id(&self) -> Option<&str> {
        self.0.public_id.as_deref()
    }

    /// The system identifier of the external subset, as written.
    pub fn system_id(&self) -> Option<&str> {
        self.0.system_id.as_deref()
    }

    /// The text between the brackets, unless it is absent or empty.
    pub fn internal_subset(&self) -> Option<&str> {
        Some(self.0.internal_subset.as_str()).filter(|text| !text.is_empty())
    }

    /// The general entities, in the order of their declarations.
    pub fn entities(&self) -> impl Iterator<Item = &EntityDecl> {
        self.0.entities.values().filter(|entity| !entity.name.starts_with('%'))
    }

    /// The general entity of that name.
    pub fn entity(&self, name: &str) -> Option<&EntityDecl> {
        if name.starts_with('%') { None } else { self.0.entities.get(name) }
    }

    /// The notations, in the order of their declarations.
    pub fn notations(&self) -> impl Iterator<Item = &NotationDecl> {
        self.0.notations.values()
    }

    /// The notation of that name.
    pub fn notation(&self, name: &str) -> Option<&NotationDecl> {
        self.0.notations.get(name)
    }

    /// The declaration of one attribute of an element type.
    pub fn attribute(&self, element: &str, attribute: &str) -> Option<&AttributeDecl> {
        self.0.elements.get(element)?.attributes.get(attribute)
    }

    /// The attributes of an element type that have a default or a fixed value.
    pub fn attribute_defaults<'a>(
        &'a self,
        element: &str,
    ) -> impl Iterator<Item = &'a AttributeDecl> + use<'a> {
        let found = self.0.elements.get(element).into_iter();
        found.flat_map(|element| element.defaulted.iter().map(|&index| &element.attributes[index]))
    }

    /// Whether any attribute with a default has a prefix that needs a declaration.
    #[doc(hidden)]
    pub fn has_prefixed_defaults(&self) -> bool {
        self.0.has_prefixed_defaults
    }

    /// Whether an external declaration says that the element type holds only child elements.
    pub(crate) fn has_external_model(&self, element: &str) -> bool {
        self.0.elements.get(element).is_some_and(|declared| {
            declared.is_external && matches!(declared.content, super::ContentSpec::Children(_))
        })
    }

    /// Whether the element type is declared with `#PCDATA`, so that white space in it is data.
    #[doc(hidden)]
    pub fn declares_text_in(&self, element: &str) -> bool {
        self.0
            .elements
            .get(element)
            .is_some_and(|declared| matches!(declared.content, super::ContentSpec::Mixed(_)))
    }

    /// Whether the element type is declared to hold elements and no text.
    #[doc(hidden)]
    pub fn declares_only_elements_in(&self, element: &str) -> bool {
        self.0
            .elements
            .get(element)
            .is_some_and(|declared| matches!(declared.content, super::ContentSpec::Children(_)))
    }
}

impl fmt::Debug for Dtd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dtd")
            .field("name", &self.name())
            .field("public_id", &self.public_id())
            .field("system_id", &self.system_id())
            .finish_non_exhaustive()
    }
}
