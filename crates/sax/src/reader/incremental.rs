//! A parse whose caller pushes the bytes.

use std::sync::Arc;
use std::{fmt, io};

use super::chunk::sealed::Content;
use super::mixed::{LateBytes, late_text};
use super::{Chunk, Feature, Parser, Part, PartParser, Skimmer, after_panic};
use crate::decode::{Encoding, Given};
use crate::handler::ContentHandler;
use crate::parse::{Direct, Documents, Restart, Stream};
use crate::report::{EntityIds, Error, Location, Seam};

enum FeedState {
    Ready,
    Running(Box<Documents>),
    /// The stream is at work. A call that finds this state comes after a panic in a handler.
    Busy,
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
    label: Option<String>,
    began_with_text: bool,
    late_bytes: Option<Box<LateBytes>>,
    has_root_closed: bool,
    /// Whether `close_in_steps` has been called, so that the input ends once no pause is left.
    is_closing: bool,
    bytes_read: u64,
    state: FeedState,
    /// The parse that has failed, if it may be restarted.
    failed: Option<Box<Documents>>,
}

impl<H: ContentHandler> IncrementalParser<H> {
    pub(super) fn new(parser: Parser, handler: H) -> Self {
        IncrementalParser {
            parser,
            handler,
            ids: None,
            label: None,
            began_with_text: false,
            late_bytes: None,
            has_root_closed: false,
            is_closing: false,
            bytes_read: 0,
            state: FeedState::Ready,
            failed: None,
        }
    }

    /// A parser for the bytes of an input with these ids, of whose encoding this much is known.
    pub(crate) fn for_input(
        parser: Parser,
        ids: Option<Arc<EntityIds>>,
        given: Given,
        handler: H,
    ) -> Self {
        let began_with_text = matches!(given, Given::Text);
        let label = if let Given::Label(label) = given { Some(label) } else { None };
        IncrementalParser { ids, label, began_with_text, ..Self::new(parser, handler) }
    }

    /// Parses the next bytes or text. After a handler's [`Halt::stop`](crate::Halt::stop) they are ignored.
    ///
    /// After an error, a handler's panic or `close` this fails, until `reset`.
    pub fn feed(&mut self, chunk: impl Chunk) -> Result<(), Error> {
        match chunk.content() {
            Content::Text(text) => self.feed_text(text),
            Content::Bytes(bytes) => self.feed_bytes(bytes, false),
        }
    }

    pub(crate) fn feed_text(&mut self, text: &str) -> Result<(), Error> {
        let encoding = match &self.state {
            FeedState::Ready if !text.is_empty() => {
                self.began_with_text = true;
                Encoding::UTF_8
            }
            FeedState::Running(documents) if !self.began_with_text => {
                let by_label = || self.label.as_deref().and_then(Encoding::for_label);
                match (
                    documents.current().encoding().or_else(by_label),
                    text.find(|character: char| !character.is_ascii()),
                ) {
                    (Some(encoding), _) => encoding,
                    // The rest of the declaration may yet name the encoding.
                    (None, Some(ascii_len @ 1..)) => {
                        self.push(&text.as_bytes()[..ascii_len], false)?;
                        return self.feed_text(&text[ascii_len..]);
                    }
                    (None, _) => Encoding::UTF_8,
                }
            }
            _ => Encoding::UTF_8,
        };
        let bytes = late_text(text, encoding).map_err(|error| self.fail(error))?;
        self.push(&bytes, false)
    }

    pub(crate) fn feed_bytes(&mut self, bytes: &[u8], last: bool) -> Result<(), Error> {
        let is_late = self.began_with_text && matches!(self.state, FeedState::Running(_));
        if is_late
            && !bytes.is_empty()
            && let Some(label) = self.label.as_ref()
            && self.late_bytes.is_none()
        {
            self.late_bytes =
                Some(Box::new(LateBytes::new(label).map_err(|error| self.fail(error))?));
        }
        let late = if is_late { self.late_bytes.as_mut() } else { None };
        let Some(late) = late else {
            return self.push(bytes, last);
        };
        let (text, failure) = late.decode(bytes, last);
        self.push(text.as_bytes(), last && failure.is_none())?;
        failure.map_or(Ok(()), |error| Err(self.fail(error)))
    }

