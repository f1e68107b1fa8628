//! From XML to a value. `direct` first tries to read it as the parser goes. The rest reads a table.
//!
//! | Part | Reads |
//! |---|---|
//! | `scalar` | text: a string, a number, a variant or words |
//! | `content` | an element, or text among elements |
//! | `members`, `fields` | an element as a struct or a map |
//! | `variants` | an element as an enum |
//! | `absent` | a field that is not there |
//!
//! Those make one *pass*. `retry` decides whether there is another, and `hints` holds what it goes by.

#[macro_use]
mod forward;

mod absent;
mod content;
mod direct;
mod fields;
mod hints;
mod members;
mod retry;
mod scalar;
mod variants;

use std::borrow::Cow;
use std::cell::{Cell, RefCell};

use serde::Deserialize;

use self::absent::Absent;
use self::content::{Content, Role};
pub(crate) use self::direct::{Direct, Setbacks, Source};
use self::hints::Lesson;
pub(crate) use self::hints::Memory;
use self::hints::{Hints, RefusedBlanks};
use self::members::Members;
pub(crate) use self::retry::read_lone_text;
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
    pub(crate) max_depth: usize,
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
    max_depth: usize,
    leaves: Leaves,
    lessons: RefCell<Vec<Lesson>>,
    /// The latest row that was read as a map or as anything, which is how serde's buffer is filled.
    buffered: Cell<Option<usize>>,
    /// Whether an element around the current one is being read without a type.
    is_inside_any: Cell<bool>,
    growth: Growth,
}

impl<'t, 'de> Pass<'t, 'de> {
    fn new(reading: Reading<'t, 'de>, hints: &'t Hints, leaves: Leaves) -> Self {
        Pass {
            table: reading.table,
            outer_scope: reading.outer_scope,
            hints,
            max_depth: reading.max_depth,
            leaves,
            lessons: RefCell::default(),
            buffered: Cell::new(None),
            is_inside_any: Cell::new(false),
            growth: Growth::default(),
        }
    }

    fn read_roots<T: Deserialize<'de>>(&self) -> Result<T, Fault> {
        let roots = Members::of_children(self.table, TOP);
        let Some((root, others)) = roots.first_group() else {
            return T::deserialize(Absent::new(crate::names::VALUE));
        };
        let value = T::deserialize(Content::new(self, root, Role::Root, &others, 0));
        match (value, others.peek()) {
            (Err(fault), _) => Err(fault.at(root.row)),
            (Ok(_), Some(extra)) => Err(Fault::other("expected no further root").at(extra.row)),
            (Ok(value), None) => Ok(value),
        }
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
