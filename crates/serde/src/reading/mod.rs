//! From a table to a value.
//!
//! | Part | Reads |
//! |---|---|
//! | `scalar` | text: a string, a number, a variant or words |
//! | `content` | an element, or text among elements |
//! | `members`, `fields` | an element as a struct or a map |
//! | `variants` | an element as an enum |
//! | `absent` | a field that is not there |

#[macro_use]
mod forward;

mod absent;
mod content;
mod fields;
mod hints;
mod members;
mod scalar;
mod variants;

use std::borrow::Cow;
use std::cell::{Cell, RefCell};

use quick_sax::Remedy;
use serde::Deserialize;

use self::absent::Absent;
use self::content::{Content, Role};
use self::hints::Lesson;
pub(crate) use self::hints::{Hints, Memory, RefusedBlanks};
use self::members::Members;
pub(crate) use self::scalar::Scalar;
use crate::fault::{Cause, Fault};
use crate::table::{Growth, TOP, Table};

/// Each pass but the last learns something about a field, so only a huge type could need more.
const MOST_PASSES: usize = 256;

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

impl<'de> Reading<'_, 'de> {
    /// Reads the roots of the table.
    pub(crate) fn read<T: Deserialize<'de>>(self, memory: &Memory) -> Result<T, Fault> {
        // A type may insist on a field in one value and not in the next, as an enum with `tag` and
        // `content` does. So a fault counts only if it also comes without what others have taught.
        if let Some(known) = memory.recall()
            && let Ok(value) = self.read_with(&known, memory, Leaves::Strings)
        {
            return Ok(value);
        }
        let none = Hints::default();
        self.read_with(&none, memory, Leaves::Strings).or_else(|fault| match fault.cause() {
            Cause::InBuffer => self
                .read_with(&none, memory, Leaves::OuterBlanksAsMaps)
                .or_else(|_| self.read_with(&none, memory, Leaves::Maps))
                .or(Err(fault)),
            _ => Err(fault),
        })
    }

    /// Reads again and again while that teaches something about the type.
    fn read_with<T: Deserialize<'de>>(
        self,
        known: &Hints,
        memory: &Memory,
        leaves: Leaves,
    ) -> Result<T, Fault> {
        let mut hints = Cow::Borrowed(known);
        let mut all_lessons = Vec::new();
        for _ in 0..MOST_PASSES {
            let pass = Pass {
                table: self.table,
                outer_scope: self.outer_scope,
                hints: &hints,
                max_depth: self.max_depth,
                leaves,
                lessons: RefCell::default(),
                buffered: Cell::new(None),
                is_inside_any: Cell::new(false),
                growth: Growth::default(),
            };
            let value = pass.read_roots();
            let lessons = pass.lessons.take();
            if lessons.is_empty() {
                let value = value.map_err(|fault| pass.explain(fault))?;
                memory.learn(all_lessons);
                return Ok(value);
            }
            for lesson in lessons {
                hints.to_mut().learn(lesson.clone());
                all_lessons.push(lesson);
            }
        }
        Err(Fault::other(format_args!("more than {MOST_PASSES} fields are absent or empty"))
            .with_remedy(Remedy::ListDefault))
    }
}

impl<'de> Pass<'_, 'de> {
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

    fn explain(&self, fault: Fault) -> Fault {
        let rows = fault.row().zip(self.buffered.get());
        let is_in_buffer = rows.is_some_and(|(row, buffered)| self.table.holds(row, buffered));
        let remedy = match fault.cause() {
            _ if !is_in_buffer => return fault,
            Cause::WrongType | Cause::UnwantedMap | Cause::Custom => Remedy::TypedField,
            Cause::Missing(_) => Remedy::ListField,
            _ => return fault,
        };
        fault.with_remedy(remedy).with_cause(Cause::InBuffer)
    }
}
