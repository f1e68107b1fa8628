//! A parse whose caller pulls it along.

use std::fmt;

use crate::handler::{ContentHandler, Direct};
use crate::parse::{Settings, Stream};
use crate::report::Error;
use crate::source::Opened;

/// How much one step reads.
const STEP: usize = 16 << 10;

/// A parse that reads one piece of its input at a time: the base for an iterator.
/// [`Parser::progressive`](crate::Parser::progressive) makes it.
///
/// ```
/// let mut parse = quick_sax::Parser::new().progressive("<a/>", ())?;
/// while parse.step()? {
///     // Take what `parse.handler_mut()` has gathered.
/// }
/// # Ok::<(), quick_sax::Error>(())
/// ```
pub struct ProgressiveParser<'a, H> {
    input: Opened<'a>,
    /// `None` once the parse has ended.
    stream: Option<Box<Stream>>,
    handler: H,
}

impl<'a, H: ContentHandler> ProgressiveParser<'a, H> {
    pub(super) fn new(settings: &Settings, input: Opened<'a>, handler: H) -> Self {
        let stream = Stream::new(settings, None, input.ids.clone(), input.given.clone());
        ProgressiveParser { input, stream: Some(Box::new(stream)), handler }
    }

    /// Reads once and delivers the events. Gives whether there is more to do, which after the end,
    /// a stop or an error there is not.
    ///
    /// Entities can make millions of events of one read. A handler that gathers them bounds that by
    /// [`wants_pause`](ContentHandler::wants_pause): the step then ends, and the next goes on.
    pub fn step(&mut self) -> Result<bool, Error> {
        let Some(mut stream) = self.stream.take() else { return Ok(false) };
        let (bytes, last) =
            if stream.is_paused() { (&[][..], false) } else { self.input.next(STEP)? };
        if let Err(halt) = stream.feed(bytes, last, &mut Direct::pausing(&mut self.handler)) {
            return halt.into_error().map_or(Ok(false), Err);
        }
        self.stream = (!stream.has_ended()).then_some(stream);
        Ok(self.stream.is_some())
    }

    /// The handler.
    pub fn handler(&self) -> &H {
        &self.handler
    }

    /// The handler, to take from it what it has gathered so far.
    pub fn handler_mut(&mut self) -> &mut H {
        &mut self.handler
    }

    /// Gives the handler back.
    pub fn into_handler(self) -> H {
        self.handler
    }
}

impl<H> fmt::Debug for ProgressiveParser<'_, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ProgressiveParser").field("has_ended", &self.stream.is_none()).finish()
    }
}
