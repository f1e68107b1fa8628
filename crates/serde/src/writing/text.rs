//! A value as text: in an attribute, as `$text`, or as a word of a list.

use std::fmt::{Display, Write};

use quick_sax::error::Quoted;
use quick_sax::syntax::{is_blank, is_space};
use serde::ser::{
    Impossible, Serialize, SerializeSeq, SerializeTuple, SerializeTupleStruct, Serializer,
};

use super::Wrote;
use super::buffer::Buffer;
use crate::fault::{Fault, Wrappers};
use crate::names::{MARKUP, QNAME, TEXT, split_namespace};

/// The texts that an `Option` would not see when they are read back.
#[derive(Clone, Copy)]
enum Unseen {
    /// An attribute is there even if it is empty.
    Nothing,
    /// In content, empty text cannot be told from none.
    Empty,
    /// A struct with `flatten` does not say that it has a `$text`, so it is offered no white space.
    Blank,
}

impl Unseen {
    fn includes(self, text: &str) -> bool {
        match self {
            Unseen::Nothing => false,
            Unseen::Empty => text.is_empty(),
            Unseen::Blank => is_blank(text),
        }
    }
}

/// Only `None` comes to [`Wrote::Nothing`]. Whether empty text is something is for its place to say.
pub(super) struct TextOut<'a> {
    out: &'a mut Buffer,
    is_word: bool,
    unseen: Unseen,
    /// A key is a name, which keeps its `{uri}` until it is written.
    is_key: bool,
    wrappers: Wrappers,
}

impl<'a> TextOut<'a> {
    #[inline]
    pub(super) fn new(out: &'a mut Buffer) -> Self {
        TextOut {
            out,
            is_word: false,
            unseen: Unseen::Nothing,
            is_key: false,
            wrappers: Wrappers::default(),
        }
    }

    pub(super) fn for_content(out: &'a mut Buffer) -> Self {
        TextOut { unseen: Unseen::Empty, ..Self::new(out) }
    }

    pub(super) fn for_flattened_content(out: &'a mut Buffer) -> Self {
        TextOut { unseen: Unseen::Blank, ..Self::new(out) }
    }

    pub(super) fn for_key(out: &'a mut Buffer) -> Self {
        TextOut { is_key: true, ..Self::new(out) }
    }

    fn wrapped(self) -> Result<Self, Fault> {
        Ok(TextOut { wrappers: self.wrappers.and_one_more()?, ..self })
    }

    fn display(self, value: impl Display) -> Result<Wrote, Fault> {
        write!(self.out, "{value}").map(|()| Wrote::Something).map_err(Fault::other)
    }

    /// Writes a name that is given as `{uri}p:name`.
    pub(super) fn qualified<T: Serialize + ?Sized>(self, name: &T) -> Result<Wrote, Fault> {
        let start = self.out.len();
        name.serialize(TextOut::new(self.out))?;
        if !self.is_key {
            self.out.make_qualified(start)?;
        }
        Ok(Wrote::Something)
    }

    /// XML Schema spells infinity in capitals.
    fn float(self, value: impl Display + Into<f64> + Copy) -> Result<Wrote, Fault> {
        match value.into() {
            f64::INFINITY => self.serialize_str("INF"),
            f64::NEG_INFINITY => self.serialize_str("-INF"),
            _ => self.display(value),
        }
    }
}

fn no_text<T>(what: &str) -> Result<T, Fault> {
    Err(Fault::other(format_args!(
        "{what} cannot be written as text, in an attribute or in a list of words"
    )))
}

macro_rules! displayed {
    ($($method:ident $kind:ty,)*) => {$(
        fn $method(self, value: $kind) -> Result<Wrote, Fault> {
            self.display(value)
        }
    )*};
}

impl<'a> Serializer for TextOut<'a> {
    type Ok = Wrote;
    type Error = Fault;
    type SerializeSeq = Words<'a>;
    type SerializeTuple = Words<'a>;
    type SerializeTupleStruct = Words<'a>;
    type SerializeTupleVariant = Impossible<Wrote, Fault>;
    type SerializeMap = Impossible<Wrote, Fault>;
    type SerializeStruct = Impossible<Wrote, Fault>;
    type SerializeStructVariant = Impossible<Wrote, Fault>;

