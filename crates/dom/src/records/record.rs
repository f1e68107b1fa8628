//! Builds one record after another.

use quick_sax::{ContentHandler, Context, Flow, Halt, Location};

use crate::document::{Document, Role};
use crate::load::{Builder, TreeOptions};

pub(super) struct RecordBuilder {
    builder: Builder,
    locates_every_node: bool,
    /// Where the open record starts, unless the builder knows.
    start: Option<Location>,
}

impl RecordBuilder {
    pub(super) fn new(options: &TreeOptions) -> Self {
        let builder = Builder::for_any_events(options.clone());
        RecordBuilder { builder, locates_every_node: options.records_locations, start: None }
    }

    /// Begins at the record's start tag, with a copy of the namespaces in scope there.
    pub(super) fn start(&mut self, cx: &Context<'_>) -> Flow {
        self.start = (!self.locates_every_node).then(|| cx.location());
        self.builder.events_are_unfiltered();
        self.builder.start_document(cx)?;
        cx.namespaces()
            .try_for_each(|(prefix, uri)| self.builder.start_prefix_mapping(cx, prefix, uri))
    }

    #[inline]
    pub(super) fn builder(&mut self) -> &mut Builder {
        &mut self.builder
    }

    /// Ends at the record's end tag.
    #[inline]
    pub(super) fn finish(&mut self, cx: &Context<'_>) -> Result<Document, Halt> {
        self.builder.end_document(cx)?;
        let mut record = self.builder.take_record();
        record.dtd = cx.dtd().cloned();
        record.role = Role::Record;
        // The declaration belongs to the file. A record needs one only to stay XML 1.1.
        record
            .declaration
            .take_if(|declaration| declaration.version() == quick_sax::syntax::Version::V1_0);
        if let Some(mut location) = self.start.take() {
            cx.extend(&mut location);
            record.arena.set_record_location(location);
        }
        Ok(record)
    }
}
