//! An expression that is ready to run.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use quick_sax::syntax::split_name;
use quick_sax::{Error, ErrorKind, Name};

use super::evaluate::Evaluation;
use super::names::test_in;
use super::syntax::{self, NameAt, Program};
use super::{Context, Engine, Options, Value};
use crate::engine::Tree;
use crate::view::Node;

/// A compiled expression. It is `Send + Sync`, and serves any document.
///
/// ```
/// use quick_dom::xpath::{Context, XPath};
///
/// let dearer = XPath::new("count(//price[. > $limit])")?;
/// let shop = quick_dom::Document::parse("<shop><price>3</price><price>8</price></shop>")?;
/// assert_eq!(dearer.evaluate(Context::new(&shop).variable("limit", 5))?.number(), 1.0);
///
/// let error = XPath::new("//price[. >]").unwrap_err();
/// assert_eq!(error.to_string(), r#"1:12: expected an expression, found "]""#); // {:#} adds a caret
/// # Ok::<(), quick_dom::Error>(())
/// ```
#[derive(Clone)]
pub struct XPath {
    text: Box<str>,
    form: Form,
    options: Options,
}

#[derive(Clone)]
enum Form {
    Own(Program),
    OfEngine(Arc<dyn Engine>),
}

impl XPath {
    /// Compiles an expression of strict XPath 1.0. For prefixes and more, see [`Options::compile`].
    pub fn new(expression: &str) -> Result<Self, Error> {
        Self::with_options(expression, Options::new())
    }

    pub(super) fn with_options(text: &str, options: Options) -> Result<Self, Error> {
        Ok(XPath { form: Form::Own(syntax::compile(text, &options)?), text: text.into(), options })
    }

    /// An expression that another engine has compiled. It can make no missing elements.
    #[doc(hidden)]
    pub fn of_engine(text: &str, options: Options, engine: impl Engine + 'static) -> Self {
        XPath { text: text.into(), form: Form::OfEngine(Arc::new(engine)), options }
    }

