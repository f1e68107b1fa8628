//! Where an expression is evaluated: the standard's dynamic context.

use std::borrow::Cow;
use std::fmt;

use quick_datatypes::exact::DateTime;
use quick_dom::xpath::Selected;
use quick_dom::{Attr, Document, Element, Node};
use quick_sax::Limits;
use quick_sax::resolve::EntityResolver;
use smallvec::SmallVec;

use super::{DocumentCache, Value};
use crate::evaluate::Given;
use crate::values::Sequence;

/// The context item, with the values of variables and what else one evaluation may use.
///
/// A document, a node or a [`Value`] converts into one, and so does `()`, which has no context item.
///
/// ```
/// use quick_dom::sax::resolve::MemoryResolver;
/// use quick_xpath::{Context, Document, XPath};
///
/// let order = Document::parse("<order currency='EUR'>20</order>")?;
/// let files = MemoryResolver::new().with("rates.json", r#"{"EUR": 1.5}"#);
/// let context = Context::new(&order).variable("fee", 2).resolver(files);
///
/// let cost = XPath::new("/order * json-doc('rates.json')(/order/@currency) + $fee")?;
/// assert_eq!(cost.evaluate::<f64>(context)?, 32.0);
/// # Ok::<(), quick_xpath::Error>(())
/// ```
pub struct Context<'a> {
    pub(super) item: Option<Sequence<'a>>,
    pub(super) position: usize,
    pub(super) size: usize,
    pub(super) values: SmallVec<[(Cow<'a, str>, Sequence<'a>); 2]>,
    pub(super) limits: Option<Box<Limits>>,
    pub(super) given: Option<Box<Given<'a>>>,
}

impl<'a> Context<'a> {
    /// The context of a document, a node or another item, or with `()` of none.
    pub fn new(item: impl Into<Context<'a>>) -> Self {
        item.into()
    }

    /// Gives `$name` a value. Nodes may be of any trees. Write the name as the expression does, or as `Q{uri}name`.
    #[must_use]
    pub fn variable(mut self, name: impl Into<Cow<'a, str>>, value: impl Into<Value<'a>>) -> Self {
        self.values.push((name.into(), value.into().0));
        self
    }

    /// Sets what `position()` and `last()` give outside predicates. Both are 1 by default.
    #[must_use]
    pub fn position(self, position: usize, size: usize) -> Self {
        Context { position, size, ..self }
    }

    /// Bounds the work, the depth and the memory. By default the limits are those of the
    /// [options](super::Options::limits), or else those that the context's document was read under.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Context { limits: Some(Box::new(limits)), ..self }
    }

    fn with(mut self, change: impl FnOnce(&mut Given<'a>)) -> Self {
        change(self.given.get_or_insert_default());
        self
    }

    /// Lets `doc`, `json-doc`, `unparsed-text` and their kin read what this resolver serves. Without one they
    /// read nothing.
    #[must_use]
    pub fn resolver(self, resolver: impl EntityResolver + 'a) -> Self {
        self.with(|given| given.resolver = Some(Box::new(resolver)))
    }

    /// How `doc` and `parse-xml` read. The limits are still the evaluation's.
    #[must_use]
    pub fn parser(self, parser: quick_dom::Parser) -> Self {
        self.with(|given| given.parser = Some(parser))
    }

    /// Where `doc` keeps what it has read, and looks first.
    #[must_use]
    pub fn cache(self, cache: &DocumentCache) -> Self {
        self.with(|given| given.cache = Some(cache.0.clone()))
    }

    /// Makes `doc(uri)` give a document that you have.
    #[must_use]
    pub fn document(self, uri: impl Into<String>, document: &'a Document) -> Self {
        self.with(|given| given.documents.push((uri.into(), Value::from(document).0)))
    }

    /// Makes `collection(uri)` give these items. With the URI `""` they are what `collection()` gives.
    #[must_use]
    pub fn collection(self, uri: impl Into<String>, items: impl Into<Value<'a>>) -> Self {
        self.with(|given| given.collections.push((uri.into(), items.into().0)))
    }

    /// Gives `environment-variable(name)` a value. It never sees the variables of the process by itself.
    #[must_use]
    pub fn environment_variable(self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.with(|given| given.environment.push((name.into(), value.into())))
    }

    /// Sets what `current-dateTime()` gives. Its zone is that of all dates that have none. By default it is
    /// the time of the clock, in UTC.
    #[must_use]
    pub fn now(self, now: DateTime) -> Self {
        self.with(|given| given.now = Some(now))
    }

    /// Is told the label and the value of each call of `trace`. By default nobody is.
    #[must_use]
    pub fn on_trace(self, mut observer: impl FnMut(&str, Value<'a>) + 'a) -> Self {
        self.with(|given| {
            given.tracer = Some(Box::new(move |label, value| observer(label, Value(value.clone()))))
        })
    }

    /// Under [`Options::document_names`](super::Options::document_names), whether a name matches nothing if
    /// the document does not know its prefix. Otherwise that is an error.
    #[must_use]
    pub fn allow_unknown_prefixes(self, on: bool) -> Self {
        self.with(|given| given.allows_unknown_prefixes = on)
    }
}

impl From<()> for Context<'_> {
    #[inline]
    fn from((): ()) -> Self {
        Context {
            item: None,
            position: 1,
            size: 1,
            values: SmallVec::new(),
            limits: None,
            given: None,
        }
    }
}

macro_rules! contexts_from {
    ($($source:ty),*) => {$(
        impl<'a> From<$source> for Context<'a> {
            #[inline]
            fn from(item: $source) -> Self {
                Context { item: Some(Value::from(item).0), ..().into() }
            }
        }
    )*};
}

contexts_from!(Value<'a>, &Value<'a>, &'a Document, Node<'a>, Element<'a>, Attr<'a>, Selected<'a>);

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("item", &self.item.clone().map(Value))
            .finish_non_exhaustive()
    }
}
