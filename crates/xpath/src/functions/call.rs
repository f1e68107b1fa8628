//! One call of one of the standard's functions.

use super::arguments::{Argument, Callback};
use crate::evaluate::{Arguments, Evaluator, Flow, Focus, Glance, Sink, Stop, had_enough};
use crate::fault::{Fault, Outcome};
use crate::meter::Meter;
use crate::operators::{Collation, Comparer};
use crate::settings::Settings;
use crate::syntax::{Declaration, Expr};
use crate::values::{Atomic, Item, Sequence, Text};

pub struct Call<'c, 'a> {
    pub(super) evaluator: &'c mut Evaluator<'a>,
    pub(super) focus: &'c Focus<'c, 'a>,
    pub(super) declaration: &'c Declaration,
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
pub(super) struct Coming(pub(super) usize);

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
    pub fn meter(&mut self) -> &mut Meter {
        &mut self.evaluator.meter
    }

    #[inline]
    pub fn settings(&self) -> &'c Settings {
        self.focus.settings()
    }

    #[inline]
    pub fn arity(&self) -> usize {
        match &self.passed {
            Passed::Expressions(expressions) => expressions.len(),
            Passed::Values(values) => values.len(),
        }
    }

    /// Whether the function is called as a value, and not by its name.
    pub fn is_dynamic(&self) -> bool {
        matches!(self.passed, Passed::Values(_))
    }

    #[inline]
    pub fn evaluator(&mut self) -> &mut Evaluator<'a> {
        self.evaluator
    }

    #[inline]
    pub fn focus(&self) -> &'c Focus<'c, 'a> {
        self.focus
    }

    /// What `string()` gives.
    #[inline]
    pub fn string_value(&mut self, item: &Item<'a>) -> Outcome<Text<'a>> {
        self.settings().string_value(item, self.meter())
    }

    pub(super) fn comparer<'o>(&self, collation: &'o Collation) -> Comparer<'o> {
        Comparer::new(collation, self.evaluator.world.zone())
    }

    /// The next argument. One that is left out comes as an empty sequence does.
    #[inline(always)]
    pub fn take<T: Argument<'c, 'a>>(&mut self) -> Outcome<T> {
        self.taken += 1;
        T::take(self, self.taken - 1)
    }

    /// All the arguments, of which none may have been taken.
    #[inline]
    pub fn take_all(&mut self) -> Outcome<Arguments<'a>> {
        let mut arguments = Arguments::new();
        for index in 0..self.arity() {
            arguments.push(self.argument(index)?);
        }
        Ok(arguments)
    }

    /// As it was passed.
    #[inline]
    pub fn unchecked(&mut self, index: usize) -> Outcome<Sequence<'a>> {
        match &mut self.passed {
            Passed::Expressions(expressions) => {
                self.evaluator.value(&expressions[index], self.focus)
            }
            Passed::Values(values) => Ok(std::mem::take(&mut values[index])),
        }
    }

    #[inline]
    pub(super) fn argument(&mut self, index: usize) -> Outcome<Sequence<'a>> {
        if index >= self.arity() {
            return Ok(Sequence::EMPTY);
        }
        let value = self.unchecked(index)?;
        self.checked(value, index)
    }

    #[inline]
    pub(super) fn checked(&mut self, value: Sequence<'a>, index: usize) -> Outcome<Sequence<'a>> {
        let wanted = self.declaration.parameter(index);
        let is_compatible =
            self.settings().is_compatible && matches!(self.passed, Passed::Expressions(_));
        let value = if is_compatible {
            self.evaluator.make_compatible(value, wanted, self.settings())
        } else {
            Ok(value)
        };
        value
            .and_then(|value| self.evaluator.coerce(value, wanted))
            .map_err(|fault| self.in_argument(fault, index))
    }

    /// The text of an argument that is written as a string.
    #[inline(always)]
    pub(super) fn literal(&self, index: usize) -> Option<&'c Text<'static>> {
        let Passed::Expressions(expressions) = self.passed else { return None };
        expressions.get(index)?.as_text()
    }

    /// The text of an argument, if that can be had without making a value.
    #[inline(never)]
    pub(super) fn glance(&mut self, index: usize) -> Outcome<Option<Text<'c>>> {
        let Passed::Expressions(expressions) = self.passed else { return Ok(None) };
        let Some(expr) = expressions.get(index).filter(|expr| expr.plain().is_text()) else {
            return Ok(None);
        };
        Ok(match self.evaluator.glance(expr, self.focus)? {
            Glance::Text(text) => Some(text.into()),
            Glance::Nothing if self.declaration.parameter(index).occurrence().allows(0) => {
                Some(Text::default())
            }
            _ => None,
        })
    }

    #[cold]
    pub(super) fn in_argument(&self, fault: Fault, index: usize) -> Fault {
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
            Err(Stop::Enough)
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
            None => Ok(self.settings().collation.clone()),
        }
    }

    fn named_collation(&mut self, uri: Text<'a>) -> Outcome<Collation> {
        let settings = self.settings();
        let uri = Text::copy_of(settings.collation_meant_by(&settings.absolute(&uri)));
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
