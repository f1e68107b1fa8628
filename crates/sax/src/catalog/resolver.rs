//! The resolver that answers from catalogs.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use super::entries::{Entries, Identifier};
use super::identifiers::{normal_public_id, normal_uri, unwrapped};
use super::search::{Query, search};
use crate::report::{Error, ErrorKind, Halt};
use crate::source::{EntityRequest, EntityResolver, InputSource, Resolution, local_path};

/// An [`EntityResolver`] that finds DTDs, entities and schemas through OASIS XML Catalogs.
///
/// What no catalog lists is read from its own location, if that is a local file. The catalogs that
/// others name are read when they are first needed, and clones share them. One of those that cannot
/// be read is passed over, as the standard demands.
///
/// ```
/// let catalog = quick_sax::resolve::Catalog::parse(r#"
///     <catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
///       <rewriteSystem systemIdStartString="http://example.org/" rewritePrefix="file:///opt/dtd/"/>
///     </catalog>"#)?;
/// let found = catalog.look_up_external(None, Some("http://example.org/note.dtd"));
/// assert_eq!(found.as_deref(), Some("file:///opt/dtd/note.dtd"));
/// # Ok::<(), quick_sax::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    roots: Vec<Arc<Entries>>,
    prefers_system: bool,
    named: Arc<Mutex<Named>>,
    passed_over: Arc<[Error]>,
}

/// The catalogs that others have named.
#[derive(Debug, Default)]
struct Named {
    /// `None` could not be read.
    by_url: HashMap<String, Option<Arc<Entries>>>,
    by_file: HashMap<PathBuf, Option<Arc<Entries>>>,
}

impl Named {
    fn open(&mut self, url: &str) -> Option<Arc<Entries>> {
        if !self.by_url.contains_key(url) {
            let entries = self.open_file(url);
            self.by_url.insert(url.to_owned(), entries);
        }
        self.by_url[url].clone()
    }

    /// One file has any number of URLs, such as `.//c.xml` and `%2e/c.xml`. If each counted as a
    /// catalog of its own, a file that names itself would give longer ones without end.
    fn open_file(&mut self, url: &str) -> Option<Arc<Entries>> {
        let input = InputSource::from_system_id(url);
        let file = input.real_path()?;
        let read = || Entries::read(input).ok().map(Arc::new);
        self.by_file.entry(file).or_insert_with(read).clone()
    }
}

impl Catalog {
    /// A catalog with no entries.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a catalog. **A bare string is XML text**; for a file, give a `Path`.
    pub fn parse<'a>(input: impl Into<InputSource<'a>>) -> Result<Self, Error> {
        Self::new().read(input)
    }

    /// The catalogs that `XML_CATALOG_FILES` lists, as paths or URLs with spaces between them. If that
    /// is not set, it is `/etc/xml/catalog`. A catalog that cannot be loaded is
    /// [passed over](Self::passed_over), as §8 of the standard demands, so this call does not fail.
    pub fn from_environment() -> Result<Self, Error> {
        let list = std::env::var_os("XML_CATALOG_FILES").unwrap_or("/etc/xml/catalog".into());
        let mut catalog = Self::new();
        let mut malformed = Vec::new();
        for id in list.to_string_lossy().split_whitespace() {
            match Entries::read(InputSource::from_system_id(id)) {
                Ok(entries) => catalog.roots.push(Arc::new(entries)),
                Err(error) if error.kind() == ErrorKind::Io => {}
                Err(error) => malformed.push(error),
            }
        }
        catalog.passed_over = malformed.into();
        Ok(catalog)
    }

    /// What is wrong with the malformed catalogs that [`from_environment`](Self::from_environment)
    /// has met. The list there often names files that are absent, so those are not among them.
    pub fn passed_over(&self) -> &[Error] {
        &self.passed_over
    }

    /// Reads one more catalog, which is searched after the others.
    pub fn read<'a>(mut self, input: impl Into<InputSource<'a>>) -> Result<Self, Error> {
        self.roots.push(Arc::new(Entries::read(input.into())?));
        Ok(self)
    }

    /// Whether `public` entries count for a reference that has a system id too, where a catalog has no
    /// `prefer` of its own. By default they do.
    #[must_use]
    pub fn prefer_public(mut self, on: bool) -> Self {
        self.prefers_system = !on;
        self
    }

    /// The URL that the catalogs give for the identifiers of a DTD or an entity.
    pub fn look_up_external(
        &self,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Option<String> {
        let public_id = public_id.map(|id| unwrapped(id).unwrap_or_else(|| normal_public_id(id)));
        // §7.1.1: a system id that wraps a public id is no system id.
        let (public_id, system_id) = match system_id.and_then(unwrapped) {
            Some(wrapped) => (public_id.or(Some(wrapped)), None),
            None => (public_id, system_id.map(normal_uri)),
        };
        let ids = [(Identifier::System, &system_id), (Identifier::Public, &public_id)];
        self.search(ids.into_iter().filter_map(|(kind, id)| Some((kind, id.as_deref()?))).collect())
    }

    /// The URL that the catalogs give for any other reference, such as a schema's location or namespace.
    pub fn look_up_uri(&self, uri: &str) -> Option<String> {
        match unwrapped(uri) {
            Some(public_id) => self.look_up_external(Some(&public_id), None),
            None => self.search(vec![(Identifier::Uri, &normal_uri(uri))]),
        }
    }

    fn search(&self, query: Query<'_>) -> Option<String> {
        search(&self.roots, query, !self.prefers_system, |url| {
            self.named.lock().unwrap_or_else(PoisonError::into_inner).open(url)
        })
    }
}

impl EntityResolver for Catalog {
    fn resolve_entity(&mut self, request: &EntityRequest<'_>) -> Result<Resolution<'_>, Halt> {
        let public_id = request.public_id();
        let ids = [request.system_id(), request.absolute_system_id()];
        let as_uri = || ids.iter().find_map(|id| self.look_up_uri(id));
        let as_external =
            |public_id| ids.iter().find_map(|&id| self.look_up_external(public_id, Some(id)));
        // Catalogs in use list schemas and DTDs under either kind of entry.
        let found = match request.name() {
            EntityRequest::SCHEMA => as_uri().or_else(|| as_external(None)).or_else(|| {
                // The namespace only stands in for a location that leads nowhere.
                let is_at_hand = local_path(ids[1]).is_ok_and(|path| path.is_file());
                if is_at_hand {
                    return None;
                }
                let namespace = public_id?;
                self.look_up_uri(namespace).or_else(|| as_external(public_id))
            }),
            _ => as_external(public_id).or_else(as_uri),
        };
        Ok(Resolution::SystemId(found.unwrap_or_else(|| request.absolute_system_id().to_owned())))
    }
}
