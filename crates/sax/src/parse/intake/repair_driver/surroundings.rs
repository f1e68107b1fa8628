//! What the mender may ask of the parse.

use crate::decode::Given;
use crate::event::DocumentState;
use crate::parse::engine::Engine;
use crate::parse::{Documents, EntityScope, Indirect, Settings};
use crate::repair::{DocumentPhase, Surroundings};
use crate::report::ErrorKind;

pub(super) struct Around<'a> {
    engine: &'a Engine,
    settings: &'a Settings,
    phase: DocumentPhase,
    offset: u64,
    repairs_left: usize,
}

impl<'a> Around<'a> {
    pub(super) fn of(
        engine: &'a Engine,
        settings: &'a Settings,
        offset: u64,
        repairs_left: usize,
    ) -> Option<Self> {
        Some(Around { engine, settings, phase: engine.phase()?, offset, repairs_left })
    }

    fn declaration(&self) -> String {
        let document = self.document();
        let standalone = if document.is_standalone { "yes" } else { "no" };
        format!("<?xml version='{}' standalone='{standalone}'?>", document.version)
    }
}

/// Tries bytes on a strict parser of its own, which reads nothing external. Unless they are the
/// whole input, they are only its start.
fn fails(bytes: &[u8], is_whole: bool, given: Given, settings: &Settings) -> bool {
    let mut documents = Documents::new(settings, None, None, given);
    let fed = documents.feed(bytes, is_whole, &mut Indirect(&mut ()));
    fed.is_err_and(|halt| halt.fatal_kind().is_some_and(ErrorKind::is_malformed))
}

fn strict(like: &Settings) -> Settings {
    Settings {
        namespaces: like.namespaces,
        control_references: like.control_references,
        limits: like.limits,
        supplied: like.supplied.clone(),
        ..Settings::default()
    }
}

fn is_malformed(text: &str, is_whole: bool, like: &Settings) -> bool {
    fails(text.as_bytes(), is_whole, Given::Text, &strict(like))
}

/// Whether an input that begins with these bytes is malformed, as a document or as a series.
pub(super) fn is_malformed_input(start: &[u8], given: &Given, like: &Settings) -> bool {
    let settings = Settings { several_documents: like.several_documents, ..strict(like) };
    fails(start, false, given.clone(), &settings)
}

impl Surroundings for Around<'_> {
    fn phase(&self) -> DocumentPhase {
        self.phase
    }

    fn document(&self) -> &DocumentState {
        self.engine.document()
    }

    fn depth(&self) -> usize {
        self.engine.depth()
    }

    fn open_names(&self) -> Box<dyn DoubleEndedIterator<Item = &str> + '_> {
        Box::new(self.engine.open_names())
    }

    fn offset(&self) -> u64 {
        self.offset
    }

    fn knows_entity(&self, name: &str) -> bool {
        let document = self.document();
        let scope = EntityScope {
            tables: document.dtd.as_ref().map(|dtd| &*dtd.0),
            supplied: &self.settings.supplied,
            version_of_references: document.version_of_references(),
            is_standalone: document.is_standalone,
            namespaces: document.namespace_aware,
            in_external_markup: false,
        };
        scope.check(name).is_ok()
    }

    fn is_malformed(&self, start: &str) -> bool {
        is_malformed(&(self.declaration() + start), false, self.settings)
    }

    fn is_well_formed(&self, document: &str) -> bool {
        !is_malformed(&(self.declaration() + document), true, self.settings)
    }

    fn repairs_left(&self) -> usize {
        self.repairs_left
    }

    fn namesakes_before(&self, level: usize) -> u32 {
        self.engine.watch().map_or(0, |watch| watch.namesakes_before(level))
    }

    fn allows_nesting(&self, name: &str) -> bool {
        self.engine.watch().is_some_and(|watch| watch.allows_nesting(name))
    }

    fn may_be_sibling_of_parent(&self, name: &str) -> bool {
        self.engine.watch().is_some_and(|watch| watch.suspects_sibling(name))
    }

    fn was_latest_at(&self, level: usize, name: &str) -> bool {
        self.engine.watch().is_some_and(|watch| watch.was_latest_at(level, name))
    }
}
