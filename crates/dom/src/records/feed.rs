//! Records from bytes that the caller pushes.

use std::{fmt, io};

use quick_sax::handler::Filtered;
use quick_sax::reader::Chunk;
use quick_sax::{Error, ErrorKind, IncrementalParser};

use super::backlog::Backlog;
use super::splitter::Splitter;
use crate::document::Document;
use crate::load::Parser;
use crate::view::Element;

/// Records from bytes that you feed, as from a socket. [`Parser::record_feed`] makes it.
///
/// ```
/// let mut stanzas = quick_dom::Parser::new().record_feed("/stream/*")?;
/// stanzas.feed("<stream xmlns='jabber:client'><message>hi</mess")?;
/// assert!(stanzas.next_record().is_none());
/// stanzas.feed("age><presence")?;
/// let message = stanzas.next_record().unwrap();
/// assert_eq!(message.to_xml()?, r#"<message xmlns="jabber:client">hi</message>"#);
/// # Ok::<(), quick_dom::Error>(())
/// ```
pub struct RecordFeed {
    parser: IncrementalParser<Filtered<Backlog>>,
    state: State,
}

enum State {
    Fine,
    /// Taking records has met an error, which the next `feed` or `close` gives.
    Unreported(Error),
    Failed(ErrorKind),
}

impl Parser {
    /// As [`records`](Self::records), for bytes that you feed.
    pub fn record_feed(&self, path: &str) -> Result<RecordFeed, Error> {
        let backlog = Filtered::new(Backlog::new(Splitter::new(path, &self.options)?));
        let parser = self.sax_parser().keep_source(false).incremental(backlog);
        Ok(RecordFeed { parser, state: State::Fine })
    }
}

impl RecordFeed {
    /// Parses the next bytes. Complete records wait until they are taken, also after an error, so
    /// take them after each call and before you look at its result.
    ///
    /// Where entities give far more than was fed, the rest is parsed as records are taken, and an
    /// error in it comes from the next `feed` or from `close`.
    pub fn feed(&mut self, chunk: impl Chunk) -> Result<(), Error> {
        self.check()?;
        self.backlog().note_fed(chunk.size());
        self.parser.feed(chunk)
    }

    /// Ends the input, and checks what only its end can show.
    pub fn close(&mut self) -> Result<(), Error> {
        self.check()?;
        self.parser.close()?;
        self.backlog().check_end()
    }

    /// How many bytes have been fed since the start or the last `reset`.
    pub fn bytes_read(&self) -> u64 {
        self.parser.bytes_read()
    }

    /// Readies the feed for a new document, as when an XMPP stream restarts. Waiting records stay.
    pub fn reset(&mut self) {
        if self.parser.is_paused() {
            // That parses the rest of what was fed. How the old document ends is of no interest.
            self.close().ok();
        }
        self.state = State::Fine;
        self.parser.reset();
    }

    /// The root element with its attributes and without its content, such as a stream's header,
    /// once its start tag has been fed.
    pub fn envelope(&self) -> Option<Element<'_>> {
        self.parser.handler().get_ref().envelope().element()
    }

    /// Whether the end tag of the root has been fed. On a connection that stays open, that is how the
    /// other side ends its stream. Records may still wait to be taken.
    pub fn has_root_closed(&self) -> bool {
        self.parser.has_root_closed()
    }

    /// Takes the oldest complete record. `None` means that more must be fed first.
    pub fn next_record(&mut self) -> Option<Document> {
        loop {
            let went_on = match self.backlog().take_record() {
                Ok(None) if self.parser.is_paused() && matches!(self.state, State::Fine) => {
                    self.parser.resume()
                }
                Ok(record) => return record,
                Err(error) => Err(error),
            };
            if let Err(error) = went_on {
                self.state = State::Unreported(error);
            }
        }
    }

    fn backlog(&mut self) -> &mut Backlog {
        self.parser.handler_mut().get_mut()
    }

    fn check(&mut self) -> Result<(), Error> {
        let kind = match &self.state {
            State::Fine => return Ok(()),
            State::Unreported(error) => error.kind(),
            State::Failed(kind) => *kind,
        };
        Err(match std::mem::replace(&mut self.state, State::Failed(kind)) {
            State::Unreported(error) => error,
            _ => Error::new(
                kind,
                "the parse has already failed; reset the feed for another document",
            ),
        })
    }
}

impl io::Write for RecordFeed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.feed(bytes)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl fmt::Debug for RecordFeed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RecordFeed").field("parser", &self.parser).finish_non_exhaustive()
    }
}
