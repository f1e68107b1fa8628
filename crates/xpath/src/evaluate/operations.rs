//! Commas, ranges, arithmetic, and the expressions on types.

use std::borrow::Cow;

use quick_datatypes::exact::Decimal;
use quick_sax::syntax::{trimmed, words};
use smallvec::SmallVec;

use super::{Evaluator, Focus};
use crate::fault::{Outcome, attempt};
use crate::meter::Meter;
use crate::operators::arithmetic::{Operator, with_sign};
use crate::operators::cast::{cast, invalid, to_number, to_qname};
use crate::syntax::{CastTarget, Expr, Op};
use crate::values::{Atomic, AtomicType, Described, Item, Sequence, SequenceBuilder, Text};

impl<'a> Evaluator<'a> {
    #[inline(never)]
    pub(super) fn sequence(
        &mut self,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let mut parts = SmallVec::<[Sequence<'a>; 3]>::new();
        for operand in operands {
            parts.push(self.value(operand, focus)?);
        }
        Sequence::join(&parts, &mut self.meter)
    }

    /// The atomic value of an operand that may have at most one.
    #[inline]
    pub(super) fn optional_atomic<'e>(
        &mut self,
        expr: &'e Expr,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Option<Cow<'e, Atomic<'a>>>> {
        if let Op::Literal(value) = expr.op()
            && let Some(atomic) = value.only_atomic()
        {
            return Ok(Some(Cow::Borrowed(atomic)));
        }
        let value = self.value(expr, focus)?;
        let atomic = at_most_one_atomic(value, &mut self.meter);
        Ok(atomic.map_err(|fault| fault.at(expr.offset()))?.map(Cow::Owned))
    }

    #[inline(never)]
    pub(super) fn range(
        &mut self,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let (Some(first), Some(last)) =
            (self.bound(&operands[0], focus)?, self.bound(&operands[1], focus)?)
        else {
            return Ok(Sequence::EMPTY);
        };
        self.meter.spend_on_digits(first.digits_on_heap() + last.digits_on_heap())?;
        if first > last {
            return Ok(Sequence::EMPTY);
        }
        let len = (&last - &first)
            .to_i64()
            .and_then(|distance| usize::try_from(distance.checked_add(1)?).ok());
        let len =
            len.ok_or_else(|| fault!(XPDY0130, "the range has more items than can be counted"))?;
        // Each item is made when it is used, which must be cheap.
        if first.digits_on_heap() > 100 {
            return Sequence::collect(
                (0..len).map(|index| Atomic::integer(&first + &index.into())),
                &mut self.meter,
            );
        }
        Ok(Sequence::of_integers(first, len))
    }

    fn bound(&mut self, expr: &Expr, focus: &Focus<'_, 'a>) -> Outcome<Option<Decimal>> {
        let value = if focus.settings().is_compatible {
            self.first_atomic(expr, focus)?
        } else {
            self.optional_atomic(expr, focus)?.map(Cow::into_owned)
        };
        let Some(value) = value else { return Ok(None) };
        // In the 1.0 mode `1 to $n - 1` has a double, which would else be of no use there.
        let is_whole_double = matches!(value, Atomic::Double(number) if number.fract() == 0.0);
        let is_cast = value.is_untyped() || is_whole_double && focus.settings().is_compatible;
        match if is_cast { cast(&value, AtomicType::Integer, &mut self.meter)? } else { value } {
            Atomic::Exact(whole, own_type) if own_type != AtomicType::Decimal => Ok(Some(whole)),
            other => Err(fault!(
                XPTY0004,
                "expected an xs:integer beside \"to\", found {}",
                other.described()
            )
            .at(expr.offset())),
        }
    }

