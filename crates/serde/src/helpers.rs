//! Types and `with` modules for what the mapping alone cannot say.

use std::fmt;
use std::marker::PhantomData;

use quick_sax::error::Quoted;
use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

use crate::names::{MARKUP, TEXT};
use crate::reading::read_lone_text;

/// The content of an element as XML, with its tags.
///
/// It is as the input spells it, unless that relies on a prefix or an entity from outside, or the
/// input is a tree or a pull reader. Writing checks that it is well-formed. As `$value`, it is all
/// the content of the struct's own element. Where only text can be had, as in an attribute, under
/// `flatten` or from another format, it is that text, escaped.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Post {
///     body: quick_serde::Markup,
/// }
///
/// let post: Post = quick_serde::from_str("<post><body>So <b>bold</b> &amp; brave</body></post>")?;
/// assert_eq!(post.body.0, "So <b>bold</b> &amp; brave");
/// # Ok::<(), quick_serde::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Markup(pub String);

impl Serialize for Markup {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(MARKUP, &self.0)
    }
}

impl<'de> Deserialize<'de> for Markup {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Inner;

        impl<'de> Visitor<'de> for Inner {
            type Value = String;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("markup")
            }

            fn visit_newtype_struct<D: Deserializer<'de>>(
                self,
                inner: D,
            ) -> Result<String, D::Error> {
                let text = String::deserialize(inner)?;
                Ok(text
                    .replace('&', "&amp;")
                    .replace('<', "&lt;")
                    .replace('>', "&gt;")
                    .replace('\r', "&#13;"))
            }

            /// Our own reader answers so, with the XML under a key that no document can have.
            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<String, A::Error> {
                match map.next_key::<String>()? {
                    Some(key) if key == MARKUP => map.next_value(),
                    _ => Err(de::Error::invalid_type(de::Unexpected::Map, &self)),
                }
            }
        }

        deserializer.deserialize_newtype_struct(MARKUP, Inner).map(Markup)
    }
}

/// Takes a string, or the `$text` of an element with attributes. `xsi:nil` has none.
struct AnyText;

impl<'de> Visitor<'de> for AnyText {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("text")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<String, E> {
        Ok(text.to_owned())
    }

    fn visit_unit<E: de::Error>(self) -> Result<String, E> {
        Ok(String::new())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<String, A::Error> {
        let mut text = String::new();
        while let Some(key) = members.next_key::<String>()? {
            match &*key {
                TEXT => text = members.next_value()?,
                _ if key.starts_with('@') => _ = members.next_value::<IgnoredAny>()?,
                _ => {
                    return Err(de::Error::custom(format_args!(
                        "expected only text, found the element {}",
                        Quoted(&key)
                    )));
                }
            }
        }
        Ok(text)
    }
}

/// Reads a text that has come through serde's buffer as the type that it is for.
fn read_text<'de, T: Deserialize<'de>, E: de::Error>(text: &str) -> Result<T, E> {
    let refusal = match read_lone_text(text) {
        Ok(value) => return Ok(value),
        Err(refusal) => refusal,
    };
    // A leaf may also be a struct that has only text, or nothing.
    let members = (!text.is_empty()).then_some((TEXT, text)).into_iter();
    // This is a bad value and no wrong type, so the error will not recommend these modules.
    T::deserialize(de::value::MapDeserializer::<_, E>::new(members)).map_err(|_| {
        let wanted = refusal
            .wanted()
            .map_or_else(|| format!("a value of its type ({refusal})"), String::from);
        E::invalid_value(de::Unexpected::Str(text), &&*wanted)
    })
}

/// For a number, a bool or an `Option` of one under `flatten`, `tag` or `untagged`.
///
/// serde copies such fields to a buffer before it knows their types. They go there as text, since a
/// guess would turn the string `01234` into a number.
///
/// ```
/// #[derive(serde::Deserialize)]
/// #[serde(tag = "@kind")]
/// enum Shape {
///     Circle {
///         #[serde(with = "quick_serde::typed")]
///         radius: u32,
///     },
/// }
///
/// let Shape::Circle { radius } = quick_serde::from_str("<s kind='Circle'><radius>4</radius></s>")?;
/// assert_eq!(radius, 4);
/// # Ok::<(), quick_serde::Error>(())
/// ```
pub mod typed {
    use super::*;

    /// Writes the value as it would be written anyway.
    pub fn serialize<T: Serialize, S: Serializer>(
        value: &T,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        value.serialize(serializer)
    }

    /// Reads the value from text. An `Option` that may be absent also needs `#[serde(default)]`.
    pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        read_text(&deserializer.deserialize_any(AnyText)?)
    }
}

/// For a `Vec` of elements under `flatten`, `tag` or `untagged`, with `#[serde(default)]`.
///
/// serde's buffer cannot know that one element alone is a list, nor that its items are numbers.
pub mod list {
    use super::*;

    /// Writes the items as they would be written anyway.
    pub fn serialize<T: Serialize, S: Serializer>(
        items: &[T],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        items.serialize(serializer)
    }

    /// Reads any number of elements.
    pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Vec<T>, D::Error> {
        deserializer.deserialize_any(Items(PhantomData))
    }

    struct Items<T>(PhantomData<T>);

    /// One element, which is read as a list of itself.
    struct Item<T>(Vec<T>);

    impl<'de, T: Deserialize<'de>> Deserialize<'de> for Item<T> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserialize(deserializer).map(Item)
        }
    }

    impl<'de, T: Deserialize<'de>> Visitor<'de> for Items<T> {
        type Value = Vec<T>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("elements")
        }

        fn visit_str<E: de::Error>(self, text: &str) -> Result<Vec<T>, E> {
            read_text(text).map(|item| vec![item])
        }

        fn visit_unit<E: de::Error>(self) -> Result<Vec<T>, E> {
            T::deserialize(de::value::UnitDeserializer::new()).map(|item| vec![item])
        }

        fn visit_map<A: MapAccess<'de>>(self, members: A) -> Result<Vec<T>, A::Error> {
            T::deserialize(de::value::MapAccessDeserializer::new(members)).map(|item| vec![item])
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Vec<T>, A::Error> {
            let mut items = Vec::new();
            while let Some(Item(item)) = elements.next_element()? {
                items.extend(item);
            }
            Ok(items)
        }
    }
}

/// For a field whose value is the text of its element, whatever its type: a list is then its words.
pub mod text_content {
    use serde::ser::SerializeStruct;

    use super::*;

    /// Writes the value as the text of one element.
    pub fn serialize<T: Serialize, S: Serializer>(
        value: &T,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let mut element = serializer.serialize_struct("Field", 1)?;
        element.serialize_field(TEXT, value)?;
        element.end()
    }

    /// Reads the value from the text of one element.
    pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        typed::deserialize(deserializer)
    }
}
