//! Sorts the attributes, the text and the children of an element by the fields that they are for.

use std::cell::Cell;
use std::collections::HashMap;

use quick_sax::event::XSI_NAMESPACE;
use smallvec::{SmallVec, smallvec};

use crate::names::{TEXT, VALUE};
use crate::table::{Kind, RowName, Table};

/// What a member is offered as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Key {
    /// The field at this index.
    Field(usize),
    /// Its own local name.
    Own,
    /// It has a field's local name, but another member has the better right to that.
    Foreign,
}

pub(super) struct Member {
    pub(super) row: usize,
    pub(super) parent: usize,
    pub(super) key: Key,
    /// Whether it is in another namespace than its parent, and matches by its local name alone.
    is_foreign: bool,
    /// The next member with the same key.
    next: Option<u32>,
    is_taken: Cell<bool>,
}

#[derive(Default)]
pub(super) struct Members(SmallVec<[Member; 12]>);

/// How a name matches a field or a variant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Match {
    ByLocalName,
    /// As written with its prefix, or by its namespace.
    Exact,
}

/// The field or variant for a name. `marker` is `@` for an attribute, and otherwise empty.
#[inline]
pub(super) fn find_field(
    fields: &[&str],
    marker: &str,
    name: &RowName<'_>,
) -> Option<(usize, Match)> {
    let mut by_local_name = None;
    let last = name.local.as_bytes().last();
    let shortest = marker.len() + name.local.len();
    for (index, field) in fields.iter().enumerate() {
        // Most fields can be told from the name without comparing all of it.
        let bytes = field.as_bytes();
        if bytes.len() < shortest || bytes.last() != last {
            continue;
        }
        match field.strip_suffix(name.local).and_then(|head| head.strip_prefix(marker)) {
            Some("") => by_local_name = Some((index, Match::ByLocalName)),
            Some(head) if head == name.prefix() || is_braced(head, name.uri) => {
                return Some((index, Match::Exact));
            }
            _ => {}
        }
    }
    by_local_name
}

/// `{uri}`, with or without a prefix after it that is only for writing.
fn is_braced(head: &str, uri: &str) -> bool {
    let rest =
        head.strip_prefix('{').and_then(|braced| braced.strip_prefix(uri)?.strip_prefix('}'));
    rest.is_some_and(|prefix| prefix.is_empty() || prefix.ends_with(':'))
}

/// What an element is read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// It says which fields it has.
    Struct,
    /// It takes any key. A struct with `flatten` reads as one too.
    Map,
}

impl Members {
    /// The child elements, all under one key.
    pub(super) fn of_children(table: &Table<'_>, parent: usize) -> Self {
        let mut members = Members::default();
        table
            .child_elements(parent)
            .for_each(|row| members.push(row, parent, Key::Field(0), false));
        members.link_fields(1);
        members
    }

    pub(super) fn of(table: &Table<'_>, element: usize, fields: &[&str], shape: Shape) -> Self {
        let special = |name| fields.iter().position(|&field| field == name);
        let text = special(TEXT);
        let value = if shape == Shape::Struct { special(VALUE) } else { None };
        let facts = table.facts(element);
        // White space is data in a leaf, and beside other text. In a leaf, only a field wants it.
        let mut wants_text = facts.has_data || !facts.has_elements && text.or(value).is_some();
        let mut members = Members::default();
        let mut has_foreign = false;
        let mut is_in_run = false;
        for row in table.members(element) {
            let kind = table.kind(row);
            let marker = match kind {
                Kind::Element => "",
                Kind::Attribute | Kind::Declaration => "@",
                Kind::Text if wants_text && !is_in_run => {
                    members.push(row, element, text.or(value).map_or(Key::Own, Key::Field), false);
                    // `$value` takes each run of text, and any other key all of it at once.
                    wants_text = text.is_none() && value.is_some();
                    is_in_run = true;
                    continue;
                }
                _ => continue,
            };
            is_in_run = false;
            let name = table.name(row);
            let (key, is_foreign) = match find_field(fields, marker, &name) {
                Some((field, Match::Exact)) => (Key::Field(field), false),
                Some((field, _)) if kind == Kind::Element => {
                    (Key::Field(field), !table.share_namespace(row, element))
                }
                Some((field, _)) => (Key::Field(field), !name.prefix().is_empty()),
                None if kind == Kind::Element => (value.map_or(Key::Own, Key::Field), false),
                None if shape == Shape::Struct && is_no_data(kind, &name) => continue,
                None => (Key::Own, false),
            };
            has_foreign |= is_foreign;
            members.push(row, element, key, is_foreign);
        }
        if has_foreign {
            members.turn_away_foreign(table, fields.len(), value);
        }
        members.link_fields(fields.len());
        if shape == Shape::Map {
            members.link_namesakes(table, element);
        }
        members
    }

