//! The roles that a content handler may offer besides its own.

use std::io::Write;

use crate::event::Context;
use crate::report::{Error, Flow};

/// Receives how the document is written: comments, and the bounds of the DTD, CDATA and entities.
///
/// ```
/// use quick_sax::handler::LexicalHandler;
/// use quick_sax::{ContentHandler, Context, Flow};
///
/// struct Comments(Vec<String>);
///
/// impl ContentHandler for Comments {
///     fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> { Some(self) }
/// }
///
/// impl LexicalHandler for Comments {
///     fn comment(&mut self, _: &Context, text: &str) -> Flow {
///         self.0.push(text.to_owned());
///         Ok(())
///     }
/// }
///
/// let mut comments = Comments(Vec::new());
/// quick_sax::parse("<a><!--hi--></a>", &mut comments)?;
/// assert_eq!(comments.0, ["hi"]);
/// # Ok::<(), quick_sax::Error>(())
/// ```
#[allow(unused_variables)]
pub trait LexicalHandler {
    /// A comment, anywhere in the document, the DTD included.
    fn comment(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        Ok(())
    }

    /// The DOCTYPE starts. The system id is as written.
    #[doc(alias = "startDTD")]
    fn start_dtd(
        &mut self,
        cx: &Context<'_>,
        name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Flow {
        Ok(())
    }

    /// The internal subset has ended, and this is its text without the brackets, if it has any.
    fn internal_subset(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        Ok(())
    }

    /// The DOCTYPE ends, after the events of both subsets.
    #[doc(alias = "endDTD")]
    fn end_dtd(&mut self, cx: &Context<'_>) -> Flow {
        Ok(())
    }

    /// A CDATA section starts. Its content arrives through `characters`.
    #[doc(alias = "startCDATA")]
    fn start_cdata(&mut self, cx: &Context<'_>) -> Flow {
        Ok(())
    }

    /// The CDATA section ends.
    #[doc(alias = "endCDATA")]
    fn end_cdata(&mut self, cx: &Context<'_>) -> Flow {
        Ok(())
    }

    /// The events up to the matching `end_entity` come from an entity: a general one in content,
    /// `%name` between declarations, or `[dtd]`. The five predefined entities are not reported.
    #[doc(alias = "startEntity")]
    fn start_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        Ok(())
    }

    /// The entity ends.
    #[doc(alias = "endEntity")]
    fn end_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        Ok(())
    }

    /// Source that no other event covers: white space outside the root or between the internal
    /// subset's declarations, and what of a declaration there is not reported.
    fn trivia(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        Ok(())
    }
}

/// Receives the declarations that an application needs to make sense of unparsed entities.
///
/// ```
/// # use quick_sax::{ContentHandler, DtdHandler};
/// # struct Notations;
/// # impl DtdHandler for Notations {}
/// impl ContentHandler for Notations {
///     fn dtd_handler(&mut self) -> Option<&mut dyn DtdHandler> { Some(self) }
/// }
/// ```
#[doc(alias = "DTDHandler")]
#[allow(unused_variables)]
pub trait DtdHandler {
    /// A notation is declared. The system id is as written.
    #[doc(alias = "notationDecl")]
    fn notation_decl(
        &mut self,
        cx: &Context<'_>,
        name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Flow {
        Ok(())
    }

    /// An unparsed entity is declared. The system id is as written.
    #[doc(alias = "unparsedEntityDecl")]
    fn unparsed_entity_decl(
        &mut self,
        cx: &Context<'_>,
        name: &str,
        public_id: Option<&str>,
        system_id: &str,
        notation: &str,
    ) -> Flow {
        Ok(())
    }
}

/// Receives element, attribute and parsed entity declarations; of several, the one that binds.
///
/// ```
/// # use quick_sax::{ContentHandler, DeclHandler};
/// # struct Schema;
/// # impl DeclHandler for Schema {}
/// impl ContentHandler for Schema {
///     fn decl_handler(&mut self) -> Option<&mut dyn DeclHandler> { Some(self) }
/// }
/// ```
#[allow(unused_variables)]
pub trait DeclHandler {
    /// An element type is declared. `model` is `EMPTY`, `ANY` or a group, without white space.
    #[doc(alias = "elementDecl")]
    fn element_decl(&mut self, cx: &Context<'_>, name: &str, model: &str) -> Flow {
        Ok(())
    }

    /// An attribute is declared. `kind` is a keyword, `(a|b)` or `NOTATION (a|b)`; `mode` is
    /// `#REQUIRED`, `#IMPLIED`, `#FIXED` or none; `value` is the default.
    #[doc(alias = "attributeDecl")]
    fn attribute_decl(
        &mut self,
        cx: &Context<'_>,
        element: &str,
        attribute: &str,
        kind: &str,
        mode: Option<&str>,
        value: Option<&str>,
    ) -> Flow {
        Ok(())
    }

    /// An internal entity is declared, with this replacement text. A parameter entity's name
    /// begins with `%`.
    #[doc(alias = "internalEntityDecl")]
    fn internal_entity_decl(&mut self, cx: &Context<'_>, name: &str, value: &str) -> Flow {
        Ok(())
    }

    /// An external parsed entity is declared. The system id is as written.
    #[doc(alias = "externalEntityDecl")]
    fn external_entity_decl(
        &mut self,
        cx: &Context<'_>,
        name: &str,
        public_id: Option<&str>,
        system_id: &str,
    ) -> Flow {
        Ok(())
    }
}

/// Decides what warnings and validity errors do to the parse.
///
/// ```
/// use quick_sax::handler::ErrorHandler;
/// use quick_sax::{ContentHandler, Error, Flow, Parser};
///
/// struct Collect(Vec<Error>);
///
/// impl ContentHandler for Collect {
///     fn error_handler(&mut self) -> Option<&mut dyn ErrorHandler> { Some(self) }
/// }
///
/// impl ErrorHandler for Collect {
///     fn error(&mut self, error: Error) -> Flow {
///         self.0.push(error);
///         Ok(())
///     }
/// }
///
/// let mut errors = Collect(Vec::new());
/// let xml = "<!DOCTYPE a [<!ELEMENT a EMPTY>]><a b='1' c='2'/>";
/// Parser::new().validation(true).parse(xml, &mut errors)?;
/// assert_eq!(errors.0.len(), 2);
/// # Ok::<(), quick_sax::Error>(())
/// ```
pub trait ErrorHandler {
    /// The DTD is legal but suspicious. Only validation warns. The default prints to stderr.
    fn warning(&mut self, warning: Error) -> Flow {
        // A closed stderr is no reason to fail a parse.
        let _ = writeln!(std::io::stderr(), "warning: {warning}");
        Ok(())
    }

    /// The document is not valid. `Ok(())` goes on; the default ends the parse with this error.
    fn error(&mut self, error: Error) -> Flow {
        Err(error.into())
    }

    /// The document is not well-formed or passes a limit. The parse ends whatever this returns:
    /// with the handler's own error if it gives one, and otherwise with `error`.
    #[doc(alias = "fatalError")]
    fn fatal_error(&mut self, error: &Error) -> Flow {
        let _ = error;
        Ok(())
    }
}
