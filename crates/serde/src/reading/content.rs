//! An element, or a run of text among elements, as any type.

use serde::de::{DeserializeSeed, Deserializer, SeqAccess, Visitor};

use super::members::{Member, Rest, Shape};
use super::{Leaves, Pass, Scalar, fields, variants};
use crate::fault::{Cause, Fault, Quoted, Wrappers};
use crate::names::MARKUP;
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
    fn of_items(self) -> Option<Role> {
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
    blank_is_none: bool,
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
            blank_is_none: false,
            wrappers: Wrappers::default(),
        }
    }

    #[inline]
    pub(super) fn with_blank_as_none(self, on: bool) -> Self {
        Content { blank_is_none: on, ..self }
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
        if self.depth >= self.pass.max_depth {
            Err(Fault::too_deep(self.pass.max_depth))
        } else {
            Ok(self.depth + 1)
        }
    }

    #[inline]
    pub(super) fn text(&self) -> Result<Text<'a, 'de>, Fault> {
        let (table, &Member { row, parent, .. }) = (self.table(), self.member);
        match self.is_element() {
            true if table.facts(row).has_elements => Err(holds_element(table, row)),
            true => Ok(table.own_text(row)),
            false => Ok(table.run_of_text(parent, row)),
        }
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

    /// Reads it and the rest of its key as a list.
    pub(super) fn visit_items<V: Visitor<'de>>(
        self,
        role: Role,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        // White space alone between two tags is no item.
        let first = Some(self.member)
            .filter(|_| self.is_element() || self.table().facts(self.member.parent).has_data);
        visitor.visit_seq(Items { first, item: Content { role, ..self } })
    }
}

#[cold]
fn holds_element(table: &Table<'_>, row: usize) -> Fault {
    let name = table.child_elements(row).next().map_or("", |child| table.name(child).qname);
    let remedy = "to keep markup as a string, use quick_serde::Markup";
    Fault::other(format_args!("expected only text, found the element {}; {remedy}", Quoted(name)))
}

impl<'de> Deserializer<'de> for Content<'_, 'de> {
    type Error = Fault;

    forward_single_values!(|this| Scalar::new(this.text()?));
    tuples_are_lists_and_units_anything!();

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let facts = self.table().facts(self.member.row);
        self.pass.buffered.set(Some(self.member.row));
        match self.role.of_items() {
            Some(role) if !self.is_alone() => self.visit_items(role, visitor),
            _ if facts.is_nil => visitor.visit_unit(),
            _ if facts.has_attributes || facts.has_elements || self.pass.leaves == Leaves::Maps => {
                fields::visit(self, &[], Shape::Map, None, visitor)
            }
            _ => self.text()?.visit(visitor),
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if self.is_nil() || self.blank_is_none && self.is_blank() {
            return visitor.visit_none();
        }
        visitor.visit_some(self.wrapped(self.role)?).map_err(|fault| {
            // An element that lacks a field is broken, and not a way to say `None`.
            let is_refused = !matches!(fault.cause(), Cause::Missing(_) | Cause::TooDeep)
                && !self.pass.has_learnt();
            if is_refused && self.is_blank() { fault.with_cause(Cause::BlankOption) } else { fault }
        })
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        if name != MARKUP {
            return visitor.visit_newtype_struct(self.wrapped(self.role)?);
        }
        let holder = if self.role == Role::Value { self.member.parent } else { self.member.row };
        if self.role == Role::Value {
            while self.rest.take().is_some() {}
        } else if !self.is_element() {
            return Err(Fault::expected("an element to take markup from", &self.text()?));
        }
        // No other deserializer answers so, which tells `Markup` that this is XML and not text.
        visitor.visit_some(Scalar::new(self.table().inner_markup(holder)?))
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.role.of_items() {
            Some(role) => self.visit_items(role, visitor),
            None => Scalar::new(self.text()?).deserialize_seq(visitor),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        fields::visit(self, &[], Shape::Map, None, visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        fields::visit(self, names, Shape::Struct, None, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        variants::visit(self, names, visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        while !self.is_alone() && self.rest.take().is_some() {}
        visitor.visit_unit()
    }
}

struct Items<'a, 'de> {
    first: Option<&'a Member>,
    /// What each item is read as, but for its member.
    item: Content<'a, 'de>,
}

impl<'de> SeqAccess<'de> for Items<'_, 'de> {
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
