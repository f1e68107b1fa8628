//! Gives each repair its place in the input, and shows it to those who may refuse it.

use crate::decode::{Piece, Tracker};
use crate::event::{Context, DocumentState, Provenance};
use crate::handler::ContentHandler;
use crate::parse::{RepairObserver, Settings};
use crate::repair::RepairNote;
use crate::report::{Flow, Halt, Limit, Limits, Location, Quoted, Repair, RepairKind};
use crate::syntax::boundary_below;

/// So much of what was replaced is kept with a repair.
const MOST_KEPT: usize = 4096;

pub(super) struct RepairReporter {
    observer: Option<RepairObserver>,
    limits: Limits,
    count: u64,
}

fn start_of(text: &str) -> &str {
    &text[..boundary_below(text, MOST_KEPT)]
}

fn repair(kind: RepairKind, location: Location, found: &str, action: &str) -> Repair {
    let found = start_of(found);
    let message = if found.is_empty() {
        action.to_owned()
    } else {
        format!("found {}; {action}", Quoted(found))
    };
    Repair::new(kind, location, found, message)
}

impl RepairReporter {
    pub(super) fn new(settings: &Settings) -> Self {
        RepairReporter { observer: settings.on_repair.clone(), limits: settings.limits, count: 0 }
    }

    pub(super) fn has_reported(&self) -> bool {
        self.count > 0
    }

    /// How many more repairs the limit allows.
    pub(super) fn room(&self) -> usize {
        usize::try_from(self.limits.max_repairs.saturating_sub(self.count)).unwrap_or(usize::MAX)
    }

    /// Reports the repairs in a text that begins where `tracker` stands, and gives the place after that
    /// text. Each is made only once the one before has been accepted.
    ///
    /// The notes come in the order of their places, each with its number of bytes in the input, where
    /// its text does not tell that.
    pub(super) fn report_all(
        &mut self,
        text: Piece<'_>,
        notes: impl Iterator<Item = (RepairNote, Option<usize>)>,
        tracker: &Tracker,
        document: &DocumentState,
        handler: &mut dyn ContentHandler,
    ) -> Result<Location, Halt> {
        // The engine will ask the tracker about the patch, so another one counts here.
        let tracker = tracker.starting_at(text, 0);
        let mut correction = 0_i64;
        for (RepairNote { kind, range, action }, input_len) in notes {
            let mut location = tracker.locate(text, range.start, range.clone());
            let start = location.range.start.saturating_add_signed(correction);
            if let Some(len) = input_len {
                correction += len as i64 - (location.range.end - location.range.start) as i64;
            }
            location.range = start..location.range.end.saturating_add_signed(correction);
            self.report(&repair(kind, location, &text.text[range], &action), document, handler)?;
        }
        let end = text.text.len();
        let mut after = tracker.locate(text, end, end..end);
        after.range.start = after.range.start.saturating_add_signed(correction);
        Ok(after)
    }

    pub(super) fn report(
        &mut self,
        repair: &Repair,
        document: &DocumentState,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        let location = repair.location();
        self.count += 1;
        if self.count > self.limits.max_repairs {
            let error =
                self.limits.error(Limit::Repairs, "the input").with_location(location.clone());
            return Err(Halt::fatal(error));
        }
        let provenance = Provenance::Made { hint: None, location: Some(location), origin: None };
        let observed = self.observer.as_ref().map_or(Ok(()), |observer| observer.0(repair));
        let flow =
            observed.and_then(|()| handler.repaired(&Context { document, provenance }, repair));
        flow.map_err(|halt| halt.or_located(location))
    }
}

/// All the rest of an input, which is dropped as one repair.
pub(super) struct DroppedRest {
    kind: RepairKind,
    location: Location,
    start: String,
}

impl DroppedRest {
    /// It begins where the tracker stands.
    pub(super) fn new(kind: RepairKind, tracker: &Tracker) -> Self {
        let location = tracker.locate(Piece::default(), 0, 0..0);
        DroppedRest { kind, location, start: String::new() }
    }

    /// Adds text, which ends at the offset `input_len`.
    pub(super) fn extend(&mut self, text: &str, input_len: u64) {
        if self.start.len() < MOST_KEPT {
            self.start.push_str(start_of(text));
        }
        self.location.range.end = input_len;
    }

    pub(super) fn into_repair(self) -> Repair {
        let action = match self.kind {
            RepairKind::SecondRoot => "it is a second root, so dropped all from there on",
            _ => "it comes after the root, so dropped all from there on",
        };
        repair(self.kind, self.location, &self.start, action)
    }
}
