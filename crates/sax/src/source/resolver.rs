//! The handler role that supplies external entities.

use super::{InputSource, answered_path, entity_path};
use crate::report::{EntityIds, Error, Halt};

/// An external entity that the parser is about to read.
#[derive(Clone, Copy, Debug)]
pub struct EntityRequest<'a> {
    pub(crate) name: &'a str,
    pub(crate) public_id: Option<&'a str>,
    pub(crate) system_id: &'a str,
    pub(crate) base: Option<&'a EntityIds>,
    pub(crate) absolute_system_id: &'a str,
}

impl<'a> EntityRequest<'a> {
    pub(crate) const SCHEMA: &'static str = "[schema]";

    /// The entity's name: `%name` for a parameter entity, `[dtd]` for the external subset, and
    /// `[schema]` for a file that a schema includes or imports.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The public identifier, with its white space normalised.
    pub fn public_id(&self) -> Option<&'a str> {
        self.public_id
    }

    /// The system identifier as written.
    pub fn system_id(&self) -> &'a str {
        self.system_id
    }

    /// The system identifier of the document or entity that holds the declaration.
    pub fn base(&self) -> Option<&'a str> {
        self.base?.system_id.as_deref()
    }

    /// The system identifier as an absolute URL. With no base, the working directory serves as one.
    pub fn absolute_system_id(&self) -> &'a str {
        self.absolute_system_id
    }

    /// What a resolver's answer to this request says to read.
    pub(crate) fn input_for<'r>(
        &self,
        answer: Resolution<'r>,
    ) -> Result<Option<InputSource<'r>>, Error> {
        let path_of = |id: &str| {
            // The request's own id is a URI reference. Any other answer is a path or a URL.
            if id == self.system_id || id == self.absolute_system_id {
                entity_path(self.base, self.absolute_system_id)
            } else {
                answered_path(self.base, id)
            }
        };
        let input = match answer {
            Resolution::SystemId(id) => InputSource::from_path(path_of(&id)?),
            Resolution::Input(input) => input.with_path_by(path_of)?,
            Resolution::Skip => return Ok(None),
        };
        Ok(Some(input.or_ids(self.public_id, self.absolute_system_id)))
    }
}

/// An [`EntityResolver`]'s answer.
#[derive(Debug)]
#[non_exhaustive]
pub enum Resolution<'a> {
    /// Read the local file at this path or `file:` URL. A relative path starts from the request's
    /// [`base`](EntityRequest::base).
    SystemId(String),
    /// Read this input. Where it has no ids, it takes those of the request.
    Input(InputSource<'a>),
    /// Read nothing, and report the entity as skipped.
    Skip,
}

/// Decides where external entities come from. It is asked only when reading them is turned on.
///
/// ```
/// use quick_sax::resolve::{EntityRequest, EntityResolver, Resolution};
/// use quick_sax::{ContentHandler, Halt, Parser};
///
/// struct Offline;
///
/// impl EntityResolver for Offline {
///     fn resolve_entity(&mut self, request: &EntityRequest) -> Result<Resolution<'_>, Halt> {
///         Ok(match request.system_id() {
///             "http://example.org/a.dtd" => Resolution::Input("<!ELEMENT a EMPTY>".into()),
///             _ => Resolution::Skip,
///         })
///     }
/// }
///
/// impl ContentHandler for Offline {
///     fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> { Some(self) }
/// }
///
/// let xml = "<!DOCTYPE a SYSTEM 'http://example.org/a.dtd'><a/>";
/// Parser::new().validation(true).parse(xml, Offline)?;
/// # Ok::<(), quick_sax::Error>(())
/// ```
pub trait EntityResolver {
    /// Called each time an external entity is to be read. The default gives the absolute system id
    /// back, so the parser opens that local file.
    #[doc(alias = "resolveEntity")]
    fn resolve_entity(&mut self, request: &EntityRequest<'_>) -> Result<Resolution<'_>, Halt> {
        Ok(Resolution::SystemId(request.absolute_system_id().to_owned()))
    }
}

#[deny(clippy::missing_trait_methods)]
impl<R: EntityResolver + ?Sized> EntityResolver for &mut R {
    fn resolve_entity(&mut self, request: &EntityRequest<'_>) -> Result<Resolution<'_>, Halt> {
        (**self).resolve_entity(request)
    }
}

#[deny(clippy::missing_trait_methods)]
impl<R: EntityResolver + ?Sized> EntityResolver for Box<R> {
    fn resolve_entity(&mut self, request: &EntityRequest<'_>) -> Result<Resolution<'_>, Halt> {
        (**self).resolve_entity(request)
    }
}
