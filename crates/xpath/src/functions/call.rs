//! One call of a function, and how its arguments become Rust values.

use std::sync::Arc;

use quick_datatypes::exact::{DateTime, Decimal, Duration};
use quick_sax::resolve::resolve_uri;

use crate::evaluate::{Arguments, Evaluator, Flow, Focus, Glance, Sink, had_enough};
use crate::fault::{Fault, Outcome};
use crate::meter::Meter;
use crate::operators::{Collation, Comparer};
use crate::settings::Settings;
use crate::syntax::{Declaration, Expr};
use crate::values::{Array, Atomic, Item, Map, Node, QName, Sequence, Text};

pub(crate) struct Call<'c, 'a> {
    pub(super) evaluator: &'c mut Evaluator<'a>,
    pub(super) focus: &'c Focus<'c, 'a>,
    declaration: &'c Declaration,
    passed: Passed<'c, 'a>,
    /// How many arguments have been taken.
    taken: usize,
}

enum Passed<'c, 'a> {
    /// Each is evaluated when it is taken.
    Expressions(&'c [Expr]),
    Values(&'c mut [Sequence<'a>]),
}

/// An argument whose items the function takes as they come, by [`Call::each`] or one of its kin.
pub(super) struct Coming(usize);

impl<'c, 'a> Call<'c, 'a> {
    #[inline]
    pub(super) fn of_expressions(
        evaluator: &'c mut Evaluator<'a>,
        focus: &'c Focus<'c, 'a>,
        declaration: &'c Declaration,
        arguments: &'c [Expr],
    ) -> Self {
        Call { evaluator, focus, declaration, passed: Passed::Expressions(arguments), taken: 0 }
    }

