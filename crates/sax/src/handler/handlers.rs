//! One handler made of a separate value for each role.

use std::fmt;

use super::{ContentHandler, DeclHandler, DtdHandler, ErrorHandler, LexicalHandler};
use crate::event::Property;
use crate::report::Error;
use crate::source::EntityResolver;

/// Joins separate handlers, which may be owned or borrowed. Events with no handler are dropped.
///
/// A role that is not set here falls to the content handler, if that offers it. The getters are
/// [`content_handler`](Self::content_handler) and the role methods of [`ContentHandler`].
///
/// ```
/// use quick_sax::handler::Handlers;
/// use quick_sax::resolve::MemoryResolver;
/// use quick_sax::{Parser, Writer};
///
/// let mut writer = Writer::new(Vec::new());
/// let mut handlers = Handlers::new();
/// handlers.set_content_handler(&mut writer);
/// handlers.set_entity_resolver(MemoryResolver::new().with("b.xml", "<b/>"));
///
/// let xml = "<!DOCTYPE a [<!ENTITY b SYSTEM 'b.xml'>]><a>&b;</a>";
/// Parser::new().external_entities(true).parse(xml, handlers)?;
/// assert!(writer.finish()?.ends_with(b"<a><b/></a>"));
/// # Ok::<(), quick_sax::Error>(())
/// ```
pub struct Handlers<'a> {
    content_handler: Box<dyn ContentHandler + 'a>,
    lexical_handler: Option<Box<dyn LexicalHandler + 'a>>,
    dtd_handler: Option<Box<dyn DtdHandler + 'a>>,
    decl_handler: Option<Box<dyn DeclHandler + 'a>>,
    error_handler: Option<Box<dyn ErrorHandler + 'a>>,
    entity_resolver: Option<Box<dyn EntityResolver + 'a>>,
}

/// The value of a handler property, for getting or setting it by URI.
#[non_exhaustive]
pub enum PropertyValue<'a> {
    /// For [`Property::LexicalHandler`].
    LexicalHandler(&'a mut dyn LexicalHandler),
    /// For [`Property::DeclarationHandler`].
    DeclarationHandler(&'a mut dyn DeclHandler),
}

impl<'a> Handlers<'a> {
    /// No handlers yet.
    pub fn new() -> Self {
        Handlers {
            content_handler: Box::new(()),
            lexical_handler: None,
            dtd_handler: None,
            decl_handler: None,
            error_handler: None,
            entity_resolver: None,
        }
    }

    /// The content handler. Until one is set, it is one that drops every event.
    #[doc(alias = "getContentHandler")]
    pub fn content_handler(&mut self) -> &mut dyn ContentHandler {
        &mut *self.content_handler
    }

    /// Sets the content handler.
    #[doc(alias = "setContentHandler")]
    pub fn set_content_handler(&mut self, handler: impl ContentHandler + 'a) -> &mut Self {
        self.content_handler = Box::new(handler);
        self
    }

    /// Sets the lexical handler.
    pub fn set_lexical_handler(&mut self, handler: impl LexicalHandler + 'a) -> &mut Self {
        self.lexical_handler = Some(Box::new(handler));
        self
    }

    /// Sets the handler of notations and unparsed entities.
    #[doc(alias = "setDTDHandler")]
    pub fn set_dtd_handler(&mut self, handler: impl DtdHandler + 'a) -> &mut Self {
        self.dtd_handler = Some(Box::new(handler));
        self
    }

    /// Sets the declaration handler.
    pub fn set_decl_handler(&mut self, handler: impl DeclHandler + 'a) -> &mut Self {
        self.decl_handler = Some(Box::new(handler));
        self
    }

    /// Sets the error handler.
    #[doc(alias = "setErrorHandler")]
    pub fn set_error_handler(&mut self, handler: impl ErrorHandler + 'a) -> &mut Self {
        self.error_handler = Some(Box::new(handler));
        self
    }

    /// Sets the entity resolver.
    #[doc(alias = "setEntityResolver")]
    pub fn set_entity_resolver(&mut self, resolver: impl EntityResolver + 'a) -> &mut Self {
        self.entity_resolver = Some(Box::new(resolver));
        self
    }

    /// The handler that a property's URI names, if there is one in that role.
    #[doc(alias = "getProperty")]
    pub fn property(&mut self, uri: &str) -> Result<Option<PropertyValue<'_>>, Error> {
        match Property::from_uri(uri)? {
            Property::LexicalHandler => {
                Ok(self.lexical_handler().map(PropertyValue::LexicalHandler))
            }
            Property::DeclarationHandler => {
                Ok(self.decl_handler().map(PropertyValue::DeclarationHandler))
            }
            other => Err(other.not_supported()),
        }
    }

    /// Sets the handler that a property's URI names.
    #[doc(alias = "setProperty")]
    pub fn set_property(&mut self, uri: &str, value: PropertyValue<'a>) -> Result<(), Error> {
        match (Property::from_uri(uri)?, value) {
            (Property::LexicalHandler, PropertyValue::LexicalHandler(handler)) => {
                self.set_lexical_handler(handler)
            }
            (Property::DeclarationHandler, PropertyValue::DeclarationHandler(handler)) => {
                self.set_decl_handler(handler)
            }
            (other, _) => return Err(other.not_supported()),
        };
        Ok(())
    }
}

macro_rules! own_or_offered {
    ($method:ident -> $role:path) => {
        fn $method(&mut self) -> Option<&mut dyn $role> {
            match &mut self.$method {
                Some(own) => Some(&mut **own),
                None => self.content_handler.$method(),
            }
        }
    };
}

#[deny(clippy::missing_trait_methods)]
impl ContentHandler for Handlers<'_> {
    content_events!(forward_event [this => this.content_handler]);
    forward_pause!([this => this.content_handler]);
    own_or_offered!(lexical_handler -> LexicalHandler);
    other_roles!(own_or_offered);

    /// Comments and the like that go to a handler of their own never reach the content handler.
    fn events_are_unfiltered(&mut self) {
        if self.lexical_handler.is_none() {
            self.content_handler.events_are_unfiltered();
        }
    }
}

impl Default for Handlers<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Handlers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Handlers").finish_non_exhaustive()
    }
}

impl fmt::Debug for PropertyValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::LexicalHandler(_) => "LexicalHandler(..)",
            Self::DeclarationHandler(_) => "DeclarationHandler(..)",
        })
    }
}
