//! Builds one tree on several threads.
//!
//! In each round the caller parses a piece straight into the tree, while helpers build the next
//! pieces on their own. It grafts those while the helpers are at the round after.

use std::thread;

use quick_sax::parts::Part;
use quick_sax::{Error, Halt, IncrementalParser, InputSource};

use super::part::BuiltPart;
use super::{Builder, TreeOptions};
use crate::document::Document;
use crate::parallel::{Boundary, Cutter, Helpers, Pending, Piece, Round, Threads};

/// Larger parts would gain little, and each is held twice while it is grafted.
const LARGEST_PART: usize = 384 << 10;
const SMALLEST_PART: usize = 32 << 10;

/// The first piece only has to reach into the root, for the facts that parts need.
const FIRST_PIECE: usize = 1 << 10;

/// About how many bytes are grafted in the time of parsing one, and parsed while a thread starts.
const GRAFTS_PER_PARSE: usize = 8;
const START_OF_THREAD: usize = 24 << 10;

/// Grafting into memory that the system must first provide takes much longer than that. So the caller
/// gives up so small a part of its piece whenever the helpers were done first, and takes it back
/// whenever it had to wait.
const SHIFT_STEPS: usize = 16;

type Built = Option<(Part, BuiltPart)>;

/// A round whose helpers are at work.
struct Running<'i> {
    for_caller: Piece<'i>,
    at_helpers: Vec<(Piece<'i>, Option<Pending<Built>>)>,
}

struct Joiner<'a> {
    whole: IncrementalParser<Builder>,
    options: &'a TreeOptions,
    threads: Threads,
    input_len: Option<u64>,
    /// How many bytes have been cut off, and how many of those are in the tree.
    cut: u64,
    joined: u64,
    /// How many steps of [`SHIFT_STEPS`] the caller's piece is made smaller than it would be.
    shifted: usize,
}

pub(super) type ParseInParts =
    fn(&quick_sax::Parser, TreeOptions, Threads, InputSource<'_>) -> Result<Document, Error>;

pub(super) fn parse_in_parts(
    parser: &quick_sax::Parser,
    options: TreeOptions,
    threads: Threads,
    input: InputSource<'_>,
) -> Result<Document, Error> {
    let input_len = input.size_hint();
    let (mut input, whole) =
        parser.in_parts(input, Builder::for_parser(options.clone(), input_len))?;
    let mut join =
        Joiner { whole, options: &options, threads, input_len, cut: 0, joined: 0, shifted: 0 };
    let mut cutter = Cutter::new(&mut input);
    thread::scope(|scope| join.run(&mut Helpers::new(scope), &mut cutter))?;
    cutter.finish()?;
    join.whole.close()?;
    join.whole.into_handler().finish()
}

impl<'a> Joiner<'a> {
    fn run<'scope, 'i: 'scope>(
        &mut self,
        helpers: &mut Helpers<'scope, '_>,
        cutter: &mut Cutter<'i, '_>,
    ) -> Result<(), Error>
    where
        'a: 'scope,
    {
        let mut running = self.start_round(helpers, cutter);
        while let Some(Running { for_caller, at_helpers }) = running {
            self.add(&for_caller, None)?;
            let mut had_to_wait = false;
            let mut built = Vec::new();
            for (piece, helper) in at_helpers {
                built.push((piece, helper.and_then(|helper| helper.wait_noting(&mut had_to_wait))));
            }
            if had_to_wait {
                self.shifted = self.shifted.saturating_sub(1);
            } else if !built.is_empty() {
                self.shifted = (self.shifted + 1).min(SHIFT_STEPS - 1);
            }
            running = self.start_round(helpers, cutter);
            built.into_iter().try_for_each(|(piece, built)| self.add(&piece, built))?;
        }
        Ok(())
    }

    fn start_round<'scope, 'i: 'scope>(
        &mut self,
        helpers: &mut Helpers<'scope, '_>,
        cutter: &mut Cutter<'i, '_>,
    ) -> Option<Running<'i>>
    where
        'a: 'scope,
    {
        let ahead = self.whole.part_parser();
        let count = if ahead.is_some() { self.threads.helpers() } else { 0 };
        let sizes =
            self.threads.part_size().map_or_else(|| self.balanced_sizes(count), |size| [size; 2]);
        let Round { for_caller, for_helpers } =
            cutter.round(sizes, count, Boundary::AnyStartTag)?;
        self.cut +=
            for_helpers.iter().chain([&for_caller]).map(|piece| piece.len() as u64).sum::<u64>();

        let options = self.options;
        let input_len = self.input_len;
        let start = |(number, piece): (usize, Piece<'i>)| {
            let ahead = ahead.clone();
            let bytes = piece.clone();
            let build = move || {
                let mut builder = Builder::for_part(options, bytes.len(), input_len);
                Some((ahead?.parse(&bytes, &mut builder)?, builder.into_part()))
            };
            (piece, helpers.give(number, build))
        };
        Some(Running {
            for_caller,
            at_helpers: for_helpers.into_iter().enumerate().map(start).collect(),
        })
    }

    /// The sizes of the caller's piece and of a helper's, so that all take about as long.
    ///
    /// The caller has the last round's parts to graft first. In the first round it has none, and is
    /// ahead by the time that a thread takes to start.
    fn balanced_sizes(&self, helpers: usize) -> [usize; 2] {
        let share = self.even_share(helpers);
        let threads = helpers + 1;
        let grafting = ((self.cut - self.joined) as usize / GRAFTS_PER_PARSE).min(share / 2);
        let lead = if grafting == 0 && helpers > 0 { START_OF_THREAD } else { 0 };
        let for_helper = share + grafting / threads - lead / threads;
        let for_caller = for_helper + lead - grafting;
        let shifted = if helpers > 0 { for_caller / SHIFT_STEPS * self.shifted } else { 0 };
        [for_caller - shifted, for_helper + shifted / threads]
    }

    /// Spreads what is left of the input evenly over the threads and the rounds.
    fn even_share(&self, helpers: usize) -> usize {
        let threads = helpers as u64 + 1;
        let largest = LARGEST_PART as u64;
        let size = match self.input_len {
            _ if helpers == 0 => return (FIRST_PIECE as u64 + self.cut).min(largest) as usize,
            // Two rounds at least, or half of the tree would be held twice.
            Some(len) if len > self.cut => {
                let rest = len - self.cut;
                let most = (len / threads / 2).clamp(1, largest);
                let rounds = (rest / threads).div_ceil(most).max(1);
                (rest / threads).div_ceil(rounds)
            }
            _ => (self.cut / 2).min(largest),
        };
        (size as usize).max(SMALLEST_PART)
    }

    /// Grafts what was built of the next piece, or parses it here if that is not sure to be right.
    fn add(&mut self, piece: &[u8], built: Built) -> Result<(), Error> {
        self.joined += piece.len() as u64;
        let built = built.filter(|(_, nodes)| self.whole.handler().can_graft(nodes));
        match built.and_then(|(part, nodes)| Some((self.whole.join(&part)?, nodes))) {
            Some((seam, nodes)) => {
                let grafted = self.whole.handler_mut().graft(nodes, &seam, self.joined);
                grafted.or_else(Halt::into_result)
            }
            None => self.whole.feed(piece),
        }
    }
}
