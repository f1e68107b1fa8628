//! From a value to XML.
//!
//! One law holds: what is written reads back equal, or the write is an error. serde gives attributes
//! in any order, so a value becomes a [`Draft`] first, and only that goes to a `Writer`.

mod buffer;
mod compound;
mod draft;
mod place;
mod text;

use serde::Serialize;

pub(crate) use self::draft::Draft;
use self::place::{Place, Position};
use crate::fault::Fault;

/// What a value has come to. A reader could not tell `Some` of the first two from `None`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wrote {
    Nothing,
    /// One element with `xsi:nil`.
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

/// The draft of a value, under the name `root` or else under that of its type.
pub(crate) fn draft<T: Serialize + ?Sized>(
    value: &T,
    root: Option<&str>,
    max_depth: usize,
) -> Result<Draft, (Fault, String)> {
    let mut draft = Draft::new(max_depth);
    let name = root.map(|name| draft.label(name));
    match value.serialize(Place::new(&mut draft, Position::Root(name))) {
        Ok(_) => Ok(draft),
        Err(fault) => Err((fault, draft.path())),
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
