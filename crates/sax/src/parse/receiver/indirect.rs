//! A handler whose speed matters less than the size of the program.

use super::{Receiver, read_by_shared_loop};
use crate::handler::{ContentHandler, LexicalHandler};
use crate::parse::content::ContentLoop;
use crate::parse::step::Step;
use crate::report::Halt;

/// Gives each event to a handler of any type, and never pauses.
pub(crate) struct Indirect<'a>(pub(crate) &'a mut dyn ContentHandler);

#[deny(clippy::missing_trait_methods)]
impl ContentHandler for Indirect<'_> {
    content_events!(forward_event [this => this.0]);
    forward_role!([this => this.0] lexical_handler -> LexicalHandler);
    other_roles!(forward_role [this => this.0]);
    forward_unfiltered!([this => this.0]);

    fn wants_pause(&mut self) -> bool {
        false
    }
}

impl Receiver for Indirect<'_> {
    fn read_content(&mut self, content: ContentLoop<'_, '_>) -> Result<Step, Halt> {
        read_by_shared_loop(content, self)
    }

    fn as_dyn(&mut self) -> &mut dyn Receiver {
        self
    }
}
