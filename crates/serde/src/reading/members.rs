//! Sorts the attributes, the text and the children of an element by the fields that they are for.

use std::cell::Cell;
use std::collections::HashMap;

use smallvec::{SmallVec, smallvec};

use super::matching::{Match, find_field, is_no_data};
use crate::names::{TEXT, VALUE, split_wrapper};
use crate::table::{Kind, Table};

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
pub(super) struct Members {
    all: SmallVec<[Member; 12]>,
    /// The row of each wrapper that a field reaches through, and the path to it as in `modules/`.
    wrappers: Vec<(usize, &'static str)>,
}

/// What the members of an element are sorted for.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub(super) fields: &'a [&'static str],
    pub(super) shape: Shape,
    /// The row of an `xsi:type` that has chosen the variant, and so is not offered again.
    pub(super) used_type: Option<usize>,
}

/// The element, or a wrapper in it, whose members are being sorted.
#[derive(Clone, Copy)]
struct Level<'a> {
    element: usize,
    /// For each field, what is left of its path here. That is empty if it leads elsewhere.
    names: &'a [&'static str],
    follows_paths: bool,
    is_foreign: bool,
}

/// What an element is read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// It says which fields it has.
    Struct,
    /// It takes any key. A struct with `flatten` reads as one too.
    Map,
}

impl Wanted<'_> {
    /// Which of these names is `$value`. A map has none.
    fn value_among(&self, names: &[&str]) -> Option<usize> {
        if self.shape == Shape::Struct {
            names.iter().position(|&name| name == VALUE)
        } else {
            None
        }
    }
}

struct Sorted {
    has_unmatched_path: bool,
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

    pub(super) fn of(table: &Table<'_>, element: usize, wanted: Wanted<'_>) -> Self {
        let mut members = Members::default();
        let names = wanted.fields;
        let level = Level { element, names, follows_paths: false, is_foreign: false };
        // Few structs have a path, and only a field that has found nothing yet can be one.
        if members.sort(table, level, wanted).has_unmatched_path {
            members = Members::default();
            members.sort(table, Level { follows_paths: true, ..level }, wanted);
        }
        if wanted.shape == Shape::Map {
            members.link_namesakes(table, element);
        }
        members
    }

    #[inline]
    fn sort(&mut self, table: &Table<'_>, level: Level<'_>, wanted: Wanted<'_>) -> Sorted {
        if self.add_level(table, level, wanted) {
            self.turn_away_foreign(table, level.element, wanted);
        }
        let firsts = self.link_fields(wanted.fields.len());
        let mut fields = wanted.fields.iter().zip(firsts);
        let has_unmatched_path =
            fields.any(|(name, first)| first.is_none() && split_wrapper(name).is_some());
        Sorted { has_unmatched_path }
    }

    /// Adds the members of one element, and gives whether any is foreign.
    fn add_level(&mut self, table: &Table<'_>, level: Level<'_>, wanted: Wanted<'_>) -> bool {
        let Level { element, names, .. } = level;
        let text = names.iter().position(|&name| name == TEXT);
        let value = wanted.value_among(names);
        let facts = table.facts(element);
        // White space is data in a leaf, and beside other text. In a leaf, only a field wants it.
        let mut wants_text = facts.has_data || !facts.has_elements && text.or(value).is_some();
        let mut has_foreign = level.is_foreign;
        let mut is_in_run = false;
        for row in table.members(element) {
            let kind = table.kind(row);
            let marker = match kind {
                Kind::Element => "",
                Kind::Attribute if Some(row) == wanted.used_type => continue,
                Kind::Attribute | Kind::Declaration => "@",
                Kind::Text if wants_text && !is_in_run => {
                    let key = text.or(value).map_or(Key::Own, Key::Field);
                    self.push(row, element, key, level.is_foreign);
                    // `$value` takes each run of text, and any other key all of it at once.
                    wants_text = text.is_none() && value.is_some();
                    is_in_run = true;
                    continue;
                }
                _ => continue,
            };
            is_in_run = false;
            let name = table.name(row);
            let found = find_field(names, marker, &name);
            if level.follows_paths
                && kind == Kind::Element
                && let Some(Wrapper { holds_foreign }) = self.add_wrapper(table, row, level, wanted)
            {
                has_foreign |= holds_foreign;
                if found.is_none() {
                    continue;
                }
            }
            let (key, is_foreign) = match found {
                Some((field, Match::Exact)) => (Key::Field(field), false),
                Some((field, _)) if kind == Kind::Element => {
                    (Key::Field(field), !table.share_namespace(row, element))
                }
                Some((field, _)) => (Key::Field(field), !name.prefix().is_empty()),
                None if kind == Kind::Element => (value.map_or(Key::Own, Key::Field), false),
                None if wanted.shape == Shape::Struct && is_no_data(kind, &name) => continue,
                None => (Key::Own, false),
            };
            has_foreign |= is_foreign;
            self.push(row, element, key, is_foreign || level.is_foreign);
        }
        has_foreign
    }

