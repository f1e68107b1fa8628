//! A handler as the parser sees it.

use super::{ContentHandler, LexicalHandler};
use crate::event::DocumentState;
use crate::report::Flow;

/// A handler, with the signals that the parser sends and that are no events.
pub(crate) trait Receiver: ContentHandler {
    /// A tag comes next, and is about to change what a context says or to be found invalid. Text
    /// that is being held back must be delivered first.
    fn end_text_run(&mut self, document: &DocumentState) -> Flow;

    /// For the rare paths, which so are compiled once and not for each type of handler.
    fn as_dyn(&mut self) -> &mut dyn Receiver;
}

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
    #[inline]
    fn end_text_run(&mut self, _: &DocumentState) -> Flow {
        Ok(())
    }

    #[inline]
    fn as_dyn(&mut self) -> &mut dyn Receiver {
        self
    }
}
