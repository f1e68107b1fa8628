//! What an element of a stylesheet inherits from those around it. Most share their parent's.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::sync::Arc;

use quick_sax::error::Quoted;
use quick_sax::resolve::resolve_uri;
use quick_sax::syntax::{trimmed, words};
use quick_xpath::engine::{Collation, Outcome, Settings, as_url, attempt};

use super::Element;
use crate::code::Code;
use crate::functions::StaticContext;
use crate::name::{Bindings, Name};
use crate::namespaces;

#[derive(Clone)]
pub(crate) struct Scope {
    bindings: Bindings,
    base_uri: Option<Arc<str>>,
    version: f64,
    /// The namespaces that literal elements do not copy.
    excluded: Vec<Arc<str>>,
    extensions: Vec<Arc<str>>,
    /// That of a name without a prefix in an expression.
    element_namespace: String,
    expands_text: bool,
    collation: Option<(Collation, String)>,
    /// With none it is the unnamed one.
    default_mode: Option<Name>,
    settings: OnceCell<Arc<Settings>>,
    literal_namespaces: OnceCell<Bindings>,
}

impl Scope {
    pub(super) fn of_module(url: Option<&str>) -> Self {
        Scope {
            bindings: Bindings::default(),
            base_uri: url.map(Arc::from),
            version: 3.0,
            excluded: Vec::new(),
            extensions: Vec::new(),
            element_namespace: String::new(),
            expands_text: false,
            collation: None,
            default_mode: None,
            settings: OnceCell::new(),
            literal_namespaces: OnceCell::new(),
        }
    }

    /// About how much a copy of it costs.
    pub(super) fn size(&self) -> usize {
        8 + self.bindings.as_slice().len() + self.excluded.len() + self.extensions.len()
    }

    /// That of an element in this one, before its standard attributes are read.
    pub(super) fn inside(&self, element: &Element) -> Self {
        let mut scope = Scope {
            settings: OnceCell::new(),
            literal_namespaces: OnceCell::new(),
            ..self.clone()
        };
        if !element.declared.is_empty() {
            let prefixes =
                HashSet::<&str>::from_iter(element.declared.iter().map(|binding| &*binding.prefix));
            let inherited = self
                .bindings
                .as_slice()
                .iter()
                .filter(|binding| !prefixes.contains(&*binding.prefix));
            scope.bindings = inherited
                .chain(&element.declared)
                .filter(|binding| !binding.uri.is_empty() && &*binding.prefix != "xml")
                .cloned()
                .collect();
        }
        if let Some(entity) = &element.entity {
            scope.base_uri = Some(as_url(entity).into());
        }
        if let Some(base) = element.attribute("xml:base") {
            scope.base_uri = Some(
                scope
                    .base_uri
                    .as_ref()
                    .map_or_else(|| base.into(), |outer| resolve_uri(outer, base).into()),
            );
        }
        scope
    }

    pub(super) fn excluded(&self) -> &[Arc<str>] {
        &self.excluded
    }

    /// It is `None` if literal elements here would copy none of these namespaces anyway.
    pub(super) fn also_excluding(&self, uris: &HashSet<Arc<str>>) -> Option<Self> {
        let own: HashSet<&Arc<str>> = self.excluded.iter().collect();
        let bound = self.bindings.as_slice().iter().map(|binding| &binding.uri);
        let mut further = bound.filter(|uri| uris.contains(*uri) && !own.contains(uri)).peekable();
        further.peek()?;
        let mut scope = Scope { literal_namespaces: OnceCell::new(), ..self.clone() };
        scope.excluded.extend(further.cloned());
        Some(scope)
    }

    /// Reads those of an element's standard attributes that its `use-when` depends on.
    pub(super) fn read_version_and_namespace(&mut self, element: &Element) -> Outcome<()> {
        // The version of `xsl:output` is that of its XML or HTML.
        if let Some(version) = element.standard("version").filter(|_| !element.is("output")) {
            let number = quick_datatypes::exact::Decimal::read(trimmed(version));
            self.version = number
                .map_err(|_| {
                    fault!(XTSE0110, "expected a number as the version, found {}", Quoted(version))
                })?
                .to_f64();
        }
        if let Some(uri) = element.standard("xpath-default-namespace") {
            self.element_namespace = trimmed(uri).to_owned();
        }
        Ok(())
    }

