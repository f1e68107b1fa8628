//! The parses behind the readers of records: strict, or one that skips bad records.

use std::convert::Infallible;
use std::io;

use quick_sax::parts::RawInput;
use quick_sax::reader::ProgressiveParser;
use quick_sax::{Error, IncrementalParser, InputSource};

use super::skipping::Skipper;
use super::splitter::Splitter;
use crate::document::Document;
use crate::load::{HoldsTrees, NeedsInput, Parse, Parser, Pump, Reach};
use crate::view::Element;

/// How much of an input is read at a time.
pub(super) const READ_LEN: usize = 16 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OnBadRecord {
    Stop,
    GoOn,
}

/// What has come from an input.
pub(super) enum Arrival<'a> {
    Bytes(&'a [u8]),
    End,
    Failure(Error),
}

impl<'a> Arrival<'a> {
    /// From what a read has given, which is no bytes at the end.
    fn of_read(read: Result<&'a [u8], Error>) -> Self {
        match read {
            Ok([]) => Arrival::End,
            Ok(bytes) => Arrival::Bytes(bytes),
            Err(error) => Arrival::Failure(error),
        }
    }
}

/// A parse that is given its bytes.
#[derive(Debug)]
pub(super) enum Fed {
    Strict(Box<IncrementalParser<Splitter>>),
    Skipping(Box<Skipper>),
}

/// A parse that reads its input itself.
#[derive(Debug)]
pub(super) enum Pulled<'a> {
    Strict(Box<ProgressiveParser<'a, Splitter>>),
    Skipping(RawInput<'a>, Fed),
}

impl Parser {
    fn parser_of_records(&self) -> quick_sax::Parser {
        self.sax_parser().keep_source(false)
    }

    pub(super) fn fed(&self, path: &str, on_bad: OnBadRecord) -> Result<Fed, Error> {
        let settings = self.parser_of_records();
        Fed::new(settings.incremental(Splitter::new(path, &self.options)?), &settings, on_bad)
    }

    /// Opens an input, with a parse that knows its ids and its encoding.
    pub(super) fn open_for_feeding<'a>(
        &self,
        input: InputSource<'a>,
        splitter: Splitter,
        on_bad: OnBadRecord,
    ) -> Result<(RawInput<'a>, Fed), Error> {
        let settings = self.parser_of_records();
        let (input, parser) = settings.in_parts(input, splitter)?;
        Ok((input, Fed::new(parser, &settings, on_bad)?))
    }

    pub(super) fn pulled<'a>(
        &self,
        input: InputSource<'a>,
        path: &str,
        on_bad: OnBadRecord,
    ) -> Result<Pulled<'a>, Error> {
        let splitter = Splitter::new(path, &self.options)?;
        if on_bad == OnBadRecord::Stop {
            return Ok(Pulled::Strict(Box::new(
                self.parser_of_records().progressive(input, splitter)?,
            )));
        }
        let (input, fed) = self.open_for_feeding(input, splitter, on_bad)?;
        Ok(Pulled::Skipping(input, fed))
    }
}

impl Fed {
    fn new(
        parser: IncrementalParser<Splitter>,
        settings: &quick_sax::Parser,
        on_bad: OnBadRecord,
    ) -> Result<Self, Error> {
        Ok(match on_bad {
            OnBadRecord::Stop => Fed::Strict(Box::new(parser)),
            OnBadRecord::GoOn => Fed::Skipping(Box::new(Skipper::new(parser, settings)?)),
        })
    }

    pub(super) fn parser(&self) -> &IncrementalParser<Splitter> {
        match self {
            Fed::Strict(parser) => parser,
            Fed::Skipping(skipper) => skipper.parser(),
        }
    }

    pub(super) fn parser_mut(&mut self) -> &mut IncrementalParser<Splitter> {
        match self {
            Fed::Strict(parser) => parser,
            Fed::Skipping(skipper) => skipper.parser_mut(),
        }
    }

    pub(super) fn bytes_read(&self) -> u64 {
        match self {
            Fed::Strict(parser) => parser.bytes_read(),
            Fed::Skipping(skipper) => skipper.bytes_read(),
        }
    }

