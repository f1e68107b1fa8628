//! The `Serializer` for the crates that wrap or drive one.

use std::fmt::{self, Write};

use quick_sax::error::Quoted;
use quick_sax::syntax::is_name;
use quick_sax::write::EmptyElement;
use quick_sax::{Error, ErrorKind, WriteOptions};
use serde::ser::{
    self, Serialize, SerializeMap, SerializeSeq, SerializeStruct, SerializeStructVariant,
    SerializeTuple, SerializeTupleStruct, SerializeTupleVariant,
};

use crate::fault::Fault;
use crate::names::split_namespace;
use crate::options::{Options, unwritable, write_text};
use crate::writing::{Draft, Fields, FieldsState, List, ListState, Place, Wrote};

/// Writes one value as [`to_string`](crate::to_string) does, for a crate such as serde_transcode.
///
/// The XML goes to the sink when the value has ended, so a fault in the value writes nothing.
///
/// ```
/// use serde::Serialize;
///
/// let mut xml = String::new();
/// let mut serializer = quick_serde::Serializer::with_root(&mut xml, Some("shop"))?;
/// serializer.indent(' ', 2);
/// std::collections::BTreeMap::from([("price", 3)]).serialize(serializer)?;
/// assert_eq!(xml, "<shop>\n  <price>3</price>\n</shop>\n");
/// # Ok::<(), quick_serde::Error>(())
/// ```
pub struct Serializer<'w, W> {
    sink: &'w mut W,
    options: Options,
    draft: Draft,
}

impl<'w, W: Write> Serializer<'w, W> {
    /// Writes to a `String` or another `fmt::Write`, under the name of the value's type.
    pub fn new(sink: &'w mut W) -> Self {
        Options::new().serializer(sink)
    }

    /// As [`new`](Self::new), under another name if one is given.
    pub fn with_root(sink: &'w mut W, root: Option<&str>) -> Result<Self, Error> {
        match root {
            None => Ok(Self::new(sink)),
            Some(root) if is_name(split_namespace(root).1) => {
                Ok(Options::new().root(root).serializer(sink))
            }
            Some(root) => {
                Err(Error::new(ErrorKind::Unwritable, format!("{} is no name", Quoted(root))))
            }
        }
    }

    /// Indents each level by so many of a character, which must be a space or a tab.
    pub fn indent(&mut self, character: char, count: usize) -> &mut Self {
        let level = character.to_string().repeat(count);
        self.change_options(|options| options.pretty(true).indent(level))
    }

    /// Whether an empty element is written as `<a></a>` rather than `<a/>`.
    pub fn expand_empty_elements(&mut self, on: bool) -> &mut Self {
        let form = if on { EmptyElement::EndTag } else { EmptyElement::Slash };
        self.change_options(|options| options.empty_element(form))
    }

    fn change_options(&mut self, change: impl FnOnce(WriteOptions) -> WriteOptions) -> &mut Self {
        let options = self.options.write_options_mut();
        *options = change(std::mem::take(options));
        self
    }

    fn root(&mut self) -> Place<'_> {
        self.options.begin_string(&mut self.draft)
    }

    fn check<T>(&self, drafted: Result<T, Fault>) -> Result<T, Error> {
        drafted.map_err(|fault| unwritable(&fault, &self.draft))
    }

    fn finish(mut self, drafted: Result<Wrote, Fault>) -> Result<(), Error> {
        self.check(drafted)?;
        write_text(self.sink, &self.options.finish_string(&mut self.draft)?)
    }
}

impl Options {
    /// A [`Serializer`] with these options. Its output is UTF-8, whatever they say.
    pub fn serializer<'w, W: Write>(&self, sink: &'w mut W) -> Serializer<'w, W> {
        Serializer { sink, options: self.clone(), draft: Draft::new() }
    }
}

/// Defines each method as the same call at the root, which writes the whole value.
macro_rules! whole_values {
    ($($method:ident $(<$value:ident>)? ($($argument:ident: $kind:ty),*))*) => {$(
        fn $method $(<$value: Serialize + ?Sized>)? (mut self, $($argument: $kind),*) -> Result<(), Error> {
            let drafted = self.root().$method($($argument),*);
            self.finish(drafted)
        }
    )*};
}

/// Defines each method as the same call at the root, which begins a list or a struct.
macro_rules! begun_values {
    ($($method:ident($($argument:ident: $kind:ty),*) -> $rest:ident)*) => {$(
        fn $method(mut self, $($argument: $kind),*) -> Result<$rest<'w, W>, Error> {
            let begun = self.root().$method($($argument),*).map(|value| value.state());
            Ok($rest { state: self.check(begun)?, serializer: self })
        }
    )*};
}

