//! A parse whose caller pulls it along.

use std::fmt;

use super::after_panic;
use crate::handler::ContentHandler;
use crate::parse::{Direct, Documents, Settings};
use crate::report::Error;
use crate::source::Opened;

/// How much one step reads.
const STEP: usize = 16 << 10;

enum StepState {
    Running(Box<Documents>),
    /// The stream is at work. A step that finds this state comes after a panic.
    Busy,
    Ended,
}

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
    state: StepState,
    handler: H,
    bytes_read: u64,
}

impl<'a, H: ContentHandler> ProgressiveParser<'a, H> {
    pub(super) fn new(settings: &Settings, input: Opened<'a>, handler: H) -> Self {
        let documents = Documents::new(settings, None, input.ids.clone(), input.given.clone());
        ProgressiveParser {
            input,
            state: StepState::Running(Box::new(documents)),
            handler,
            bytes_read: 0,
        }
    }

    /// Reads once and delivers the events. Gives whether there is more to do, which after the end,
    /// a stop or an error there is not.
    ///
    /// Entities can make millions of events of one read. A handler that gathers them bounds that by
    /// [`wants_pause`](ContentHandler::wants_pause): the step then ends, and the next goes on.
    ///
    /// An input that has nothing yet, as a socket that would block or has timed out, gives an error
    /// that [`is_temporary`](Error::is_temporary). The parse goes on at the next step.
    pub fn step(&mut self) -> Result<bool, Error> {
        let mut documents = match std::mem::replace(&mut self.state, StepState::Busy) {
            StepState::Running(documents) => documents,
            StepState::Busy => return Err(after_panic()),
            StepState::Ended => {
                self.state = StepState::Ended;
                return Ok(false);
            }
        };
        let read = if documents.is_paused() { Ok((&[][..], false)) } else { self.input.next(STEP) };
        let (goes_on, result) = match read {
            Err(error) => (error.is_temporary(), Err(error)),
            Ok((bytes, last)) => {
                self.bytes_read += bytes.len() as u64;
                match documents.feed(bytes, last, &mut Direct::pausing(&mut self.handler)) {
                    Ok(()) => (!documents.has_ended(), Ok(())),
                    Err(halt) => (false, halt.into_result()),
                }
            }
        };
        self.state = if goes_on { StepState::Running(documents) } else { StepState::Ended };
        result.map(|()| goes_on)
    }

    /// As [`IncrementalParser::end_with_root`](crate::IncrementalParser::end_with_root).
    #[doc(hidden)]
    pub fn end_with_root(&mut self) {
        if let StepState::Running(documents) = &mut self.state {
            documents.current_mut().end_with_root();
        }
    }

    /// How many bytes it has taken from the input.
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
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
        f.debug_struct("ProgressiveParser")
            .field("has_ended", &matches!(self.state, StepState::Ended))
            .finish()
    }
}
