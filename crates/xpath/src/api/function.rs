//! Rust's functions as XPath's.

use std::collections::{BTreeMap, HashMap};
use std::error::Error as StdError;

use quick_datatypes::exact::{DateTime, Decimal, Duration};
use quick_dom::xpath::Selected;
use quick_dom::{Attr, Element, Node};
use quick_sax::{Error, Limits};

use super::from_value::{Conversion, Refusal};
use super::{FromValue, Value};
use crate::evaluate;
use crate::fault::{Fault, Outcome};
use crate::functions::UserBody;
use crate::meter::Meter;
use crate::values::{Atomic, Sequence, Text};

/// Where a function of yours is called. As a [`Parameter`], it takes no argument.
///
/// ```
/// use quick_xpath::{Document, Focus, Options};
///
/// let options = Options::new().function("line", |focus: Focus<'_>| Some(focus.node()?.location()?.line()));
/// let list = quick_dom::Parser::new().locations(true).parse("<list>\n<item/>\n<item/></list>")?;
/// assert_eq!(options.compile("//item/line()")?.evaluate::<Vec<u32>>(&list)?, [2, 3]);
/// # Ok::<(), quick_xpath::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Focus<'a> {
    item: Value<'a>,
    position: usize,
    size: usize,
}

impl<'a> Focus<'a> {
    pub(super) fn of(focus: &evaluate::Focus<'_, 'a>) -> Self {
        let item = Value(focus.item_if_any().cloned().into());
        Focus { item, position: focus.position().unwrap_or(0), size: focus.size().unwrap_or(0) }
    }

    /// The context item. It is empty where there is none.
    pub fn item(&self) -> &Value<'a> {
        &self.item
    }

    /// The context item, if it is a node.
    pub fn node(&self) -> Option<Selected<'_>> {
        self.item.as_node()
    }

    /// What `position()` gives, or 0 where there is no context item.
    pub fn position(&self) -> usize {
        self.position
    }

    /// What `last()` gives, or 0 where there is no context item.
    pub fn size(&self) -> usize {
        self.size
    }
}

/// The Rust types that a [function of yours](super::Options::function) can take.
///
/// They are those of [`FromValue`] but for tuples and ids, and also `&str` and [`Focus`]. An argument is converted as
/// for the standard's functions: a node passes for a `f64` if its text is a number, but a string does not.
pub trait Parameter {
    /// The same type for the time of one call.
    #[doc(hidden)]
    type During<'c>;

    /// XPath's type. It is `None` for a parameter that takes no argument.
    #[doc(hidden)]
    fn declared() -> Option<String>;

    #[doc(hidden)]
    fn take<'c>(passed: &mut Passed<'c, '_>) -> Result<Self::During<'c>, Refusal>;
}

/// The arguments of one call that are still to be taken.
#[allow(missing_debug_implementations, reason = "no program can name it")]
pub struct Passed<'c, 'f> {
    arguments: std::slice::Iter<'c, Sequence<'c>>,
    focus: &'f evaluate::Focus<'f, 'c>,
    meter: Meter,
}

impl<'c> Passed<'c, '_> {
    fn next(&mut self) -> Outcome<Sequence<'c>> {
        self.arguments
            .next()
            .expect("a call has as many arguments as are declared")
            .lent(&mut self.meter)
    }

    fn converted<T: FromValue<'c>>(&mut self) -> Result<T, Refusal> {
        T::convert(Value(self.next()?), &mut Conversion::new(&mut self.meter))
    }
}

macro_rules! parameters {
    ($($declared:literal: $($own:ty => $during:ty),+;)*) => {$($(
        impl Parameter for $own {
            type During<'c> = $during;

            fn declared() -> Option<String> {
                Some($declared.to_owned())
            }

            fn take<'c>(passed: &mut Passed<'c, '_>) -> Result<$during, Refusal> {
                passed.converted()
            }
        }
    )+)*};
}

parameters! {
    "xs:string": String => Self;
    "xs:boolean": bool => Self;
    "xs:double": f64 => Self, f32 => Self;
    "xs:decimal": Decimal => Self;
    "xs:integer": i8 => Self, i16 => Self, i32 => Self, i64 => Self, i128 => Self;
    "xs:integer": u8 => Self, u16 => Self, u32 => Self, u64 => Self, usize => Self;
    "xs:anyAtomicType": DateTime => Self;
    "xs:duration": Duration => Self;
    "element()": Element<'_> => Element<'c>;
    "attribute()": Attr<'_> => Attr<'c>;
    "node()": Node<'_> => Node<'c>, Selected<'_> => Selected<'c>;
    "item()*": Value<'_> => Value<'c>;
}

