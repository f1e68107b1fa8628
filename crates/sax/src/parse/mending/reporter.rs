//! Gives each repair its place in the input, and shows it to those who may refuse it.

use crate::decode::{Piece, Tracker};
use crate::event::{Context, DocumentState, Site};
use crate::handler::ContentHandler;
use crate::parse::{RepairObserver, Settings};
use crate::repair::Note;
use crate::report::{Flow, Halt, Limit, Limits, Location, Quoted, Reason, Repair, RepairKind};

/// So much of what was replaced is kept with a repair.
const MOST_KEPT: usize = 4096;

pub(super) struct Reporter {
    observer: Option<RepairObserver>,
    limits: Limits,
    count: u64,
}

fn start_of(text: &str, most: usize) -> &str {
    &text[..(0..=most.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)]
}

fn message(found: &str, action: String) -> String {
    if found.is_empty() { action } else { format!("found {}; {action}", Quoted(found)) }
}

impl Reporter {
    pub(super) fn new(settings: &Settings) -> Self {
        Reporter { observer: settings.on_repair.clone(), limits: settings.limits, count: 0 }
    }

    pub(super) fn has_reported(&self) -> bool {
        self.count > 0
    }

    /// The repairs in a text that begins where the tracker stands, and the place after that text. A
    /// note comes with its number of bytes in the input, where its text does not tell that.
    pub(super) fn locate(
        &self,
        text: Piece<'_>,
        mut notes: Vec<(Note, Option<usize>)>,
        tracker: &Tracker,
    ) -> (Vec<Repair>, Location) {
        // The engine will ask the tracker about the patch, so another one counts here.
        let tracker = tracker.starting_at(text, 0);
        notes.sort_by_key(|(note, _)| note.range.start);
        let (mut repairs, mut correction) = (Vec::new(), 0_i64);
        let corrected = |offset: u64, by| offset.saturating_add_signed(by);
        for (Note { kind, range, action }, input_len) in notes {
            let mut location = tracker.locate(text, range.start, range.clone());
            let start = corrected(location.range.start, correction);
            correction += input_len
                .map_or(0, |len| len as i64 - (location.range.end - location.range.start) as i64);
            location.range = start..corrected(location.range.end, correction);
            let found = start_of(&text.text[range], MOST_KEPT);
            repairs.push(Repair {
                kind,
                location,
                message: message(found, action),
                found: found.to_owned(),
            });
        }
        let end = text.text.len();
        let mut after = tracker.locate(text, end, end..end);
        after.range.start = corrected(after.range.start, correction);
        (repairs, after)
    }

    pub(super) fn report(
        &mut self,
        repairs: &[Repair],
        document: &DocumentState,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        for repair in repairs {
            let location = repair.location();
            self.count += 1;
            if self.count > self.limits.max_repairs {
                let error =
                    self.limits.error(Limit::Repairs, "the input").with_location(location.clone());
                return Err(Halt(Box::new(Reason::Fatal(error))));
            }
            let cx = Context {
                document,
                site: Site::Made {
                    source: None,
                    location: Some(location),
                    text_range: None,
                    origin: None,
                },
            };
            let observed = self.observer.as_ref().map_or(Ok(()), |it| it.0(repair));
            observed.and_then(|()| handler.repaired(&cx, repair)).map_err(|halt| {
                match *halt.0 {
                    Reason::Handler(error) if error.location().is_none() => {
                        error.with_location(location.clone()).into()
                    }
                    other => Halt(Box::new(other)),
                }
            })?;
        }
        Ok(())
    }

    /// The repair that drops all from where the tracker stands, of which nothing is known yet.
    pub(super) fn begin_drop(kind: RepairKind, tracker: &Tracker) -> Repair {
        Repair {
            kind,
            location: tracker.locate(Piece::default(), 0, 0..0),
            found: String::new(),
            message: String::new(),
        }
    }

    pub(super) fn extend_drop(repair: &mut Repair, text: &str, input_len: u64) {
        if repair.found.len() < MOST_KEPT {
            repair.found.push_str(text);
        }
        repair.location.range.end = input_len;
    }

    pub(super) fn end_drop(repair: Repair) -> Repair {
        let action = match repair.kind {
            RepairKind::SecondRoot => {
                "it is a second root, so dropped all from there on; Parser::several_documents would read it"
            }
            _ => "it comes after the root, so dropped all from there on",
        };
        let found = start_of(&repair.found, MOST_KEPT).to_owned();
        Repair { message: message(&found, action.to_owned()), found, ..repair }
    }
}
