//! Text as a string, a number, a variant or a list of words.

use std::str::FromStr;

use quick_sax::syntax::{is_blank, is_qualified_name, is_space, split_name};
use serde::de::value::BorrowedStrDeserializer;
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error, SeqAccess, VariantAccess, Visitor,
};

use super::direct::GaveUp;
use super::hints::Lesson;
use super::{Pass, RefusedBlanks, known_types};
use crate::fault::{Fault, Problem, Wrappers};
use crate::names::{QNAME, TEXT, local_part, split_namespace};
use crate::table::Text;

/// Where a text comes from, for the few types that need more than the text.
#[derive(Clone, Copy)]
enum Origin<'t, 'de> {
    /// It is a key, or comes from serde's buffer.
    Unknown,
    Row(&'t Pass<'t, 'de>, usize),
    /// It comes straight from the parser. Such a type sets this, and is then read from a table.
    Events(&'t GaveUp),
}

pub(super) struct Scalar<'t, 'de> {
    text: Text<'t, 'de>,
    is_word: bool,
    origin: Origin<'t, 'de>,
    refused_blanks: Option<&'t RefusedBlanks>,
    wrappers: Wrappers,
}

impl<'t, 'de> Scalar<'t, 'de> {
    #[inline]
    pub(super) fn new(text: Text<'t, 'de>) -> Self {
        Scalar {
            text,
            is_word: false,
            origin: Origin::Unknown,
            refused_blanks: None,
            wrappers: Wrappers::default(),
        }
    }

    #[inline]
    pub(super) fn at(self, pass: &'t Pass<'t, 'de>, row: usize) -> Self {
        Scalar { origin: Origin::Row(pass, row), ..self }
    }

    #[inline]
    pub(super) fn of_events(text: Text<'t, 'de>, gave_up: &'t GaveUp) -> Self {
        Scalar { origin: Origin::Events(gave_up), ..Scalar::new(text) }
    }

    /// With these blank texts, an `Option` is `None`.
    #[inline]
    pub(super) fn refusing(self, refused_blanks: Option<&'t RefusedBlanks>) -> Self {
        Scalar { refused_blanks, ..self }
    }

    /// A string takes the text as it is. But a type such as a decimal, which parses it, may refuse the
    /// white space in `<a> 10.10 </a>`, and then gets it without.
    #[inline]
    pub(super) fn visit_text<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let is_space_byte = |byte: &u8| is_space(char::from(*byte));
        let bytes = self.text.as_bytes();
        let is_padded =
            bytes.first().is_some_and(is_space_byte) || bytes.last().is_some_and(is_space_byte);
        let pass = match self.origin {
            Origin::Row(pass, _) if is_padded && !is_blank(&self.text) => pass,
            Origin::Events(gave_up) if is_padded => {
                return self.text.visit(visitor).inspect_err(|_| gave_up.set());
            }
            _ => return self.text.visit(visitor),
        };
        let id = typeid::of::<V>();
        if pass.hints.wants_trimmed(id) || pass.knows_as_parsed::<V::Value>() {
            return self.text.part(str::trim_ascii).visit(visitor);
        }
        self.text.visit(visitor).inspect_err(|_| pass.learn(Lesson::WantsTrimmed(id)))
    }

    /// The variant that the text names. A qualified name such as `env:Sender` names the variant
    /// `{uri}Sender` if its prefix has that namespace here.
    pub(super) fn named_variant(&self, variants: &[&'static str]) -> Option<&'static str> {
        let named = |name: &str| {
            variants.iter().copied().find(|&variant| variant == name && variant != TEXT)
        };
        let by_namespace = || {
            let (pass, row) = match self.origin {
                Origin::Row(pass, row) => (pass, row),
                Origin::Events(gave_up)
                    if variants.iter().any(|variant| variant.starts_with('{')) =>
                {
                    gave_up.set();
                    return None;
                }
                Origin::Events(_) | Origin::Unknown => return None,
            };
            let (prefix, local) = split_name(self.trimmed());
            variants.iter().copied().find(|variant| {
                let (Some(uri), qname) = split_namespace(variant) else { return false };
                local_part(qname) == local
                    && pass.namespace_at(row, prefix).unwrap_or_default() == uri
            })
        };
        named(&self.text).or_else(|| named(self.trimmed())).or_else(by_namespace)
    }

    /// The text `p:name` as `{uri}p:name`.
    fn with_namespace(&self, pass: &Pass<'_, '_>, row: usize) -> Result<String, Fault> {
        /// The input has a namespace only once, so what is beyond a usual length counts as growth.
        const USUAL_LEN: usize = 256;
        let qname = self.trimmed();
        if !is_qualified_name(qname) {
            return Err(Fault::expected("a qualified name", &self.text));
        }
        let (prefix, _) = split_name(qname);
        let uri = pass.namespace_at(row, prefix).unwrap_or_default();
        if prefix.is_some() && uri.is_empty() {
            return Err(Fault::expected("a name whose prefix is declared", &self.text));
        }
        let added = uri.len().saturating_sub(USUAL_LEN);
        pass.table.charge(&pass.growth, row..row, added).map_err(Fault::of)?;
        Ok(format!("{{{uri}}}{qname}"))
    }

    #[inline]
    fn trimmed(&self) -> &str {
        // ASCII also counts the form feed as white space, which only a reference can bring in.
        self.text.trim_ascii()
    }

    #[inline]
    fn parse<T: FromStr>(&self, what: &str) -> Result<T, Fault> {
        self.trimmed().parse().map_err(|_| Fault::expected(what, &self.text))
    }
}

macro_rules! numbers {
    ($($method:ident $visit:ident $kind:ty,)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
            visitor.$visit(self.parse::<$kind>(stringify!($kind))?)
        }
    )*};
}

impl<'de> Deserializer<'de> for Scalar<'_, 'de> {
    type Error = Fault;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.visit_text(visitor)
    }

