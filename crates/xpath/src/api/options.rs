//! What the names in an expression mean.

use std::error::Error as StdError;
use std::fmt;
use std::sync::Arc;

use quick_sax::{Error, Limits};

use super::{Focus, Function, Value, XPath};
use crate::fault::{Fault, Outcome};
use crate::formatting::DecimalFormat;
use crate::functions::{UserBody, UserFunction, read_name};
use crate::operators::Collation;
use crate::settings::{Settings, Source};
use crate::syntax::{self, Declaration};
use crate::values::Text;

/// The settings with which an [`XPath`] is compiled. A mistake in them is reported by [`compile`](Self::compile).
///
/// ```
/// use quick_xpath::{Document, Options};
///
/// let options = Options::new()
///     .namespace("a", "http://www.w3.org/2005/Atom")
///     .function("initials", |name: &str| String::from_iter(name.matches(char::is_uppercase)));
///
/// let feed = Document::parse("<feed xmlns='http://www.w3.org/2005/Atom'><title>Daily News</title></feed>")?;
/// assert_eq!(options.compile("initials(//a:title)")?.evaluate::<String>(&feed)?, "DN");
/// # Ok::<(), quick_xpath::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Options {
    settings: Arc<Settings>,
    /// The first, with the text that it is in.
    mistake: Option<(Fault, String)>,
}

impl Options {
    /// XPath 3.1 as the standard has it. The prefixes `xml`, `xs`, `xsi`, `fn`, `map`, `array`, `math` and `err`
    /// are bound, and a bare name is in no namespace.
    pub fn new() -> Self {
        Self::default()
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(Arc::make_mut(&mut self.settings));
        self
    }

    /// As [`Self::with`], for a setting that is read from a text and may be wrong.
    fn with_read<T>(
        mut self,
        text: &str,
        read: Outcome<T>,
        change: impl FnOnce(&mut Settings, T),
    ) -> Self {
        match read {
            Ok(value) => self.with(|settings| change(settings, value)),
            Err(fault) => {
                self.mistake.get_or_insert((fault, text.to_owned()));
                self
            }
        }
    }

    /// Binds a prefix. The prefix `""` sets the namespace of the bare names of elements and types.
    #[must_use]
    pub fn namespace(self, prefix: impl Into<String>, uri: impl Into<String>) -> Self {
        self.with(|settings| _ = settings.namespaces.insert(prefix.into(), uri.into()))
    }

    /// Whether the names of nodes that these options do not bind are read as the document writes them, as
    /// [`Query`](super::Query) does.
    ///
    /// A prefix means what it does at the context node, or else matches wherever the document uses it. A bare
    /// name also matches an element in a default namespace.
    #[must_use]
    pub fn document_names(self, on: bool) -> Self {
        self.with(|settings| settings.uses_document_names = on)
    }

    /// Turns on the standard's XPath 1.0 compatibility mode. There a function takes the first of several nodes,
    /// strings turn into numbers where those are needed, and all arithmetic is done in doubles.
    #[must_use]
    pub fn compatibility_mode(self, on: bool) -> Self {
        self.with(|settings| settings.is_compatible = on)
    }

    /// Gives `$name` a value for every evaluation, so that no [`Context`](super::Context) has to.
    #[must_use]
    pub fn constant(self, name: impl Into<String>, value: impl Into<Value<'static>>) -> Self {
        self.with(|settings| settings.constants.push((name.into(), value.into().0)))
    }

    /// Adds a function, whose [parameters](super::Parameter) say which types it takes. It returns what converts
    /// into a [`Value`], or a `Result` of that. Its error becomes the cause of the evaluation's.
    ///
    /// The name may be bare, or have a prefix that is bound already. It is called as often as the expression says.
    #[must_use]
    pub fn function<Marker, F: Function<Marker>>(self, name: &str, function: F) -> Self {
        let types = F::parameter_types();
        let sees_focus = types.contains(&None);
        let declaration =
            format!("{name}({})", Vec::from_iter(types.into_iter().flatten()).join(", "));
        self.with_function(&declaration, sees_focus, function.into_body().0)
    }

