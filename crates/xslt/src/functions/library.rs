//! Which functions an expression of a stylesheet can call.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use quick_xpath::engine::{HostFunction, Library, QName, Settings};

use super::Builtin;
use crate::name::{Bindings, Expanded, Name, Table};
use crate::namespaces;

/// The functions that a package sees, each with whether `xsl:evaluate` sees it too.
///
/// Their types are read with the very settings that hold this table, so it is filled afterwards.
pub(crate) type Functions = Arc<OnceLock<Table<Name, Vec<(Arc<HostFunction>, bool)>>>>;

/// What an expression is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Stylesheet,
    /// As for `use-when`, it is evaluated while the stylesheet is read.
    Static,
    /// It has been given to `xsl:evaluate`.
    Evaluate,
}

/// What XSLT adds to the settings of an expression.
#[derive(Clone)]
pub(crate) struct StaticContext {
    package: usize,
    functions: Functions,
    bindings: Bindings,
    purpose: Purpose,
    forgives: bool,
}

impl StaticContext {
    pub(crate) fn new(
        package: usize,
        functions: Functions,
        bindings: Bindings,
        forgives: bool,
    ) -> Self {
        StaticContext { package, functions, bindings, purpose: Purpose::Stylesheet, forgives }
    }

    pub(crate) fn with_purpose(&self, purpose: Purpose) -> Self {
        StaticContext { purpose, forgives: false, ..self.clone() }
    }

    #[inline]
    pub(crate) fn of(settings: &Settings) -> &StaticContext {
        let library = settings.library.as_deref().map(|library| library as &dyn Any);
        library.and_then(<dyn Any>::downcast_ref).expect("each expression of a stylesheet has one")
    }

    #[inline]
    pub(crate) fn package(&self) -> usize {
        self.package
    }

    pub(crate) fn purpose(&self) -> Purpose {
        self.purpose
    }

    pub(crate) fn bindings(&self) -> &Bindings {
        &self.bindings
    }

    /// Whether a name that means nothing is an error only if it is reached, as it is for xsltproc.
    pub(crate) fn forgives(&self) -> bool {
        self.forgives
    }

    /// §9.7 and §10.4.1: some of XSLT's functions are only for the stylesheet itself.
    fn has_builtin(&self, uri: &str, local: &str) -> bool {
        let needs_transformation = matches!(
            local,
            "accumulator-after"
                | "accumulator-before"
                | "current"
                | "current-group"
                | "current-grouping-key"
                | "current-merge-group"
                | "current-merge-key"
                | "current-output-uri"
                | "document"
                | "key"
                | "regex-group"
                | "unparsed-entity-public-id"
                | "unparsed-entity-uri"
        );
        let is_about_processor = local.ends_with("-available") && local != "doc-available"
            || local.contains("system-propert");
        match self.purpose {
            Purpose::Stylesheet => true,
            _ if uri == namespaces::EXSLT_DYNAMIC => false,
            _ if uri != namespaces::FUNCTIONS => true,
            Purpose::Static => !needs_transformation,
            Purpose::Evaluate => !needs_transformation && !is_about_processor,
        }
    }

    /// Ours come first, so a stylesheet's own version of a function of EXSLT serves only where we have none.
    fn all_named<'s>(
        &'s self,
        uri: &'s str,
        local: &str,
    ) -> impl Iterator<Item = &'s Arc<HostFunction>> + use<'s> {
        let builtins =
            Builtin::all_named(uri, local).map(|function| -> &'s Arc<HostFunction> { function });
        let has_builtin = self.purpose == Purpose::Stylesheet || self.has_builtin(uri, local);
        let own = self
            .functions
            .get()
            .filter(|_| self.purpose != Purpose::Static && uri != namespaces::FUNCTIONS);
        let own =
            own.and_then(|functions| functions.get(&Expanded(uri, local))).into_iter().flatten();
        let own = own.filter(|(_, is_public)| *is_public || self.purpose == Purpose::Stylesheet);
        builtins.filter(move |_| has_builtin).chain(own.map(|(function, _)| function))
    }
}

impl Library for StaticContext {
    fn function(&self, name: &QName<'_>, arity: usize) -> Option<Arc<HostFunction>> {
        self.all_named(name.uri(), name.local())
            .find(|function| function.declaration().takes(arity))
            .cloned()
    }

    fn namesakes(&self, name: &QName<'_>) -> Vec<Arc<HostFunction>> {
        self.all_named(name.uri(), name.local()).cloned().collect()
    }
}
