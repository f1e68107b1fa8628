//! Two ready resolvers that keep a document away from the rest of the file system.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::{EntityRequest, EntityResolver, InputSource, Resolution, absolute_id, entity_path};
use crate::report::{EntityIds, Error, ErrorKind, Halt, Quoted};

/// Serves the regular files under one directory, and refuses everything else.
///
/// Neither `..`, an absolute path nor a symbolic link leads out of it. A document with no system
/// id is taken to lie in the directory. The check assumes that nobody changes the directory's
/// links during the parse.
#[derive(Clone, Debug)]
pub struct DirectoryResolver {
    root: PathBuf,
}

impl DirectoryResolver {
    /// A resolver confined to `directory`, which must exist.
    pub fn new(directory: impl AsRef<Path>) -> Result<Self, Error> {
        let directory = directory.as_ref();
        let root = directory.canonicalize();
        let failed = |cause| Error::io(format_args!("cannot open {}", directory.display()), cause);
        Ok(DirectoryResolver { root: root.map_err(failed)? })
    }
}

impl EntityResolver for DirectoryResolver {
    fn resolve_entity(&mut self, request: &EntityRequest<'_>) -> Result<Resolution<'_>, Halt> {
        // The directory is the caller's choice, so it says which server may be named.
        let inside = EntityIds { path: Some(self.root.join("document")), ..Default::default() };
        let url = match request.base() {
            Some(_) => request.absolute_system_id().to_owned(),
            None => absolute_id(Some(&inside), request.system_id()),
        };
        let path = entity_path(Some(&inside), &url)?;
        // One answer for "missing" and "outside", so that a document cannot probe for files. A
        // `..` that is left was percent-escaped, and could pass through a folder to test for it.
        let is_plain = !path.components().any(|part| part == Component::ParentDir);
        match path.canonicalize() {
            Ok(real) if is_plain && real.starts_with(&self.root) && real.is_file() => {
                Ok(Resolution::Input(InputSource::from_path(real)))
            }
            _ => {
                let id = Quoted(request.system_id());
                let root = self.root.display();
                let message = format!("cannot read {id}: it is not a file inside {root}");
                Err(Error::new(ErrorKind::Io, message).into())
            }
        }
    }
}

/// Serves entities from memory by public or system identifier, and never touches a file.
///
/// ```
/// use quick_sax::handler::Handlers;
/// use quick_sax::resolve::MemoryResolver;
/// use quick_sax::Parser;
///
/// let resolver = MemoryResolver::new().with("note.dtd", "<!ELEMENT note (#PCDATA)>");
/// let mut handlers = Handlers::new();
/// handlers.set_entity_resolver(resolver);
/// let xml = "<!DOCTYPE note SYSTEM 'note.dtd'><note>hi</note>";
/// Parser::new().validation(true).parse(xml, handlers)?;
/// # Ok::<(), quick_sax::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct MemoryResolver {
    entities: Arc<HashMap<String, Vec<u8>>>,
    skip_unknown: bool,
}

impl MemoryResolver {
    /// A resolver that knows no entity yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the bytes for an id: a public id, or a system id as written or made absolute. For a
    /// schema, it may also be its namespace, or its path from the schema that was read first.
    #[must_use]
    pub fn with(mut self, id: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Arc::make_mut(&mut self.entities).insert(id.into(), bytes.into());
        self
    }

    /// Whether an unknown entity is skipped. By default it is an error.
    #[must_use]
    pub fn skip_unknown(mut self, on: bool) -> Self {
        self.skip_unknown = on;
        self
    }
}

impl EntityResolver for MemoryResolver {
    fn resolve_entity(&mut self, request: &EntityRequest<'_>) -> Result<Resolution<'_>, Halt> {
        let system_ids = [request.absolute_system_id(), request.system_id()];
        // Schemas in memory lie as if in the working directory, so `../` finds one by its path.
        let folder = (request.name() == EntityRequest::SCHEMA).then(|| absolute_id(None, "."));
        let by_path = folder.and_then(|folder| request.absolute_system_id().strip_prefix(&folder));
        let mut ids = by_path.into_iter().chain(request.public_id()).chain(system_ids);
        match ids.find_map(|id| self.entities.get(id)) {
            Some(bytes) => Ok(Resolution::Input(bytes.into())),
            None if self.skip_unknown => Ok(Resolution::Skip),
            None => {
                let id = Quoted(request.system_id());
                let message = format!("cannot read {id}: the entities in memory have no such id");
                Err(Error::new(ErrorKind::Io, message).into())
            }
        }
    }
}
