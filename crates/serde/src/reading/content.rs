//! An element, or a run of text among elements, as any type.

use quick_sax::error::{Quoted, Remedy};
use serde::de::value::MapDeserializer;
use serde::de::{DeserializeSeed, Deserializer, SeqAccess, Visitor};

use super::hints::Lesson;
use super::members::{Member, Rest, Shape};
use super::root::TypeName;
use super::{Leaves, Pass, RefusedBlanks, Scalar, fields, known_types, variants};
use crate::fault::{Fault, Problem, Wrappers};
use crate::names::{BY_TYPE, MARKUP, QNAME};
use crate::table::{Kind, Table, Text};

/// Where a member stands, which decides what a list and an enum are there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Root,
    Field,
    Value,
    /// In the list of the roots, of a field, or of `$value`.
    RootItem,
    FieldItem,
    ValueItem,
    /// What a variant holds.
    Inner,
}

impl Role {
    /// The role of the items, if a list here is made of members. Otherwise it is made of words.
    #[inline]
    pub(super) fn of_items(self) -> Option<Role> {
        match self {
            Role::Field => Some(Role::FieldItem),
            Role::Root => Some(Role::RootItem),
            Role::Value => Some(Role::ValueItem),
            Role::RootItem | Role::FieldItem | Role::ValueItem | Role::Inner => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Content<'a, 'de> {
    pub(super) pass: &'a Pass<'a, 'de>,
    pub(super) member: &'a Member,
    pub(super) role: Role,
    pub(super) rest: &'a Rest<'a>,
    /// How many elements are around it.
    pub(super) depth: usize,
    refused_blanks: Option<&'a RefusedBlanks>,
    wrappers: Wrappers,
}

impl<'a, 'de> Content<'a, 'de> {
    #[inline]
    pub(super) fn new(
        pass: &'a Pass<'a, 'de>,
        member: &'a Member,
        role: Role,
        rest: &'a Rest<'a>,
        depth: usize,
    ) -> Self {
        Content {
            pass,
            member,
            role,
            rest,
            depth,
            refused_blanks: None,
            wrappers: Wrappers::default(),
        }
    }

    #[inline]
    pub(super) fn refusing(self, refused_blanks: Option<&'a RefusedBlanks>) -> Self {
        Content { refused_blanks, ..self }
    }

    #[inline]
    pub(super) fn wrapped(self, role: Role) -> Result<Self, Fault> {
        Ok(Content { role, wrappers: self.wrappers.and_one_more()?, ..self })
    }

    #[inline]
    pub(super) fn table(&self) -> &'a Table<'de> {
        self.pass.table
    }

    #[inline]
    pub(super) fn is_element(&self) -> bool {
        self.table().kind(self.member.row) == Kind::Element
    }

    /// The depth of its members, if that is within the limit.
    #[inline]
    pub(super) fn inner_depth(&self) -> Result<usize, Fault> {
        if self.depth >= self.pass.rules.max_depth {
            Err(Fault::too_deep(self.pass.rules.max_depth))
        } else {
            Ok(self.depth + 1)
        }
    }

    #[inline]
    pub(super) fn text(&self) -> Result<Text<'a, 'de>, Fault> {
        let table = self.table();
        let &Member { row, parent, .. } = self.member;
        if !self.is_element() {
            Ok(table.run_of_text(parent, row))
        } else if table.facts(row).has_elements {
            Err(holds_element(table, row))
        } else {
            Ok(table.own_text(row))
        }
    }

    #[inline]
    pub(super) fn scalar(&self) -> Result<Scalar<'a, 'de>, Fault> {
        Ok(Scalar::new(self.text()?).at(self.pass, self.member.row))
    }

    /// Its white space, if that [is all](Self::is_blank) that it has. Under `$value`, an element's name
    /// picks the variant, so `<N/>` may be refused and `<U/>` taken. There the name goes with it.
    fn blank(&self) -> Option<Text<'a, 'de>> {
        let space = if self.is_blank() { self.text().ok()? } else { return None };
        if self.role != Role::Value || !self.is_element() {
            return Some(space);
        }
        let row = self.member.row;
        let name = self.table().local_name(row);
        // The input has a namespace only once, so all of a huge one must not be copied for each element.
        let named = format!("<{} {:.256}>{}", &*name, self.table().uri(row), &*space);
        Some(Text::Other(named.into()))
    }

    /// An element with attributes and text, for a visitor that has not said what it wants. A decimal's
    /// wants only the text of `<amount currency="EUR">10.10</amount>`.
    fn visit_leaf_with_attributes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let id = typeid::of::<V>();
        if self.pass.hints.wants_text(id) || self.pass.knows_as_parsed::<V::Value>() {
            return self.visit_text_alone(visitor);
        }
        fields::visit(self, &[], Shape::Map, None, visitor).inspect_err(|fault| {
            if fault.problem() == Problem::UnwantedMap && fault.row().is_none() {
                self.pass.learn(Lesson::WantsText(id));
            }
        })
    }

    /// For an element with nothing but text.
    fn is_offered_as_map(&self) -> bool {
        match self.pass.leaves {
            Leaves::Strings => false,
            Leaves::OuterBlanksAsMaps => self.is_blank() && !self.pass.is_inside_any.get(),
            Leaves::Maps => true,
        }
    }

    fn visit_text_alone<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        // serde's buffer takes any text, so a visitor that refuses one is no such buffer.
        self.scalar()?.visit_text(visitor).inspect_err(|_| self.pass.buffered.set(None))
    }

    /// Whether it has nothing but white space, and no list goes on after it.
    fn is_blank(&self) -> bool {
        let facts = self.table().facts(if self.is_element() {
            self.member.row
        } else {
            self.member.parent
        });
        !(facts.has_data || facts.has_elements || facts.has_attributes && self.is_element())
            && self.is_alone()
    }

    #[inline]
    fn is_alone(&self) -> bool {
        self.role.of_items().is_none() || self.rest.peek().is_none()
    }

    #[inline]
    fn is_nil(&self) -> bool {
        self.table().facts(self.member.row).is_nil && self.is_alone()
            || self.table().facts(self.member.parent).is_nil
    }

    /// Whether it is blank, and that is known to mean `None` without trying the type.
    #[inline]
    fn is_blank_none<T>(&self) -> bool {
        let is_asked_for = self.pass.rules.empty_is_none && self.role == Role::Field;
        if is_asked_for && self.blank().is_some_and(|text| text.is_empty()) {
            return true;
        }
        self.pass.is_only_one && known_types::is_option_of_parsed::<T>() && self.is_blank()
    }

    /// Tells the check of the root what the type is called, if this is a root.
    #[inline]
    fn note_type_name(&self, name: TypeName) -> Result<(), Fault> {
        match self.role {
            Role::Root | Role::RootItem => self.pass.root.see_type(name, self.table()),
            _ => Ok(()),
        }
    }

    /// Reads it and the rest of its key as a list.
    pub(super) fn visit_items<V: Visitor<'de>>(
        self,
        role: Role,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        // White space alone between two tags is no item.
        let first = if self.is_element() || self.table().facts(self.member.parent).has_data {
            Some(self.member)
        } else {
            None
        };
        visitor.visit_seq(ItemAccess { first, item: Content { role, ..self } })
    }
}

