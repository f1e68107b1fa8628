//! An element as an enum.

use quick_sax::syntax::split_name;
use serde::de::value::BorrowedStrDeserializer;
use serde::de::{DeserializeSeed, Deserializer, EnumAccess, Error, VariantAccess, Visitor};

use super::content::{Content, Role};
use super::matching::find_field;
use super::members::{Members, Shape};
use super::scalar::TextVariant;
use super::{Scalar, fields};
use crate::fault::Fault;
use crate::names::{NO_TYPE, TEXT};
use crate::table::{RowName, Text};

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
        return visitor.visit_enum(ElementVariant::by_name(own, content));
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
    let value = visitor.visit_enum(ElementVariant::by_name(variant_of(child.row), content));
    match (value, rest.peek()) {
        (Ok(_), Some(extra)) => {
            Err(Fault::other("expected only one element, for a variant").at(extra.row))
        }
        (value, _) => value.map_err(|fault| fault.at(child.row)),
    }
}

/// The variant is what the element's `xsi:type` names.
pub(super) fn visit_by_type<'de, V: Visitor<'de>>(
    content: Content<'_, 'de>,
    names: &'static [&'static str],
    visitor: V,
) -> Result<V::Value, Fault> {
    let table = content.table();
    let Some(row) = table.type_attribute(content.member.row) else {
        if !names.contains(&NO_TYPE) {
            return Err(Fault::other("expected an element with the attribute \"xsi:type\""));
        }
        let name = Text::Lent(NO_TYPE);
        return visitor.visit_enum(ElementVariant { variant: Some(NO_TYPE), name, content });
    };
    let value = table.value(row);
    let qname = value.trim_ascii();
    let (prefix, local) = split_name(qname);
    let namespace = content.pass.namespace_at(row, prefix);
    let uri = namespace.as_deref().unwrap_or_default();
    let variant = find_field(names, "", &RowName { qname, local, uri }).map(|(at, _)| names[at]);
    if variant == Some(NO_TYPE) || !quick_sax::syntax::is_qualified_name(qname) {
        return Err(Fault::expected("the name of a type", qname).at(row));
    }
    // An error shows the namespace, which is often all that is wrong.
    let name = Text::Other(format!("{{{uri:.256}}}{local}").into());
    // Without namespaces in the parser, a variant can still be named just as the value is written.
    if variant != Some(qname) && prefix.is_some() && namespace.is_none() {
        return Err(Fault::unknown_variant(qname, names).at(row));
    }
    content.pass.used_type.set(Some(row));
    visitor.visit_enum(ElementVariant { variant, name, content })
}

/// The variant that an element's name or type chooses, and that holds that element.
struct ElementVariant<'a, 'de> {
    variant: Option<&'static str>,
    /// Without a variant, this goes to `#[serde(other)]` or into the error.
    name: Text<'a, 'de>,
    content: Content<'a, 'de>,
}

impl<'a, 'de> ElementVariant<'a, 'de> {
    fn by_name(variant: Option<&'static str>, content: Content<'a, 'de>) -> Self {
        ElementVariant { variant, name: content.table().local_name(content.member.row), content }
    }
}

impl<'de> EnumAccess<'de> for ElementVariant<'_, 'de> {
    type Error = Fault;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self), Fault> {
        let variant = match self.variant {
            Some(name) => seed.deserialize(BorrowedStrDeserializer::new(name)),
            None => seed.deserialize(Scalar::new(self.name.clone())),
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
