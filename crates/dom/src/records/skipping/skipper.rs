//! Feeds the parser from bytes that it keeps, and restarts it after each bad stretch.
//!
//! Nothing here may depend on how the input was cut. So the parser is fed exactly up to each checkpoint,
//! and never across a multiple of [`SLICE`].

use std::fmt;

use quick_sax::error::Limit;
use quick_sax::parts::{Part, Seam};
use quick_sax::reader::{Feature, Restart};
use quick_sax::{Error, ErrorKind, IncrementalParser, Limits, Location};

use super::beginning::{Scan, TokenAt};
use super::kept::Kept;
use super::lookahead::{FARTHEST, Lookahead};
use super::scanner::{Beginning, Scanner};
use super::search::{Search, Stretch};
use super::surroundings::{Place, Surroundings};
use crate::document::Document;
use crate::load::{HoldsTrees, NeedsInput, Reach};
use crate::records::landmark::{Kind, Landmark, Root};
use crate::records::splitter::Splitter;

const SLICE: u64 = 16 << 10;

/// A whole slice is decoded before any of it is parsed. The next fault may be near, so after a restart
/// the slices begin this short, and double.
const FIRST_SLICE: u64 = 128;

type Outcome = Result<Reach, Error>;

enum Input {
    Open,
    Ended,
    /// It has ended with an error, which waits until all before it has been read.
    Failed(Error),
}

pub(in crate::records) struct Skipper {
    parser: IncrementalParser<Splitter>,
    limits: Limits,
    is_series: bool,
    /// Repair adds a missing end itself, and mends all between records that can be.
    repairs: bool,
    input: Input,
    kept: Kept,
    /// The offset up to which the parser has been fed.
    fed: u64,
    /// The offset of the latest checkpoint that has been looked at.
    checked: u64,
    /// The offset at which the parser has last gone on after a bad stretch.
    restarted_at: Option<u64>,
    lookahead: Lookahead,
    /// The latest root, with the bytes of its start tag.
    root: Option<(Root, Vec<u8>)>,
    /// While the end of a bad stretch is sought, that search and the parser's error.
    search: Option<(Search, Error)>,
}

impl Skipper {
    pub(in crate::records) fn new(
        mut parser: IncrementalParser<Splitter>,
        settings: &quick_sax::Parser,
    ) -> Result<Self, Error> {
        if settings.feature(Feature::Validation) {
            let message =
                "bad records cannot be skipped while the whole is validated against its DTD";
            return Err(Error::new(ErrorKind::NotSupported, message));
        }
        parser.allow_restarts();
        parser.handler_mut().keep_landmark();
        Ok(Skipper {
            parser,
            limits: settings.current_limits(),
            is_series: settings.reads_series(),
            repairs: settings.repairs(),
            input: Input::Open,
            kept: Kept::default(),
            fed: 0,
            checked: 0,
            restarted_at: None,
            lookahead: Lookahead::new(),
            root: None,
            search: None,
        })
    }

    pub(in crate::records) fn parser(&self) -> &IncrementalParser<Splitter> {
        &self.parser
    }

    pub(in crate::records) fn parser_mut(&mut self) -> &mut IncrementalParser<Splitter> {
        &mut self.parser
    }

    pub(in crate::records) fn bytes_read(&self) -> u64 {
        self.kept.end()
    }

    /// How many more bytes the input may have.
    fn room(&self) -> u64 {
        self.limits.max_input_bytes - self.kept.end()
    }

    pub(in crate::records) fn push(&mut self, bytes: &[u8]) {
        if !matches!(self.input, Input::Open) {
            return;
        }
        let allowed = self.room().min(bytes.len() as u64) as usize;
        self.kept.push(&bytes[..allowed]);
        if allowed < bytes.len() {
            self.fail(self.limits.error(Limit::InputBytes, "the input"));
        }
    }

    pub(in crate::records) fn close(&mut self) {
        if matches!(self.input, Input::Open) {
            self.input = Input::Ended;
        }
    }

    pub(in crate::records) fn fail(&mut self, error: Error) {
        if matches!(self.input, Input::Open) {
            self.input = Input::Failed(error);
        }
    }

    #[inline]
    pub(in crate::records) fn take_record(&mut self) -> Option<Document> {
        let splitter = self.parser.handler_mut();
        let (record, landmark) = splitter.oldest_record()?;
        self.kept.attach_to(record, landmark.start());
        splitter.take_tree()
    }