macro_rules! collections {
    ($($collection:ident$(<$key:ty>)?: $declared:expr;)*) => {$(
        impl<T: Parameter> Parameter for $collection<$($key,)? T>
        where
            for<'c> T::During<'c>: FromValue<'c>,
        {
            type During<'c> = $collection<$($key,)? T::During<'c>>;

            fn declared() -> Option<String> {
                let item = T::declared()?;
                Some($declared(item.trim_end_matches(['?', '*'])))
            }

            fn take<'c>(passed: &mut Passed<'c, '_>) -> Result<Self::During<'c>, Refusal> {
                passed.converted()
            }
        }
    )*};
}

collections! {
    Option: |item| format!("{item}?");
    Vec: |item| format!("{item}*");
    HashMap<String>: |_| "map(*)".to_owned();
    BTreeMap<String>: |_| "map(*)".to_owned();
}

/// An empty sequence counts as `""`, as it does for the standard's functions.
impl Parameter for &str {
    type During<'c> = &'c str;

    fn declared() -> Option<String> {
        Some("xs:string?".to_owned())
    }

    fn take<'c>(passed: &mut Passed<'c, '_>) -> Result<&'c str, Refusal> {
        match passed.next()?.only_atomic() {
            Some(Atomic::Text(Text::Borrowed(text), _)) => Ok(text),
            _ => Ok(""),
        }
    }
}

impl Parameter for Focus<'_> {
    type During<'c> = Focus<'c>;

    fn declared() -> Option<String> {
        None
    }

    fn take<'c>(passed: &mut Passed<'c, '_>) -> Result<Focus<'c>, Refusal> {
        Ok(Focus::of(passed.focus))
    }
}

/// What a function of yours may return. The marker tells a `Result` from a plain value.
pub trait Returned<Marker> {
    fn into_result(self) -> Result<Value<'static>, Box<dyn StdError + Send + Sync>>;
}

impl<T: Into<Value<'static>>> Returned<()> for T {
    fn into_result(self) -> Result<Value<'static>, Box<dyn StdError + Send + Sync>> {
        Ok(self.into())
    }
}

impl<T: Into<Value<'static>>, E: Into<Box<dyn StdError + Send + Sync>>> Returned<Error>
    for Result<T, E>
{
    fn into_result(self) -> Result<Value<'static>, Box<dyn StdError + Send + Sync>> {
        self.map(Into::into).map_err(Into::into)
    }
}

/// A function or a closure with up to six [parameters](Parameter), which [`Options::function`](super::Options::function) takes.
pub trait Function<Marker>: Send + Sync + 'static {
    #[doc(hidden)]
    fn parameter_types() -> Vec<Option<String>>;

    #[doc(hidden)]
    fn into_body(self) -> Erased;
}

/// A function whose Rust types no longer show.
#[allow(missing_debug_implementations, reason = "no program can name it")]
pub struct Erased(pub(super) UserBody);

macro_rules! functions_of {
    ($($($parameter:ident)*;)*) => {$(
        impl<F, R, M, $($parameter: Parameter),*> Function<(fn($($parameter),*) -> R, M)> for F
        where
            F: Fn($($parameter),*) -> R + for<'c> Fn($($parameter::During<'c>),*) -> R + Send + Sync + 'static,
            R: Returned<M>,
        {
            fn parameter_types() -> Vec<Option<String>> {
                vec![$($parameter::declared()),*]
            }

            #[allow(non_snake_case, unused_variables, unused_mut, reason = "the names are those of the types, and there may be none")]
            fn into_body(self) -> Erased {
                // It picks the bound that is for any lifetime.
                fn call<R, $($parameter),*>(function: &impl Fn($($parameter),*) -> R, $($parameter: $parameter),*) -> R {
                    function($($parameter),*)
                }
                Erased(Box::new(move |arguments, focus, limits: Limits| {
                    let mut passed = Passed { arguments: arguments.iter(), focus, meter: Meter::new(limits) };
                    $(let $parameter = $parameter::take(&mut passed).map_err(|refusal| refusal.0)?;)*
                    call(&self, $($parameter),*).into_result().map(|result| result.0).map_err(Fault::of_user)
                }))
            }
        }
    )*};
}

functions_of! {
    ;
    A;
    A B;
    A B C;
    A B C D;
    A B C D E;
    A B C D E G;
}