    /// XPath 1.0 takes the first of several.
    fn first_atomic(&mut self, expr: &Expr, focus: &Focus<'_, 'a>) -> Outcome<Option<Atomic<'a>>> {
        let value = self.value(expr, focus)?;
        let value = if value.as_places().is_some() { value.part(0..1) } else { value };
        at_most_one_atomic(value.atomized(&mut self.meter)?.part(0..1), &mut self.meter)
    }

    /// §3.5: an operand of arithmetic in the 1.0 mode.
    #[inline(never)]
    fn compatible_operand(
        &mut self,
        expr: &Expr,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Option<Atomic<'a>>> {
        Ok(self.first_atomic(expr, focus)?.map(|value| match value {
            Atomic::Date(..) | Atomic::Duration(..) | Atomic::Binary(..) | Atomic::QName(_) => {
                value
            }
            _ => Atomic::Double(to_number(&value)),
        }))
    }

    #[inline(never)]
    pub(super) fn arithmetic(
        &mut self,
        operator: Operator,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let zone = self.world.zone();
        if focus.settings().is_compatible {
            return match (
                self.compatible_operand(&operands[0], focus)?,
                self.compatible_operand(&operands[1], focus)?,
            ) {
                (Some(left), Some(right)) => {
                    Ok(operator.apply(&left, &right, zone, &mut self.meter)?.into())
                }
                _ => Ok(f64::NAN.into()),
            };
        }
        let Some(left) = self.optional_atomic(&operands[0], focus)? else {
            return Ok(Sequence::EMPTY);
        };
        let Some(right) = self.optional_atomic(&operands[1], focus)? else {
            return Ok(Sequence::EMPTY);
        };
        Ok(operator.apply(&left, &right, zone, &mut self.meter)?.into())
    }

    #[inline(never)]
    pub(super) fn signed(
        &mut self,
        operand: &Expr,
        is_negated: bool,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let value = if focus.settings().is_compatible {
            Some(Cow::Owned(
                self.compatible_operand(operand, focus)?.unwrap_or(Atomic::Double(f64::NAN)),
            ))
        } else {
            self.optional_atomic(operand, focus)?
        };
        let Some(value) = value else { return Ok(Sequence::EMPTY) };
        self.meter.spend(value.cost())?;
        Ok(with_sign(&value, is_negated)?.into())
    }

    #[inline(never)]
    pub(super) fn with_type(
        &mut self,
        expr: &Expr,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let value = self.value(&expr.operands()[0], focus)?;
        match expr.op() {
            Op::Cast(target) => self.cast(value, *target, focus),
            Op::Castable(target) => {
                let value = value.atomized(&mut self.meter)?;
                Ok(attempt(self.cast(value, *target, focus))?.is_some().into())
            }
            Op::InstanceOf(wanted) => Ok(wanted.matches(&value, &mut self.meter)?.into()),
            Op::Treat(wanted) if wanted.matches(&value, &mut self.meter)? => Ok(value),
            Op::Treat(wanted) => {
                Err(fault!(XPDY0050, "expected {wanted}, found {}", value.described()))
            }
            _ => unreachable!("only those four have a type"),
        }
    }

    pub(crate) fn cast(
        &mut self,
        value: Sequence<'a>,
        target: CastTarget,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let meter = &mut self.meter;
        match at_most_one_atomic(value, meter)? {
            None if target.allows_empty => Ok(Sequence::EMPTY),
            None => Err(fault!(
                XPTY0004,
                "an empty sequence cannot be cast to {0}, but it can to {0}?",
                target.item
            )),
            Some(Atomic::Text(text, own_type)) if own_type != AtomicType::Uri && target.is_list => {
                cast_words(&text, target.item, meter)
            }
            Some(other) if target.is_list => {
                Err(fault!(XPTY0004, "{} cannot be cast to a list", other.described()))
            }
            Some(Atomic::Text(text, own_type))
                if own_type != AtomicType::Uri && target.item == AtomicType::QName =>
            {
                meter.spend_on_text(text.len())?;
                let uri_of = |prefix: &str| self.world.uri_of(prefix, focus.settings());
                let name = to_qname(&text.narrowed(trimmed), uri_of)?;
                Ok(Atomic::qname(name.ok_or_else(|| invalid(&text, AtomicType::QName))?).into())
            }
            Some(value) => Ok(cast(&value, target.item, meter)?.into()),
        }
    }
}

#[inline]
pub(super) fn at_most_one_atomic<'a>(
    value: Sequence<'a>,
    meter: &mut Meter,
) -> Outcome<Option<Atomic<'a>>> {
    let too_many = |found: &Sequence<'_>| {
        fault!(XPTY0004, "expected at most one value, found {}", found.described())
    };
    match value.into_only() {
        Ok(Item::Atomic(atomic)) => Ok(Some(atomic)),
        Ok(Item::Node(node)) => node.typed_value(meter).map(Some),
        Ok(other) => at_most_one_atomic(Sequence::from(other).atomized(meter)?, meter),
        Err(none) if none.is_empty() => Ok(None),
        // `([], 1)` has one value.
        Err(several) if several.nesting() > 0 => match several.atomized(meter)? {
            atomics if atomics.len() > 1 => Err(too_many(&atomics)),
            atomics => Ok(atomics.only_atomic().cloned()),
        },
        Err(several) => Err(too_many(&several)),
    }
}

fn cast_words<'a>(text: &Text<'a>, item: AtomicType, meter: &mut Meter) -> Outcome<Sequence<'a>> {
    if words(text).next().is_none() {
        return Err(invalid(text, item));
    }
    let mut items = SequenceBuilder::default();
    for word in words(text) {
        items.push(cast(&Atomic::string(Text::copy_of(word)), item, meter)?.into(), meter)?;
    }
    items.finish(meter)
}
