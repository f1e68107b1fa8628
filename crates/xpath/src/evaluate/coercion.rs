//! Makes a value fit the type of a parameter or a result: the function conversion rules of §3.1.5.2.

use std::sync::Arc;

use quick_datatypes::exact::Decimal;

use super::{Body, Evaluator};
use crate::fault::{Fault, Outcome};
use crate::meter::Meter;
use crate::operators::cast::{cast, to_number};
use crate::settings::Settings;
use crate::values::{
    Atomic, AtomicType, Described, Function, Item, ItemType, Occurrence, Sequence, SequenceBuilder,
    SequenceType, Signature,
};

#[cold]
fn mismatch(wanted: &SequenceType, found: &impl Described) -> Fault {
    fault!(XPTY0004, "expected {wanted}, found {}", found.described())
}

/// An untyped value is cast, and a number or a URI is promoted. Any other is left as it is.
#[inline]
fn converted<'a>(value: Atomic<'a>, wanted: AtomicType, meter: &mut Meter) -> Outcome<Atomic<'a>> {
    match (value, wanted) {
        (Atomic::Text(text, AtomicType::Untyped | AtomicType::Uri), AtomicType::String) => {
            Ok(Atomic::string(text))
        }
        (value, AtomicType::Any) => Ok(value),
        (value @ Atomic::Text(_, AtomicType::Untyped), _)
        | (value @ (Atomic::Exact(..) | Atomic::Float(_)), AtomicType::Double)
        | (value @ Atomic::Exact(..), AtomicType::Float) => cast(&value, wanted, meter),
        (value, _) => Ok(value),
    }
}

/// A position in an array.
pub(super) fn integer_of(value: &Atomic<'_>, meter: &mut Meter) -> Outcome<Decimal> {
    match converted(value.clone(), AtomicType::Integer, meter)? {
        Atomic::Exact(whole, own_type) if own_type != AtomicType::Decimal => Ok(whole),
        other => Err(fault!(
            XPTY0004,
            "expected an xs:integer as a position in an array, found {}",
            other.described()
        )),
    }
}

impl<'a> Evaluator<'a> {
    #[inline]
    pub fn coerce(&mut self, value: Sequence<'a>, wanted: &SequenceType) -> Outcome<Sequence<'a>> {
        if wanted.surely_matches(&value) { Ok(value) } else { self.convert(value, wanted) }
    }

    /// What the 1.0 mode does to an argument before it is coerced.
    #[inline(never)]
    pub fn make_compatible(
        &mut self,
        value: Sequence<'a>,
        wanted: &SequenceType,
        settings: &Settings,
    ) -> Outcome<Sequence<'a>> {
        // `id(12)` takes its argument as a string.
        let is_stray_value = settings.follows_1_0
            && value.only_atomic().is_some()
            && matches!(wanted.item(), ItemType::Atomic(AtomicType::String));
        if wanted.occurrence().allows(2) && !is_stray_value {
            return Ok(value);
        }
        let first = value.get(0);
        match wanted.item() {
            ItemType::Atomic(AtomicType::String) => match first {
                Some(item) => Ok(settings.string_value(&item, &mut self.meter)?.into()),
                None if wanted.occurrence() == Occurrence::Optional => Ok(Sequence::EMPTY),
                None => Ok(String::new().into()),
            },
            // The standard has this only for xs:double, but in XPath 1.0 `floor('1.5')` is 1.
            ItemType::Atomic(wanted @ (AtomicType::Double | AtomicType::Numeric)) => {
                match Sequence::from(first).atomized(&mut self.meter)?.get(0) {
                    Some(Item::Atomic(number)) if number.own_type().is(*wanted) => {
                        Ok(number.into())
                    }
                    Some(Item::Atomic(other)) => Ok(to_number(&other).into()),
                    _ => Ok(f64::NAN.into()),
                }
            }
            // Arithmetic gives only doubles here, so `$array($i + 1)` would else be an error.
            ItemType::Atomic(AtomicType::Integer) => match first {
                Some(Item::Atomic(Atomic::Double(number))) if number.fract() == 0.0 => {
                    Ok(cast(&Atomic::Double(number), AtomicType::Integer, &mut self.meter)?.into())
                }
                first => Ok(first.into()),
            },
            _ => Ok(first.into()),
        }
    }

    #[inline(never)]
    fn convert(&mut self, value: Sequence<'a>, wanted: &SequenceType) -> Outcome<Sequence<'a>> {
        let meter = &mut self.meter;
        let is_too_long = value.len() > 1 && value.nesting() == 0 && !wanted.occurrence().allows(2);
        let value = match wanted.item() {
            _ if is_too_long => value,
            ItemType::Atomic(item_type) => {
                let mut atomics = SequenceBuilder::default();
                for item in value.iter() {
                    item.atomize(meter, &mut |atomic, meter| {
                        let atomic = converted(atomic, *item_type, meter)?;
                        if !atomic.own_type().is(*item_type) {
                            return Err(mismatch(wanted, &atomic));
                        }
                        atomics.push(atomic.into(), meter)
                    })?;
                }
                atomics.finish(meter)?
            }
            ItemType::Function(signature) => {
                let mut functions = SequenceBuilder::default();
                for item in value.iter() {
                    functions.push(with_signature(item, signature, meter)?, meter)?;
                }
                functions.finish(meter)?
            }
            _ => value,
        };
        if wanted.matches(&value, meter)? { Ok(value) } else { Err(mismatch(wanted, &value)) }
    }
}

/// §3.1.5.3: a function of the right arity is wrapped in one that checks its types when it is called.
fn with_signature<'a>(
    item: Item<'a>,
    wanted: &Arc<Signature>,
    meter: &mut Meter,
) -> Outcome<Item<'a>> {
    let name = match &item {
        Item::Function(function) if function.signature() == wanted => return Ok(item),
        _ if item.arity() != Some(wanted.parameters().len()) => return Ok(item),
        Item::Function(function) => function.name().cloned(),
        _ => None,
    };
    Function::new(name, wanted.clone(), Arc::new(Body::Wrapper), vec![Ok(item.into())], meter)
        .map(Item::Function)
}
