//! SAX 2's properties.

use crate::report::{Error, ErrorKind, Quoted};

/// A property of SAX 2. Each lives on the value that it concerns, typed and by URI.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Property {
    /// The lexical handler, on [`Handlers`](crate::Handlers).
    #[doc(alias = "property_lexical_handler")]
    LexicalHandler,
    /// The declaration handler, on [`Handlers`](crate::Handlers).
    #[doc(alias = "property_declaration_handler")]
    DeclarationHandler,
    /// The current event's literal source, read-only, on [`Context`](crate::Context).
    #[doc(alias = "property_xml_string")]
    XmlString,
    /// The node being replayed, on quick-dom's `Replay`.
    #[doc(alias = "property_dom_node")]
    DomNode,
}

impl Property {
    /// Every property.
    #[doc(alias = "all_properties")]
    pub const ALL: &[Property] =
        &[Self::LexicalHandler, Self::DeclarationHandler, Self::XmlString, Self::DomNode];

    /// The property's URI.
    pub fn uri(self) -> &'static str {
        match self {
            Self::LexicalHandler => "http://xml.org/sax/properties/lexical-handler",
            Self::DeclarationHandler => "http://xml.org/sax/properties/declaration-handler",
            Self::XmlString => "http://xml.org/sax/properties/xml-string",
            Self::DomNode => "http://xml.org/sax/properties/dom-node",
        }
    }

    /// The property with this URI, or an error of kind [`ErrorKind::NotRecognized`].
    pub fn from_uri(uri: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|property| property.uri() == uri);
        found.copied().ok_or_else(|| not_recognized("property", uri))
    }

    /// The error of kind [`ErrorKind::NotSupported`] that says where this property is available.
    #[doc(hidden)]
    pub fn not_supported(self) -> Error {
        let home = match self {
            Self::LexicalHandler | Self::DeclarationHandler => {
                "takes a handler of its role, on Handlers"
            }
            Self::XmlString => "is read from the Context of a parsed event",
            Self::DomNode => "belongs to quick-dom's Replay",
        };
        Error::not_supported(format!("the property {} {home}", self.uri()))
    }
}

pub(crate) fn not_recognized(what: &str, uri: &str) -> Error {
    Error::new(ErrorKind::NotRecognized, format!("{} is not a known {what}", Quoted(uri)))
}