    fn receive(&mut self, arrival: Arrival<'_>) -> Result<(), Error> {
        match (self, arrival) {
            (Fed::Strict(parser), Arrival::Bytes(bytes)) => parser.feed(bytes)?,
            (Fed::Strict(parser), Arrival::End) => parser.close_in_steps()?,
            (Fed::Skipping(skipper), Arrival::Bytes(bytes)) => skipper.push(bytes),
            (Fed::Skipping(skipper), Arrival::End) => skipper.close(),
            // Good records may still lie in the bytes that it has kept.
            (Fed::Skipping(skipper), Arrival::Failure(error)) if !error.is_temporary() => {
                skipper.fail(error)
            }
            (_, Arrival::Failure(error)) => return Err(error),
        }
        Ok(())
    }
}

impl Parse for Fed {
    type Wait = NeedsInput;
    type Handler = Splitter;

    fn handler(&self) -> &Splitter {
        self.parser().handler()
    }

    fn handler_mut(&mut self) -> &mut Splitter {
        self.parser_mut().handler_mut()
    }

    #[inline]
    fn take_tree(&mut self) -> Option<Document> {
        match self {
            Fed::Strict(parser) => parser.handler_mut().take_tree(),
            Fed::Skipping(skipper) => skipper.take_record(),
        }
    }

    fn end_with_root(&mut self) {
        self.parser_mut().end_with_root();
    }

    fn advance(&mut self) -> Result<Result<Reach, Error>, NeedsInput> {
        match self {
            Fed::Skipping(skipper) => skipper.advance(),
            Fed::Strict(parser) if parser.is_paused() => {
                Ok(parser.resume().map(|()| Reach::Midway))
            }
            Fed::Strict(parser) if parser.is_stopped() || parser.is_closed() => Ok(Ok(Reach::End)),
            Fed::Strict(_) => Err(NeedsInput),
        }
    }
}

impl Pump<Fed> {
    pub(super) fn feed(&mut self, arrival: Arrival<'_>) {
        let received = self.parse_mut().receive(arrival);
        self.note(received.map(|()| Reach::Midway));
    }

    /// Takes what a read has given. One that was interrupted has given nothing.
    pub(super) fn feed_from_io(&mut self, read: io::Result<&[u8]>) {
        if !read.as_ref().is_err_and(|cause| cause.kind() == io::ErrorKind::Interrupted) {
            self.feed(Arrival::of_read(read.map_err(|cause| Error::of_input("the input", cause))));
        }
    }
}

impl Pulled<'_> {
    pub(super) fn bytes_read(&self) -> u64 {
        match self {
            Pulled::Strict(parse) => parse.bytes_read(),
            Pulled::Skipping(_, fed) => fed.bytes_read(),
        }
    }
}

impl Parse for Pulled<'_> {
    type Wait = Infallible;
    type Handler = Splitter;

    fn handler(&self) -> &Splitter {
        match self {
            Pulled::Strict(parse) => parse.handler(),
            Pulled::Skipping(_, fed) => fed.handler(),
        }
    }

    fn handler_mut(&mut self) -> &mut Splitter {
        match self {
            Pulled::Strict(parse) => parse.handler_mut(),
            Pulled::Skipping(_, fed) => fed.handler_mut(),
        }
    }

    #[inline]
    fn take_tree(&mut self) -> Option<Document> {
        match self {
            Pulled::Strict(parse) => parse.take_tree(),
            Pulled::Skipping(_, fed) => fed.take_tree(),
        }
    }

    fn end_with_root(&mut self) {
        match self {
            Pulled::Strict(parse) => parse.end_with_root(),
            Pulled::Skipping(_, fed) => fed.end_with_root(),
        }
    }

    fn advance(&mut self) -> Result<Result<Reach, Error>, Infallible> {
        match self {
            Pulled::Strict(parse) => parse.advance(),
            Pulled::Skipping(input, fed) => Ok(match fed.advance() {
                Ok(outcome) => outcome,
                Err(NeedsInput) => {
                    let arrival = Arrival::of_read(input.read_at_most(READ_LEN));
                    fed.receive(arrival).map(|()| Reach::Midway)
                }
            }),
        }
    }
}

/// What every reader of records asks of its pump, wherever the bytes come from.
impl<P: Parse<Handler = Splitter>> Pump<P> {
    pub(super) fn envelope(&self) -> Option<Element<'_>> {
        self.parse().handler().envelope().element()
    }

    /// Parses as far as the root's start tag.
    pub(super) fn run_to_root(&mut self) -> Result<Result<(), Error>, P::Wait> {
        self.parse_mut().handler_mut().await_envelope();
        self.run_until(|parse| parse.handler().has_reached_root())
    }

    pub(super) fn end_with_root(&mut self) {
        self.parse_mut().end_with_root();
        self.parse_mut().handler_mut().stop_with_root();
    }
}