    fn fail(&mut self, error: Error) -> Error {
        self.state = FeedState::Failed(error.echo());
        error
    }

    /// Whether bytes that were fed are still to be parsed, because the handler
    /// [wanted a pause](ContentHandler::wants_pause). The parser keeps a copy of them.
    pub fn is_paused(&self) -> bool {
        matches!(&self.state, FeedState::Running(documents) if documents.is_paused())
    }

    /// Goes on after a pause, until the next one or the end of what was fed. So does `feed`.
    ///
    /// To keep memory small, resume until there is no pause before you feed more or close.
    /// [`io::copy`] cannot do that.
    pub fn resume(&mut self) -> Result<(), Error> {
        self.push(&[], self.is_closing)
    }

    /// As [`close`](Self::close), but the handler may still pause the parse. Repair may hold much of the
    /// input until its end.
    #[doc(hidden)]
    pub fn close_in_steps(&mut self) -> Result<(), Error> {
        self.is_closing = true;
        self.close()
    }

    /// Whether it has read all of an input that has ended.
    #[doc(hidden)]
    pub fn is_closed(&self) -> bool {
        matches!(self.state, FeedState::Closed)
    }

    /// Ends the document, and checks what only its end can show. It does not pause.
    pub fn close(&mut self) -> Result<(), Error> {
        self.feed_bytes(&[], true)
    }

    /// Readies the parser for another document. The handler and the features stay; the system id
    /// and the encoding, which describe one document, do not.
    pub fn reset(&mut self) {
        self.state = FeedState::Ready;
        self.ids = None;
        self.label = None;
        self.began_with_text = false;
        self.late_bytes = None;
        self.has_root_closed = false;
        self.is_closing = false;
        self.bytes_read = 0;
        self.failed = None;
    }

    /// How many bytes have been fed since the start or the last `reset`.
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// Whether the end tag of the root has been parsed. On a connection that stays open, that is how
    /// the other side ends its stream.
    pub fn has_root_closed(&self) -> bool {
        self.has_root_closed
    }

    /// Whether a handler has stopped the parse, so that feeding more is pointless.
    pub fn is_stopped(&self) -> bool {
        matches!(self.state, FeedState::Stopped)
    }

    /// Says, before any input, that none will be fed after the root's end tag. Repair then does not wait
    /// to see whether that tag is a stray one.
    #[doc(hidden)]
    pub fn end_with_root(&mut self) {
        self.parser.settings.ends_with_root = true;
    }

    /// A parser for later parts of this document. See [`parts`](crate::parts).
    ///
    /// There is one only between two tokens inside the root, in UTF-8 or a single-byte encoding,
    /// and without validation, external entities, `repair`, `several_documents`,
    /// `string_interning`, `whole_text` or `keep_source`.
    #[doc(hidden)]
    pub fn part_parser(&self) -> Option<PartParser> {
        let FeedState::Running(documents) = &self.state else { return None };
        documents.current().assumptions(&self.parser.settings).map(Arc::new).map(PartParser)
    }

