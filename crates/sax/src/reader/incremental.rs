//! A parse whose caller pushes the bytes.

use std::sync::Arc;
use std::{fmt, io};

use super::{Chunk, Feature, Parser};
use crate::decode::Given;
use crate::handler::{ContentHandler, Direct};
use crate::parse::Stream;
use crate::report::{EntityIds, Error};

enum State {
    Ready,
    Running(Box<Stream>),
    Stopped,
    Closed,
    Failed(Error),
}

/// A parser that you feed with bytes as they arrive, cut anywhere. [`Parser::incremental`] makes it.
///
/// Each event is delivered by the `feed` that completes it. The parser is also an [`io::Write`], so
/// [`io::copy`] or a decompressor can feed it; call [`close`](Self::close) afterwards.
///
/// ```
/// let mut parser = quick_sax::Parser::new().incremental(());
/// parser.feed("<greeting>hel")?;
/// std::io::copy(&mut &b"lo</greeting>"[..], &mut parser)?;
/// parser.close()?;
/// # Ok::<(), quick_sax::Error>(())
/// ```
pub struct IncrementalParser<H> {
    parser: Parser,
    handler: H,
    ids: Option<Arc<EntityIds>>,
    given: Given,
    state: State,
}

impl<H: ContentHandler> IncrementalParser<H> {
    pub(super) fn new(parser: Parser, handler: H) -> Self {
        IncrementalParser { parser, handler, ids: None, given: Given::Nothing, state: State::Ready }
    }

    /// Parses the next bytes or text. After a handler's [`Halt::stop`](crate::Halt::stop) they are ignored.
    ///
    /// After an error or `close` this fails, until `reset`.
    pub fn feed(&mut self, chunk: impl Chunk) -> Result<(), Error> {
        let (bytes, is_text) = chunk.parts();
        if is_text
            && !bytes.is_empty()
            && matches!((&self.state, &self.given), (State::Ready, Given::Nothing))
        {
            self.given = Given::Text;
        }
        self.push(bytes, false)
    }

    /// Whether bytes that were fed are still to be parsed, because the handler
    /// [wanted a pause](ContentHandler::wants_pause). The parser keeps a copy of them.
    pub fn is_paused(&self) -> bool {
        matches!(&self.state, State::Running(stream) if stream.is_paused())
    }

    /// Goes on after a pause, until the next one or the end of what was fed. So does `feed`.
    pub fn resume(&mut self) -> Result<(), Error> {
        self.push(&[], false)
    }

    /// Ends the document, and checks what only its end can show. It does not pause.
    pub fn close(&mut self) -> Result<(), Error> {
        self.push(&[], true)
    }

    /// Readies the parser for another document. The handler and the features stay; the system id
    /// and the encoding, which describe one document, do not.
    pub fn reset(&mut self) {
        self.state = State::Ready;
        self.ids = None;
        self.given = Given::Nothing;
    }

    /// Whether a handler has stopped the parse, so that feeding more is pointless.
    pub fn is_stopped(&self) -> bool {
        matches!(self.state, State::Stopped)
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

    /// Whether a feature is in effect.
    pub fn feature(&self, feature: Feature) -> bool {
        self.parser.feature(feature)
    }

    /// Turns a feature on or off. During a parse that is not supported.
    pub fn set_feature(&mut self, feature: Feature, on: bool) -> Result<(), Error> {
        self.check_idle("a feature").map(|()| self.parser.set_feature(feature, on))
    }

    /// Before the first `feed`, sets the path or URL that errors name and references start from.
    pub fn set_system_id(&mut self, system_id: impl Into<String>) -> Result<(), Error> {
        self.check_idle("the system id")?;
        self.ids =
            Some(Arc::new(EntityIds { system_id: Some(system_id.into()), ..Default::default() }));
        Ok(())
    }

    /// Before the first `feed`, overrides the encoding, as a `Content-Type` header does.
    pub fn set_encoding(&mut self, label: impl Into<String>) -> Result<(), Error> {
        self.check_idle("the encoding").map(|()| self.given = Given::Label(label.into()))
    }

    fn check_idle(&self, what: &str) -> Result<(), Error> {
        match self.state {
            State::Running(_) => {
                Err(Error::not_supported(format!("{what} cannot change during a parse")))
            }
            _ => Ok(()),
        }
    }

    fn push(&mut self, bytes: &[u8], last: bool) -> Result<(), Error> {
        if matches!(self.state, State::Ready) && (last || !bytes.is_empty()) {
            let stream =
                Stream::new(&self.parser.settings, None, self.ids.clone(), self.given.clone());
            self.state = State::Running(Box::new(stream));
        }
        let flow = match &mut self.state {
            State::Running(stream) if last => {
                stream.feed(bytes, last, &mut Direct::unpausing(&mut self.handler))
            }
            State::Running(stream) => {
                stream.feed(bytes, last, &mut Direct::pausing(&mut self.handler))
            }
            State::Ready | State::Stopped => return Ok(()),
            State::Closed => {
                return Err(Error::not_supported(
                    "the parser is closed; reset it for another document",
                ));
            }
            State::Failed(earlier) => {
                let mut error = earlier.echo();
                error.append(
                    " (the parse has already failed; reset the parser for another document)",
                );
                return Err(error.with_cause(earlier.echo()));
            }
        };
        match flow.map_err(|halt| halt.into_error()) {
            Ok(()) if last => self.state = State::Closed,
            Ok(()) => {}
            Err(None) => self.state = State::Stopped,
            Err(Some(error)) => {
                self.state = State::Failed(error.echo());
                return Err(error);
            }
        }
        Ok(())
    }
}

/// A parse error travels inside the [`io::Error`], and `?` turns it back into an [`Error`].
impl<H: ContentHandler> io::Write for IncrementalParser<H> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.feed(bytes)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<H> fmt::Debug for IncrementalParser<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IncrementalParser").field("parser", &self.parser).finish_non_exhaustive()
    }
}
