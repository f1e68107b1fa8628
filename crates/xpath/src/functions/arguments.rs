//! How the arguments of the standard's functions become Rust values.

use std::sync::Arc;

use quick_datatypes::exact::{DateTime, Decimal, Duration};

use super::{Call, Coming};
use crate::evaluate::{Arguments, Evaluator, callable};
use crate::fault::Outcome;
use crate::operators::Collation;
use crate::values::{Array, Atomic, Item, ItemType, Map, Node, QName, Sequence, Signature, Text};

/// A function that is an argument. Unlike a user's, the standard's functions need not wrap it to check its result.
pub(super) struct Callback<'a> {
    function: Item<'a>,
    wanted: Arc<Signature>,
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
pub trait Argument<'c, 'a>: Sized {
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
        let ItemType::Function(wanted) = call.declaration.parameter(index).item() else {
            unreachable!("a callback is declared with its signature");
        };
        let value = call.unchecked(index)?;
        let function = callable(value, wanted.parameters().len());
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
pub struct Read<'c>(Text<'c>);

impl std::ops::Deref for Read<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        &self.0
    }
}

impl<'c, 'a> Argument<'c, 'a> for Read<'c> {
    #[inline(always)]
    fn take(call: &mut Call<'c, 'a>, index: usize) -> Outcome<Self> {
        if let Some(text) = call.literal(index) {
            return call.meter().spend_on_text(text.len()).map(|()| Read(Text::Borrowed(text)));
        }
        if let Some(text) = call.glance(index)? {
            return Ok(Read(text));
        }
        <Text<'a> as Argument>::take(call, index).map(Read)
    }
}

impl<'a> Argument<'_, 'a> for Collation {
    #[inline(always)]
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