    pub(super) fn of_values(
        evaluator: &'c mut Evaluator<'a>,
        focus: &'c Focus<'c, 'a>,
        declaration: &'c Declaration,
        arguments: &'c mut [Sequence<'a>],
    ) -> Self {
        Call { evaluator, focus, declaration, passed: Passed::Values(arguments), taken: 0 }
    }

    #[inline]
    pub(super) fn meter(&mut self) -> &mut Meter {
        &mut self.evaluator.meter
    }

    #[inline]
    pub(super) fn settings(&self) -> &'c Settings {
        self.focus.settings()
    }

    #[inline]
    pub(super) fn arity(&self) -> usize {
        match &self.passed {
            Passed::Expressions(expressions) => expressions.len(),
            Passed::Values(values) => values.len(),
        }
    }

    /// What `string()` gives.
    #[inline]
    pub(super) fn string_value(&mut self, item: &Item<'a>) -> Outcome<Text<'a>> {
        if self.settings().is_compatible {
            item.string_value_as_in_1_0(self.meter())
        } else {
            item.string_value(self.meter())
        }
    }

    pub(super) fn comparer<'o>(&self, collation: &'o Collation) -> Comparer<'o> {
        Comparer::new(collation, self.evaluator.world.zone())
    }

    /// The next argument. One that is left out comes as an empty sequence does.
    #[inline]
    pub(super) fn take<T: Argument<'c, 'a>>(&mut self) -> Outcome<T> {
        self.taken += 1;
        T::take(self, self.taken - 1)
    }

    /// As it was passed.
    #[inline]
    fn unchecked(&mut self, index: usize) -> Outcome<Sequence<'a>> {
        match &mut self.passed {
            Passed::Expressions(expressions) => {
                self.evaluator.value(&expressions[index], self.focus)
            }
            Passed::Values(values) => Ok(std::mem::take(&mut values[index])),
        }
    }

    #[inline]
    fn argument(&mut self, index: usize) -> Outcome<Sequence<'a>> {
        if index >= self.arity() {
            return Ok(Sequence::EMPTY);
        }
        let value = self.unchecked(index)?;
        self.checked(value, index)
    }

    #[inline]
    fn checked(&mut self, value: Sequence<'a>, index: usize) -> Outcome<Sequence<'a>> {
        let wanted = self.declaration.parameter(index);
        let is_compatible =
            self.settings().is_compatible && matches!(self.passed, Passed::Expressions(_));
        let value =
            if is_compatible { self.evaluator.make_compatible(value, wanted) } else { Ok(value) };
        value
            .and_then(|value| self.evaluator.coerce(value, wanted))
            .map_err(|fault| self.in_argument(fault, index))
    }

    fn glance(&mut self, expr: &'c Expr, index: usize) -> Outcome<Option<&'c str>> {
        Ok(match self.evaluator.glance(expr, self.focus)? {
            Glance::Text(text) => Some(text),
            Glance::Nothing if self.declaration.parameter(index).occurrence().allows(0) => Some(""),
            _ => None,
        })
    }

    #[cold]
    fn in_argument(&self, fault: Fault, index: usize) -> Fault {
        let fault =
            fault.about(format_args!("argument {} of {}()", index + 1, self.declaration.name()));
        match &self.passed {
            Passed::Expressions(expressions) => fault.at(expressions[index].offset()),
            Passed::Values(_) => fault,
        }
    }

    /// The expression of an argument, unless its value was passed.
    #[inline]
    fn expression(&self, argument: &Coming) -> Option<&'c Expr> {
        match self.passed {
            Passed::Expressions(expressions) => Some(&expressions[argument.0]),
            Passed::Values(_) => None,
        }
    }

    /// Gives a sink the items of an argument of the type `item()*`. It tells whether the sink had enough.
    #[inline]
    pub(super) fn each(&mut self, argument: Coming, sink: Sink<'_, 'a>) -> Outcome<bool> {
        had_enough(match self.expression(&argument) {
            Some(expr) => self.evaluator.each(expr, self.focus, sink),
            None => {
                let items = self.unchecked(argument.0)?;
                self.evaluator.feed(&items, sink)
            }
        })
    }

    /// As [`Self::each`], for the type `xs:anyAtomicType*`.
    #[inline]
    pub(super) fn each_atomic(
        &mut self,
        argument: Coming,
        mut take: impl FnMut(&Atomic<'a>, &mut Meter) -> Outcome<()>,
    ) -> Outcome<()> {
        let mut take = |evaluator: &mut Evaluator<'a>, atomic: &Atomic<'a>| -> Flow {
            Ok(take(atomic, &mut evaluator.meter)?)
        };
        self.each(argument, &mut |evaluator, item| evaluator.each_atomic_of(item, &mut take))
            .map(|_| ())
    }

    /// The first item, if there is one.
    pub(super) fn first(&mut self, argument: Coming) -> Outcome<Option<Item<'a>>> {
        let mut first = None;
        self.each(argument, &mut |_, item| {
            first = Some(item.clone());
            Err(crate::evaluate::Stop::Enough)
        })?;
        Ok(first)
    }

    #[inline]
    pub(super) fn count(&mut self, argument: Coming) -> Outcome<usize> {
        let Some(expr) = self.expression(&argument) else {
            return Ok(self.unchecked(argument.0)?.len());
        };
        self.evaluator.count(expr, self.focus)
    }

    #[inline]
    pub(super) fn exists(&mut self, argument: Coming) -> Outcome<bool> {
        match self.expression(&argument) {
            Some(expr) => self.evaluator.exists(expr, self.focus),
            None => Ok(!self.unchecked(argument.0)?.is_empty()),
        }
    }

    #[inline]
    pub(super) fn truth(&mut self, argument: Coming) -> Outcome<bool> {
        match self.expression(&argument) {
            Some(expr) => self.evaluator.boolean(expr, self.focus),
            None => self.unchecked(argument.0)?.truth(),
        }
    }

    /// Calls a function that is an argument.
    #[inline]
    pub(super) fn apply<const N: usize>(
        &mut self,
        function: &Callback<'a>,
        arguments: [Sequence<'a>; N],
    ) -> Outcome<Sequence<'a>> {
        function.call(self.evaluator, arguments)
    }

    /// The collation of a URI, or with `None` the default one.
    #[inline]
    pub(super) fn collation(&mut self, uri: Option<Text<'a>>) -> Outcome<Collation> {
        match uri {
            Some(uri) => self.named_collation(uri),
            None => Ok(self.settings().collation.0.clone()),
        }
    }

    fn named_collation(&mut self, uri: Text<'a>) -> Outcome<Collation> {
        let settings = self.settings();
        let uri =
            settings.base_uri.as_ref().map_or(uri.clone(), |base| resolve_uri(base, &uri).into());
        let uri = Text::copy_of(settings.collation_meant_by(&uri));
        if let Some((known_uri, collation)) = &self.evaluator.world.known().collation
            && **known_uri == *uri
        {
            return Ok(collation.clone());
        }
        self.meter().spend(256)?;
        let collation = Collation::named(&uri)?;
        self.evaluator.world.known().collation = Some((uri, collation.clone()));
        Ok(collation)
    }
}

/// A function that is an argument. Unlike a user's, the standard's functions need not wrap it to check its result.
pub(super) struct Callback<'a> {
    function: Item<'a>,
    wanted: Arc<crate::values::Signature>,
}

impl<'a> Callback<'a> {
    #[inline]
    pub(super) fn call<const N: usize>(
        &self,
        evaluator: &mut Evaluator<'a>,
        arguments: [Sequence<'a>; N],
    ) -> Outcome<Sequence<'a>> {
        let result = evaluator.call(&self.function, Arguments::from_iter(arguments))?;
        evaluator
            .coerce(result, self.wanted.result())
            .map_err(|fault| fault.about("the function's result"))
    }
}

/// A Rust type for the arguments of one of XPath's.
pub(super) trait Argument<'c, 'a>: Sized {
    fn take(call: &mut Call<'c, 'a>, index: usize) -> Outcome<Self>;
}

impl<'a> Argument<'_, 'a> for Coming {
    #[inline]
    fn take(_: &mut Call<'_, 'a>, index: usize) -> Outcome<Self> {
        Ok(Coming(index))
    }
}

