//! What an expression is compiled with: the standard's static context.

use std::collections::HashMap;
use std::sync::Arc;

use foldhash::fast::RandomState;
use quick_sax::Limits;

use crate::formatting::DecimalFormat;
use crate::functions::UserFunction;
use crate::namespaces;
use crate::operators::Collation;
use crate::values::{QName, Sequence};

#[derive(Clone, Default)]
pub(crate) struct Settings {
    /// That of `""` is the namespace of elements and types without a prefix.
    pub(crate) namespaces: HashMap<String, String, RandomState>,
    pub(crate) uses_document_names: bool,
    /// XPath 1.0 compatibility mode.
    pub(crate) is_compatible: bool,
    pub(crate) base_uri: Option<String>,
    /// The default one, with its URI, unless it goes by code point.
    pub(crate) collation: (Collation, Option<String>),
    /// Further URIs for the collations that we have.
    pub(crate) collation_aliases: Vec<(String, String)>,
    /// The default one has no name.
    pub(crate) decimal_formats: Vec<(Option<QName<'static>>, DecimalFormat)>,
    pub(crate) functions: Vec<Arc<UserFunction>>,
    pub(crate) constants: Vec<(String, Sequence<'static>)>,
    pub(crate) limits: Option<Limits>,
}

impl Settings {
    pub(crate) fn uri_of(&self, prefix: &str) -> Option<&str> {
        self.namespaces.get(prefix).map(String::as_str).or_else(|| namespaces::usual_uri(prefix))
    }

    pub(crate) fn collation_meant_by<'s>(&'s self, uri: &'s str) -> &'s str {
        self.collation_aliases
            .iter()
            .rfind(|(alias, _)| alias == uri)
            .map_or(uri, |(_, meant)| meant)
    }
}

/// The text of an expression with its settings. A function takes it along to wherever it is called.
pub(crate) struct Source {
    text: Arc<str>,
    settings: Arc<Settings>,
}

impl Source {
    pub(crate) fn new(text: &str, settings: Arc<Settings>) -> Arc<Self> {
        Arc::new(Source { text: text.into(), settings })
    }

    pub(crate) fn text(&self) -> &Arc<str> {
        &self.text
    }

    #[inline]
    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }
}
