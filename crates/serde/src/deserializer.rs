//! The `Deserializer` for seeds, and for the crates that wrap one.

use std::fmt;
use std::io::Read;

use quick_sax::Error;
use serde::de::{self, DeserializeSeed, Visitor};

use crate::options::{Input, Options};
use crate::reading::{Attempt, Plan, retry};
use crate::table::Table;

/// Reads one document as a value, for a `DeserializeSeed` or a crate such as serde_ignored,
/// serde_path_to_error or serde_transcode. For a plain type, [`from_str`](crate::from_str) is quicker.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Shop {
///     price: Option<u32>,
/// }
///
/// let mut deserializer = quick_serde::Deserializer::from_str("<shop><price/></shop>");
/// let shop: Shop = serde::Deserialize::deserialize(&mut deserializer)?;
/// assert_eq!(shop.price, None);
/// # Ok::<(), quick_serde::Error>(())
/// ```
///
/// serde lets it ask a type only once, whereas `from_str` asks again when it has learnt something. So a
/// list that may be absent needs `#[serde(default)]`, as in quick-xml, and the
/// [manual](crate::manual::serde#seeds-and-crates-that-wrap-serde) has the other restrictions. To read
/// exactly what `from_str` does, use [`with_retries`](Self::with_retries).
pub struct Deserializer<'de> {
    options: Options,
    source: Kept<'de>,
    /// The error is that of the input, which the first attempt to read gets.
    table: Result<Table<'de>, Error>,
    plan: Plan<'static>,
    latest_attempt: Attempt,
}

/// The input, which is read again to find the place of an error.
enum Kept<'de> {
    Lent(Input<'de, 'static>),
    Owned(Vec<u8>),
}

impl<'de> Deserializer<'de> {
    /// Reads from a string, which a value may borrow.
    #[expect(clippy::should_implement_trait, reason = "it borrows, which `FromStr` cannot")]
    pub fn from_str(xml: &'de str) -> Self {
        Options::new().str_deserializer(xml)
    }

    /// Reads from bytes in any encoding.
    pub fn from_slice(xml: &'de [u8]) -> Self {
        Options::new().slice_deserializer(xml)
    }

    /// Reads all that a reader has, at once. Any error of that comes when a value is asked for.
    pub fn from_reader(reader: impl Read) -> Self {
        Options::new().reader_deserializer(reader)
    }

    fn new(options: &Options, source: Kept<'de>, table: Result<Table<'de>, Error>) -> Self {
        Deserializer {
            options: options.clone(),
            source,
            table,
            plan: Plan::for_only_pass(),
            latest_attempt: Attempt::default(),
        }
    }

    /// Calls `read` as often as it takes to get what [`from_str`](crate::from_str) would give. Only the
    /// last call counts, so `read` should start afresh each time.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct Shop {
    ///     item: Vec<String>,
    /// }
    ///
    /// let mut deserializer = quick_serde::Deserializer::from_str("<shop/>");
    /// let shop: Shop = deserializer.with_retries(|again| serde::Deserialize::deserialize(again))?;
    /// assert!(shop.item.is_empty());
    /// # Ok::<(), quick_serde::Error>(())
    /// ```
    pub fn with_retries<T, E>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let memory = self.options.memory().clone();
        let value = retry(&memory, |plan| {
            self.plan = plan.to_owned();
            let value = read(self);
            (value, std::mem::take(&mut self.latest_attempt))
        });
        self.plan = Plan::for_only_pass();
        value
    }

    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        let table = match &mut self.table {
            Ok(table) => &*table,
            Err(error) => return Err(std::mem::replace(error, error.retold(error.kind(), "", ""))),
        };
        let (value, attempt) = self.options.reading(table).pass(&self.plan, seed);
        self.latest_attempt = attempt;
        value.map_err(|fault| {
            let input = match &self.source {
                Kept::Lent(input) => *input,
                Kept::Owned(bytes) => Input::Bytes(bytes, None),
            };
            self.options.place_fault(&fault, table, input)
        })
    }
}

/// ## A `Deserializer` with these options
impl Options {
    /// As [`Deserializer::from_str`].
    pub fn str_deserializer<'de>(&self, xml: &'de str) -> Deserializer<'de> {
        self.lending_deserializer(Input::Text(xml))
    }

    /// As [`Deserializer::from_slice`].
    pub fn slice_deserializer<'de>(&self, xml: &'de [u8]) -> Deserializer<'de> {
        self.lending_deserializer(Input::Bytes(xml, None))
    }

    /// As [`Deserializer::from_reader`].
    pub fn reader_deserializer<'de>(&self, reader: impl Read) -> Deserializer<'de> {
        match self.read_all(Ok(reader), "the input") {
            Ok(bytes) => {
                let table = self.owned_table_of(&bytes);
                Deserializer::new(self, Kept::Owned(bytes), table)
            }
            Err(error) => Deserializer::new(self, Kept::Owned(Vec::new()), Err(error)),
        }
    }

    fn lending_deserializer<'de>(&self, input: Input<'de, 'static>) -> Deserializer<'de> {
        Deserializer::new(self, Kept::Lent(input), self.table_of(input))
    }
}

/// Defines each method as a pass in which the root gets the same call.
macro_rules! calls_of_the_root {
    ($($method:ident($($argument:ident: $kind:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $kind,)* visitor: V) -> Result<V::Value, Error> {
            struct Call<V> {
                $($argument: $kind,)*
                visitor: V,
            }

            impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for Call<V> {
                type Value = V::Value;

                fn deserialize<D: de::Deserializer<'de>>(self, root: D) -> Result<V::Value, D::Error> {
                    root.$method($(self.$argument,)* self.visitor)
                }
            }

            self.read(Call { $($argument,)* visitor })
        }
    )*};
}

impl<'de> de::Deserializer<'de> for &mut Deserializer<'de> {
    type Error = Error;

    calls_of_the_root! {
        deserialize_any() deserialize_ignored_any() deserialize_identifier()
        deserialize_bool() deserialize_char() deserialize_f32() deserialize_f64()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_str() deserialize_string() deserialize_bytes() deserialize_byte_buf()
        deserialize_option() deserialize_unit() deserialize_seq() deserialize_map()
        deserialize_unit_struct(name: &'static str)
        deserialize_newtype_struct(name: &'static str)
        deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }
}

impl fmt::Debug for Deserializer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deserializer").field("options", &self.options).finish_non_exhaustive()
    }
}