impl<'w, W: Write> ser::Serializer for Serializer<'w, W> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = RootList<'w, W>;
    type SerializeTuple = RootList<'w, W>;
    type SerializeTupleStruct = RootList<'w, W>;
    type SerializeTupleVariant = RootList<'w, W>;
    type SerializeMap = RootFields<'w, W>;
    type SerializeStruct = RootFields<'w, W>;
    type SerializeStructVariant = RootFields<'w, W>;

    whole_values! {
        serialize_bool(value: bool) serialize_char(value: char)
        serialize_f32(value: f32) serialize_f64(value: f64)
        serialize_i8(value: i8) serialize_i16(value: i16) serialize_i32(value: i32)
        serialize_i64(value: i64) serialize_i128(value: i128)
        serialize_u8(value: u8) serialize_u16(value: u16) serialize_u32(value: u32)
        serialize_u64(value: u64) serialize_u128(value: u128)
        serialize_str(value: &str) serialize_bytes(value: &[u8])
        serialize_none() serialize_some<T>(value: &T) serialize_unit()
        serialize_unit_struct(name: &'static str)
        serialize_unit_variant(name: &'static str, index: u32, variant: &'static str)
        serialize_newtype_struct<T>(name: &'static str, value: &T)
        serialize_newtype_variant<T>(name: &'static str, index: u32, variant: &'static str, value: &T)
    }

    begun_values! {
        serialize_seq(len: Option<usize>) -> RootList
        serialize_tuple(len: usize) -> RootList
        serialize_tuple_struct(name: &'static str, len: usize) -> RootList
        serialize_tuple_variant(name: &'static str, index: u32, variant: &'static str, len: usize) -> RootList
        serialize_map(len: Option<usize>) -> RootFields
        serialize_struct(name: &'static str, len: usize) -> RootFields
        serialize_struct_variant(name: &'static str, index: u32, variant: &'static str, len: usize) -> RootFields
    }

    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        mut self,
        entries: I,
    ) -> Result<(), Error> {
        let drafted = self.root().collect_map(entries);
        self.finish(drafted)
    }
}

/// A [`Serializer`] whose value is a list.
pub struct RootList<'w, W> {
    serializer: Serializer<'w, W>,
    state: ListState,
}

/// A [`Serializer`] whose value is a struct or a map.
pub struct RootFields<'w, W> {
    serializer: Serializer<'w, W>,
    state: FieldsState,
}

/// Implements each trait of serde by the same calls of `$inner`, which borrows the draft for one call.
macro_rules! going_on {
    ($($rest:ident as $kind:ident by $inner:ident {
        $($method:ident $(<$value:ident>)? ($($argument:ident: $argument_kind:ty),*))*
    })*) => {$(
        impl<W: Write> $kind for $rest<'_, W> {
            type Ok = ();
            type Error = Error;

            $(fn $method $(<$value: Serialize + ?Sized>)? (&mut self, $($argument: $argument_kind),*) -> Result<(), Error> {
                let mut inner = $inner::resume(&mut self.serializer.draft, self.state);
                let drafted = $kind::$method(&mut inner, $($argument),*);
                self.state = inner.state();
                self.serializer.check(drafted)
            })*

            fn end(mut self) -> Result<(), Error> {
                let drafted = $kind::end($inner::resume(&mut self.serializer.draft, self.state));
                self.serializer.finish(drafted)
            }
        }
    )*};
}

going_on! {
    RootList as SerializeSeq by List { serialize_element<T>(value: &T) }
    RootList as SerializeTuple by List { serialize_element<T>(value: &T) }
    RootList as SerializeTupleStruct by List { serialize_field<T>(value: &T) }
    RootList as SerializeTupleVariant by List { serialize_field<T>(value: &T) }
    RootFields as SerializeMap by Fields { serialize_key<T>(key: &T) serialize_value<T>(value: &T) }
    RootFields as SerializeStruct by Fields {
        serialize_field<T>(key: &'static str, value: &T) skip_field(key: &'static str)
    }
    RootFields as SerializeStructVariant by Fields {
        serialize_field<T>(key: &'static str, value: &T) skip_field(key: &'static str)
    }
}

impl<W> fmt::Debug for Serializer<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Serializer").field("options", &self.options).finish_non_exhaustive()
    }
}

impl<W> fmt::Debug for RootList<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serializer.fmt(f)
    }
}

impl<W> fmt::Debug for RootFields<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serializer.fmt(f)
    }
}
