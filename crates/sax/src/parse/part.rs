//! What a parse of one part of a document assumes, and what it leaves for the whole to take over.

use std::sync::Arc;

use super::entities::Spent;
use super::tags::OpenEnds;
use super::{FragmentContext, Settings};
use crate::decode::{Encoding, Tracker, XmlDeclaration};
use crate::event::{DocumentSerial, DocumentState};
use crate::report::Limits;

/// A part may grow by this many times its length. Any more is left to the parse of the whole,
/// which alone knows how much of the budget is spent.
const MOST_GROWTH: u64 = 16;

/// The document's facts, and a guess at the namespaces in scope where a part starts.
#[derive(Debug)]
pub(crate) struct Assumptions {
    settings: Settings,
    serial: DocumentSerial,
    pub(super) context: FragmentContext,
    pub(super) declaration: Option<XmlDeclaration>,
    pub(super) encoding: Encoding,
}

impl Assumptions {
    /// That a part starts in the scope that `document` has now, if the settings allow parts at all.
    pub(super) fn of(document: &DocumentState, settings: &Settings) -> Option<Self> {
        // Each of these needs to see all the input in order, or does I/O, which must not be in vain.
        let needs_order = settings.reads_general_entities()
            || settings.string_interning
            || settings.several_documents
            || settings.whole_text.is_some()
            || settings.repair.is_some()
            || settings.keep_source;
        if needs_order || !document.encoding.can_be_cut() {
            return None;
        }
        let namespaces =
            bindings(document).map(|(prefix, uri)| (prefix.to_owned(), uri.to_owned()));
        Some(Assumptions {
            settings: settings.clone(),
            serial: document.serial,
            context: FragmentContext {
                dtd: document.dtd.clone(),
                namespaces: namespaces.collect(),
                version: document.version,
                is_standalone: document.is_standalone,
            },
            declaration: document.declaration.clone(),
            encoding: document.encoding,
        })
    }

    /// The settings for a part of `len` bytes. Its limits leave room for what comes before it.
    pub(super) fn settings_for(&self, len: usize) -> Settings {
        let whole = self.settings.limits;
        let limits = Limits {
            max_depth: self.most_depth(),
            growth_allowance: (len as u64 + 1024).saturating_mul(MOST_GROWTH),
            max_growth_factor: 0,
            ..whole
        };
        Settings { limits, ..self.settings.clone() }
    }

    /// How many elements a part may have open.
    pub(super) fn most_depth(&self) -> usize {
        self.settings.limits.max_depth / 2
    }

    pub(super) fn hold_in(&self, document: &DocumentState) -> bool {
        let guessed = self.context.namespaces.iter().map(|(prefix, uri)| (&**prefix, &**uri));
        self.serial == document.serial && bindings(document).eq(guessed)
    }
}

/// All the bindings, hidden ones too, since open elements refer to them by position.
pub(super) fn bindings(document: &DocumentState) -> impl Iterator<Item = (&str, &str)> {
    (0..document.namespaces.len()).map(|index| document.namespaces.binding(index))
}

/// What reading a part did to the grammar's state.
pub(super) struct Changes {
    pub(super) elements: OpenEnds,
    /// The bindings of the elements that are left open.
    pub(super) bindings: Vec<(String, String)>,
    pub(super) spent: Spent,
}

/// A part that has been read without an error.
pub(crate) struct Summary {
    pub(super) assumptions: Arc<Assumptions>,
    pub(super) changes: Changes,
    /// It counts from the part's start.
    pub(super) tracker: Tracker,
    pub(super) len: u64,
    pub(super) is_surely_utf8: bool,
}
