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
}

impl<H> Direct<H> {
    pub(crate) fn new(handler: H) -> Self {
        Direct { handler }
    }
}

#[deny(clippy::missing_trait_methods)]
impl<H: ContentHandler> ContentHandler for Direct<H> {
    content_events!(forward_event [this => this.handler]);
    forward_role!([this => this.handler] lexical_handler -> LexicalHandler);
    other_roles!(forward_role [this => this.handler]);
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
