//! DOMImplementation and its registry.

use std::sync::{Arc, PoisonError, RwLock};

use quick_sax::dtd::Dtd;

use crate::arena::{DOCUMENT, NodeType};
use crate::document::{Document, Role};
use crate::edit::check_qualified_name;
use crate::error::{DomError, DomErrorKind, DomResult};
use crate::view::DocumentType;

const BUILT_IN_NAME: &str = "quick-dom";
const BUILT_IN_FEATURES: [(&str, &str); 4] =
    [("Core", "1.0"), ("Core", "2.0"), ("XML", "1.0"), ("XML", "2.0")];

type Factory = Arc<dyn Fn() -> DomImplementation + Send + Sync>;

static REGISTRY: RwLock<Vec<(String, Factory)>> = RwLock::new(Vec::new());

/// Makes documents, and tells which features they have.
///
/// ```
/// use quick_dom::w3c::DomImplementation;
///
/// let dom = DomImplementation::new();
/// let doctype = dom.create_document_type("note", None, Some("note.dtd"))?;
/// let document = dom.create_document(None, Some("note"), Some(doctype.as_document_type()))?;
/// assert_eq!(document.to_xml()?, "<!DOCTYPE note SYSTEM \"note.dtd\">\n<note/>");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "DOMImplementation")]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DomImplementation {
    added_features: Option<Arc<Vec<(String, String)>>>,
}

/// A DOCTYPE that belongs to no document yet, for [`DomImplementation::create_document`].
#[derive(Clone, Debug)]
pub struct NewDocumentType(Document);

impl NewDocumentType {
    /// The doctype as a node, whose owner document is `None`.
    pub fn as_document_type(&self) -> DocumentType<'_> {
        DocumentType(self.0.view(DOCUMENT + 1))
    }
}

impl DomImplementation {
    /// This crate's implementation: Core and XML, in versions 1.0 and 2.0.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same, claiming one more feature: for a library that builds that feature on this crate.
    #[must_use]
    pub fn with_feature(mut self, feature: &str, version: &str) -> Self {
        Arc::make_mut(self.added_features.get_or_insert_default())
            .push((feature.into(), version.into()));
        self
    }

    /// Whether a feature is there in this version, or with `None` or `""` in any. Case is ignored.
    #[doc(alias = "hasFeature")]
    pub fn has_feature<'v>(&self, feature: &str, version: impl Into<Option<&'v str>>) -> bool {
        let version = version.into().filter(|version| !version.is_empty());
        let added = self.added_features.iter().flat_map(|added| added.iter());
        let mut all = added.map(|(name, version)| (&**name, &**version)).chain(BUILT_IN_FEATURES);
        all.any(|(name, own)| {
            name.eq_ignore_ascii_case(feature) && version.is_none_or(|wanted| wanted == own)
        })
    }

    /// A DOCTYPE with no declarations and no owner.
    #[doc(alias = "createDocumentType")]
    pub fn create_document_type(
        &self,
        qualified_name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Result<NewDocumentType, DomError> {
        check_qualified_name(qualified_name)?;
        let mut placeholder =
            self.with_doctype(Some(&Dtd::new(qualified_name, public_id, system_id)))?;
        placeholder.role = Role::Placeholder;
        Ok(NewDocumentType(placeholder))
    }

    /// A document with a root element of that name, or with none, and with a copy of `doctype`.
    /// A doctype that already has an owner is a WrongDocument error.
    #[doc(alias = "createDocument")]
    pub fn create_document<'n>(
        &self,
        namespace: impl Into<Option<&'n str>>,
        qualified_name: Option<&str>,
        doctype: Option<DocumentType<'_>>,
    ) -> Result<Document, DomError> {
        if doctype.is_some_and(|doctype| doctype.owner_document().is_some()) {
            return Err(
                DomErrorKind::WrongDocument.because("the doctype belongs to another document")
            );
        }
        let mut document = self.with_doctype(doctype.and_then(|doctype| doctype.dtd()))?;
        match (namespace.into(), qualified_name) {
            (namespace, Some(name)) => {
                let root = document.create_element_ns(namespace, name)?;
                document.append_child(document.id(), root)?;
            }
            (None | Some(""), None) => {}
            (Some(_), None) => {
                return Err(DomErrorKind::Namespace.because("a namespace needs a name"));
            }
        }
        Ok(document)
    }

    fn with_doctype(&self, dtd: Option<&Dtd>) -> DomResult<Document> {
        let mut document =
            Document { implementation: self.clone(), dtd: dtd.cloned(), ..Document::new() };
        if let Some(dtd) = dtd {
            let doctype = document.add_named(NodeType::DocumentType, &dtd.name().into(), "")?;
            document.arena.insert(DOCUMENT, doctype, None);
        }
        Ok(document)
    }
}

/// Makes an implementation known to [`get_dom_implementation`], replacing any of that name.
#[doc(alias = "registerDOMImplementation")]
pub fn register_dom_implementation(name: &str, implementation: DomImplementation) {
    register_dom_implementation_factory(name, move || implementation.clone());
}

/// As [`register_dom_implementation`], with a function that makes the implementation, as in Python.
/// It is called each time [`get_dom_implementation`] needs to look at that implementation.
#[doc(alias = "registerDOMImplementation")]
pub fn register_dom_implementation_factory(
    name: &str,
    factory: impl Fn() -> DomImplementation + Send + Sync + 'static,
) {
    let mut registry = REGISTRY.write().unwrap_or_else(PoisonError::into_inner);
    match registry.iter_mut().find(|(known, _)| known == name) {
        Some((_, known)) => *known = Arc::new(factory),
        None => registry.push((name.to_owned(), Arc::new(factory))),
    }
}

/// Finds an implementation: by `name`, else by the name in the variable `QUICK_DOM`, else the first
/// that has all the wanted pairs of feature and version. This crate's own is named `quick-dom` and
/// comes after those that were registered.
#[doc(alias = "getDOMImplementation")]
pub fn get_dom_implementation(
    name: Option<&str>,
    features: &[(&str, &str)],
) -> Result<DomImplementation, DomError> {
    let from_variable = || std::env::var("QUICK_DOM").ok().filter(|name| !name.is_empty());
    let name = name.map(str::to_owned).or_else(from_variable);
    // A copy, so that a factory may itself use the registry.
    let mut all = REGISTRY.read().unwrap_or_else(PoisonError::into_inner).clone();
    all.push((BUILT_IN_NAME.to_owned(), Arc::new(DomImplementation::new)));
    let found = match &name {
        Some(name) => all.iter().find(|(known, _)| known == name).map(|(_, make)| make()),
        None => all.iter().map(|(_, make)| make()).find(|implementation| {
            features.iter().all(|&(feature, version)| implementation.has_feature(feature, version))
        }),
    };
    found.ok_or_else(|| match name {
        Some(name) => {
            DomErrorKind::NotFound.because(format!("no DOM implementation is named {name:?}"))
        }
        None => {
            DomErrorKind::NotSupported.because(format!("no DOM implementation has {features:?}"))
        }
    })
}