    serde::forward_to_deserialize_any!(str string bytes byte_buf map struct);
    tuples_are_lists_and_units_anything!();

    numbers! {
        deserialize_i8 visit_i8 i8, deserialize_i16 visit_i16 i16, deserialize_i32 visit_i32 i32,
        deserialize_i64 visit_i64 i64, deserialize_i128 visit_i128 i128,
        deserialize_u8 visit_u8 u8, deserialize_u16 visit_u16 u16, deserialize_u32 visit_u32 u32,
        deserialize_u64 visit_u64 u64, deserialize_u128 visit_u128 u128,
        deserialize_f32 visit_f32 f32, deserialize_f64 visit_f64 f64,
    }

    /// The tag of an enum with `#[serde(tag = "@xsi:type")]` comes this way. Such an enum tells its
    /// variants only by refusing a text, so a second pass finds one by its namespace.
    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let Origin::Row(pass, _) = self.origin else { return self.visit_text(visitor) };
        let id = typeid::of::<V>();
        if let Some(variants) = pass.hints.variants_of(id) {
            return match self.named_variant(variants) {
                Some(variant) => visitor.visit_borrowed_str(variant),
                None => self.visit_text(visitor),
            };
        }
        self.visit_text(visitor).inspect_err(|fault| {
            if let Problem::UnknownVariant(variants) = fault.problem()
                && variants.iter().any(|variant| variant.starts_with('{'))
            {
                pass.learn(Lesson::Variants(id, variants));
            }
        })
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.trimmed() {
            "true" | "1" => visitor.visit_bool(true),
            "false" | "0" => visitor.visit_bool(false),
            _ => Err(Fault::expected("true, false, 1 or 0", &self.text)),
        }
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_char(self.text.parse().or_else(|_| self.parse("one character"))?)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let wrappers = self.wrappers.and_one_more()?;
        if !is_blank(&self.text) {
            return visitor.visit_some(Scalar { wrappers, ..self });
        }
        let is_only_pass = matches!(self.origin, Origin::Row(pass, _) if pass.is_only_one);
        if self.refused_blanks.is_some_and(|blanks| blanks.has(&self.text))
            || is_only_pass && known_types::is_option_of_parsed::<V::Value>()
        {
            return visitor.visit_none();
        }
        let blank = self.text.to_string();
        visitor
            .visit_some(Scalar { wrappers, ..self })
            .map_err(|fault| fault.in_blank_option(&blank))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        match self.origin {
            Origin::Row(pass, row) if name == QNAME => {
                return visitor.visit_string(self.with_namespace(pass, row)?);
            }
            Origin::Events(gave_up) if name == QNAME => return Err(gave_up.now()),
            _ => {}
        }
        visitor.visit_newtype_struct(Scalar { wrappers: self.wrappers.and_one_more()?, ..self })
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if self.is_word {
            return Err(Fault::expected("a list, which one word of a list cannot be", &self.text));
        }
        let mut words = WordAccess { text: &self.text, origin: self.origin, used: 0 };
        let list = visitor.visit_seq(&mut words)?;
        match self.text[words.used..].trim_ascii() {
            "" => Ok(list),
            rest => Err(Fault::expected("no further word", rest)),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let variant = self.named_variant(variants).or(variants.contains(&TEXT).then_some(TEXT));
        visitor.visit_enum(TextVariant::new(variant, self)?)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_unit()
    }
}