    fn landmark(&self) -> &Landmark {
        self.parser.handler().landmark()
    }

    /// Goes a little further. All the records so far must have been taken.
    pub(in crate::records) fn advance(&mut self) -> Result<Outcome, NeedsInput> {
        let outcome = match self.search.take() {
            Some((search, refusal)) => self.go_on_searching(search, refusal)?,
            None => self.go_on_parsing()?,
        };
        if matches!(outcome, Ok(Reach::Midway | Reach::PastBadRecord(_)))
            || self.parser.is_stopped()
        {
            return Ok(outcome);
        }
        // An input that has failed only seems to end.
        Ok(match (std::mem::replace(&mut self.input, Input::Ended), outcome) {
            (Input::Failed(error), Ok(_)) => Err(error),
            (Input::Failed(error), Err(cut)) if cut.kind() == ErrorKind::UnexpectedEnd => {
                Err(cut.location().cloned().into_iter().fold(error, Error::with_location))
            }
            (_, outcome) => outcome,
        })
    }

    fn go_on_parsing(&mut self) -> Result<Outcome, NeedsInput> {
        let parsed = if self.parser.is_stopped() || self.parser.is_closed() {
            return Ok(Ok(Reach::End));
        } else if self.parser.is_paused() {
            self.parser.resume()
        } else if self.is_at_new_checkpoint() {
            return Ok(self.check());
        } else if self.fed < self.kept.end() {
            self.feed_slice()
        } else if matches!(self.input, Input::Open) {
            // Now there is least to move.
            self.kept.release(self.landmark().start().range().start);
            return Err(NeedsInput);
        } else {
            self.parser.close_in_steps()
        };
        if let Some(root) = self.parser.handler_mut().landmark_mut().take_new_root() {
            let tag = self.kept.get(root.tag.range()).to_vec();
            self.root = Some((root, tag));
        }
        Ok(parsed.or_else(|refusal| self.begin_search(refusal)).map(|()| Reach::Midway))
    }

    fn feed_slice(&mut self) -> Result<(), Error> {
        self.kept.release(self.landmark().start().range().start);
        let since_restart = self.restarted_at.map_or(SLICE, |offset| self.fed - offset);
        // The second bound keeps the first checkpoint of any later landmark out of this slice.
        let end = self
            .checkpoint_after(self.fed)
            .min(self.fed + self.lookahead.distance_at(self.fed))
            .min((self.fed + 1).next_multiple_of(SLICE))
            .min(self.fed + since_restart.max(FIRST_SLICE))
            .min(self.kept.end());
        let start = std::mem::replace(&mut self.fed, end);
        self.parser.feed(self.kept.get(start..end))
    }

    fn checkpoint_after(&self, offset: u64) -> u64 {
        self.lookahead.checkpoint_after(self.landmark().start().range().end, offset)
    }

    fn is_at_new_checkpoint(&self) -> bool {
        self.fed != self.checked && self.checkpoint_after(self.fed - 1) == self.fed
    }

    /// Looks whether the parser has run on past the end of a record or a section.
    fn check(&mut self) -> Outcome {
        self.checked = self.fed;
        self.parser.handler_mut().landmark_mut().move_soon();
        let stretch = self.suspected().and_then(|scan| {
            let mut search = self.search_for(scan, self.fed)?;
            search.go_on(&self.kept, self.fed, false, self.surroundings())
        });
        match stretch {
            Some(stretch) => self.pass_over(stretch, None),
            None => Ok(Reach::Midway),
        }
    }

    /// What has been open for a long time.
    fn suspected(&self) -> Option<Scan> {
        match self.landmark().kind() {
            _ if self.repairs => None,
            Kind::Prolog => None,
            Kind::OpenRecord => Some(self.scan_of_open_record()),
            Kind::ClosedRecord | Kind::Other => {
                let token = self.token_at(self.fed).filter(TokenAt::is_section)?;
                let scan = token.stretch(self.parser.handler().depth_outside(), false);
                let start = scan.start.range().start;
                (self.fed - start >= self.lookahead.distance_at(start)).then_some(scan)
            }
        }
    }

    fn scan_of_open_record(&self) -> Scan {
        let start = self.landmark().start().clone();
        Scan { start, beginning: Beginning::Element, depth: self.parser.handler().depth_outside() }
    }