    /// The value at a document, a node or a [`Context`]. For a value of a known type, give the
    /// expression to [`select`](crate::Node::select) or one of its siblings.
    pub fn evaluate<'a>(&self, context: impl Into<Context<'a>>) -> Result<Value<'a>, Error> {
        self.ask(&context.into(), |evaluation| evaluation.whole_value(), |value| value)
    }

    /// Puts a question to an evaluation. Another engine only gives a value, from which `answer` takes it.
    #[inline]
    pub(super) fn ask<'a, T>(
        &self,
        context: &Context<'a>,
        question: impl FnOnce(&Evaluation<'a, '_>) -> Result<T, Error>,
        answer: impl FnOnce(Value<'a>) -> T,
    ) -> Result<T, Error> {
        match &self.form {
            Form::Own(program) => question(&Evaluation::new(self, program, context)?),
            Form::OfEngine(engine) => engine.evaluate(context).map(answer),
        }
    }

    /// The expression as it was written.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The prefixes of the expression that neither its options nor the tree of `node` know.
    pub fn unknown_prefixes<'x>(&'x self, node: Node<'x>) -> impl Iterator<Item = &'x str> {
        let (tests, of_engine) = match &self.form {
            Form::Own(program) => (&program.tests[..], Vec::new()),
            Form::OfEngine(engine) => (&[][..], engine.unknown_prefixes(node)),
        };
        let own = tests.iter().filter_map(move |test| {
            let unknown = test_in(&Tree::around(node, u64::MAX), test, &self.options).err()?;
            Some(&*unknown.name)
        });
        own.chain(of_engine)
    }

    /// For a program that sets attributes and creates those that are missing. For each branch of a union
    /// that ends in `/@name`, this gives an expression for the elements that lack it, and that name.
    ///
    /// `//@name` has none, since it asks for those that exist and not for one on every element.
    ///
    /// ```
    /// let shop = quick_dom::Document::parse("<shop><item id='1'/><item/></shop>")?;
    /// let [(lacking, name)] = &quick_dom::xpath::XPath::new("//item/@id")?.missing_attributes()[..] else {
    ///     panic!("the path has one branch");
    /// };
    /// assert_eq!((shop.select(lacking)?.len(), name.as_str()), (1, "id"));
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn missing_attributes(&self) -> Vec<(XPath, String)> {
        if let Form::OfEngine(engine) = &self.form {
            return engine.missing_attributes();
        }
        let programs = syntax::compile_lacking(&self.text, &self.options);
        debug_assert!(programs.is_ok(), "the text has been compiled before");
        programs
            .into_iter()
            .flatten()
            .map(|(program, name)| (self.with_program(program), name))
            .collect()
    }

    /// The steps that can be made, from the left.
    #[cfg(feature = "rearrange")]
    pub(crate) fn missing_steps(&self) -> Result<Vec<syntax::NewStep<XPath>>, Error> {
        if self.program().is_none() {
            return Err(Error::new(
                ErrorKind::Expression,
                "only a path of XPath 1.0 can be created",
            ));
        }
        let compile = |step: syntax::NewStep<Program>| syntax::NewStep {
            node: step.node,
            found: self.with_program(step.found),
            lacking: self.with_program(step.lacking),
            level: step.level,
            is_made_once: step.is_made_once,
        };
        Ok(syntax::compile_creation(&self.text, &self.options)?.into_iter().map(compile).collect())
    }

    /// Whether, at a record, it asks for siblings or for the children of an ancestor. A record has none of
    /// those, even [`with_ancestors`](crate::Document::with_ancestors).
    pub fn looks_beside(&self) -> bool {
        match &self.form {
            Form::Own(_) => syntax::looks_beside(&self.text, &self.options),
            Form::OfEngine(engine) => engine.looks_beside(),
        }
    }

    /// The name that a new element or attribute needs at `scope`, so that this expression finds it as `qname`.
    #[doc(hidden)]
    pub fn name_at<'n>(&'n self, qname: &'n str, scope: Node<'_>, is_attribute: bool) -> Name<'n> {
        let prefix = split_name(qname).0;
        let unknown = prefix.filter(|&prefix| scope.lookup_namespace_uri(Some(prefix)).is_none());
        let fallback = unknown.and_then(|prefix| self.options.fallback_uri_of(prefix));
        match self.options.uri_of(prefix).or(fallback) {
            _ if is_attribute && prefix.is_none() => Name::new(qname),
            Some(uri) => Name::with_namespace(Some(uri), qname),
            None if prefix.is_none() && !self.options.uses_document_names() => {
                Name::with_namespace(None, qname)
            }
            None => Name::new(qname),
        }
    }

    fn with_program(&self, program: Program) -> XPath {
        XPath { text: self.text.clone(), form: Form::Own(program), options: self.options.clone() }
    }

    /// Whether it has `..`, an axis that leads upwards, or `lang()`. For a record, it then needs
    /// [`with_ancestors`](crate::Document::with_ancestors).
    pub fn looks_upwards(&self) -> bool {
        match &self.form {
            Form::Own(program) => program.looks_upwards,
            Form::OfEngine(engine) => engine.looks_upwards(),
        }
    }

    /// For an expression of another engine, one of our own that has the same names.
    pub(super) fn with_same_names(&self, most: usize) -> Option<XPath> {
        let Form::OfEngine(engine) = &self.form else { return None };
        let steps =
            Vec::from_iter(engine.names().iter().take(most).map(|name| format!("{name}[1]")));
        self.options.compile(&steps.join(" | ")).ok()
    }

    /// It is `None` for an expression of another engine.
    pub(super) fn program(&self) -> Option<&Program> {
        if let Form::Own(program) = &self.form { Some(program) } else { None }
    }

    pub(super) fn options(&self) -> &Options {
        &self.options
    }

    #[cold]
    pub(super) fn error(&self, at: &NameAt, message: String) -> Error {
        Error::new(ErrorKind::Expression, message).with_spot(&self.text, at.offset)
    }
}

impl FromStr for XPath {
    type Err = Error;

    fn from_str(expression: &str) -> Result<Self, Error> {
        Self::new(expression)
    }
}

impl fmt::Debug for XPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("XPath").field(&self.text).finish()
    }
}
