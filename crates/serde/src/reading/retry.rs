//! What to try after a pass has failed.
//!
//! A [`Fault`] says only what went wrong. What to do about it is a [`Lesson`], which the pass collects
//! beside the fault. Take `<shop size=""/>` and this type:
//!
//! ```text
//! struct Shop {
//!     #[serde(rename = "@size")]
//!     size: Option<u32>,
//!     item: Vec<Item>,
//! }
//! ```
//!
//! 1. The first pass offers `""` to the `Option`, since a `String` in it would take that. The `u32`
//!    refuses. The field learns [`Lesson::BlankIsNone`].
//! 2. The second gives `None` for the size. serde then misses `item`. The struct learns
//!    [`Lesson::Required`].
//! 3. The third also offers `item`, as an empty list. It succeeds and learns nothing, so it is the last.
//!
//! The [`Memory`] keeps both lessons, so the next such shop takes one pass. Had `item` been a `u32`, the
//! third pass would have failed and learnt nothing, and its fault would be the error.

use std::borrow::Cow;
use std::marker::PhantomData;

use quick_sax::error::Remedy;
use quick_sax::syntax::is_blank;
use serde::de::{Deserialize, DeserializeSeed};

use super::hints::Lesson;
use super::{Hints, Leaves, Memory, Pass, Reading, RefusedBlanks, Scalar};
use crate::fault::{Fault, Problem};
use crate::table::Text;

/// Each pass but the last learns something about a field, so only a huge type could need more.
const MOST_PASSES: usize = 256;

/// What one pass goes by.
#[derive(Clone)]
pub(crate) struct Plan<'h> {
    hints: Cow<'h, Hints>,
    leaves: Leaves,
    turn: Turn,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    /// The type cannot be asked again, as a seed cannot.
    Only,
    Usual,
    LastAllowed,
}

impl Plan<'_> {
    pub(crate) fn for_only_pass() -> Plan<'static> {
        Plan { hints: Cow::Owned(Hints::default()), leaves: Leaves::Strings, turn: Turn::Only }
    }

    pub(crate) fn to_owned(&self) -> Plan<'static> {
        Plan { hints: Cow::Owned(self.hints().clone()), leaves: self.leaves, turn: self.turn }
    }

    pub(super) fn hints(&self) -> &Hints {
        &self.hints
    }

    pub(super) fn leaves(&self) -> Leaves {
        self.leaves
    }

    pub(super) fn is_only_pass(&self) -> bool {
        self.turn == Turn::Only
    }
}

/// What a pass has shown, beside its value or its error.
#[derive(Default)]
pub(crate) struct Attempt {
    lessons: Vec<Lesson>,
    /// Whether it was serde's buffer that refused a value. That may take the leaves in another form.
    has_failed_in_buffer: bool,
}

/// The error of the passes that taught nothing more.
enum Failure<E> {
    Final(E),
    InBuffer(E),
}

