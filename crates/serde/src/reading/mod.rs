//! From XML to a value. `direct` first tries to read it as the parser goes. The rest reads a table.
//!
//! | Part | Reads |
//! |---|---|
//! | `scalar` | text: a string, a number, a variant or words |
//! | `content` | an element, or text among elements |
//! | `matching`, `members`, `fields` | an element as a struct or a map |
//! | `variants` | an element as an enum |
//! | `absent` | a field that is not there |
//! | `root` | the root's name, if that is checked |
//!
//! Those make one *pass*. `retry` decides whether there is another, and `hints` holds what it goes by.
//! Where there can be no other, `known_types` takes the place of the hints.

#[macro_use]
mod forward;

mod absent;
mod content;
mod direct;
mod fields;
mod hints;
mod known_types;
mod matching;
mod members;
mod retry;
mod root;
mod scalar;
mod variants;

use std::borrow::Cow;
use std::cell::{Cell, RefCell};

use serde::de::DeserializeSeed;

use self::absent::Absent;
use self::content::{Content, Role};
pub(crate) use self::direct::{Direct, Setbacks, Source};
use self::hints::Lesson;
pub(crate) use self::hints::Memory;
use self::hints::{Hints, RefusedBlanks};
use self::members::Members;
pub(crate) use self::retry::{Attempt, Plan, read_lone_text, retry};
use self::root::RootCheck;
pub(crate) use self::root::RootRule;
use self::scalar::Scalar;
use crate::fault::Fault;
use crate::table::{Growth, TOP, Table};

/// Gives the namespace of a prefix, or the default one, where the table's roots stand.
pub(crate) type OuterScope<'s> = &'s dyn Fn(Option<&str>) -> Option<String>;

/// What is the same in all passes.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'t, 'de> {
    pub(crate) table: &'t Table<'de>,
    pub(crate) outer_scope: OuterScope<'t>,
    pub(crate) rules: Rules<'t>,
}

/// What the options say of reading a table.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub(crate) max_depth: usize,
    pub(crate) root: RootRule<'a>,
    /// Whether an empty child is `None`, even for a type that could be empty.
    pub(crate) empty_is_none: bool,
}

/// How an element with only text goes into serde's buffer, which does not say what it wants.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Leaves {
    Strings,
    /// An untagged enum may need `<i/>` as a map, while the `<y/>` in its next value is a string.
    OuterBlanksAsMaps,
    /// With the key `$text`, as a struct needs it, and as quick-xml always gives it.
    Maps,
}

/// One attempt to read a value.
struct Pass<'t, 'de> {
    table: &'t Table<'de>,
    outer_scope: OuterScope<'t>,
    hints: &'t Hints,
    rules: Rules<'t>,
    leaves: Leaves,
    /// Whether no other pass has come before or can follow.
    is_only_one: bool,
    root: RootCheck,
    /// The row of the latest `xsi:type` that has chosen a variant.
    used_type: Cell<Option<usize>>,
    lessons: RefCell<Vec<Lesson>>,
    /// The latest row that was read as a map or as anything, which is how serde's buffer is filled.
    buffered: Cell<Option<usize>>,
    /// Whether an element around the current one is being read without a type.
    is_inside_any: Cell<bool>,
    growth: Growth,
}

impl<'t, 'de> Pass<'t, 'de> {
    fn new(reading: Reading<'t, 'de>, plan: &'t Plan<'_>) -> Self {
        Pass {
            table: reading.table,
            outer_scope: reading.outer_scope,
            hints: plan.hints(),
            rules: reading.rules,
            leaves: plan.leaves(),
            is_only_one: plan.is_only_pass(),
            root: RootCheck::new(reading.rules.root),
            used_type: Cell::new(None),
            lessons: RefCell::default(),
            buffered: Cell::new(None),
            is_inside_any: Cell::new(false),
            growth: Growth::default(),
        }
    }

    fn read_roots<S: DeserializeSeed<'de>>(&self, seed: S) -> Result<S::Value, Fault> {
        if let RootRule::Named(name) = self.rules.root {
            root::check_roots(&[name], self.table)?;
        }
        let roots = Members::of_children(self.table, TOP);
        let Some((root, others)) = roots.first_group() else {
            return seed.deserialize(Absent::new(crate::names::VALUE));
        };
        let value = seed.deserialize(Content::new(self, root, Role::Root, &others, 0));
        match (value, others.peek()) {
            (Err(fault), _) => Err(fault.at(root.row)),
            (Ok(_), Some(extra)) => Err(Fault::other("expected no further root").at(extra.row)),
            (Ok(value), None) => self.root.finish().map(|()| value),
        }
    }

    fn knows_as_parsed<T>(&self) -> bool {
        self.is_only_one && known_types::is_parsed::<T>()
    }

    fn learn(&self, lesson: Lesson) {
        self.lessons.borrow_mut().push(lesson);
    }

    fn has_learnt(&self) -> bool {
        !self.lessons.borrow().is_empty()
    }

    /// The namespace of a prefix, or the default one, at a row.
    fn namespace_at(&self, row: usize, prefix: Option<&str>) -> Option<Cow<'_, str>> {
        let inside = self.table.namespace_at(row, prefix).map(Cow::Borrowed);
        inside.or_else(|| (self.outer_scope)(prefix).map(Cow::Owned))
    }
}