    displayed! {
        serialize_bool bool, serialize_char char,
        serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_i128 i128,
        serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64, serialize_u128 u128,
    }

    fn serialize_f32(self, value: f32) -> Result<Wrote, Fault> {
        self.float(value)
    }

    fn serialize_f64(self, value: f64) -> Result<Wrote, Fault> {
        self.float(value)
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<Wrote, Fault> {
        self.out.push_str(value);
        Ok(Wrote::Something)
    }

    fn serialize_bytes(self, _: &[u8]) -> Result<Wrote, Fault> {
        Err(Fault::other("XML cannot hold bytes; encode them as text, such as base64"))
    }

    #[inline]
    fn serialize_none(self) -> Result<Wrote, Fault> {
        Ok(Wrote::Nothing)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Wrote, Fault> {
        let TextOut { out, is_word, unseen, is_key, wrappers } = self.wrapped()?;
        let start = out.len();
        let wrote = value.serialize(TextOut { out, is_word, unseen, is_key, wrappers })?;
        if unseen.includes(&out[start..]) { Wrote::Nothing } else { wrote }.inside_some()
    }

    fn serialize_unit(self) -> Result<Wrote, Fault> {
        Ok(Wrote::Something)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<Wrote, Fault> {
        Ok(Wrote::Something)
    }

    fn serialize_unit_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<Wrote, Fault> {
        match split_namespace(variant) {
            (Some(_), qname) if quick_sax::syntax::is_qualified_name(qname) => {
                self.qualified(variant)
            }
            _ => self.serialize_str(if variant == TEXT { "" } else { variant }),
        }
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<Wrote, Fault> {
        match name {
            MARKUP => no_text("markup"),
            QNAME => self.qualified(value),
            _ => value.serialize(self.wrapped()?),
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: &T,
    ) -> Result<Wrote, Fault> {
        no_text("a variant that holds a value")
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Words<'a>, Fault> {
        if self.is_word {
            no_text("a list of lists")
        } else {
            Ok(Words { start: self.out.len(), out: self.out })
        }
    }

    fn serialize_tuple(self, _: usize) -> Result<Words<'a>, Fault> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Words<'a>, Fault> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: usize,
    ) -> Result<Self::SerializeTupleVariant, Fault> {
        no_text("a variant that holds values")
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self::SerializeMap, Fault> {
        no_text("a map")
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Self::SerializeStruct, Fault> {
        no_text("a struct")
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: usize,
    ) -> Result<Self::SerializeStructVariant, Fault> {
        no_text("a variant that holds fields")
    }
}

/// Adds a word to the list that begins at `start`.
pub(super) fn add_word<T: Serialize + ?Sized>(
    out: &mut Buffer,
    start: usize,
    value: &T,
) -> Result<(), Fault> {
    if out.len() > start {
        out.push(' ');
    }
    let word_start = out.len();
    value.serialize(TextOut { is_word: true, ..TextOut::new(out) })?;
    match &out[word_start..] {
        word if word.is_empty() || word.contains(is_space) => Err(Fault::other(format_args!(
            "{} would not read back as one word of a list",
            Quoted(word)
        ))),
        _ => Ok(()),
    }
}

/// XML Schema's list.
pub(super) struct Words<'a> {
    out: &'a mut Buffer,
    start: usize,
}

macro_rules! words {
    ($($kind:ident $method:ident,)*) => {$(
        impl $kind for Words<'_> {
            type Ok = Wrote;
            type Error = Fault;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Fault> {
                add_word(self.out, self.start, value)
            }

            fn end(self) -> Result<Wrote, Fault> {
                Ok(Wrote::Something)
            }
        }
    )*};
}

words! {
    SerializeSeq serialize_element, SerializeTuple serialize_element, SerializeTupleStruct serialize_field,
}
