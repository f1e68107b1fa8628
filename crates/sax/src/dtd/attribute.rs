//! Attribute declarations (XML §3.3).

use std::fmt;

use super::OrderedSet;

/// The declared type of an attribute. An undeclared one is `Cdata`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AttributeType {
    /// Any text.
    #[default]
    Cdata,
    /// A name that is unique in the document.
    Id,
    /// The ID of some element.
    Idref,
    /// A list of IDs.
    Idrefs,
    /// The name of an unparsed entity.
    Entity,
    /// A list of unparsed entities.
    Entities,
    /// A name token.
    Nmtoken,
    /// A list of name tokens.
    Nmtokens,
    /// One of a list of notations.
    Notation,
    /// One of a list of name tokens.
    Enumeration,
}

impl AttributeType {
    /// The name that SAX gives the type. For an enumeration that is `NMTOKEN`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Cdata => "CDATA",
            Self::Id => "ID",
            Self::Idref => "IDREF",
            Self::Idrefs => "IDREFS",
            Self::Entity => "ENTITY",
            Self::Entities => "ENTITIES",
            Self::Nmtoken | Self::Enumeration => "NMTOKEN",
            Self::Nmtokens => "NMTOKENS",
            Self::Notation => "NOTATION",
        }
    }

    pub(crate) fn from_keyword(keyword: &str) -> Option<Self> {
        use AttributeType::*;
        let with_keyword =
            [Cdata, Id, Idref, Idrefs, Entity, Entities, Nmtoken, Nmtokens, Notation];
        with_keyword.into_iter().find(|kind| kind.as_str() == keyword)
    }
}

impl fmt::Display for AttributeType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DefaultDecl {
    Required,
    Implied,
    Fixed,
    Defaulted,
}

/// One attribute of an attribute-list declaration.
#[derive(Clone, Debug)]
pub struct AttributeDecl {
    pub(crate) name: String,
    pub(crate) kind: AttributeType,
    /// The values of an enumeration or a notation type.
    pub(crate) allowed: OrderedSet<String>,
    pub(crate) presence: DefaultDecl,
    pub(crate) default: Option<String>,
    /// The references in the default that could not be expanded: offset and name.
    pub(crate) skipped: Vec<(usize, String)>,
    /// Whether this is an external markup declaration (§2.9).
    pub(crate) is_external: bool,
}

impl AttributeDecl {
    /// The attribute's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The declared type.
    pub fn kind(&self) -> AttributeType {
        self.kind
    }

    /// The default or fixed value, normalised.
    pub fn default_value(&self) -> Option<&str> {
        self.default.as_deref()
    }

    /// The references in the default that were skipped, each with its offset in the value.
    pub fn skipped_entities(&self) -> impl ExactSizeIterator<Item = (usize, &str)> {
        self.skipped.iter().map(|(offset, name)| (*offset, name.as_str()))
    }

    /// The type as SAX 2 reports a declaration's.
    pub(crate) fn type_text(&self) -> String {
        let list = || self.allowed.iter().map(String::as_str).collect::<Vec<_>>().join("|");
        match self.kind {
            AttributeType::Enumeration => format!("({})", list()),
            AttributeType::Notation => format!("NOTATION ({})", list()),
            kind => kind.as_str().to_owned(),
        }
    }

    pub(crate) fn mode_text(&self) -> Option<&'static str> {
        match self.presence {
            DefaultDecl::Required => Some("#REQUIRED"),
            DefaultDecl::Implied => Some("#IMPLIED"),
            DefaultDecl::Fixed => Some("#FIXED"),
            DefaultDecl::Defaulted => None,
        }
    }
}

/// Whether [`collapse_spaces`] would change `value`.
pub(crate) fn needs_collapsing(value: &str) -> bool {
    let bytes = value.as_bytes();
    value.starts_with(' ') || value.ends_with(' ') || bytes.windows(2).any(|pair| pair == b"  ")
}

/// The further normalising of a value whose type is not CDATA (§3.3.3).
pub(crate) fn collapse_spaces(value: &str) -> String {
    let mut collapsed = String::new();
    push_collapsed(value, &mut collapsed);
    collapsed
}

pub(crate) fn push_collapsed(value: &str, out: &mut String) {
    for (index, token) in value.split(' ').filter(|token| !token.is_empty()).enumerate() {
        out.push_str(if index == 0 { "" } else { " " });
        out.push_str(token);
    }
}