#[cold]
fn holds_element(table: &Table<'_>, row: usize) -> Fault {
    let name = table.child_elements(row).next().map_or("", |child| table.name(child).qname);
    Fault::other(format_args!("expected only text, found the element {}", Quoted(name)))
        .with_remedy(Remedy::KeepMarkup)
}

impl<'de> Deserializer<'de> for Content<'_, 'de> {
    type Error = Fault;

    forward_single_values!(|this| this.scalar()?);

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.note_type_name(TypeName::Element(name))?;
        visitor.visit_unit()
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Fault> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.note_type_name(TypeName::Element(name))?;
        self.deserialize_seq(visitor)
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let facts = self.table().facts(self.member.row);
        self.pass.buffered.set(Some(self.member.row));
        match self.role.of_items() {
            Some(role) if !self.is_alone() => self.visit_items(role, visitor),
            _ if facts.is_nil => visitor.visit_unit(),
            _ if facts.has_elements => {
                let was_inside = self.pass.is_inside_any.replace(true);
                let value = fields::visit(self, &[], Shape::Map, None, visitor);
                self.pass.is_inside_any.set(was_inside);
                value
            }
            _ if facts.has_attributes || self.is_offered_as_map() => {
                self.visit_leaf_with_attributes(visitor)
            }
            _ => self.visit_text_alone(visitor),
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let is_refused =
            |blanks: &RefusedBlanks| self.blank().is_some_and(|text| blanks.has(&text));
        if self.is_nil()
            || self.refused_blanks.is_some_and(is_refused)
            || self.is_blank_none::<V::Value>()
        {
            return visitor.visit_none();
        }
        visitor.visit_some(self.wrapped(self.role)?).map_err(|fault| {
            // An element that lacks a field is broken, and not a way to say `None`.
            let is_broken = matches!(
                fault.problem(),
                Problem::Missing(_) | Problem::MissingValue | Problem::Limit(_)
            );
            // With a variant `G(Option<u8>)`, the element `<G/>` is `Some(G(None))`.
            let is_taken_inside = fault.blank_in_option().is_some();
            let is_refused = !is_broken && !is_taken_inside && !self.pass.has_learnt();
            match self.blank() {
                Some(text) if is_refused => fault.in_blank_option(&text),
                _ => fault,
            }
        })
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        if name == QNAME {
            return self.scalar()?.deserialize_newtype_struct(name, visitor);
        }
        if name != MARKUP {
            self.note_type_name(TypeName::Element(name))?;
            return visitor.visit_newtype_struct(self.wrapped(self.role)?);
        }
        let holder = if self.role == Role::Value { self.member.parent } else { self.member.row };
        if self.role == Role::Value {
            while self.rest.take().is_some() {}
        } else if !self.is_element() {
            return Err(Fault::expected("an element to take markup from", &self.text()?));
        }
        // serde has no call for "this is XML and not text", so it goes as a map with one special key.
        let xml = self.table().inner_markup(holder, &self.pass.growth)?;
        visitor.visit_map(MapDeserializer::new([(MARKUP, &*xml)].into_iter()))
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.role.of_items() {
            Some(role) => self.visit_items(role, visitor),
            None => self.scalar()?.deserialize_seq(visitor),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        fields::visit(self, &[], Shape::Map, None, visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.note_type_name(TypeName::Element(name))?;
        fields::visit(self, names, Shape::Struct, None, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        if name == BY_TYPE {
            return variants::visit_by_type(self, names, visitor);
        }
        self.note_type_name(TypeName::Variants(names))?;
        variants::visit(self, names, visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        while !self.is_alone() && self.rest.take().is_some() {}
        visitor.visit_unit()
    }
}

struct ItemAccess<'a, 'de> {
    first: Option<&'a Member>,
    /// What each item is read as, but for its member.
    item: Content<'a, 'de>,
}

impl<'de> SeqAccess<'de> for ItemAccess<'_, 'de> {
    type Error = Fault;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Fault> {
        let Some(member) = self.first.take().or_else(|| self.item.rest.take()) else {
            return Ok(None);
        };
        seed.deserialize(Content { member, ..self.item })
            .map(Some)
            .map_err(|fault| fault.at(member.row))
    }
}
