//! How a stylesheet is compiled, and what it may read.

use std::error::Error as StdError;
use std::fmt;

use quick_sax::resolve::EntityResolver;
use quick_sax::{Error, InputSource, Limits};
use quick_xpath::engine::{sequence_of, settings_of};
use quick_xpath::{Focus, Function, Value};

use super::Stylesheet;
use crate::compile::compile;
use crate::read::{LocalFiles, Resolver, Stored};
use crate::source::Setup;

/// The settings with which a [`Stylesheet`] is compiled and run. A mistake in them is reported by
/// [`compile`](Self::compile).
///
/// ```
/// use quick_xslt::Options;
///
/// let stylesheet = Options::new()
///     .function("Q{urn:my}shout", |text: &str| text.to_uppercase())
///     .compile(
///         r#"<out xsl:version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my"
///                 xsl:expand-text="yes">{my:shout(/in)}</out>"#,
///     )?;
/// assert_eq!(stylesheet.transform("<in>tea</in>")?.value().to_string(), "TEA");
/// # Ok::<(), quick_xslt::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Options {
    /// It holds the functions, the collations and the limits.
    expressions: quick_xpath::Options,
    setup: Setup,
    /// Why the first package could not be read, if one could not.
    mistake: Option<std::sync::Arc<Error>>,
}

impl Options {
    /// The default settings, under which a stylesheet reads nothing but itself.
    pub fn new() -> Self {
        Self::default()
    }

    fn with_expressions(
        mut self,
        change: impl FnOnce(quick_xpath::Options) -> quick_xpath::Options,
    ) -> Self {
        self.expressions = change(self.expressions);
        self
    }

    /// Whether the stylesheet may read any local file: as a module, an entity, a document or a text. Nothing is ever
    /// read from the network. For a stylesheet that you do not trust, give a [`resolver`](Self::resolver) instead.
    #[must_use]
    pub fn local_files(mut self, on: bool) -> Self {
        self.setup.resolver = on.then(|| Resolver::new(LocalFiles));
        self.local_folders(on)
    }

    /// Whether `collection('in?select=*.xml')` and `uri-collection` may list any local folder. The files are still read
    /// through the resolver. [`local_files`](Self::local_files) turns this on, and [`resolver`](Self::resolver) turns it off.
    #[must_use]
    pub fn local_folders(mut self, on: bool) -> Self {
        self.setup.lists_folders = on;
        self
    }

    /// Lets the stylesheet read what this resolver serves, and nothing else. Each reading gets a clone of it.
    #[must_use]
    pub fn resolver(
        mut self,
        resolver: impl EntityResolver + Clone + Send + Sync + 'static,
    ) -> Self {
        self.setup.resolver = Some(Resolver::new(resolver));
        self.local_folders(false)
    }

    /// How a source is parsed, and the documents that the stylesheet reads. Those also get their DTDs from the resolver.
    #[must_use]
    pub fn parser(mut self, parser: quick_dom::Parser) -> Self {
        self.setup.parser = parser;
        self
    }

    /// Sets the limits for compiling, and for each transformation that [has none of its own](super::Transformation::limits).
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        self.with_expressions(|options| options.limits(limits))
    }

    /// Gives a value to a parameter that says `static="yes"`. Write its name as the stylesheet does, or as `Q{uri}name`.
    #[must_use]
    pub fn static_param(
        mut self,
        name: impl Into<String>,
        value: impl Into<Value<'static>>,
    ) -> Self {
        self.setup.static_parameters.push((name.into(), sequence_of(value.into())));
        self
    }

    /// Adds a package for `xsl:use-package`, which finds it by the name and the version that it gives itself. It is
    /// read now, under the limits that are set now.
    #[must_use]
    pub fn package<'a>(mut self, package: impl Into<InputSource<'a>>) -> Self {
        let limits = settings_of(&self.expressions).ok().and_then(|settings| settings.limits);
        match Stored::read(package.into(), &limits.unwrap_or_default()) {
            Ok(stored) => self.setup.packages.push(stored),
            Err(error) => _ = self.mistake.get_or_insert(error.into()),
        }
        self
    }

    /// Whether `xsl:assert` is checked. By default it is not, as the standard says.
    #[must_use]
    pub fn assertions(mut self, on: bool) -> Self {
        self.setup.has_assertions = on;
        self
    }

    /// Adds a function, as [`quick_xpath::Options::function`] does. Its name is `Q{uri}name`, or a bare one.
    #[must_use]
    pub fn function<Marker, F: Function<Marker>>(self, name: &str, function: F) -> Self {
        self.with_expressions(|options| options.function(name, function))
    }

    /// Adds a function whose types are in XPath's own words, as [`quick_xpath::Options::declared_function`] does.
    #[must_use]
    pub fn declared_function(
        self,
        declaration: &str,
        function: impl for<'a> Fn(
            &[Value<'a>],
            &Focus<'a>,
        ) -> Result<Value<'a>, Box<dyn StdError + Send + Sync>>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.with_expressions(|options| options.declared_function(declaration, function))
    }

    /// Lets the stylesheet name a collation by a URI of your own, as one that was written for another processor does.
    #[must_use]
    pub fn collation_alias(self, alias: impl Into<String>, uri: &str) -> Self {
        self.with_expressions(|options| options.collation_alias(alias, uri))
    }

    /// Compiles a stylesheet from a string, bytes, a path or an [`InputSource`].
    pub fn compile<'a>(&self, stylesheet: impl Into<InputSource<'a>>) -> Result<Stylesheet, Error> {
        if let Some(error) = &self.mistake {
            return Err(error.retold(error.kind(), "", ""));
        }
        let setup = Setup { common: settings_of(&self.expressions)?, ..self.setup.clone() };
        let principal = Stored::read(stylesheet.into(), &setup.common.limits.unwrap_or_default())?;
        Ok(Stylesheet::of(compile(&principal, &setup)?, setup))
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("reads", &self.setup.resolver.is_some())
            .finish_non_exhaustive()
    }
}
