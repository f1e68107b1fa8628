//! An element as a struct or a map.

use std::any::type_name;
use std::borrow::Cow;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{DeserializeSeed, MapAccess, Visitor};
use smallvec::SmallVec;

use super::absent::Absent;
use super::content::{Content, Role};
use super::hints::{Lesson, TypeHints, TypeKey};
use super::members::{Key, Member, Members, Shape, Wanted};
use super::{Pass, Scalar};
use crate::fault::{Fault, Problem};
use crate::names::{TEXT, VALUE};
use crate::table::{Kind, Text};

#[inline]
pub(super) fn visit<'de, V: Visitor<'de>>(
    content: Content<'_, 'de>,
    names: &'static [&'static str],
    shape: Shape,
    variant: Option<&'static str>,
    visitor: V,
) -> Result<V::Value, Fault> {
    if !content.is_element() {
        return content.scalar()?.visit_text(visitor);
    }
    let pass = content.pass;
    let key = TypeKey { visitor: typeid::of::<V>(), variant, is_map: shape == Shape::Map };
    let hints = pass.hints.of(key);
    // A struct with `flatten` tells its names only by missing them.
    let mut names: &[&'static str] = names;
    let learnt: SmallVec<[_; 4]>;
    if shape == Shape::Map {
        learnt = hints.required.iter().map(|required| required.field).collect();
        names = &learnt;
        pass.buffered.set(Some(content.member.row));
    }
    let wanted = Wanted { fields: names, shape, used_type: pass.used_type.get() };
    let members = Members::of(pass.table, content.member.row, wanted);
    let mut fields = FieldAccess {
        pass,
        key,
        hints,
        names,
        shape,
        members: &members,
        depth: content.inner_depth()?,
        next_member: 0,
        next_hint: 0,
        offered: None,
    };
    visitor.visit_map(&mut fields).map_err(|fault| fields.learn_from(fault))
}

/// What the latest key stood for.
#[derive(Clone, Copy)]
enum Offer<'a> {
    Member(&'a Member),
    Absent(&'static str),
}

struct FieldAccess<'a, 'de> {
    pass: &'a Pass<'a, 'de>,
    key: TypeKey,
    hints: &'a TypeHints,
    names: &'a [&'static str],
    shape: Shape,
    members: &'a Members,
    depth: usize,
    next_member: usize,
    next_hint: usize,
    /// Until its value is asked for.
    offered: Option<Offer<'a>>,
}

impl<'a, 'de> FieldAccess<'a, 'de> {
    /// For a member that no field takes. In a wrapper it has a path, or it could be taken for a field
    /// outside.
    fn key_of(&self, member: &Member) -> Text<'a, 'de> {
        let name = self.name_of(member);
        match self.members.path_to(member) {
            "" => name,
            path => Text::Other(Cow::Owned([path, &name].concat())),
        }
    }

    fn name_of(&self, member: &Member) -> Text<'a, 'de> {
        let table = self.pass.table;
        let name = table.name(member.row);
        let kind = table.kind(member.row);
        let marker = if kind == Kind::Element { "" } else { "@" };
        Text::Other(Cow::Owned(match member.key {
            Key::Field(index) => return Text::Lent(self.names[index]),
            Key::Own | Key::Foreign if kind == Kind::Text => return Text::Lent(TEXT),
            Key::Own if kind == Kind::Element => return table.local_name(member.row),
            Key::Own => [marker, name.local].concat(),
            Key::Foreign if name.prefix().is_empty() => ["{", name.uri, "}", name.local].concat(),
            Key::Foreign => [marker, name.qname].concat(),
        }))
    }

    fn is_there(&self, name: &str) -> bool {
        self.names
            .iter()
            .position(|&known| known == name)
            .is_some_and(|field| self.members.has_field(field))
    }

    fn next_absent(&mut self) -> Option<&'static str> {
        let unseen = &self.hints.required[self.next_hint..];
        let at = unseen.iter().position(|hint| hint.is_absent(|name| self.is_there(name)))?;
        self.next_hint += at + 1;
        Some(unseen[at].field)
    }

    #[cold]
    fn learn_from(&self, fault: Fault) -> Fault {
        if fault.row().is_some() {
            return fault;
        }
        let there = || self.names.iter().copied().filter(|name| self.is_there(name)).collect();
        let mut offered = self.hints.required[..self.next_hint]
            .iter()
            .filter(|required| required.is_absent(|name| self.is_there(name)));
        match (fault.problem(), self.offered) {
            // The key itself was refused, as by `deny_unknown_fields`.
            (_, Some(Offer::Member(member))) => return fault.at(member.row),
            (Problem::Missing(VALUE), _) if self.shape == Shape::Map => {
                return Fault::other(
                    "$value cannot be read in a struct with flatten; name the children, or the flattened fields",
                );
            }
            // With `#[serde(alias = "b")] a: Vec<_>`, `<x><b/></x>` has `a` already.
            (Problem::Duplicate(_), Some(Offer::Absent(field))) => {
                self.pass.learn(Lesson::Aliased(self.key, field, there()));
            }
            // `<x/>` for a struct with `a: Vec<_>`. The next pass offers it an empty list.
            (Problem::Missing(field), _)
                if !self.is_there(field)
                    && !offered.clone().any(|required| required.field == field) =>
            {
                self.pass.learn(Lesson::Required(self.key, field, there()));
            }
            // serde's buffer was given an empty list for a field that is none.
            (Problem::UnwantedList, _) => {
                return offered
                    .next_back()
                    .map_or(fault, |required| Fault::missing_value(required.field));
            }
            _ => {}
        }
        fault
    }

    /// What a hint about a value goes by. A map has any number of keys, but one type of value.
    fn subject<Seed>(&self, member: &Member) -> &'static str {
        match member.key {
            Key::Field(index) => self.names[index],
            _ => type_name::<Seed>(),
        }
    }

    #[cold]
    fn learn_from_value(&self, member: &Member, subject: &'static str, mut fault: Fault) -> Fault {
        if let Some(blank) = fault.take_blank_in_option()
            && !self.hints.blanks_of(|| subject).is_some_and(|blanks| blanks.has(&blank))
        {
            self.pass.learn(Lesson::BlankIsNone(self.key, subject, blank));
        }
        fault.at(member.row)
    }
}

