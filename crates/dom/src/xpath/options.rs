//! What the names in an expression mean, and how much work it may do.

use std::error::Error as StdError;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use quick_sax::Error;
use quick_sax::error::Remedy;

use super::syntax::Expr;
use super::{Value, XPath};
use crate::arena::Map;

type Failure = Box<dyn StdError + Send + Sync>;

pub(super) type CustomFunction =
    Arc<dyn for<'a> Fn(&[Value<'a>]) -> Result<Value<'a>, Failure> + Send + Sync>;

const STRING_FUNCTIONS: [&str; 4] = ["ends-with", "lower-case", "upper-case", "string-join"];

/// The settings with which an [`XPath`] is compiled.
///
/// ```
/// use quick_dom::xpath::Options;
///
/// let options = Options::new()
///     .namespace("a", "http://www.w3.org/2005/Atom")
///     .string_functions()
///     .function("twice", 1..=1, |arguments| Ok((arguments[0].number() * 2.0).into()));
/// let feed = quick_dom::Document::parse("<feed xmlns='http://www.w3.org/2005/Atom'><id>A</id></feed>")?;
/// assert_eq!(feed.select_number(&options.compile("twice(count(//a:id[lower-case(.) = 'a']))")?)?, 2.0);
/// # Ok::<(), quick_dom::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Options {
    namespaces: Map<String, String>,
    default_namespace: Option<String>,
    fallback_namespaces: Map<String, String>,
    constants: Map<String, Expr>,
    uses_document_names: bool,
    functions: Map<String, (CustomFunction, RangeInclusive<usize>)>,
    max_steps: Option<u64>,
}

impl Options {
    /// Strict XPath 1.0: no prefix but `xml`, and a bare name is in no namespace.
    pub fn new() -> Self {
        Self::default()
    }

    /// Binds a prefix. The prefix `""` sets the namespace of bare element names.
    #[must_use]
    pub fn namespace(mut self, prefix: impl Into<String>, uri: impl Into<String>) -> Self {
        match prefix.into() {
            prefix if prefix.is_empty() => self.default_namespace = Some(uri.into()),
            prefix => _ = self.namespaces.insert(prefix, uri.into()),
        }
        self
    }

    /// Whether names that these options do not bind are read as the document writes them, as
    /// [`select`](crate::Node::select) does with a string.
    ///
    /// A prefix means what it does at the context node, or else matches wherever the document uses
    /// it. A bare name also matches an element in a default namespace.
    #[must_use]
    pub fn document_names(mut self, on: bool) -> Self {
        self.uses_document_names = on;
        self
    }

    /// Binds a prefix only for the documents that do not know it, as suits `xsi`. It needs
    /// [`document_names`](Self::document_names).
    #[must_use]
    pub fn fallback_namespace(mut self, prefix: impl Into<String>, uri: impl Into<String>) -> Self {
        self.fallback_namespaces.insert(prefix.into(), uri.into());
        self
    }

    /// Gives `$name` a text for every evaluation, so that no [`Context`](super::Context) has to.
    ///
    /// ```
    /// let options = quick_dom::xpath::Options::new().constant("tea", "Earl's").constant_number("nth", 2.0);
    /// let shop = quick_dom::Document::parse("<shop><item/><item>Earl's</item></shop>")?;
    /// assert_eq!(shop.select(&options.compile("/shop/item[$nth][. = $tea]")?)?.len(), 1);
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    #[must_use]
    pub fn constant(mut self, name: impl Into<String>, text: &str) -> Self {
        self.constants.insert(name.into(), Expr::Literal(text.into()));
        self
    }

    /// As [`constant`](Self::constant), with a number.
    #[must_use]
    pub fn constant_number(mut self, name: impl Into<String>, number: f64) -> Self {
        self.constants.insert(name.into(), Expr::Number(number));
        self
    }

    /// Adds a function that takes so many arguments, under its name as expressions write it.
    ///
    /// Its result must follow from its arguments, since a call whose arguments ignore the context is
    /// made once. Its error becomes the cause of the evaluation's.
    #[must_use]
    pub fn function(
        mut self,
        name: impl Into<String>,
        arguments: RangeInclusive<usize>,
        function: impl for<'a> Fn(&[Value<'a>]) -> Result<Value<'a>, Box<dyn StdError + Send + Sync>>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.functions.insert(name.into(), (Arc::new(function), arguments));
        self
    }

    /// Adds `ends-with`, `lower-case`, `upper-case` and `string-join` from later versions of XPath.
    #[must_use]
    pub fn string_functions(self) -> Self {
        let [ends_with, lower_case, upper_case, string_join] = STRING_FUNCTIONS;
        self.function(ends_with, 2..=2, |arguments| {
            Ok(arguments[0].string().ends_with(&arguments[1].string()).into())
        })
        .function(lower_case, 1..=1, |arguments| Ok(arguments[0].string().to_lowercase().into()))
        .function(upper_case, 1..=1, |arguments| Ok(arguments[0].string().to_uppercase().into()))
        .function(string_join, 1..=2, |arguments| {
            let Value::Nodes(nodes) = &arguments[0] else {
                return Ok(arguments[0].string().into());
            };
            let texts: Vec<_> = nodes.iter().map(|node| node.text_content()).collect();
            Ok(texts.join(&arguments.get(1).map(Value::string).unwrap_or_default()).into())
        })
    }

    /// Bounds one evaluation of an expression that you do not trust. A step is a node that is looked
    /// at, an operation, or 16 bytes of text. One plain query takes a few for each node of the document.
    /// The steps are checked between two walks, so an evaluation may pass the limit by one walk.
    #[must_use]
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.max_steps = Some(steps);
        self
    }

    /// Compiles an expression. Brackets of all kinds may nest 64 deep.
    pub fn compile(&self, expression: &str) -> Result<XPath, Error> {
        XPath::with_options(expression, self.clone())
    }

    pub(super) fn uri_of(&self, prefix: Option<&str>) -> Option<&str> {
        prefix
            .map_or(self.default_namespace.as_ref(), |prefix| self.namespaces.get(prefix))
            .map(String::as_str)
    }

    pub(super) fn fallback_uri_of(&self, prefix: &str) -> Option<&str> {
        self.fallback_namespaces.get(prefix).map(String::as_str)
    }

    pub(super) fn constant_named(&self, name: &str) -> Option<&Expr> {
        self.constants.get(name)
    }

    /// Whether a prefix is bound, or may be once there is a document.
    pub(super) fn may_know(&self, prefix: &str) -> bool {
        self.uses_document_names || prefix == "xml" || self.namespaces.contains_key(prefix)
    }

    pub(super) fn uses_document_names(&self) -> bool {
        self.uses_document_names
    }

    pub(super) fn function_named(
        &self,
        name: &str,
    ) -> Option<&(CustomFunction, RangeInclusive<usize>)> {
        self.functions.get(name)
    }

    pub(super) fn step_limit(&self) -> u64 {
        self.max_steps.unwrap_or(u64::MAX)
    }

    pub(super) fn unbound_prefix(prefix: &str) -> String {
        format!("the prefix {prefix:?} is not bound")
    }

    pub(super) fn remedy_for_function(name: &str) -> Remedy {
        if STRING_FUNCTIONS.contains(&name) { Remedy::StringFunctions } else { Remedy::AddFunction }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options").field("namespaces", &self.namespaces).finish_non_exhaustive()
    }
}
