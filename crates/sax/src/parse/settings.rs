//! What is fixed before a parse begins.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::dtd::Dtd;
use crate::event::SuppliedEntities;
use crate::report::{Flow, Limits, Repair};
use crate::syntax::Version;

#[derive(Clone)]
pub(crate) struct RepairObserver(
    pub(crate) Arc<dyn Fn(&Repair) -> Flow + Send + Sync + RefUnwindSafe>,
);

impl fmt::Debug for RepairObserver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("RepairObserver")
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) namespaces: bool,
    pub(crate) namespace_prefixes: bool,
    pub(crate) string_interning: bool,
    pub(crate) validation: bool,
    pub(crate) external_general_entities: bool,
    pub(crate) external_parameter_entities: bool,
    pub(crate) whole_text: bool,
    pub(crate) keep_source: bool,
    pub(crate) allows_doctype: bool,
    pub(crate) several_documents: bool,
    pub(crate) repair: bool,
    /// Whether repair must believe the end tag of the root, since nothing after it will be read.
    pub(crate) ends_with_root: bool,
    pub(crate) on_repair: Option<RepairObserver>,
    pub(crate) limits: Limits,
    pub(crate) supplied: SuppliedEntities,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            namespaces: true,
            namespace_prefixes: false,
            string_interning: false,
            validation: false,
            external_general_entities: false,
            external_parameter_entities: false,
            whole_text: false,
            keep_source: false,
            allows_doctype: true,
            several_documents: false,
            repair: false,
            ends_with_root: false,
            on_repair: None,
            limits: Limits::default(),
            supplied: SuppliedEntities::default(),
        }
    }
}

impl Settings {
    pub(crate) fn reads_general_entities(&self) -> bool {
        self.external_general_entities || self.validation
    }

    pub(crate) fn reads_parameter_entities(&self) -> bool {
        self.external_parameter_entities || self.validation
    }
}

/// The surroundings in which [`Parser::parse_fragment`](crate::Parser::parse_fragment) reads.
#[derive(Clone, Debug, Default)]
pub struct FragmentContext {
    pub(crate) dtd: Option<Dtd>,
    pub(crate) namespaces: Vec<(String, String)>,
    pub(crate) version: Version,
    pub(crate) is_standalone: bool,
}

impl FragmentContext {
    /// XML 1.0, with no DTD and no namespaces in scope.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the DTD whose entities and attribute defaults apply.
    #[must_use]
    pub fn with_dtd(mut self, dtd: Dtd) -> Self {
        self.dtd = Some(dtd);
        self
    }

    /// Binds a prefix, or with `None` the default namespace. Of two bindings the later wins.
    #[must_use]
    pub fn with_namespace(mut self, prefix: Option<&str>, uri: &str) -> Self {
        self.namespaces.push((prefix.unwrap_or_default().to_owned(), uri.to_owned()));
        self
    }

    /// Sets the version whose rules apply.
    #[must_use]
    pub fn with_version(mut self, version: Version) -> Self {
        self.version = version;
        self
    }
}
