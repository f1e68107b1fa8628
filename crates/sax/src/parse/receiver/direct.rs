//! A handler that gets a loop over content of its own, into which it is inlined.

use super::Receiver;
use crate::handler::{ContentHandler, LexicalHandler};
use crate::parse::content::ContentLoop;
use crate::parse::step::Step;
use crate::report::Halt;

/// Gives each event to the user's handler at once.
#[derive(Debug)]
pub(crate) struct Direct<H> {
    handler: H,
    may_pause: bool,
}

impl<H> Direct<H> {
    /// For a call that runs to the end of its input, whatever the handler wants.
    pub(crate) fn unpausing(handler: H) -> Self {
        Direct { handler, may_pause: false }
    }

    pub(crate) fn pausing(handler: H) -> Self {
        Direct { handler, may_pause: true }
    }
}

#[deny(clippy::missing_trait_methods)]
impl<H: ContentHandler> ContentHandler for Direct<H> {
    content_events!(forward_event [this => this.handler]);
    forward_role!([this => this.handler] lexical_handler -> LexicalHandler);
    other_roles!(forward_role [this => this.handler]);
    forward_unfiltered!([this => this.handler]);

    #[inline]
    fn wants_pause(&mut self) -> bool {
        self.may_pause && self.handler.wants_pause()
    }
}

impl<H: ContentHandler> Receiver for Direct<H> {
    fn read_content(&mut self, content: ContentLoop<'_, '_>) -> Result<Step, Halt> {
        content.run(self)
    }

    #[inline]
    fn as_dyn(&mut self) -> &mut dyn Receiver {
        self
    }
}
