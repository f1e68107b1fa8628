//! An element as an enum.

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{DeserializeSeed, Deserializer, EnumAccess, VariantAccess, Visitor};

use super::content::{Content, Role};
use super::members::{Members, Shape, find_field};
use super::scalar::TextVariant;
use super::{Scalar, fields};
use crate::fault::Fault;
use crate::names::TEXT;

/// In `$value` and at the root, the element's name is the variant. Elsewhere its child or its text is.
pub(super) fn visit<'de, V: Visitor<'de>>(
    content: Content<'_, 'de>,
    names: &'static [&'static str],
    visitor: V,
) -> Result<V::Value, Fault> {
    let table = content.table();
    let row = content.member.row;
    if !content.is_element() {
        let text = content.scalar()?;
        return if names.contains(&TEXT) || content.role == Role::ValueItem {
            visitor.visit_enum(TextVariant::new(Some(TEXT), text)?)
        } else {
            text.deserialize_enum("", names, visitor)
        };
    }
    let variant_of = |row| find_field(names, "", &table.name(row)).map(|(index, _)| names[index]);
    let own = variant_of(row);
    let has_elements = table.facts(row).has_elements;
    let child_is_variant = || table.child_elements(row).next().and_then(variant_of).is_some();
    let text_is_variant =
        || !has_elements && content.scalar().is_ok_and(|text| text.named_variant(names).is_some());
    let goes_by_name = match content.role {
        Role::Value | Role::ValueItem => true,
        Role::Root => own.is_some() || !text_is_variant(),
        Role::RootItem => own.is_some() || !(text_is_variant() || child_is_variant()),
        Role::FieldItem => own.is_some() && !child_is_variant(),
        Role::Field | Role::Inner => false,
    };
    if goes_by_name {
        return visitor.visit_enum(ElementVariant { variant: own, content });
    }
    let children = Members::of_children(table, row);
    let Some((child, rest)) = children.first_group() else {
        return content.scalar()?.deserialize_enum("", names, visitor);
    };
    if table.facts(row).has_data {
        return Err(Fault::expected(
            "either text or an element for a variant",
            &table.own_text(row),
        ));
    }
    let content = Content::new(content.pass, child, Role::Value, &rest, content.inner_depth()?);
    let value = visitor.visit_enum(ElementVariant { variant: variant_of(child.row), content });
    match (value, rest.peek()) {
        (Ok(_), Some(extra)) => {
            Err(Fault::other("expected only one element, for a variant").at(extra.row))
        }
        (value, _) => value.map_err(|fault| fault.at(child.row)),
    }
}

/// The variant that an element's name chooses, and that holds that element.
struct ElementVariant<'a, 'de> {
    /// Without one, the name goes to `#[serde(other)]` or into the error.
    variant: Option<&'static str>,
    content: Content<'a, 'de>,
}

impl<'de> EnumAccess<'de> for ElementVariant<'_, 'de> {
    type Error = Fault;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self), Fault> {
        let variant = match self.variant {
            Some(name) => seed.deserialize(BorrowedStrDeserializer::new(name)),
            None => seed
                .deserialize(Scalar::new(self.content.table().local_name(self.content.member.row))),
        };
        Ok((variant?, self))
    }
}

impl<'de> VariantAccess<'de> for ElementVariant<'_, 'de> {
    type Error = Fault;

    fn unit_variant(self) -> Result<(), Fault> {
        Ok(())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Fault> {
        seed.deserialize(self.content.wrapped(Role::Inner)?)
    }

    /// Its element is repeated, once for each value.
    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Fault> {
        self.content.wrapped(Role::Inner)?.visit_items(Role::Inner, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        fields::visit(self.content, names, Shape::Struct, self.variant, visitor)
    }
}