impl<'de> MapAccess<'de> for FieldAccess<'_, 'de> {
    type Error = Fault;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Fault> {
        let member = self.members.next_free(&mut self.next_member);
        self.offered = member.map(Offer::Member).or_else(|| self.next_absent().map(Offer::Absent));
        match self.offered {
            Some(Offer::Member(&Member { key: Key::Field(index), .. })) => {
                seed.deserialize(BorrowedStrDeserializer::new(self.names[index])).map(Some)
            }
            Some(Offer::Member(member)) => {
                let key = self.key_of(member);
                if member.key == Key::Foreign {
                    // Such a key may hold a namespace name, which the input has only once.
                    let table = self.pass.table;
                    let charged =
                        table.charge(&self.pass.growth, member.row..member.row + 1, key.len());
                    charged.map_err(|error| Fault::of(error).at(member.row))?;
                }
                seed.deserialize(Scalar::new(key)).map(Some)
            }
            Some(Offer::Absent(field)) => {
                seed.deserialize(BorrowedStrDeserializer::new(field)).map(Some)
            }
            None => Ok(None),
        }
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Fault> {
        let member = match self.offered.take() {
            Some(Offer::Member(member)) => member,
            Some(Offer::Absent(field)) => {
                return seed.deserialize(Absent::new(field)).map_err(|fault| {
                    match fault.problem() {
                        Problem::Missing(missing) if missing == field && field != VALUE => {
                            Fault::missing_value(field)
                        }
                        _ => fault,
                    }
                });
            }
            None => return Err(Fault::other("a value was asked for before its key")),
        };
        let table = self.pass.table;
        let row = member.row;
        let blanks = self.hints.blanks_of(|| self.subject::<V>(member));
        let is_value =
            matches!(member.key, Key::Field(index) if self.names[index].ends_with(VALUE));
        let value = match table.kind(row) {
            kind if kind == Kind::Element || is_value => {
                let role = if is_value { Role::Value } else { Role::Field };
                let rest = self.members.after(member);
                let content = Content::new(self.pass, member, role, &rest, self.depth);
                seed.deserialize(content.refusing(blanks))
            }
            kind => {
                let text = if kind == Kind::Text {
                    table.own_text(member.parent)
                } else {
                    table.value(row)
                };
                seed.deserialize(Scalar::new(text).at(self.pass, row).refusing(blanks))
            }
        };
        value.map_err(|fault| self.learn_from_value(member, self.subject::<V>(member), fault))
    }
}