    fn token_at(&self, offset: u64) -> Option<TokenAt> {
        let from = self.landmark().start();
        let bytes = self.kept.get(from.range().start..self.fed);
        let before_offset = (offset - from.range().start) as usize;
        Some(TokenAt::find(self.parser.skimmer(from)?, bytes, before_offset))
    }

    /// Gives the error back unless it is about a stretch that can be passed over.
    fn begin_search(&mut self, refusal: Error) -> Result<(), Error> {
        let search = self.scan_for(&refusal).and_then(|scan| {
            let start = scan.start.range().start;
            self.search_for(scan, self.lookahead.checkpoint_after(start, start))
        });
        match search {
            Some(search) => self.search = Some((search, refusal)),
            None => return Err(refusal),
        }
        Ok(())
    }

    fn scan_for(&self, refusal: &Error) -> Option<Scan> {
        let depth = self.parser.handler().depth_outside();
        // An entity that holds records cannot be entered in its middle.
        let is_in_outer_entity = self.parser.depth_of_entity().is_some_and(|open| open <= depth);
        if !concerns_one_record(refusal.kind()) || is_in_outer_entity {
            return None;
        }
        let landmark = self.landmark();
        match landmark.kind() {
            Kind::OpenRecord => Some(self.scan_of_open_record()),
            Kind::Prolog if self.is_series => {
                Some(Scan { start: landmark.start().clone(), beginning: Beginning::Prolog, depth })
            }
            Kind::ClosedRecord | Kind::Other if !self.repairs => {
                let fault =
                    self.offset_of(refusal)?.clamp(landmark.start().range().start, self.fed);
                // In `<g></b><i/>` under the path `g/i`, the records need their group.
                let is_on_path =
                    self.parser.handler().matched_at(depth).is_some_and(|steps| steps != 0);
                let may_blame_element = !is_on_path && !landmark.has_record_in_entity();
                Some(self.token_at(fault)?.stretch(depth, may_blame_element))
            }
            _ => None,
        }
    }

    /// Where an error lies, unless that is in an external entity.
    fn offset_of(&self, error: &Error) -> Option<u64> {
        let fault = error.location().filter(|fault| fault.is_in_same_text(self.landmark().start()));
        fault.map(|fault| fault.range().start)
    }

    fn search_for(&self, scan: Scan, first_checkpoint: u64) -> Option<Search> {
        // A stretch may be empty, as that before a second root is. But then the next one must not be.
        let may_be_empty = self.restarted_at != Some(scan.start.range().start);
        let scanner = Scanner::new(scan.beginning, scan.depth, may_be_empty);
        let most_bytes = self.limits.max_record_bytes.max(FARTHEST);
        Some(Search::new(scanner, self.parser.skimmer(&scan.start)?, first_checkpoint, most_bytes))
    }

