//! The names of a schema's tags and of their attributes, so that a misspelt one does not compile.

use std::fmt;

use quick_datatypes::Facet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TagName {
    All,
    Annotation,
    Any,
    AnyAttribute,
    Appinfo,
    Attribute,
    AttributeGroup,
    Choice,
    ComplexContent,
    ComplexType,
    /// What stands around the root.
    Document,
    Documentation,
    Element,
    Extension,
    Field,
    Group,
    Import,
    Include,
    Key,
    Keyref,
    List,
    Notation,
    Redefine,
    Restriction,
    Schema,
    Selector,
    Sequence,
    SimpleContent,
    SimpleType,
    Union,
    Unique,
    Facet(Facet),
}

impl TagName {
    pub(super) fn as_str(self) -> &'static str {
        match self {
            TagName::All => "all",
            TagName::Annotation => "annotation",
            TagName::Any => "any",
            TagName::AnyAttribute => "anyAttribute",
            TagName::Appinfo => "appinfo",
            TagName::Attribute => "attribute",
            TagName::AttributeGroup => "attributeGroup",
            TagName::Choice => "choice",
            TagName::ComplexContent => "complexContent",
            TagName::ComplexType => "complexType",
            TagName::Document => "document",
            TagName::Documentation => "documentation",
            TagName::Element => "element",
            TagName::Extension => "extension",
            TagName::Field => "field",
            TagName::Group => "group",
            TagName::Import => "import",
            TagName::Include => "include",
            TagName::Key => "key",
            TagName::Keyref => "keyref",
            TagName::List => "list",
            TagName::Notation => "notation",
            TagName::Redefine => "redefine",
            TagName::Restriction => "restriction",
            TagName::Schema => "schema",
            TagName::Selector => "selector",
            TagName::Sequence => "sequence",
            TagName::SimpleContent => "simpleContent",
            TagName::SimpleType => "simpleType",
            TagName::Union => "union",
            TagName::Unique => "unique",
            TagName::Facet(facet) => facet.name(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Attr {
    Abstract,
    AttributeFormDefault,
    Base,
    Block,
    BlockDefault,
    Default,
    ElementFormDefault,
    Final,
    FinalDefault,
    Fixed,
    Form,
    Id,
    ItemType,
    MaxOccurs,
    MemberTypes,
    MinOccurs,
    Mixed,
    Name,
    Namespace,
    Nillable,
    ProcessContents,
    Public,
    Ref,
    Refer,
    SchemaLocation,
    Source,
    SubstitutionGroup,
    System,
    TargetNamespace,
    Type,
    Use,
    Value,
    Version,
    Xpath,
}

impl Attr {
    pub(super) fn as_str(self) -> &'static str {
        match self {
            Attr::Abstract => "abstract",
            Attr::AttributeFormDefault => "attributeFormDefault",
            Attr::Base => "base",
            Attr::Block => "block",
            Attr::BlockDefault => "blockDefault",
            Attr::Default => "default",
            Attr::ElementFormDefault => "elementFormDefault",
            Attr::Final => "final",
            Attr::FinalDefault => "finalDefault",
            Attr::Fixed => "fixed",
            Attr::Form => "form",
            Attr::Id => "id",
            Attr::ItemType => "itemType",
            Attr::MaxOccurs => "maxOccurs",
            Attr::MemberTypes => "memberTypes",
            Attr::MinOccurs => "minOccurs",
            Attr::Mixed => "mixed",
            Attr::Name => "name",
            Attr::Namespace => "namespace",
            Attr::Nillable => "nillable",
            Attr::ProcessContents => "processContents",
            Attr::Public => "public",
            Attr::Ref => "ref",
            Attr::Refer => "refer",
            Attr::SchemaLocation => "schemaLocation",
            Attr::Source => "source",
            Attr::SubstitutionGroup => "substitutionGroup",
            Attr::System => "system",
            Attr::TargetNamespace => "targetNamespace",
            Attr::Type => "type",
            Attr::Use => "use",
            Attr::Value => "value",
            Attr::Version => "version",
            Attr::Xpath => "xpath",
        }
    }
}

impl fmt::Display for TagName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Display for Attr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