impl<'a> Argument<'_, 'a> for Sequence<'a> {
    #[inline]
    fn take(call: &mut Call<'_, 'a>, index: usize) -> Outcome<Self> {
        call.argument(index)
    }
}

impl<'a> Argument<'_, 'a> for Option<Callback<'a>> {
    fn take(call: &mut Call<'_, 'a>, index: usize) -> Outcome<Self> {
        if index < call.arity() { Callback::take(call, index).map(Some) } else { Ok(None) }
    }
}

impl<'a> Argument<'_, 'a> for Callback<'a> {
    fn take(call: &mut Call<'_, 'a>, index: usize) -> Outcome<Self> {
        let crate::values::ItemType::Function(wanted) = call.declaration.parameter(index).item()
        else {
            unreachable!("a callback is declared with its signature");
        };
        let value = call.unchecked(index)?;
        let function = crate::evaluate::callable(value, wanted.parameters().len());
        Ok(Callback {
            function: function.map_err(|fault| call.in_argument(fault, index))?,
            wanted: wanted.clone(),
        })
    }
}

/// Reading it is paid for here, so a function whose work is linear in its strings has nothing more to pay.
impl<'a> Argument<'_, 'a> for Option<Text<'a>> {
    #[inline]
    fn take(call: &mut Call<'_, 'a>, index: usize) -> Outcome<Self> {
        if index >= call.arity() {
            return Ok(None);
        }
        let text = match call.unchecked(index)?.into_only() {
            Ok(Item::Node(node)) => return node.string_value(call.meter()).map(Some),
            Ok(Item::Atomic(Atomic::Text(text, _))) => text,
            other => match call
                .checked(other.map_or_else(|several| several, Sequence::from), index)?
                .only_atomic()
            {
                Some(atomic) => atomic.to_text(),
                None => return Ok(None),
            },
        };
        call.meter().spend_on_text(text.len()).map(|()| Some(text))
    }
}

/// An empty sequence counts as `""`, as it does for nearly all functions.
impl<'a> Argument<'_, 'a> for Text<'a> {
    #[inline]
    fn take(call: &mut Call<'_, 'a>, index: usize) -> Outcome<Self> {
        <Option<Self> as Argument>::take(call, index).map(Option::unwrap_or_default)
    }
}

/// A string that the function only reads, so that it can be borrowed from the expression. An empty sequence
/// counts as `""`.
pub(super) struct Read<'c>(Text<'c>);

impl std::ops::Deref for Read<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        &self.0
    }
}

impl<'c, 'a> Argument<'c, 'a> for Read<'c> {
    #[inline]
    fn take(call: &mut Call<'c, 'a>, index: usize) -> Outcome<Self> {
        if let Passed::Expressions(expressions) = call.passed
            && let Some(expr) = expressions.get(index).filter(|expr| expr.plain().is_text())
            && let Some(text) = call.glance(expr, index)?
        {
            return Ok(Read(Text::Borrowed(text)));
        }
        <Text<'a> as Argument>::take(call, index).map(Read)
    }
}

impl<'a> Argument<'_, 'a> for Collation {
    #[inline]
    fn take(call: &mut Call<'_, 'a>, index: usize) -> Outcome<Self> {
        let uri = if index < call.arity() { Argument::take(call, index)? } else { None };
        call.collation(uri)
    }
}

/// For each Rust type, the item that it is taken from. As an `Option` it is also for `?` and `[...]`.
macro_rules! arguments {
    ($($target:ty: $item:pat => $value:expr,)*) => {$(
        impl<'a> Argument<'_, 'a> for Option<$target> {
            #[inline]
            fn take(call: &mut Call<'_, 'a>, index: usize) -> Outcome<Self> {
                match call.argument(index)?.into_only() {
                    Ok($item) => Ok(Some($value)),
                    Err(none) if none.is_empty() => Ok(None),
                    _ => unreachable!("the argument has its declared type"),
                }
            }
        }

        impl<'a> Argument<'_, 'a> for $target {
            #[inline]
            fn take(call: &mut Call<'_, 'a>, index: usize) -> Outcome<Self> {
                let value: Option<Self> = Argument::take(call, index)?;
                Ok(value.expect("the argument is declared to have an item"))
            }
        }
    )*};
}

arguments! {
    Item<'a>: item => item,
    Node<'a>: Item::Node(node) => node,
    Map<'a>: Item::Map(map) => map,
    Array<'a>: Item::Array(array) => array,
    Atomic<'a>: Item::Atomic(atomic) => atomic,
    f64: Item::Atomic(Atomic::Double(number)) => number,
    Decimal: Item::Atomic(Atomic::Exact(number, _)) => number,
    DateTime: Item::Atomic(Atomic::Date(moment, _)) => moment,
    Duration: Item::Atomic(Atomic::Duration(duration, _)) => duration,
    Arc<QName<'a>>: Item::Atomic(Atomic::QName(name)) => name,
}