    /// As [`function`](Self::function), with the types in XPath's own words. Such a function can also return
    /// nodes. A parameter in square brackets may be left out.
    ///
    /// ```
    /// use quick_xpath::{Document, Options};
    ///
    /// let options = Options::new().declared_function("longest(element()*) as element()?", |arguments, _focus| {
    ///     Ok(arguments[0].iter().max_by_key(|element| element.to_string().len()).into())
    /// });
    /// let list = Document::parse("<list><a>tea</a><b>coffee</b></list>")?;
    /// assert_eq!(options.compile("name(longest(/list/*))")?.evaluate::<String>(&list)?, "b");
    /// # Ok::<(), quick_xpath::Error>(())
    /// ```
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
        let body: UserBody = Box::new(move |arguments, focus, _| {
            let arguments = Vec::from_iter(arguments.into_iter().map(Value));
            function(&arguments, &Focus::of(focus)).map(|result| result.0).map_err(Fault::of_user)
        });
        self.with_function(declaration, true, body)
    }

    fn with_function(self, written: &str, sees_focus: bool, body: UserBody) -> Self {
        let declaration = Declaration::read(&Source::new(written, self.settings.clone()));
        self.with_read(written, declaration, |settings, declaration| {
            settings.functions.push(Arc::new(UserFunction { declaration, sees_focus, body }));
        })
    }

    /// Sets what the relative URIs in `doc` and `resolve-uri` start from.
    #[must_use]
    pub fn base_uri(self, uri: impl Into<String>) -> Self {
        self.with(|settings| settings.base_uri = Some(uri.into()))
    }

    /// Sets how strings are compared where the expression names no collation. By default that goes by code point.
    #[must_use]
    pub fn default_collation(self, uri: &str) -> Self {
        let uri = self.settings.absolute(uri);
        let collation = Collation::named(self.settings.collation_meant_by(&uri));
        self.with_read(&uri.clone(), collation, |settings, collation| {
            settings.collation = collation;
            settings.collation_uri = Some(uri);
        })
    }

    /// Lets expressions name a collation by a URI of your own, as those that were written for another processor do.
    #[must_use]
    pub fn collation_alias(self, alias: impl Into<String>, uri: &str) -> Self {
        self.with_read(uri, Collation::named(uri), |settings, _| {
            settings.collation_aliases.push((alias.into(), uri.to_owned()))
        })
    }

    /// Adds a format for `format-number`, or with `None` sets the one that it uses by default.
    #[must_use]
    pub fn decimal_format(self, name: Option<&str>, format: DecimalFormat) -> Self {
        let read = |name| {
            read_name(&Text::copy_of(name), &self.settings)?
                .ok_or_else(|| fault!(FODF1280, "{name:?} is no name"))
        };
        let expanded = name.map(read).transpose();
        self.with_read(name.unwrap_or_default(), expanded, |settings, name| {
            settings.decimal_formats.push((name, format))
        })
    }

    /// Sets the limits for compiling, and for each evaluation that [has none of its own](super::Context::limits).
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        self.with(|settings| settings.limits = Some(limits))
    }

    /// It fails if one of the settings is wrong.
    pub(crate) fn settings(&self) -> Result<&Settings, Error> {
        match &self.mistake {
            Some((fault, text)) => Err(fault
                .clone()
                .about("in the options")
                .into_error(text, &self.settings.limits.unwrap_or_default())),
            None => Ok(&self.settings),
        }
    }

    /// Compiles an expression.
    pub fn compile(&self, expression: &str) -> Result<XPath, Error> {
        let limits = self.settings()?.limits.unwrap_or_default();
        let program = syntax::compile(&Source::new(expression, self.settings.clone()));
        program.map(XPath::of).map_err(|fault| fault.into_error(expression, &limits))
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("namespaces", &self.settings.namespaces)
            .finish_non_exhaustive()
    }
}