/// Makes passes until one succeeds, or until no other could.
pub(crate) fn retry<T, E>(
    memory: &Memory,
    mut pass: impl FnMut(&Plan<'_>) -> (Result<T, E>, Attempt),
) -> Result<T, E> {
    // A type may insist on a field in one value and not in the next, as an enum with `tag` and
    // `content` does. So a fault counts only if it also comes without what others have taught.
    if let Some(known) = memory.recall()
        && let Ok(value) = while_learning(&known, Leaves::Strings, memory, &mut pass)
    {
        return Ok(value);
    }
    let none = Hints::default();
    let first_error = match while_learning(&none, Leaves::Strings, memory, &mut pass) {
        Ok(value) => return Ok(value),
        Err(Failure::Final(error)) => return Err(error),
        Err(Failure::InBuffer(error)) => error,
    };
    for leaves in [Leaves::OuterBlanksAsMaps, Leaves::Maps] {
        if let Ok(value) = while_learning(&none, leaves, memory, &mut pass) {
            return Ok(value);
        }
    }
    Err(first_error)
}

/// Reads again and again while that teaches something about the type.
fn while_learning<T, E>(
    known: &Hints,
    leaves: Leaves,
    memory: &Memory,
    pass: &mut impl FnMut(&Plan<'_>) -> (Result<T, E>, Attempt),
) -> Result<T, Failure<E>> {
    let mut plan = Plan { hints: Cow::Borrowed(known), leaves, turn: Turn::Usual };
    let mut all_lessons = Vec::new();
    let mut count = 0;
    loop {
        count += 1;
        if count == MOST_PASSES {
            plan.turn = Turn::LastAllowed;
        }
        let (value, attempt) = pass(&plan);
        match value {
            _ if !attempt.lessons.is_empty() => {}
            Ok(value) => {
                memory.learn(all_lessons);
                return Ok(value);
            }
            Err(error) if attempt.has_failed_in_buffer => return Err(Failure::InBuffer(error)),
            Err(error) => return Err(Failure::Final(error)),
        }
        for lesson in attempt.lessons {
            plan.hints.to_mut().learn(lesson.clone());
            all_lessons.push(lesson);
        }
    }
}

impl<'de> Reading<'_, 'de> {
    /// Reads the roots of the table, in as many passes as that takes.
    pub(crate) fn read<T: Deserialize<'de>>(self, memory: &Memory) -> Result<T, Fault> {
        retry(memory, |plan| self.pass(plan, PhantomData))
    }

    /// Reads the roots of the table once. There are no lessons unless another pass may follow.
    pub(crate) fn pass<S: DeserializeSeed<'de>>(
        self,
        plan: &Plan<'_>,
        seed: S,
    ) -> (Result<S::Value, Fault>, Attempt) {
        let pass = Pass::new(self, plan);
        let value = pass.read_roots(seed);
        let mut attempt = Attempt { lessons: pass.lessons.take(), has_failed_in_buffer: false };
        if attempt.lessons.is_empty() {
            let value = value.map_err(|fault| match pass.remedy_for_buffer(&fault) {
                Some(remedy) => {
                    attempt.has_failed_in_buffer = true;
                    fault.with_remedy(remedy)
                }
                None => fault,
            });
            return (value, attempt);
        }
        match plan.turn {
            Turn::Usual => (value, attempt),
            Turn::Only => {
                (value.map_err(|fault| fault.with_remedy(Remedy::Retries)), Attempt::default())
            }
            Turn::LastAllowed => {
                let message = format!("more than {MOST_PASSES} fields are absent or empty");
                (Err(Fault::other(message).with_remedy(Remedy::ListDefault)), Attempt::default())
            }
        }
    }
}

impl Pass<'_, '_> {
    /// What would help, if it is serde's buffer that has refused a value.
    fn remedy_for_buffer(&self, fault: &Fault) -> Option<Remedy> {
        let is_in_buffer = self.table.holds(fault.row()?, self.buffered.get()?);
        match fault.problem() {
            _ if !is_in_buffer || fault.blank_in_option().is_some() => None,
            Problem::WrongType | Problem::UnwantedMap | Problem::Custom => Some(Remedy::TypedField),
            Problem::Missing(_) => Some(Remedy::ListField),
            _ => None,
        }
    }
}

/// Reads a text that has come through serde's buffer. No pass is there to learn, so the two lessons
/// that a text can teach are tried at once.
pub(crate) fn read_lone_text<'de, T: Deserialize<'de>>(text: &str) -> Result<T, Fault> {
    let scalar = |text| Scalar::new(Text::Other(Cow::Borrowed(text)));
    let fault = match T::deserialize(scalar(text)) {
        Ok(value) => return Ok(value),
        Err(fault) => fault,
    };
    let second = match fault.blank_in_option() {
        Some(blank) => {
            let refused = RefusedBlanks::of(blank);
            T::deserialize(Scalar::new(Text::Other(Cow::Borrowed(text))).refusing(Some(&refused)))
        }
        None if is_blank(text) => return Err(fault),
        None => T::deserialize(scalar(text.trim_ascii())),
    };
    second.or(Err(fault))
}
