//! Spares each deserializer serde's long list of methods for single values.

/// Defines each of those as a call of the same method on `$target`.
macro_rules! forward_single_values {
    (|$this:ident| $target:expr) => {
        forward_single_values! { |$this| $target;
            deserialize_bool deserialize_char deserialize_f32 deserialize_f64
            deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
            deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
            deserialize_str deserialize_string deserialize_bytes deserialize_byte_buf
            deserialize_identifier
        }
    };
    (|$this:ident| $target:expr; $($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
            let $this = self;
            $target.$method(visitor)
        }
    )*};
}

/// Defines the methods for tuples as that for lists.
macro_rules! tuples_are_lists {
    () => {
        fn deserialize_tuple<V: Visitor<'de>>(
            self,
            _: usize,
            visitor: V,
        ) -> Result<V::Value, Fault> {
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
    };
}

/// As `tuples_are_lists`, and defines the methods for units as taking anything.
macro_rules! tuples_are_lists_and_units_anything {
    () => {
        tuples_are_lists!();

        fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
            visitor.visit_unit()
        }

        fn deserialize_unit_struct<V: Visitor<'de>>(
            self,
            _: &'static str,
            visitor: V,
        ) -> Result<V::Value, Fault> {
            visitor.visit_unit()
        }
    };
}
