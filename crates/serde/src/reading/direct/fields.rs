//! An element as a struct. Its members are offered in the order in which they come.

use std::borrow::Cow;

use quick_sax::Name;
use quick_sax::syntax::is_blank;
use serde::de::value::BorrowedStrDeserializer;
use serde::de::{DeserializeSeed, MapAccess, Visitor};

use super::Reader;
use super::element::{Element, as_text};
use super::queue::{Attribute, Item, Tag};
use crate::fault::Fault;
use crate::names::{TEXT, VALUE, split_wrapper};
use crate::reading::matching::{find_field, is_no_data};
use crate::reading::{Role, Scalar};
use crate::table::{Kind, Text};

/// One bit for each field, so a struct with more than this needs a table.
type Seen = u128;

#[inline]
pub(super) fn visit<'de, V: Visitor<'de>>(
    reader: &mut Reader<'de>,
    names: &'static [&'static str],
    visitor: V,
) -> Result<V::Value, Fault> {
    if reader.depth > reader.max_depth || names.len() > Seen::BITS as usize {
        return Err(reader.gave_up.now());
    }
    let mut fields = Fields { reader, names, seen: 0, has_ended: false, offered: Offer::Nothing };
    let value = visitor.visit_map(&mut fields);
    // An error might have taught a table's reader something, even if it is swallowed further up.
    if value.is_err() || !fields.has_ended {
        fields.reader.gave_up.set();
    }
    value
}

/// What the latest key stood for.
enum Offer<'de> {
    Nothing,
    Text(Cow<'de, str>),
    Element(Tag<'de>, Role),
    /// An element that no field names.
    Unknown(Tag<'de>),
}

enum Key<'de> {
    Field(&'static str),
    /// No field has the name of this element, or `$text`.
    Own(&'de str),
    /// No field has the name of an attribute, whose key is in the reader.
    OfAttribute,
}

struct Fields<'r, 'de> {
    reader: &'r mut Reader<'de>,
    names: &'static [&'static str],
    seen: Seen,
    has_ended: bool,
    /// Until its value is asked for.
    offered: Offer<'de>,
}

impl<'de> Fields<'_, 'de> {
    /// Takes the next member, and offers its value.
    fn next_member(&mut self) -> Result<Option<Key<'de>>, Fault> {
        if matches!(self.offered, Offer::Element(..) | Offer::Unknown(_)) {
            return Err(self.reader.gave_up.now());
        }
        while !self.has_ended {
            let key = match self.reader.take()? {
                Item::Attribute(attribute) => self.offer_attribute(attribute)?,
                Item::Start(tag) => Some(self.offer_element(tag)?),
                Item::End(text) => {
                    self.has_ended = true;
                    self.check_for_paths()?;
                    self.offer_text(text)?
                }
                Item::MixedText => return Err(self.reader.gave_up.now()),
            };
            if key.is_some() {
                return Ok(key);
            }
        }
        Ok(None)
    }

    /// Only a table can reach through a wrapper. A field that has a path matches no name here.
    #[inline]
    fn check_for_paths(&self) -> Result<(), Fault> {
        if self.seen.count_ones() as usize == self.names.len() {
            return Ok(());
        }
        for (index, name) in self.names.iter().enumerate() {
            if self.seen & (1 << index) == 0 && split_wrapper(name).is_some() {
                return Err(self.reader.gave_up.now());
            }
        }
        Ok(())
    }

    /// A table would have given a second member of one field to the first one's list, or turned one of
    /// them away for its namespace.
    #[inline]
    fn field(&mut self, index: usize) -> Result<Key<'de>, Fault> {
        let bit = 1 << index;
        if self.seen & bit != 0 {
            return Err(self.reader.gave_up.now());
        }
        self.seen |= bit;
        Ok(Key::Field(self.names[index]))
    }

    #[inline]
    fn position(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|&field| field == name)
    }

    #[inline]
    fn offer_attribute(&mut self, attribute: Attribute<'de>) -> Result<Option<Key<'de>>, Fault> {
        let Attribute { qname, local_at, namespace, value } = attribute;
        let name = self.reader.batch.name(&qname, local_at, namespace);
        let key = match find_field(self.names, "@", &name) {
            Some((index, _)) => self.field(index)?,
            None => {
                let declares = Name::new(name.qname).declared_prefix().is_some();
                if is_no_data(if declares { Kind::Declaration } else { Kind::Attribute }, &name) {
                    return Ok(None);
                }
                self.reader.key.clear();
                self.reader.key.extend(["@", name.local]);
                Key::OfAttribute
            }
        };
        self.offered = Offer::Text(value);
        Ok(Some(key))
    }

    #[inline]
    fn offer_element(&mut self, tag: Tag<'de>) -> Result<Key<'de>, Fault> {
        let (key, role) = match find_field(self.names, "", &self.reader.name_of(tag)) {
            Some((index, _)) => (self.field(index)?, Role::Field),
            None => match self.position(VALUE) {
                Some(index) => (self.field(index)?, Role::Value),
                None => {
                    self.offered = Offer::Unknown(tag);
                    return Ok(Key::Own(tag.local_name()));
                }
            },
        };
        self.offered = Offer::Element(tag, role);
        Ok(key)
    }

    #[inline]
    fn offer_text(&mut self, text: Cow<'de, str>) -> Result<Option<Key<'de>>, Fault> {
        if text.is_empty() {
            return Ok(None);
        }
        let key = match self.position(TEXT) {
            Some(_) => Key::Field(TEXT),
            None if self.position(VALUE).is_some() => return Err(self.reader.gave_up.now()),
            // In a leaf, only a field wants white space.
            None if is_blank(&text) => return Ok(None),
            None => Key::Own(TEXT),
        };
        self.offered = Offer::Text(text);
        Ok(Some(key))
    }
}

impl<'de> MapAccess<'de> for Fields<'_, 'de> {
    type Error = Fault;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Fault> {
        let text = match self.next_member()? {
            None => return Ok(None),
            Some(Key::Field(name)) => {
                return seed.deserialize(BorrowedStrDeserializer::new(name)).map(Some);
            }
            Some(Key::Own(name)) => Text::Lent(name),
            Some(Key::OfAttribute) => Text::Other(Cow::Borrowed(&self.reader.key)),
        };
        seed.deserialize(Scalar::new(text)).map(Some)
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Fault> {
        match std::mem::replace(&mut self.offered, Offer::Nothing) {
            Offer::Element(tag, role) => Element::read(self.reader, tag, role, self.names, seed),
            Offer::Unknown(tag) => Element::read(self.reader, tag, Role::Field, &[], seed),
            Offer::Text(text) => {
                let gave_up = &self.reader.gave_up;
                seed.deserialize(Scalar::of_events(as_text(text), gave_up))
                    .inspect_err(|_| gave_up.set())
            }
            Offer::Nothing => Err(self.reader.gave_up.now()),
        }
    }
}
