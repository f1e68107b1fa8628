//! The W3C's exceptions.

use std::borrow::Cow;
use std::collections::TryReserveError;

use quick_sax::error::{Limit, Remedy};
use quick_sax::{Error, ErrorKind, Halt};

/// The reason that a [`DomError`] gives, with the W3C's number as its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DomErrorKind {
    /// An offset or index is out of range, or inside a surrogate pair.
    #[doc(alias = "INDEX_SIZE_ERR")]
    IndexSize = 1,
    /// The document cannot hold that much text or that many nodes.
    #[doc(alias = "DOMSTRING_SIZE_ERR")]
    DomstringSize = 2,
    /// The node cannot go there.
    #[doc(alias = "HIERARCHY_REQUEST_ERR")]
    HierarchyRequest = 3,
    /// The node belongs to another document.
    #[doc(alias = "WRONG_DOCUMENT_ERR")]
    WrongDocument = 4,
    /// A name is not a name in XML.
    #[doc(alias = "INVALID_CHARACTER_ERR")]
    InvalidCharacter = 5,
    /// The node holds no character data.
    #[doc(alias = "NO_DATA_ALLOWED_ERR")]
    NoDataAllowed = 6,
    /// The node is read-only.
    #[doc(alias = "NO_MODIFICATION_ALLOWED_ERR")]
    NoModificationAllowed = 7,
    /// The node or attribute is not where it was looked for.
    #[doc(alias = "NOT_FOUND_ERR")]
    NotFound = 8,
    /// The operation is not available for this node or this implementation.
    #[doc(alias = "NOT_SUPPORTED_ERR")]
    NotSupported = 9,
    /// The attribute belongs to another element.
    #[doc(alias = "INUSE_ATTRIBUTE_ERR")]
    InuseAttribute = 10,
    /// The id's node has been freed by `unlink`.
    #[doc(alias = "INVALID_STATE_ERR")]
    InvalidState = 11,
    /// A string is malformed. The W3C keeps this code for modules other than Core.
    #[doc(alias = "SYNTAX_ERR")]
    Syntax = 12,
    /// The change would alter what the node is, as unlinking the document itself.
    #[doc(alias = "INVALID_MODIFICATION_ERR")]
    InvalidModification = 13,
    /// A name or a namespace breaks the rules of Namespaces in XML.
    #[doc(alias = "NAMESPACE_ERR")]
    Namespace = 14,
    /// The id's node is not of the type that the method works on.
    #[doc(alias = "INVALID_ACCESS_ERR")]
    InvalidAccess = 15,
}

/// A refused call on a tree. The tree is as it was before the call.
#[doc(alias = "DOMException")]
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}{}", remedy.map(|remedy| format!("; {remedy}")).unwrap_or_default())]
pub struct DomError {
    kind: DomErrorKind,
    message: Cow<'static, str>,
    remedy: Option<Remedy>,
}

impl DomError {
    /// Why the call was refused.
    pub fn kind(&self) -> DomErrorKind {
        self.kind
    }

    /// The W3C's number for the reason, from 1 to 15.
    pub fn code(&self) -> u16 {
        self.kind as u16
    }

    /// What is wrong, without the remedy.
    pub fn bare_message(&self) -> &str {
        &self.message
    }

    /// What would make the call succeed, if that is known.
    pub fn remedy(&self) -> Option<Remedy> {
        self.remedy
    }

    pub(crate) fn with_remedy(self, remedy: Remedy) -> Self {
        DomError { remedy: Some(remedy), ..self }
    }

    /// For a handler, so that its caller gets the kind that `?` would give.
    #[cold]
    pub(crate) fn into_halt(self) -> Halt {
        Error::from(self).into()
    }
}

/// Lets one function parse, edit and write with `?`.
///
/// The kind is `NotSupported`, or for a document that is full `Limit`. To get the W3C's reason, use
/// `downcast_ref::<DomError>()`.
impl From<DomError> for Error {
    #[cold]
    fn from(error: DomError) -> Self {
        let kind = match error.kind {
            DomErrorKind::DomstringSize => ErrorKind::Limit(Limit::Capacity),
            _ => ErrorKind::NotSupported,
        };
        Error::new(kind, error.bare_message()).with_remedy(error.remedy).with_quoted_cause(error)
    }
}

impl DomErrorKind {
    #[cold]
    pub(crate) fn because(self, message: impl Into<Cow<'static, str>>) -> DomError {
        DomError { kind: self, message: message.into(), remedy: None }
    }
}

pub(crate) type DomResult<T> = Result<T, DomError>;

#[cold]
pub(crate) fn out_of_memory(_: TryReserveError) -> Halt {
    Error::new(ErrorKind::Limit(Limit::Capacity), "the tree does not fit in memory").into()
}
