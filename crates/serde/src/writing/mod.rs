//! From a value to XML.
//!
//! One law holds: what is written reads back equal, or the write is an error. A value is
//! serialised once, into a [`Draft`]. For most types that is the finished XML. But serde may give an
//! attribute after the content, and a name may need a declaration. From then on the draft holds steps,
//! which go to a `Writer` at the end.

mod buffer;
mod compound;
mod draft;
mod place;
mod plain;
mod text;

pub(crate) use self::compound::{Fields, FieldsState, List, ListState};
pub(crate) use self::draft::Draft;
pub(crate) use self::place::Place;
use crate::fault::Fault;

/// How a field that is `None` is written, if it is a child. An attribute is always left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoneAs {
    /// It is left out.
    #[default]
    Absent,
    /// `<a xsi:nil="true"/>`
    Nil,
    /// `<a/>`. Reading with this setting takes any empty child for `None`, so `Some` of an empty string
    /// cannot be written.
    Empty,
}

/// What the options say of writing a value.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    pub(crate) max_depth: usize,
    pub(crate) none_as: NoneAs,
    pub(crate) declares_on_root: bool,
}

/// What a value has come to. A reader could not tell `Some` of the first two from `None`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wrote {
    Nothing,
    /// One element that stands for `None`.
    Nil,
    Something,
}

impl Wrote {
    /// The same value inside `Some`.
    fn inside_some(self) -> Result<Wrote, Fault> {
        match self {
            Wrote::Something => Ok(self),
            _ => Err(Fault::other(
                "Some of nothing, such as an empty list or empty text, would read back as None",
            )),
        }
    }
}

/// Defines the methods for numbers and the like as calls of `serialize_text`.
macro_rules! single_values_as_text {
    () => {
        single_values_as_text! {
            serialize_bool bool, serialize_char char, serialize_str &str,
            serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_i128 i128,
            serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64, serialize_u128 u128,
            serialize_f32 f32, serialize_f64 f64, serialize_bytes &[u8],
        }
    };
    ($($method:ident $kind:ty,)*) => {$(
        #[inline]
        fn $method(self, value: $kind) -> Result<Wrote, Fault> {
            self.serialize_text(|text| text.$method(value))
        }
    )*};
}
use single_values_as_text;
