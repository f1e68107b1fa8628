//! An expression that is ready to run.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use quick_sax::Error;

use super::from_value::Conversion;
use super::{Context, FromValue, Options, Value};
use crate::evaluate::{Arguments, Evaluator, Focus, World};
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::syntax::{Expr, Outer, Program};
use crate::values::{Described, Item, Sequence};

/// A compiled expression. It is `Send + Sync`, serves any document, and is cheap to clone.
///
/// ```
/// use quick_xpath::{Context, Document, XPath};
///
/// let dearest = XPath::new("(//item[@price <= $most] => sort((), function($item) { -$item/@price }))[1]")?;
/// let shop = Document::parse("<shop><item price='3'>tea</item><item price='8'>jam</item></shop>")?;
///
/// let found: Option<String> = dearest.evaluate(Context::new(&shop).variable("most", 10))?;
/// assert_eq!(found.as_deref(), Some("jam"));
/// # Ok::<(), quick_xpath::Error>(())
/// ```
#[derive(Clone)]
pub struct XPath(Arc<Program>);

impl XPath {
    /// Compiles an expression as the standard reads it. For more prefixes, see [`Options::compile`].
    pub fn new(expression: &str) -> Result<Self, Error> {
        Options::new().compile(expression)
    }

    pub(super) fn of(program: Program) -> Self {
        XPath(Arc::new(program))
    }

    /// The value, as [the Rust type](FromValue) that you ask for. The context is a document, a node, another
    /// [`Value`], `()` for none, or a [`Context`].
    pub fn evaluate<'a, T: FromValue<'a>>(
        &self,
        context: impl Into<Context<'a>>,
    ) -> Result<T, Error> {
        self.run(context.into(), |evaluator, body, focus| {
            let value = evaluator.value(body, focus)?;
            T::convert(Value(value), &mut Conversion::new(&mut evaluator.meter))
                .map_err(|fault| fault.0.about("the result"))
        })
    }

    /// Whether the expression holds, as it would in a predicate or an `if`. A path holds if it finds a node.
    pub fn holds<'a>(&self, context: impl Into<Context<'a>>) -> Result<bool, Error> {
        self.run(context.into(), Evaluator::boolean)
    }

    /// The expression as it was written.
    pub fn as_str(&self) -> &str {
        self.0.source.text()
    }

    /// The names of the variables that a [`Context`] must give it, without their `$`.
    pub fn variables(&self) -> impl Iterator<Item = String> {
        self.0.variables.iter().rev().map(|variable| variable.name.to_string())
    }

    /// Whether it casts to a decimal or an integer and also computes, which the compatibility mode does in doubles.
    #[doc(hidden)]
    pub fn may_lose_digits(&self) -> bool {
        self.0.source.settings().is_compatible
            && self.0.mentions.casts_to_exact
            && self.0.mentions.has_arithmetic
    }

    pub(super) fn program(&self) -> &Program {
        &self.0
    }

    #[inline]
    pub(super) fn run<'a, T>(
        &self,
        context: Context<'a>,
        ask: impl FnOnce(&mut Evaluator<'a>, &Expr, &Focus<'_, 'a>) -> Outcome<T>,
    ) -> Result<T, Error> {
        let Program { source, plan, variables, .. } = &*self.0;
        let Context { item, position, size, values, limits, given } = context;
        let node = item.as_ref().and_then(Sequence::only).and_then(Item::as_node);
        let limits = limits.map(|limits| *limits).or(source.settings().limits);
        let limits = limits.or_else(|| Some(node?.document().limits())).unwrap_or_default();
        let mut evaluator = Evaluator::new(Meter::new(limits), World::new(node.cloned(), given));

        let value_of = |variable: &Outer| match values
            .iter()
            .rfind(|(name, _)| variable.name.is_written(name))
        {
            Some((_, value)) => Ok(value.clone()),
            None => Err(fault!(XPST0008, "the variable ${} has no value", variable.name)
                .at(variable.offset)),
        };
        let start = || {
            variables.iter().try_for_each(|variable| {
                evaluator.meter.check_nesting(value_of(variable)?.nesting())
            })?;
            let frame =
                evaluator.open_frame(plan, variables.iter().map(value_of), Arguments::new())?;
            let absent = Focus::absent(frame, source);
            let focus = match item.as_ref().map(|value| value.only().ok_or(value)) {
                Some(Ok(item)) => absent.at(item, position, Some(size)),
                Some(Err(other)) => {
                    return Err(fault!(
                        XPTY0004,
                        "expected one item as the context, found {}",
                        other.described()
                    ));
                }
                None => absent,
            };
            ask(&mut evaluator, plan.body(), &focus)
        };
        let outcome = start();
        // An error that the evaluator still shared could not give up its cause.
        drop(evaluator);
        outcome.map_err(|fault| {
            let fault =
                if let Some(node) = node { fault.with_path_in(node.document()) } else { fault };
            fault.into_error(source.text(), &limits)
        })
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
        f.debug_tuple("XPath").field(&self.as_str()).finish()
    }
}
