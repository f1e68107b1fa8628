//! What the mender may ask of the parse.

use crate::decode::Given;
use crate::event::DocumentState;
use crate::handler::Direct;
use crate::parse::engine::Engine;
use crate::parse::{EntityScope, Settings, Stream};
use crate::repair::{Stand, Surroundings};
use crate::report::ErrorKind;

pub(super) struct Around<'a> {
    engine: &'a Engine,
    settings: &'a Settings,
    stand: Stand,
    offset: u64,
}

impl<'a> Around<'a> {
    pub(super) fn of(engine: &'a Engine, settings: &'a Settings, offset: u64) -> Option<Self> {
        Some(Around { engine, settings, stand: engine.stand()?, offset })
    }
}

/// Tries the start of a document on a strict parser of its own, which reads nothing external.
pub(super) fn is_malformed(start: &str, like: &Settings) -> bool {
    let settings = Settings {
        namespaces: like.namespaces,
        limits: like.limits,
        supplied: like.supplied.clone(),
        ..Settings::default()
    };
    let fed = Stream::new(&settings, None, None, Given::Text).feed(
        start.as_bytes(),
        false,
        &mut Direct::unpausing(()),
    );
    fed.is_err_and(|halt| halt.fatal_kind().is_some_and(ErrorKind::is_malformed))
}

impl Surroundings for Around<'_> {
    fn stand(&self) -> Stand {
        self.stand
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
            version: document.version,
            is_standalone: document.is_standalone,
            namespaces: document.namespace_aware,
            in_external_markup: false,
        };
        scope.check(name).is_ok()
    }

    fn is_malformed(&self, start: &str) -> bool {
        is_malformed(
            &format!("<?xml version='{}'?>{start}", self.document().version),
            self.settings,
        )
    }
}
