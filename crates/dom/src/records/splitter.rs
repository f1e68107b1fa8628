//! The filter that sends each record's events to a builder of its own.

use std::collections::VecDeque;

use quick_sax::{
    Attributes, ContentHandler, Context, EntityResolver, Error, ErrorKind, Flow, LexicalHandler,
    Limit, Location, Name,
};

use super::path::{Matched, RecordPath};
use crate::document::{Document, Role};
use crate::load::{Builder, TreeOptions};

/// About what an empty tree takes, counted when entities multiply records.
const RECORD_COST: u64 = 256;

pub(super) struct Splitter {
    path: RecordPath,
    options: TreeOptions,
    resolver: Option<Box<dyn EntityResolver + Send>>,
    /// For each open element outside a record, how much of the path matches there.
    outer: Vec<Matched>,
    builder: Option<Builder>,
    depth: usize,
    start: Location,
    /// The bytes that records have taken beyond their own source, and the input read so far.
    copied: u64,
    read: u64,
    pub(super) envelope: Option<Document>,
    pub(super) ready: VecDeque<Document>,
}

impl Splitter {
    pub(super) fn new(path: &str, options: &TreeOptions) -> Result<Self, Error> {
        Ok(Splitter {
            path: RecordPath::parse(path)?,
            resolver: options.resolver(),
            options: TreeOptions { preserves: false, make_resolver: None, ..options.clone() },
            outer: Vec::new(),
            builder: None,
            depth: 0,
            start: Location::default(),
            copied: 0,
            read: 0,
            envelope: None,
            ready: VecDeque::new(),
        })
    }

    fn start_record(&mut self, cx: &Context<'_>) -> Flow {
        let builder = self.builder.insert(Builder::for_any_events(self.options.clone()));
        builder.events_are_unfiltered();
        builder.start_document(cx)?;
        let mut cost = RECORD_COST;
        for (prefix, uri) in cx.namespaces() {
            cost += (prefix.map_or(0, str::len) + uri.len() + 32) as u64;
            builder.start_prefix_mapping(cx, prefix, uri)?;
        }
        self.start = cx.location();
        // Each record copies the namespaces in scope, which a hostile input could make huge. Only
        // what waits in the queue counts, so a long stream is never refused for its length.
        if self.ready.is_empty() {
            (self.copied, self.read) = (0, self.start.range().start);
        }
        self.copied += cost;
        if self
            .options
            .limits
            .allows_growth(self.copied / 8, self.start.range().start.saturating_sub(self.read))
        {
            return Ok(());
        }
        let message = "copying the namespaces in scope into each record passes the growth limit; \
            if you trust the input, raise Limits::growth_allowance";
        Err(Error::new(ErrorKind::Limit(Limit::Growth), message).into())
    }

    fn end_record(&mut self, cx: &Context<'_>) -> Flow {
        let Some(mut builder) = self.builder.take() else { return Ok(()) };
        builder.end_document(cx)?;
        let mut record = builder.finish()?;
        record.dtd = cx.dtd().cloned();
        record.role = Role::Record;
        // The declaration belongs to the file. A record needs one only to stay XML 1.1.
        record.declaration.take_if(|it| it.version() == quick_sax::Version::V1_0);
        self.start.extend_to(&cx.location());
        if !self.options.records_locations {
            record.arena.set_locations(vec![None, Some(std::mem::take(&mut self.start))]);
        }
        self.ready.push_back(record);
        Ok(())
    }

    #[inline]
    fn pass(&mut self, event: impl FnOnce(&mut Builder) -> Flow) -> Flow {
        self.builder.as_mut().map_or(Ok(()), event)
    }
}

impl ContentHandler for Splitter {
    fn start_document(&mut self, _: &Context<'_>) -> Flow {
        (self.builder, self.depth, self.envelope, self.read) = (None, 0, None, 0);
        self.outer.clear();
        Ok(())
    }

    #[inline]
    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        if self.builder.is_none() {
            let matched = self.path.advance(self.outer.last().copied(), &name);
            if !self.path.is_complete(matched) {
                if self.outer.is_empty() {
                    self.start_record(cx)?;
                    self.pass(|builder| builder.start_element(cx, name, attributes))?;
                    self.pass(|builder| builder.end_element(cx, name))?;
                    self.end_record(cx)?;
                    self.envelope = self.ready.pop_back();
                }
                self.outer.push(matched);
                return Ok(());
            }
            self.start_record(cx)?;
        }
        self.depth += 1;
        self.pass(|builder| builder.start_element(cx, name, attributes))
    }

    #[inline]
    fn end_element(&mut self, cx: &Context<'_>, name: Name<'_>) -> Flow {
        let Some(builder) = &mut self.builder else {
            self.outer.pop();
            return Ok(());
        };
        builder.end_element(cx, name)?;
        self.depth -= 1;
        if self.depth == 0 { self.end_record(cx) } else { Ok(()) }
    }

    #[inline]
    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.pass(|builder| builder.characters(cx, text))
    }

    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.pass(|builder| builder.ignorable_whitespace(cx, text))
    }

    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, data: &str) -> Flow {
        self.pass(|builder| builder.processing_instruction(cx, target, data))
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        self.pass(|builder| builder.skipped_entity(cx, name))
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        self.builder.as_mut().map(|builder| builder as &mut dyn LexicalHandler)
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        self.resolver.as_mut().map(|resolver| resolver as &mut dyn EntityResolver)
    }
}