    fn surroundings(&self) -> Surroundings<'_> {
        let root = self.root.as_ref().map(|(root, _)| root);
        Surroundings { parser: &self.parser, root, is_series: self.is_series }
    }

    fn go_on_searching(
        &mut self,
        mut search: Search,
        refusal: Error,
    ) -> Result<Outcome, NeedsInput> {
        let is_last = !matches!(self.input, Input::Open);
        let Some(stretch) = search.go_on(&self.kept, self.kept.end(), is_last, self.surroundings())
        else {
            self.kept.release(search.needed_from());
            self.search = Some((search, refusal));
            return Err(NeedsInput);
        };
        // The input has ended with elements open, so there is no telling what is missing.
        if stretch.is_empty() && stretch.ends_input {
            return Ok(Err(refusal));
        }
        Ok(self.pass_over(stretch, Some(refusal)))
    }

    fn pass_over(&mut self, stretch: Stretch, refusal: Option<Error>) -> Outcome {
        let next = stretch.next.clone();
        let offset = next.range().start;
        // Each restart lies beyond the one before, so the reading has an end.
        if self.restarted_at.is_some_and(|latest| offset <= latest) {
            return Err(stretch.reason(refusal));
        }
        let overrun = self.parsed_up_to(refusal.as_ref()).saturating_sub(offset);
        self.lookahead.charge(overrun.max(stretch.overrun), offset);

        match stretch.place {
            Place::Inside(depth) => self.restart_inside(next, depth),
            Place::InGroup(depth) => {
                let has_opened = self.open_group(&stretch, depth).is_some();
                self.restart_inside(next, if has_opened { depth + 1 } else { depth });
            }
            Place::NewRoot => {
                self.parser.restart(&Restart::at_root(next.clone()));
                self.parser.handler_mut().restart(next, 0);
            }
            Place::InRootAgain => {
                self.open_root_again(offset)?;
                self.restart_inside(next, self.parser.handler().depth_outside());
            }
        }
        self.fed = offset;
        self.checked = offset;
        self.restarted_at = Some(offset);
        Ok(Reach::PastBadRecord(stretch.into_error(refusal)))
    }

    /// How far the parser has read, by a measure that is the same however the input was cut.
    ///
    /// That is the place of its error, unless it has read far beyond that, as in a section that has no
    /// end. `fed` depends on the cuts, but its slice does not: at 100 KiB, the slice ends at 112 KiB. Two
    /// slices less than that, 80 KiB, lies before any small fault in the latest two.
    fn parsed_up_to(&self, refusal: Option<&Error>) -> u64 {
        let Some(refusal) = refusal else { return self.fed };
        let surely_parsed = self.fed.next_multiple_of(SLICE).saturating_sub(2 * SLICE);
        surely_parsed.max(self.offset_of(refusal).unwrap_or(0))
    }

    fn restart_inside(&mut self, at: Location, depth: usize) {
        let restart = match self.parser.handler_mut().outer().bindings()[..depth].last() {
            Some(&bindings) => Restart::in_element(at.clone(), depth, bindings),
            None => Restart::after_root(at.clone()),
        };
        self.parser.restart(&restart);
        self.parser.handler_mut().restart(at, depth);
    }

    /// Feeds the start tag of a group without its attributes. That fails if its name is at fault too, and
    /// its records are then read as if it were not there.
    fn open_group(&mut self, tag: &Stretch, depth: usize) -> Option<()> {
        let bare_tag = tag.bare_tag(self.parser.skimmer(&tag.location)?)?;
        self.restart_inside(tag.location.clone(), depth);
        self.parser.feed(&bare_tag[..]).ok()?;
        (self.parser.handler().depth_outside() == depth + 1).then_some(())
    }

    /// Feeds the root's start tag once more, on the way to an offset.
    fn open_root_again(&mut self, offset: u64) -> Result<(), Error> {
        let Some((root, tag)) = &self.root else { return Ok(()) };
        if tag.len() as u64 > self.lookahead.credit_at(offset) {
            let message = "the root has ended too soon so often that it is not opened again";
            return Err(Error::new(ErrorKind::Syntax, message).with_location(root.tag.clone()));
        }
        self.lookahead.charge(tag.len() as u64, offset);
        self.parser.restart(&Restart::at_root(root.tag.clone()));
        self.parser.handler_mut().restart(root.tag.clone(), 0);
        self.parser.feed(&tag[..])?;
        self.parser.handler_mut().landmark_mut().take_new_root();
        Ok(())
    }

    /// Goes on as if `piece` had been fed, if that would have given just the records of its part. The
    /// landmark is the part's last.
    pub(in crate::records) fn join(
        &mut self,
        piece: &[u8],
        part: &Part,
        mut landmark: Landmark,
    ) -> Option<Seam> {
        let len = piece.len() as u64;
        let is_at_rest = self.search.is_none() && self.fed == self.kept.end();
        let has_no_checkpoint = len <= self.lookahead.distance_at(self.fed);
        if !is_at_rest || !has_no_checkpoint || len > self.room() || landmark.kind() == Kind::Prolog
        {
            return None;
        }
        let seam = self.parser.join(part)?;
        landmark.correct(&seam);
        self.kept.push_only_from(landmark.start().range().start, piece);
        self.fed += len;
        self.checked = self.fed;
        *self.parser.handler_mut().landmark_mut() = landmark;
        Some(seam)
    }
}

/// Whether the next record could be read as if there had been no such error.
fn concerns_one_record(kind: ErrorKind) -> bool {
    use Limit::{Attributes, Capacity, Depth, Nesting, RecordBytes, TokenBytes, TreeBytes};
    match kind {
        ErrorKind::Limit(limit) => matches!(
            limit,
            Attributes | Capacity | Depth | Nesting | RecordBytes | TokenBytes | TreeBytes
        ),
        _ => kind.is_malformed(),
    }
}

impl fmt::Debug for Skipper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Skipper").field("parser", &self.parser).finish_non_exhaustive()
    }
}
