//! What is fixed before a parse begins.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::entities::{LoadExternal, load_external};
use super::intake::{StartRepairing, start_repairing};
use super::receiver::{JoinsText, start_joining};
use crate::dtd::Dtd;
use crate::event::SuppliedEntities;
use crate::report::{Flow, Limits, Repair};
use crate::syntax::Version;
use crate::validate::{StartValidating, start_validating};

#[derive(Clone)]
pub(crate) struct RepairObserver(
    pub(crate) Arc<dyn Fn(&Repair) -> Flow + Send + Sync + RefUnwindSafe>,
);

impl fmt::Debug for RepairObserver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("RepairObserver")
    }
}

/// An option that needs much code is a pointer to that code, which only its setter names. So the linker
/// drops the code from a program that never calls the setter. The setters are inlined, so that a call
/// with `false` names nothing either.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) namespaces: bool,
    pub(crate) namespace_prefixes: bool,
    pub(crate) string_interning: bool,
    pub(super) validation: Option<StartValidating>,
    pub(super) external_general_entities: bool,
    pub(super) external_parameter_entities: bool,
    /// It is set with any of the three options above.
    pub(super) load_external: Option<LoadExternal>,
    pub(super) whole_text: Option<fn() -> Box<dyn JoinsText>>,
    pub(crate) keep_source: bool,
    pub(crate) allows_doctype: bool,
    pub(crate) control_references: bool,
    pub(crate) several_documents: bool,
    pub(super) repair: Option<StartRepairing>,
    /// Whether repair must believe the end tag of the root, since nothing after it will be read.
    pub(crate) ends_with_root: bool,
    /// Whether the caller may [restart](super::Restart) the parse after an error.
    pub(crate) may_restart: bool,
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
            validation: None,
            external_general_entities: false,
            external_parameter_entities: false,
            load_external: None,
            whole_text: None,
            keep_source: false,
            allows_doctype: true,
            control_references: false,
            several_documents: false,
            repair: None,
            ends_with_root: false,
            may_restart: false,
            on_repair: None,
            limits: Limits::default(),
            supplied: SuppliedEntities::default(),
        }
    }
}

impl Settings {
    #[inline]
    pub(crate) fn set_repair(&mut self, on: bool) {
        self.repair = on.then_some(start_repairing);
    }

    #[inline]
    pub(crate) fn set_whole_text(&mut self, on: bool) {
        self.whole_text = on.then_some(start_joining);
    }

    #[inline]
    pub(crate) fn set_validation(&mut self, on: bool) {
        self.validation = on.then_some(start_validating);
        self.allow_loading(on);
    }

    #[inline]
    pub(crate) fn set_external_general_entities(&mut self, on: bool) {
        self.external_general_entities = on;
        self.allow_loading(on);
    }

    #[inline]
    pub(crate) fn set_external_parameter_entities(&mut self, on: bool) {
        self.external_parameter_entities = on;
        self.allow_loading(on);
    }

    #[inline]
    fn allow_loading(&mut self, on: bool) {
        if on {
            self.load_external = Some(load_external);
        }
    }

    pub(crate) fn reads_only_input_as_it_is(&self) -> bool {
        self.repair.is_none()
            && !self.several_documents
            && !self.reads_general_entities()
            && !self.reads_parameter_entities()
    }

    pub(crate) fn repairs(&self) -> bool {
        self.repair.is_some()
    }

    pub(crate) fn validates(&self) -> bool {
        self.validation.is_some()
    }

    pub(crate) fn reads_general_entities(&self) -> bool {
        self.external_general_entities || self.validates()
    }

    pub(crate) fn reads_parameter_entities(&self) -> bool {
        self.external_parameter_entities || self.validates()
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
