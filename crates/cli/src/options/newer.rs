//! An XPATH that runs as XPath 3.1.

use std::io::Write;

use quick_dom::xpath::XPath;
use quick_sax::error::Quoted;
use quick_sax::resolve::Catalog;
use quick_xpath::{Context, DateTime, DocumentCache};

use super::reading::Reading;
use crate::clock::local_time;

#[derive(Clone)]
pub(crate) struct Newer {
    xpath: quick_xpath::XPath,
    /// Whether it is in the mode that is compatible with XPath 1.0.
    is_compatible: bool,
    /// The same for all files.
    now: Option<DateTime>,
    parser: quick_dom::Parser,
    /// It is `None` without `--external`.
    catalog: Option<Catalog>,
    cache: DocumentCache,
}

impl Newer {
    pub(super) fn new(xpath: quick_xpath::XPath, is_compatible: bool, reading: &Reading) -> Self {
        let catalog = reading.reads_external().then(|| reading.catalog());
        Newer {
            xpath,
            is_compatible,
            now: local_time(),
            parser: reading.parser_for_expressions(),
            catalog,
            cache: DocumentCache::new(),
        }
    }

    pub(crate) fn is_compatible(&self) -> bool {
        self.is_compatible
    }

    pub(crate) fn evaluate<'a>(
        &self,
        context: Context<'a>,
    ) -> Result<quick_xpath::Value<'a>, quick_sax::Error> {
        self.xpath.evaluate(self.prepare(context))
    }

    fn prepare<'a>(&self, mut context: Context<'a>) -> Context<'a> {
        if let Some(now) = self.now {
            context = context.now(now);
        }
        if let Some(catalog) = &self.catalog {
            context = context.resolver(catalog.clone()).cache(&self.cache);
        }
        context.parser(self.parser.clone()).on_trace(|label, value| {
            // A trace that cannot be shown is no reason to stop.
            _ = writeln!(std::io::stderr(), "trace {}: {value:?}", Quoted(label));
        })
    }

    /// For a value, as of a column or a key.
    pub(super) fn for_value(self) -> XPath {
        self.xpath.clone().into_dom(move |context| self.prepare(context))
    }

    /// For picking the nodes to work on.
    pub(super) fn for_selection(self) -> XPath {
        self.xpath.clone().into_dom_selection(move |context| self.prepare(context))
    }
}
