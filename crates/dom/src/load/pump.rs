//! Drives a parse that yields many trees: first the trees that are complete, and then any error.

use std::convert::Infallible;

use quick_sax::reader::ProgressiveParser;
use quick_sax::{ContentHandler, Error};

use crate::document::Document;

/// A handler in which complete trees wait.
pub(crate) trait HoldsTrees: ContentHandler {
    fn take_tree(&mut self) -> Option<Document>;

    /// Checks what only the end of the input can show.
    fn check_end(&mut self) -> Result<(), Error> {
        Ok(())
    }
}

/// A parse whose handler holds trees.
pub(crate) trait Parse {
    /// Why it may be unable to go on for now.
    type Wait;
    type Handler: HoldsTrees;

    fn handler(&self) -> &Self::Handler;

    fn handler_mut(&mut self) -> &mut Self::Handler;

    /// The oldest complete tree.
    #[inline]
    fn take_tree(&mut self) -> Option<Document> {
        self.handler_mut().take_tree()
    }

    /// Makes the parse end with the root's end tag.
    fn end_with_root(&mut self);

    /// Parses a little further.
    fn advance(&mut self) -> Result<Result<Reach, Error>, Self::Wait>;
}

/// How far a parse has come.
pub(crate) enum Reach {
    Midway,
    /// It has passed over a stretch that has this error, and can go on.
    PastBadRecord(Error),
    End,
}

/// No tree is complete, and the input has not ended.
pub(crate) struct NeedsInput;

impl<H: HoldsTrees> Parse for ProgressiveParser<'_, H> {
    /// It reads its input itself.
    type Wait = Infallible;
    type Handler = H;

    fn handler(&self) -> &H {
        ProgressiveParser::handler(self)
    }

    fn handler_mut(&mut self) -> &mut H {
        ProgressiveParser::handler_mut(self)
    }

    fn end_with_root(&mut self) {
        ProgressiveParser::end_with_root(self);
    }

    fn advance(&mut self) -> Result<Result<Reach, Error>, Infallible> {
        Ok(self.step().map(|goes_on| if goes_on { Reach::Midway } else { Reach::End }))
    }
}

#[derive(Debug)]
pub(crate) struct Pump<P> {
    parse: P,
    /// It waits until the trees before it have been taken.
    error: Option<Error>,
    has_ended: bool,
}

impl<P: Parse> Pump<P> {
    pub(crate) fn new(parse: P) -> Self {
        Pump { parse, error: None, has_ended: false }
    }

    pub(crate) fn parse(&self) -> &P {
        &self.parse
    }

    pub(crate) fn parse_mut(&mut self) -> &mut P {
        &mut self.parse
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// The next item of an iterator.
    #[inline]
    pub(crate) fn next(&mut self) -> Result<Option<Result<Document, Error>>, P::Wait> {
        loop {
            if let Some(tree) = self.parse.take_tree() {
                return Ok(Some(Ok(tree)));
            }
            if self.has_ended || self.error.is_some() {
                return Ok(self.error.take().map(Err));
            }
            self.advance()?;
        }
    }

    /// Parses on until `has_come` holds or the input ends, and takes no tree. An error before that is
    /// given now.
    pub(crate) fn run_until(
        &mut self,
        has_come: impl Fn(&P) -> bool,
    ) -> Result<Result<(), Error>, P::Wait> {
        while !has_come(&self.parse) {
            if let Some(error) = self.error.take() {
                return Ok(Err(error));
            }
            if self.has_ended {
                break;
            }
            self.advance()?;
        }
        Ok(Ok(()))
    }

    fn advance(&mut self) -> Result<(), P::Wait> {
        let outcome = self.parse.advance()?;
        self.note(outcome);
        Ok(())
    }

    /// Takes what a step of the parse has come to.
    pub(crate) fn note(&mut self, outcome: Result<Reach, Error>) {
        match outcome {
            Ok(Reach::Midway) => {}
            Ok(Reach::PastBadRecord(error)) => self.error = Some(error),
            Ok(Reach::End) => {
                self.has_ended = true;
                self.error = self.parse.handler_mut().check_end().err();
            }
            Err(error) => {
                self.has_ended |= !error.is_temporary();
                self.error = Some(error);
            }
        }
    }
}
