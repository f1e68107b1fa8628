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

use std::cell::{Cell, RefCell};

use serde::Deserialize;

use self::absent::Absent;
use self::content::{Content, Role};
use self::hints::Lesson;
pub(crate) use self::hints::{Hints, Memory};
use self::members::Members;
pub(crate) use self::scalar::Scalar;
use crate::fault::{Cause, Fault};
use crate::table::{TOP, Table};

/// Each pass but the last learns something about a field, so only a huge type could need more.
const MOST_PASSES: usize = 256;

const BUFFER_REMEDY: &str = "; under flatten, tag or untagged, serde sees only text and single \
    elements, so give a number, a bool or a struct of only text #[serde(with = \"quick_serde::typed\")], and a list \
    #[serde(default, with = \"quick_serde::list\")]";

/// How an element with only text goes into serde's buffer, which does not say what it wants.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Leaves {
    Strings,
    /// With the key `$text`, as a struct needs it, and as quick-xml always gives it.
    Maps,
}

/// One attempt to read a value.
struct Pass<'t, 'de> {
    table: &'t Table<'de>,
    hints: &'t Hints,
    max_depth: usize,
    leaves: Leaves,
    lessons: RefCell<Vec<Lesson>>,
    /// The latest row that was read as a map or as anything, which is how serde's buffer is filled.
    buffered: Cell<Option<usize>>,
}

/// Reads the roots of a table.
pub(crate) fn read<'de, T: Deserialize<'de>>(
    table: &Table<'de>,
    memory: &Memory,
    max_depth: usize,
) -> Result<T, Fault> {
    read_with(table, memory, max_depth, Leaves::Strings).or_else(|fault| match fault.cause() {
        Cause::InBuffer => read_with(table, memory, max_depth, Leaves::Maps).or(Err(fault)),
        _ => Err(fault),
    })
}

/// Reads again and again while that teaches something about the type.
fn read_with<'de, T: Deserialize<'de>>(
    table: &Table<'de>,
    memory: &Memory,
    max_depth: usize,
    leaves: Leaves,
) -> Result<T, Fault> {
    for _ in 0..MOST_PASSES {
        let (known, none) = (memory.recall(), Hints::default());
        let (lessons, buffered) = Default::default();
        let pass = Pass {
            table,
            hints: known.as_deref().unwrap_or(&none),
            max_depth,
            leaves,
            lessons,
            buffered,
        };
        let value = pass.read_roots();
        if pass.lessons.borrow().is_empty() {
            return value.map_err(|fault| pass.explain(fault));
        }
        memory.learn(pass.lessons.take());
    }
    Err(Fault::other(format_args!(
        "more than {MOST_PASSES} fields are absent or empty; give such lists #[serde(default)]"
    )))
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

    fn explain(&self, mut fault: Fault) -> Fault {
        let is_in_buffer =
            fault.row().zip(self.buffered.get()).is_some_and(|(row, it)| self.table.holds(row, it));
        if is_in_buffer
            && matches!(fault.cause(), Cause::WrongType | Cause::Custom | Cause::Missing(_))
        {
            fault.append(BUFFER_REMEDY);
            return fault.with_cause(Cause::InBuffer);
        }
        fault
    }
}