/// XML Schema's list.
struct WordAccess<'a, 'de> {
    text: &'a Text<'a, 'de>,
    origin: Origin<'a, 'de>,
    used: usize,
}

impl<'de> SeqAccess<'de> for WordAccess<'_, 'de> {
    type Error = Fault;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Fault> {
        let rest = self.text[self.used..].trim_start_matches(is_space);
        let start = self.text.len() - rest.len();
        let len = rest.find(is_space).unwrap_or(rest.len());
        self.used = start + len;
        let word = Scalar {
            is_word: true,
            origin: self.origin,
            ..Scalar::new(self.text.part(|text| &text[start..start + len]))
        };
        (len > 0).then(|| seed.deserialize(word)).transpose()
    }
}

/// A unit variant that a text names, or the variant `$text` that holds it.
pub(super) struct TextVariant<'t, 'de> {
    /// Without one, the text goes to `#[serde(other)]` or into the error.
    variant: Option<&'static str>,
    scalar: Scalar<'t, 'de>,
}

impl<'t, 'de> TextVariant<'t, 'de> {
    pub(super) fn new(
        variant: Option<&'static str>,
        scalar: Scalar<'t, 'de>,
    ) -> Result<Self, Fault> {
        Ok(TextVariant {
            variant,
            scalar: Scalar { wrappers: scalar.wrappers.and_one_more()?, ..scalar },
        })
    }

    fn content(self) -> Result<Scalar<'t, 'de>, Fault> {
        match self.variant {
            Some(TEXT) => Ok(self.scalar),
            _ => Err(Fault::expected(
                "an element for a variant that holds a value",
                &self.scalar.text,
            )),
        }
    }
}

impl<'de> EnumAccess<'de> for TextVariant<'_, 'de> {
    type Error = Fault;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self), Fault> {
        let variant = match self.variant {
            Some(name) => seed.deserialize(BorrowedStrDeserializer::new(name)),
            None => seed.deserialize(Scalar::new(self.scalar.text.part(str::trim_ascii))),
        };
        Ok((variant?, self))
    }
}

impl<'de> VariantAccess<'de> for TextVariant<'_, 'de> {
    type Error = Fault;

    fn unit_variant(self) -> Result<(), Fault> {
        Ok(())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Fault> {
        seed.deserialize(self.content()?)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Fault> {
        self.content()?.deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        Err(Fault::invalid_type(serde::de::Unexpected::Str(&self.scalar.text), &visitor))
    }
}