    /// Goes on as if the bytes of `part` had been fed, but delivers no events.
    ///
    /// If feeding them might have given other events than the part had, or an error, this changes
    /// nothing and gives `None`. Feed them then.
    #[doc(hidden)]
    pub fn join(&mut self, part: &Part) -> Option<Seam> {
        let FeedState::Running(documents) = &mut self.state else { return None };
        documents.current_mut().join(&part.0)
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

    /// Before the first `feed`, overrides the encoding of bytes, as a `Content-Type` header does.
    pub fn set_encoding(&mut self, label: impl Into<String>) -> Result<(), Error> {
        self.check_idle("the encoding")?;
        self.label = Some(label.into());
        Ok(())
    }

    fn check_idle(&self, what: &str) -> Result<(), Error> {
        match self.state {
            FeedState::Running(_) => {
                Err(Error::not_supported(format!("{what} cannot change during a parse")))
            }
            _ => Ok(()),
        }
    }

    fn push(&mut self, bytes: &[u8], last: bool) -> Result<(), Error> {
        if matches!(self.state, FeedState::Ready) && (last || !bytes.is_empty()) {
            let given = match &self.label {
                _ if self.began_with_text => Given::Text,
                Some(label) => Given::Label(label.clone()),
                None => Given::Nothing,
            };
            let documents = Documents::new(&self.parser.settings, None, self.ids.clone(), given);
            self.state = FeedState::Running(Box::new(documents));
        }
        let mut documents = match std::mem::replace(&mut self.state, FeedState::Busy) {
            FeedState::Running(documents) => documents,
            idle => {
                self.state = idle;
                return self.state.answer_when_idle();
            }
        };
        self.bytes_read += bytes.len() as u64;
        let handler = &mut self.handler;
        let may_pause = !last || self.is_closing;
        let mut handler =
            if may_pause { Direct::pausing(handler) } else { Direct::unpausing(handler) };
        let fed = documents.feed(bytes, last, &mut handler);
        self.has_root_closed = documents.current().has_root_closed();
        self.state = match fed.map_err(|halt| halt.into_error()) {
            Ok(()) if last && !(may_pause && documents.is_paused()) => FeedState::Closed,
            Ok(()) => FeedState::Running(documents),
            Err(None) => FeedState::Stopped,
            Err(Some(error)) => {
                self.is_closing = false;
                self.failed = self.parser.settings.may_restart.then_some(documents);
                return Err(self.fail(error));
            }
        };
        Ok(())
    }
}

/// These let a caller that has kept the bytes pass over an error.
#[doc(hidden)]
impl<H: ContentHandler> IncrementalParser<H> {
    /// Says, before any input, that the other calls here may be made.
    pub fn allow_restarts(&mut self) {
        self.parser.settings.may_restart = true;
    }

    /// The document that is being read or has failed.
    fn current(&self) -> Option<&Stream> {
        match &self.state {
            FeedState::Running(documents) => Some(documents.current()),
            _ => Some(self.failed.as_ref()?.current()),
        }
    }

    /// A skimmer for the bytes from a place in the current document on.
    pub fn skimmer(&self, from: &Location) -> Option<Skimmer> {
        Some(Skimmer::new(self.current()?.tracker_at(from)))
    }

    /// The name of the open element at a level, where the root's is 0.
    pub fn open_name(&self, level: usize) -> Option<&str> {
        self.current()?.open_name(level)
    }

    /// If an error lies in an entity, how many elements were open at the reference to it.
    pub fn depth_of_entity(&self) -> Option<usize> {
        self.current()?.depth_of_entity()
    }

    /// Goes on at an earlier or a later place, whose bytes must be fed next. The handler gets no end
    /// of the elements that are left.
    pub fn restart(&mut self, restart: &Restart) {
        if let Some(documents) = self.failed.take() {
            self.state = FeedState::Running(documents);
        }
        if let FeedState::Running(documents) = &mut self.state {
            documents.restart(restart);
        }
    }
}

impl FeedState {
    /// What feeding gives while no parse is running.
    fn answer_when_idle(&self) -> Result<(), Error> {
        match self {
            FeedState::Ready | FeedState::Running(_) | FeedState::Stopped => Ok(()),
            FeedState::Busy => Err(after_panic()),
            FeedState::Closed => {
                Err(Error::not_supported("the parser is closed; reset it for another document"))
            }
            FeedState::Failed(earlier) => {
                let mut error = earlier.echo();
                error.append(
                    " (the parse has already failed; reset the parser for another document)",
                );
                Err(error.with_quoted_cause(earlier.echo()))
            }
        }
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