    /// If the path of any field leads through this child, adds its members as [`Self::add_level`] does.
    #[cold]
    fn add_wrapper(
        &mut self,
        table: &Table<'_>,
        child: usize,
        outer: Level<'_>,
        wanted: Wanted<'_>,
    ) -> Option<Wrapper> {
        let name = table.name(child);
        let mut names: SmallVec<[&'static str; 16]> = smallvec![""; outer.names.len()];
        let mut path_here = None;
        let mut is_native = table.share_namespace(child, outer.element);
        for (index, path) in outer.names.iter().enumerate() {
            if let Some((step, rest)) = split_wrapper(path)
                && let Some((_, matched)) = find_field(&[step], "", &name)
            {
                names[index] = rest;
                path_here = wanted.fields[index].strip_suffix(rest);
                is_native |= matched == Match::Exact;
            }
        }
        self.wrappers.push((child, path_here?));
        let is_foreign = outer.is_foreign || !is_native;
        let level = Level { element: child, names: &names, follows_paths: true, is_foreign };
        Some(Wrapper { holds_foreign: self.add_level(table, level, wanted) })
    }

    /// The path to the wrapper that a member is in, as in `modules/`. It is empty outside any.
    pub(super) fn path_to(&self, member: &Member) -> &'static str {
        let found = self.wrappers.binary_search_by_key(&member.parent, |&(row, _)| row);
        found.map_or("", |index| self.wrappers[index].1)
    }

    #[inline]
    fn push(&mut self, row: usize, parent: usize, key: Key, is_foreign: bool) {
        self.all.push(Member {
            row,
            parent,
            key,
            is_foreign,
            next: None,
            is_taken: Cell::new(false),
        });
    }

    /// A foreign member counts only if its field has no other.
    fn turn_away_foreign(&mut self, table: &Table<'_>, element: usize, wanted: Wanted<'_>) {
        let value = wanted.value_among(wanted.fields);
        let mut has_native: SmallVec<[bool; 32]> = smallvec![false; wanted.fields.len()];
        for member in &self.all {
            if let Key::Field(field) = member.key {
                has_native[field] |= !member.is_foreign;
            }
        }
        for member in self.all.iter_mut().filter(|member| member.is_foreign) {
            if matches!(member.key, Key::Field(field) if has_native[field]) {
                let is_child = table.kind(member.row) == Kind::Element && member.parent == element;
                let value = if is_child { value } else { None };
                member.key = value.map_or(Key::Foreign, Key::Field);
            }
        }
    }

    /// Gives the first member of each field.
    #[inline]
    fn link_fields(&mut self, fields: usize) -> SmallVec<[Option<u32>; 16]> {
        let mut following: SmallVec<[Option<u32>; 16]> = smallvec![None; fields];
        for (index, member) in self.all.iter_mut().enumerate().rev() {
            if let Key::Field(field) = member.key {
                member.next = following[field].replace(index as u32);
            }
        }
        following
    }

    /// As [`Self::turn_away_foreign`] and [`Self::link_fields`], for the keys of a map.
    fn link_namesakes(&mut self, table: &Table<'_>, element: usize) {
        let is_native = |row| match table.kind(row) {
            Kind::Element => table.share_namespace(row, element),
            _ => table.name(row).prefix().is_empty(),
        };
        let key = |row| (table.kind(row) == Kind::Element, table.name(row).local);
        let is_own = |member: &Member| {
            member.key == Key::Own
                && member.parent == element
                && table.kind(member.row) != Kind::Text
        };
        let natives = self.all.iter().filter(|member| is_own(member) && is_native(member.row));
        let mut following: HashMap<_, _> =
            natives.map(|member| (key(member.row), (true, None))).collect();
        for (index, member) in
            self.all.iter_mut().enumerate().rev().filter(|(_, member)| is_own(member))
        {
            match following.entry(key(member.row)).or_insert((false, None)) {
                (true, _) if !is_native(member.row) => member.key = Key::Foreign,
                (_, next) => member.next = next.replace(index as u32),
            }
        }
    }

    pub(super) fn has_field(&self, field: usize) -> bool {
        self.all.iter().any(|member| member.key == Key::Field(field))
    }

    /// The first member from `*from` on that no list has taken. `from` moves past it.
    #[inline]
    pub(super) fn next_free(&self, from: &mut usize) -> Option<&Member> {
        *from += self.all[*from..].iter().position(|member| !member.is_taken.get())? + 1;
        self.all.get(*from - 1)
    }

    /// The members that come after one with the same key.
    #[inline]
    pub(super) fn after(&self, member: &Member) -> Rest<'_> {
        Rest { members: &self.all, next: Cell::new(member.next) }
    }

    pub(super) fn first_group(&self) -> Option<(&Member, Rest<'_>)> {
        self.all.first().map(|first| (first, self.after(first)))
    }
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

/// A child that the path of a field leads through.
struct Wrapper {
    holds_foreign: bool,
}