    #[inline]
    fn push(&mut self, row: usize, parent: usize, key: Key, is_foreign: bool) {
        self.0.push(Member {
            row,
            parent,
            key,
            is_foreign,
            next: None,
            is_taken: Cell::new(false),
        });
    }

    /// A foreign member counts only if its field has no other.
    fn turn_away_foreign(&mut self, table: &Table<'_>, fields: usize, value: Option<usize>) {
        let mut has_native: SmallVec<[bool; 32]> = smallvec![false; fields];
        for member in &self.0 {
            if let Key::Field(field) = member.key {
                has_native[field] |= !member.is_foreign;
            }
        }
        for member in self.0.iter_mut().filter(|member| member.is_foreign) {
            if matches!(member.key, Key::Field(field) if has_native[field]) {
                let value = if table.kind(member.row) == Kind::Element { value } else { None };
                member.key = value.map_or(Key::Foreign, Key::Field);
            }
        }
    }

    #[inline]
    fn link_fields(&mut self, fields: usize) {
        let mut following: SmallVec<[Option<u32>; 16]> = smallvec![None; fields];
        for (index, member) in self.0.iter_mut().enumerate().rev() {
            if let Key::Field(field) = member.key {
                member.next = following[field].replace(index as u32);
            }
        }
    }

    /// As [`Self::turn_away_foreign`] and [`Self::link_fields`], for the keys of a map.
    fn link_namesakes(&mut self, table: &Table<'_>, element: usize) {
        let is_native = |row| match table.kind(row) {
            Kind::Element => table.share_namespace(row, element),
            _ => table.name(row).prefix().is_empty(),
        };
        let key = |row| (table.kind(row) == Kind::Element, table.name(row).local);
        let is_own =
            |member: &Member| member.key == Key::Own && table.kind(member.row) != Kind::Text;
        let natives = self.0.iter().filter(|member| is_own(member) && is_native(member.row));
        let mut following: HashMap<_, _> =
            natives.map(|member| (key(member.row), (true, None))).collect();
        for (index, member) in
            self.0.iter_mut().enumerate().rev().filter(|(_, member)| is_own(member))
        {
            match following.entry(key(member.row)).or_insert((false, None)) {
                (true, _) if !is_native(member.row) => member.key = Key::Foreign,
                (_, next) => member.next = next.replace(index as u32),
            }
        }
    }

    pub(super) fn has_field(&self, field: usize) -> bool {
        self.0.iter().any(|member| member.key == Key::Field(field))
    }

    /// The first member from `*from` on that no list has taken. `from` moves past it.
    #[inline]
    pub(super) fn next_free(&self, from: &mut usize) -> Option<&Member> {
        *from += self.0[*from..].iter().position(|member| !member.is_taken.get())? + 1;
        self.0.get(*from - 1)
    }

    /// The members that come after one with the same key.
    #[inline]
    pub(super) fn after(&self, member: &Member) -> Rest<'_> {
        Rest { members: &self.0, next: Cell::new(member.next) }
    }

    pub(super) fn first_group(&self) -> Option<(&Member, Rest<'_>)> {
        self.0.first().map(|first| (first, self.after(first)))
    }
}

/// A struct is offered these only if it names them, so that it can deny unknown fields.
pub(super) fn is_no_data(kind: Kind, name: &RowName<'_>) -> bool {
    let is_for_validators =
        matches!(name.local, "nil" | "schemaLocation" | "noNamespaceSchemaLocation");
    kind == Kind::Declaration || is_for_validators && name.uri == XSI_NAMESPACE
}

/// The members of one key that have not been read. What a value leaves is offered again, so serde
/// judges a repeated name as it does in any format.
pub(super) struct Rest<'a> {
    members: &'a [Member],
    next: Cell<Option<u32>>,
}

impl<'a> Rest<'a> {
    #[inline]
    pub(super) fn peek(&self) -> Option<&'a Member> {
        self.members.get(self.next.get()? as usize)
    }

    #[inline]
    pub(super) fn take(&self) -> Option<&'a Member> {
        let member = self.peek()?;
        member.is_taken.set(true);
        self.next.set(member.next);
        Some(member)
    }
}
