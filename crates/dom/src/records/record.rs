//! One record while it is being built.

use quick_sax::{ContentHandler, Context, Halt, Location};

use crate::document::{Document, Role};
use crate::load::{Builder, TreeOptions};

pub(super) struct OpenRecord {
    builder: Builder,
    /// Where it starts, unless the builder records every node's place.
    start: Option<Location>,
}

impl OpenRecord {
    /// Begins at the record's start tag, with a copy of the namespaces in scope there.
    pub(super) fn start(cx: &Context<'_>, options: &TreeOptions) -> Result<Self, Halt> {
        let mut builder = Builder::for_any_events(options.clone());
        builder.events_are_unfiltered();
        builder.start_document(cx)?;
        for (prefix, uri) in cx.namespaces() {
            builder.start_prefix_mapping(cx, prefix, uri)?;
        }
        Ok(OpenRecord { builder, start: (!options.records_locations).then(|| cx.location()) })
    }

    #[inline(always)]
    pub(super) fn builder(&mut self) -> &mut Builder {
        &mut self.builder
    }

    /// Ends at the record's end tag.
    pub(super) fn finish(mut self, cx: &Context<'_>) -> Result<Document, Halt> {
        self.builder.end_document(cx)?;
        let mut record = self.builder.finish()?;
        record.dtd = cx.dtd().cloned();
        record.role = Role::Record;
        // The declaration belongs to the file. A record needs one only to stay XML 1.1.
        record.declaration.take_if(|it| it.version() == quick_sax::Version::V1_0);
        if let Some(mut location) = self.start {
            location.extend_to(&cx.location());
            record.arena.set_locations(vec![None, Some(location)]);
        }
        Ok(record)
    }
}
