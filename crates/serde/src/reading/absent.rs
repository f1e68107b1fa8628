//! A field that is not there, and that its type insists on.

use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer, Error, Visitor};

use super::Scalar;
use crate::fault::{Fault, Wrappers};
use crate::names::{TEXT, VALUE, last_step};
use crate::table::Text;

/// It is an empty list. As `$text` or `$value`, it is also empty text.
#[derive(Clone, Copy)]
pub(super) struct Absent {
    field: &'static str,
    wrappers: Wrappers,
}

impl Absent {
    pub(super) fn new(field: &'static str) -> Self {
        Absent { field, wrappers: Wrappers::default() }
    }

    fn as_text<'de, T>(
        self,
        read: impl FnOnce(Scalar<'_, 'de>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let is_text = matches!(last_step(self.field), TEXT | VALUE);
        let value = is_text.then(|| read(Scalar::new(Text::Lent(""))));
        value.and_then(Result::ok).ok_or_else(|| Fault::missing_field(self.field))
    }
}

macro_rules! as_empty_text {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
            self.as_text(|text| text.$method(visitor))
        }
    )*};
}

impl<'de> Deserializer<'de> for Absent {
    type Error = Fault;

    /// Only serde's buffer asks this, and it cannot say for which type.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if last_step(self.field) == TEXT {
            self.deserialize_str(visitor)
        } else {
            self.deserialize_seq(visitor)
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let empty = SeqDeserializer::<_, Fault>::new(std::iter::empty::<()>());
        visitor.visit_seq(empty).map_err(|_| Fault::missing_field(self.field))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Fault> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_none()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        visitor.visit_newtype_struct(Absent { wrappers: self.wrappers.and_one_more()?, ..self })
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        if !variants.contains(&TEXT) {
            return Err(Fault::missing_field(self.field));
        }
        self.as_text(|text| text.deserialize_enum(name, variants, visitor))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        _: V,
    ) -> Result<V::Value, Fault> {
        Err(Fault::missing_field(self.field))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_unit()
    }

    as_empty_text! {
        deserialize_bool deserialize_char deserialize_f32 deserialize_f64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
        deserialize_str deserialize_string deserialize_bytes deserialize_byte_buf
        deserialize_identifier deserialize_map deserialize_unit
    }
}
