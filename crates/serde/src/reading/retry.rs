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

use quick_sax::error::Remedy;
use quick_sax::syntax::is_blank;
use serde::Deserialize;

#[cfg(doc)]
use super::hints::Lesson;
use super::{Hints, Leaves, Memory, Pass, Reading, RefusedBlanks, Scalar};
use crate::fault::{Fault, Problem};
use crate::table::Text;

/// Each pass but the last learns something about a field, so only a huge type could need more.
const MOST_PASSES: usize = 256;

/// How the passes have ended that taught nothing more.
enum Failure {
    Final(Fault),
    /// serde's buffer refused a value, and may take the leaves in another form.
    InBuffer(Fault),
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
        let first_fault = match self.read_with(&none, memory, Leaves::Strings) {
            Ok(value) => return Ok(value),
            Err(Failure::Final(fault)) => return Err(fault),
            Err(Failure::InBuffer(fault)) => fault,
        };
        for leaves in [Leaves::OuterBlanksAsMaps, Leaves::Maps] {
            if let Ok(value) = self.read_with(&none, memory, leaves) {
                return Ok(value);
            }
        }
        Err(first_fault)
    }

    /// Reads again and again while that teaches something about the type.
    fn read_with<T: Deserialize<'de>>(
        self,
        known: &Hints,
        memory: &Memory,
        leaves: Leaves,
    ) -> Result<T, Failure> {
        let mut hints = Cow::Borrowed(known);
        let mut all_lessons = Vec::new();
        for _ in 0..MOST_PASSES {
            let pass = Pass::new(self, &hints, leaves);
            let value = pass.read_roots();
            let lessons = pass.lessons.take();
            if lessons.is_empty() {
                let value = value.map_err(|fault| pass.judge(fault))?;
                memory.learn(all_lessons);
                return Ok(value);
            }
            for lesson in lessons {
                hints.to_mut().learn(lesson.clone());
                all_lessons.push(lesson);
            }
        }
        let fault =
            Fault::other(format_args!("more than {MOST_PASSES} fields are absent or empty"));
        Err(Failure::Final(fault.with_remedy(Remedy::ListDefault)))
    }
}

impl Pass<'_, '_> {
    fn judge(&self, fault: Fault) -> Failure {
        let rows = fault.row().zip(self.buffered.get());
        let is_in_buffer = rows.is_some_and(|(row, buffered)| self.table.holds(row, buffered));
        if !is_in_buffer || fault.blank_in_option().is_some() {
            return Failure::Final(fault);
        }
        let remedy = match fault.problem() {
            Problem::WrongType | Problem::UnwantedMap | Problem::Custom => Remedy::TypedField,
            Problem::Missing(_) => Remedy::ListField,
            _ => return Failure::Final(fault),
        };
        Failure::InBuffer(fault.with_remedy(remedy))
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
