//! A handler as the parser sees it.
//!
//! The core is compiled once, and calls a `dyn Receiver`. Only the loop over the tokens of content is
//! compiled for each type of handler, since only there does inlining the handler pay.

mod direct;
mod indirect;
mod whole_text;

pub(crate) use self::direct::Direct;
pub(crate) use self::indirect::Indirect;
pub(super) use self::whole_text::{JoinsText, start_joining};

use super::content::ContentLoop;
use super::step::Step;
use crate::event::DocumentState;
use crate::handler::ContentHandler;
use crate::report::{Flow, Halt};

/// A handler, with the signals that the parser sends and that are no events.
pub(crate) trait Receiver: ContentHandler {
    /// Runs the loop over content, in the form that was compiled for this type.
    fn read_content(&mut self, content: ContentLoop<'_, '_>) -> Result<Step, Halt>;

    /// A tag comes next, and is about to change what a context says or to be found invalid. Text
    /// that is being held back must be delivered first.
    fn end_text_run(&mut self, _: &DocumentState) -> Flow {
        Ok(())
    }

    /// For the rare paths of that loop, which so are compiled only once too.
    fn as_dyn(&mut self) -> &mut dyn Receiver;
}

/// The loop over content for all the receivers that are not worth one of their own.
#[inline(never)]
fn read_by_shared_loop(
    content: ContentLoop<'_, '_>,
    receiver: &mut dyn Receiver,
) -> Result<Step, Halt> {
    content.run(receiver)
}
