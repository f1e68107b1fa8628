//! What an expression is compiled with: the standard's static context.

use std::collections::HashMap;
use std::sync::Arc;

use foldhash::fast::RandomState;
use quick_sax::Limits;
use quick_sax::resolve::resolve_uri;

use crate::fault::Outcome;
use crate::formatting::DecimalFormat;
use crate::functions::{Library, UserFunction};
use crate::meter::Meter;
use crate::namespaces;
use crate::operators::Collation;
use crate::values::{Atomic, Item, QName, Sequence, Text};

#[derive(Clone, Default)]
pub struct Settings {
    /// That of `""` is the namespace of elements and types without a prefix.
    pub namespaces: HashMap<String, String, RandomState>,
    pub(crate) uses_document_names: bool,
    /// XPath 1.0 compatibility mode.
    pub is_compatible: bool,
    /// Beyond that mode, whether all that XPath 1.0 allows is allowed, and means what it did there.
    pub follows_1_0: bool,
    pub base_uri: Option<String>,
    /// The default one.
    pub collation: Collation,
    /// Its URI, unless nobody has named it.
    pub collation_uri: Option<String>,
    /// Further URIs for the collations that we have.
    pub(crate) collation_aliases: Vec<(String, String)>,
    /// The default one has no name.
    pub decimal_formats: Vec<(Option<QName<'static>>, DecimalFormat)>,
    pub(crate) functions: Vec<Arc<UserFunction>>,
    /// The functions of a host. With one, no prefix but `xml` is bound unless it says so.
    pub library: Option<Arc<dyn Library>>,
    pub(crate) constants: Vec<(String, Sequence<'static>)>,
    pub limits: Option<Limits>,
}

impl Settings {
    pub fn uri_of(&self, prefix: &str) -> Option<&str> {
        let usual =
            || namespaces::usual_uri(prefix).filter(|_| self.library.is_none() || prefix == "xml");
        self.namespaces.get(prefix).map(String::as_str).or_else(usual)
    }

    /// The reference against the base URI, if there is one.
    pub fn absolute(&self, reference: &str) -> String {
        self.base_uri
            .as_ref()
            .map_or_else(|| reference.to_owned(), |base| resolve_uri(base, reference))
    }

    /// What `string()` gives.
    #[inline]
    pub fn string_value<'a>(&self, item: &Item<'a>, meter: &mut Meter) -> Outcome<Text<'a>> {
        match item {
            Item::Atomic(Atomic::Double(number)) if self.follows_1_0 && !number.is_normal() => {
                Ok(spelt_as_in_1_0(*number))
            }
            Item::Atomic(Atomic::Double(number)) if self.follows_1_0 && number.fract() != 0.0 => {
                Ok(with_15_digits(*number).into())
            }
            _ if self.is_compatible => item.string_value_as_in_1_0(meter),
            _ => item.string_value(meter),
        }
    }

    /// As `number()` gives it.
    #[inline]
    pub fn number_value(&self, value: &Atomic<'_>) -> f64 {
        // In XPath 1.0 `+44` and `INF` are no numbers, and stylesheets tell numbers from words by that.
        let is_only_in_2_0 =
            |text: &str| quick_sax::syntax::trimmed(text).starts_with('+') || text.contains("INF");
        match value {
            Atomic::Text(text, _) if self.follows_1_0 && is_only_in_2_0(text) => f64::NAN,
            _ => crate::operators::cast::to_number(value),
        }
    }

    pub fn collation_meant_by<'s>(&'s self, uri: &'s str) -> &'s str {
        self.collation_aliases
            .iter()
            .rfind(|(alias, _)| alias == uri)
            .map_or(uri, |(_, meant)| meant)
    }
}

/// XPath 1.0 §4.2: "negative zero is converted to the string 0", and infinity is spelt out.
fn spelt_as_in_1_0(number: f64) -> Text<'static> {
    match number {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        // Adding zero turns -0 into 0.
        _ => (number + 0.0).to_string().into(),
    }
}

/// The text of an expression with its settings. A function takes it along to wherever it is called.
pub struct Source {
    text: Arc<str>,
    settings: Arc<Settings>,
}

impl Source {
    pub fn new(text: impl Into<Arc<str>>, settings: Arc<Settings>) -> Arc<Self> {
        Arc::new(Source { text: text.into(), settings })
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    pub fn shared_settings(&self) -> &Arc<Settings> {
        &self.settings
    }

    #[inline]
    pub fn settings(&self) -> &Settings {
        &self.settings
    }
}

/// xsltproc prints no more, so people expect `0.1 + 0.2` to give `0.3` there. Between 1 and 10 it prints one more.
fn with_15_digits(number: f64) -> String {
    let exponent = number.abs().log10() as isize;
    let places = if exponent > 0 { (14 - exponent).max(1) } else { 15 - exponent };
    let written = format!("{number:.*}", places.unsigned_abs());
    written.trim_end_matches('0').trim_end_matches('.').to_owned()
}
