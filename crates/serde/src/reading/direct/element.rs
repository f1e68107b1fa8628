//! An element whose start tag has just been taken, as any type.

use std::borrow::Cow;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{DeserializeSeed, Deserializer, EnumAccess, SeqAccess, VariantAccess, Visitor};

use super::queue::{Item, Tag};
use super::{Reader, fields};
use crate::fault::{Fault, Wrappers};
use crate::names::{BY_TYPE, MARKUP, QNAME};
use crate::reading::matching::find_field;
use crate::reading::{Role, Scalar};
use crate::table::Text;

pub(super) struct Element<'r, 'de> {
    reader: &'r mut Reader<'de>,
    tag: Tag<'de>,
    role: Role,
    /// The names of the struct around it, which say where the list of `$value` ends. There are
    /// none unless it is for one of them.
    fields: &'static [&'static str],
    wrappers: Wrappers,
}

#[inline]
pub(super) fn as_text(text: Cow<'_, str>) -> Text<'static, '_> {
    match text {
        Cow::Borrowed(lent) => Text::Lent(lent),
        Cow::Owned(copy) => Text::Other(Cow::Owned(copy)),
    }
}

impl<'r, 'de> Element<'r, 'de> {
    /// Reads the element, or a list that begins with it. That must end where an element does.
    #[inline]
    pub(super) fn read<S: DeserializeSeed<'de>>(
        reader: &'r mut Reader<'de>,
        tag: Tag<'de>,
        role: Role,
        fields: &'static [&'static str],
        seed: S,
    ) -> Result<S::Value, Fault> {
        let outside = reader.depth - 1;
        let value =
            seed.deserialize(Element { reader, tag, role, fields, wrappers: Wrappers::default() });
        if value.is_err() || reader.depth != outside {
            reader.gave_up.set();
        }
        value
    }

    #[inline]
    fn wrapped(self, role: Role) -> Result<Self, Fault> {
        Ok(Element { role, wrappers: self.wrappers.and_one_more()?, ..self })
    }

    /// Takes all of an element that holds only text.
    #[inline]
    fn scalar(self) -> Result<Scalar<'r, 'de>, Fault> {
        let text = self.reader.take_text()?;
        Ok(Scalar::of_events(as_text(text), &self.reader.gave_up))
    }

    fn give_up<T>(self) -> Result<T, Fault> {
        Err(self.reader.gave_up.now())
    }
}

impl<'de> Reader<'de> {
    fn take_text(&mut self) -> Result<Cow<'de, str>, Fault> {
        loop {
            match self.take()? {
                Item::End(text) => return Ok(text),
                Item::Attribute(_) => {}
                Item::Start(_) | Item::MixedText => return Err(self.gave_up.now()),
            }
        }
    }
}

impl<'de> Deserializer<'de> for Element<'_, 'de> {
    type Error = Fault;

    forward_single_values!(|this| this.scalar()?);

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Fault> {
        self.give_up()
    }

    fn deserialize_map<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Fault> {
        self.give_up()
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let role = self.role;
        visitor.visit_some(self.wrapped(role)?)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        if matches!(name, MARKUP | QNAME) {
            return self.give_up();
        }
        let role = self.role;
        visitor.visit_newtype_struct(self.wrapped(role)?)
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.role.of_items() {
            // The root, and an element that no field names, are no list that could go on.
            Some(_) if self.fields.is_empty() => self.give_up(),
            Some(role) => {
                let Element { reader, tag, fields, .. } = self;
                visitor.visit_seq(Items { reader, first: tag, role, fields, has_begun: false })
            }
            None => self.scalar()?.deserialize_seq(visitor),
        }
    }

    tuples_are_lists!();

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        fields::visit(self.reader, names, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        if name == BY_TYPE {
            return self.give_up();
        }
        let found = find_field(names, "", &self.reader.name_of(self.tag));
        let variant = found.map(|(index, _)| names[index]);
        match (self.role, variant) {
            (Role::Value | Role::ValueItem, _) | (Role::Root, Some(_)) => {
                visitor.visit_enum(Variant { name: variant, element: self })
            }
            (Role::Field | Role::Inner, _) | (Role::FieldItem, None) => {
                self.scalar()?.deserialize_enum("", names, visitor)
            }
            // What the element holds decides whether its name is the variant.
            _ => self.give_up(),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.reader.skip_element()?;
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.deserialize_unit(visitor)
    }
}

/// The elements that stand together for one field. If another turns up later, the struct gives up.
struct Items<'r, 'de> {
    reader: &'r mut Reader<'de>,
    first: Tag<'de>,
    role: Role,
    fields: &'static [&'static str],
    has_begun: bool,
}

impl<'de> Items<'_, 'de> {
    fn next_tag(&mut self) -> Result<Option<Tag<'de>>, Fault> {
        if !std::mem::replace(&mut self.has_begun, true) {
            return Ok(Some(self.first));
        }
        let &Item::Start(tag) = self.reader.peek()? else { return Ok(None) };
        let is_namesake = tag.qname == self.first.qname && tag.namespace == self.first.namespace;
        let is_for_value = || {
            self.role == Role::ValueItem
                && find_field(self.fields, "", &self.reader.name_of(tag)).is_none()
        };
        if is_namesake || is_for_value() { self.reader.next_tag().map(Some) } else { Ok(None) }
    }
}

impl<'de> SeqAccess<'de> for Items<'_, 'de> {
    type Error = Fault;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Fault> {
        let Some(tag) = self.next_tag()? else { return Ok(None) };
        Element::read(self.reader, tag, self.role, &[], seed).map(Some)
    }
}

/// The variant that an element's name chooses, and that holds that element.
struct Variant<'r, 'de> {
    /// Without one, the name goes to `#[serde(other)]`.
    name: Option<&'static str>,
    element: Element<'r, 'de>,
}

impl<'de> EnumAccess<'de> for Variant<'_, 'de> {
    type Error = Fault;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self), Fault> {
        let variant = match self.name {
            Some(name) => seed.deserialize(BorrowedStrDeserializer::new(name)),
            None => seed.deserialize(Scalar::new(Text::Lent(self.element.tag.local_name()))),
        };
        Ok((variant?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, 'de> {
    type Error = Fault;

    fn unit_variant(self) -> Result<(), Fault> {
        self.element.reader.skip_element()
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Fault> {
        seed.deserialize(self.element.wrapped(Role::Inner)?)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value, Fault> {
        self.element.give_up()
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        fields::visit(self.element.reader, names, visitor)
    }
}