    /// Reads the others. `common` has the caller's names for collations.
    pub(super) fn read_standard_attributes(
        &mut self,
        element: &Element,
        common: &Settings,
    ) -> Outcome<()> {
        for word in words(element.standard("exclude-result-prefixes").unwrap_or_default()) {
            match word {
                "#all" => self
                    .excluded
                    .extend(self.bindings.as_slice().iter().map(|binding| binding.uri.clone())),
                "#default" => self.excluded.extend(self.namespace_of(word, Code::XTSE0809)?),
                _ => self.excluded.extend(self.namespace_of(word, Code::XTSE0808)?),
            }
        }
        for word in words(element.standard("extension-element-prefixes").unwrap_or_default()) {
            let uri = self.namespace_of(word, Code::XTSE1430)?;
            if uri.as_deref().is_some_and(namespaces::is_reserved) && !self.forgives() {
                return Err(fault!(
                    XTSE0085,
                    "the namespace of {word} is reserved, and cannot be that of an extension"
                ));
            }
            self.extensions.extend(uri);
        }
        self.expands_text = element.flag("expand-text")?.unwrap_or(self.expands_text);
        if element.standard("default-validation").map(trimmed) == Some("strict") {
            return Err(fault!(XTSE1660, "validating needs a processor that is aware of schemas"));
        }
        element.choice("default-validation", &[("strip", ()), ("preserve", ())])?;
        match element.standard("default-mode").map(trimmed) {
            Some("#unnamed") => self.default_mode = None,
            Some(mode) => {
                self.default_mode = Some(
                    self.bindings
                        .name(mode, crate::name::Unprefixed::InNoNamespace)
                        .map_err(|bad| element.bad_name(bad, mode))?,
                )
            }
            None => {}
        }
        if let Some(uris) = element.standard("default-collation") {
            self.collation = Some(self.first_collation_of(uris, common)?);
        }
        Ok(())
    }

    /// A prefix that is not bound is an error with this code. xsltproc passes over it.
    fn namespace_of(&self, word: &str, code: Code) -> Outcome<Option<Arc<str>>> {
        let uri = self.bindings.uri_of(if word == "#default" { "" } else { word });
        if uri.is_none() && !self.forgives() {
            return Err(quick_xpath::engine::Fault::new(
                code.into(),
                format!("no namespace is bound for {}", Quoted(word)),
            ));
        }
        Ok(uri.cloned())
    }

    fn first_collation_of(&self, uris: &str, common: &Settings) -> Outcome<(Collation, String)> {
        for uri in words(uris) {
            let uri = self
                .base_uri
                .as_ref()
                .map_or_else(|| uri.to_owned(), |base| resolve_uri(base, uri));
            if let Some(collation) = attempt(Collation::named(common.collation_meant_by(&uri)))? {
                return Ok((collation, uri));
            }
        }
        Err(fault!(XTSE0125, "there is none of the collations {}", Quoted(uris)))
    }

    #[inline]
    pub(crate) fn bindings(&self) -> &Bindings {
        &self.bindings
    }

    pub(crate) fn base_uri(&self) -> Option<Arc<str>> {
        self.base_uri.clone()
    }

    pub(crate) fn element_namespace(&self) -> &str {
        &self.element_namespace
    }

    pub(crate) fn expands_text(&self) -> bool {
        self.expands_text
    }

    pub(crate) fn default_mode(&self) -> Option<&Name> {
        self.default_mode.as_ref()
    }

    /// Whether it is XSLT 1.0, where we forgive what xsltproc does.
    #[inline]
    pub(crate) fn forgives(&self) -> bool {
        self.version < 2.0
    }

    pub(crate) fn is_forwards_compatible(&self) -> bool {
        self.version > 3.0
    }

    pub(crate) fn is_extension(&self, uri: &str) -> bool {
        self.extensions.iter().any(|own| **own == *uri)
    }

    pub(crate) fn excludes(&self, uri: &str) -> bool {
        uri == namespaces::XSLT
            || self.is_extension(uri)
            || self.excluded.iter().any(|own| **own == *uri)
    }

    /// The settings of an expression here. `common` has what is the same in all of a package.
    pub(crate) fn new_settings(&self, common: &Settings, context: StaticContext) -> Settings {
        let prefixed = self.bindings.as_slice().iter().filter(|binding| !binding.prefix.is_empty());
        let mut settings = common.clone();
        settings.namespaces =
            prefixed.map(|binding| (binding.prefix.to_string(), binding.uri.to_string())).collect();
        if !self.element_namespace.is_empty() {
            settings.namespaces.insert(String::new(), self.element_namespace.clone());
        }
        settings.is_compatible = self.forgives();
        settings.follows_1_0 = self.forgives() && common.follows_1_0;
        settings.base_uri = self.base_uri.as_deref().map(str::to_owned);
        (settings.collation, settings.collation_uri) = self
            .collation
            .clone()
            .map(|(collation, uri)| (collation, Some(uri)))
            .unwrap_or_default();
        settings.library = Some(Arc::new(context));
        settings
    }

    /// They are made once.
    #[inline]
    pub(crate) fn settings(&self, make: impl FnOnce() -> Settings) -> &Arc<Settings> {
        self.settings.get_or_init(|| Arc::new(make()))
    }

    /// The namespaces that a literal element gets here. They are worked out once.
    pub(crate) fn literal_namespaces(&self, make: impl FnOnce() -> Bindings) -> &Bindings {
        self.literal_namespaces.get_or_init(make)
    }
}
