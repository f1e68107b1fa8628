//! The filter that sends each record's events to a builder of its own.

use quick_sax::handler::LexicalHandler;
use quick_sax::resolve::EntityResolver;
use quick_sax::{
    Attributes, ContentHandler, Context, Error, Flow, Halt, Location, Name, NamespaceCopies,
};

use super::envelope::Envelope;
use super::landmark::{Kind, Landmark};
use super::no_match::NameSearch;
use super::outer::OuterElements;
use super::passed_over::PassedOver;
use super::path::{MatchBy, Matched, RecordPath};
use super::queue::{MOST_WAITING, Queue};
use super::record::RecordBuilder;
use crate::document::Document;
use crate::error::DomError;
use crate::load::HoldsTrees;
use crate::load::{Builder, TreeOptions};

const MOST_REPAIRS_IN_TAG: usize = 1 << 12;

/// It wants a pause while too many records wait.
pub(crate) struct Splitter {
    path: RecordPath,
    options: TreeOptions,
    resolver: Option<Box<dyn EntityResolver + Send>>,
    outer: OuterElements,
    /// In a part, for each record, how many of the elements around it lie before the part.
    unknown_ancestors: Option<Vec<usize>>,
    records: RecordBuilder,
    /// How many elements of the record are open. With none, no record is.
    depth: usize,
    /// The name of the latest record, as written.
    record_name: String,
    /// How many siblings of that name came before it.
    namesakes_before: u64,
    copies: NamespaceCopies,
    envelope: Envelope,
    ready: Queue,
    is_between_documents: bool,
    stops_with_root: bool,
    /// Whether the caller waits for the root's start tag, and for nothing after it.
    is_envelope_awaited: bool,
    /// The repairs outside any record since the last event, which may be of the next start tag.
    repairs: Vec<quick_sax::repair::Repair>,
    /// It moves only while bad records are skipped.
    landmark: Landmark,
    moves_landmark: bool,
    /// There is one while a record is required, and none has been found.
    name_search: Option<Box<NameSearch>>,
    passed_over: PassedOver,
}

impl Splitter {
    pub(super) fn new(path: &str, options: &TreeOptions) -> Result<Self, Error> {
        let own = TreeOptions {
            counts_as_record: true,
            is_part_of_file: true,
            preserving: None,
            make_resolver: None,
            ..options.clone()
        };
        Ok(Splitter {
            resolver: options.resolver(),
            name_search: options.requires_records.then(Box::default),
            ..Self::with_path(RecordPath::parse(path)?, own)
        })
    }

    fn with_path(path: RecordPath, options: TreeOptions) -> Self {
        Splitter {
            records: RecordBuilder::new(&options),
            path,
            options,
            resolver: None,
            outer: OuterElements::default(),
            unknown_ancestors: None,
            depth: 0,
            record_name: String::new(),
            namesakes_before: 0,
            copies: NamespaceCopies::default(),
            envelope: Envelope::default(),
            ready: Queue::new(MOST_WAITING),
            is_between_documents: false,
            stops_with_root: false,
            is_envelope_awaited: false,
            repairs: Vec::new(),
            landmark: Landmark::default(),
            moves_landmark: false,
            name_search: None,
            passed_over: PassedOver::default(),
        }
    }

    pub(super) fn stop_with_root(&mut self) {
        self.stops_with_root = true;
    }

    /// Asks for a pause after the root's start tag, until a record is asked for. In
    /// `<r n='1'/><r n='2'/>`, the envelope would otherwise depend on how the input is cut.
    pub(super) fn await_envelope(&mut self) {
        self.is_envelope_awaited = true;
    }

    /// Whether a root's start tag has been read. If a record waits, that of its document has.
    pub(super) fn has_reached_root(&self) -> bool {
        self.envelope.has_seen_root() || !self.ready.is_empty()
    }

    /// Lets records wait until they take this many bytes.
    pub(super) fn holding(self, bytes: usize) -> Self {
        Splitter { ready: Queue::new(bytes), ..self }
    }

    /// A splitter for a later part, on the guess that it starts in a place like the latest record.
    pub(super) fn for_part(&self) -> Self {
        let fresh = Self::with_path(self.path.clone(), self.options.clone());
        Splitter {
            outer: self.outer.guess(),
            unknown_ancestors: Some(Vec::new()),
            envelope: Envelope::passed(),
            moves_landmark: self.moves_landmark,
            ..fresh
        }
    }

    /// How much of the path matches at each open element, if nothing else bears on what follows.
    pub(super) fn place(&self) -> Option<&[Matched]> {
        (self.depth == 0 && self.copies.are_free()).then_some(self.outer.matched())
    }

    pub(super) fn outer(&mut self) -> &mut OuterElements {
        &mut self.outer
    }

    /// The records of a part, each with how many of its ancestors lie before the part.
    pub(super) fn into_records(self) -> impl Iterator<Item = (Document, usize)> {
        self.ready.into_records().into_iter().zip(self.unknown_ancestors.unwrap_or_default())
    }

    pub(super) fn record_name(&self) -> Option<&str> {
        Some(&*self.record_name).filter(|name| !name.is_empty())
    }

    pub(super) fn depth_outside(&self) -> usize {
        self.outer.matched().len()
    }

    pub(super) fn keep_landmark(&mut self) {
        self.moves_landmark = true;
    }

    pub(super) fn keeps_landmark(&self) -> bool {
        self.moves_landmark
    }

    pub(super) fn landmark(&self) -> &Landmark {
        &self.landmark
    }

    pub(super) fn landmark_mut(&mut self) -> &mut Landmark {
        &mut self.landmark
    }

    /// Whether a child of the element at a depth looks like a record by its name alone. Under a
    /// wildcard any name would do, so there it must be that of an earlier sibling.
    pub(super) fn has_name_of_record(&self, depth: usize, qname: &str) -> bool {
        let parent = self.matched_at(depth);
        let is_sibling = self.outer.children_named(depth, qname) > 0;
        let by = if is_sibling { MatchBy::NameOrWildcard } else { MatchBy::Name };
        self.path.could_match(parent, qname, by)
    }

    /// What matches at the open element at a depth, where the root's is 1.
    pub(super) fn matched_at(&self, depth: usize) -> Option<Matched> {
        self.outer.matched()[..depth].last().copied()
    }

    /// Gives up any record that is open, and all but so many of the elements around it.
    pub(super) fn restart(&mut self, at: Location, depth: usize) {
        self.records = RecordBuilder::new(&self.options);
        self.depth = 0;
        self.outer.close_all_but(depth);
        self.repairs.clear();
        self.landmark.move_to(at, depth, Kind::Other);
    }

    pub(super) fn settings(&self) -> (&RecordPath, &TreeOptions) {
        (&self.path, &self.options)
    }

    pub(super) fn first_passed_over(&self) -> Option<&str> {
        self.passed_over.first()
    }

    pub(super) fn envelope(&self) -> &Envelope {
        &self.envelope
    }

    /// The record that would be taken next, and beside it the landmark.
    #[inline]
    pub(super) fn oldest_record(&mut self) -> Option<(&mut Document, &Landmark)> {
        Some((self.ready.oldest()?, &self.landmark))
    }

    pub(super) fn take_record(&mut self) -> Option<Document> {
        self.ready.take()
    }

    /// Shows a start tag outside any record to the landmark and the search for names.
    #[inline]
    fn take_note(&mut self, cx: &Context<'_>, name: Name<'_>, matched: Matched) {
        let depth = self.depth_outside();
        let is_record = self.path.is_complete(matched);
        if is_record {
            self.passed_over.see_record();
        } else {
            self.passed_over.see_start(name.qname(), depth);
        }
        if self.moves_landmark {
            let landmark = &mut self.landmark;
            if depth == 0 {
                landmark.see_root(cx, name, matched);
            }
            if is_record {
                landmark.see_record_start(cx, depth);
            } else {
                landmark.see_other_start(cx, depth);
            }
        }
        match &mut self.name_search {
            Some(_) if is_record => self.name_search = None,
            Some(search) => search.see(name, depth, &self.path),
            None => {}
        }
    }

    fn after_element(&self) -> Flow {
        if self.stops_with_root && self.outer.matched().is_empty() {
            Err(Halt::stop())
        } else {
            Ok(())
        }
    }

    #[inline]
    fn pass(&mut self, event: impl FnOnce(&mut Builder) -> Flow) -> Flow {
        if self.depth > 0 { event(self.records.builder()) } else { Ok(()) }
    }
}

impl ContentHandler for Splitter {
    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        if self.moves_landmark {
            self.landmark.move_to(cx.location(), 0, Kind::Prolog);
        }
        self.outer.close_all_but(0);
        if self.depth > 0 {
            self.records = RecordBuilder::new(&self.options);
        }
        self.depth = 0;
        self.copies = NamespaceCopies::default();
        self.envelope = Envelope::default();
        self.is_between_documents = false;
        Ok(())
    }

    fn end_document(&mut self, _: &Context<'_>) -> Flow {
        self.is_between_documents = true;
        Ok(())
    }

    #[inline]
    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        if self.depth == 0 {
            self.envelope.see(cx, name, attributes, (&self.path, &self.options))?;
            let matched = self.path.advance(self.outer.matched().last().copied(), &name);
            let namesakes_before = self.outer.count_child(name.qname());
            self.take_note(cx, name, matched);
            if !self.path.is_complete(matched) {
                self.repairs.clear();
                self.outer.push(
                    matched,
                    namesakes_before,
                    cx.bindings_len(),
                    self.path.may_match_inside(matched).then_some((name, attributes)),
                );
                return Ok(());
            }
            if name != &*self.record_name {
                name.qname().clone_into(&mut self.record_name);
            }
            self.namesakes_before = namesakes_before;
            let bindings = cx.namespaces().map(|(prefix, uri)| (prefix.unwrap_or_default(), uri));
            self.copies.count(bindings, || cx.location().range().start, &self.options.limits)?;
            self.records.start(cx)?;
            let start = if self.repairs.is_empty() { 0 } else { cx.location().range().start };
            for repair in
                self.repairs.drain(..).filter(|repair| repair.location().range().start > start)
            {
                self.records.builder().repaired(cx, &repair)?;
            }
        }
        self.depth += 1;
        self.pass(|builder| builder.start_element(cx, name, attributes))
    }

    #[inline]
    fn end_element(&mut self, cx: &Context<'_>, name: Name<'_>) -> Flow {
        if self.depth == 0 {
            self.outer.pop();
            self.passed_over.see_end();
            return self.after_element();
        }
        self.records.builder().end_element(cx, name)?;
        self.depth -= 1;
        if self.depth == 0 {
            let mut record = self.records.finish(cx)?;
            record.namesakes_before = self.namesakes_before;
            record.lineage = self.outer.lineage().map_err(DomError::into_halt)?;
            self.unknown_ancestors.iter_mut().for_each(|all| all.push(self.outer.unknown()));
            self.ready.push(record);
            self.landmark.see_record_end();
            return self.after_element();
        }
        Ok(())
    }

    #[inline]
    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        if self.depth == 0 {
            self.passed_over.see_text(text);
        }
        self.pass(|builder| builder.characters(cx, text))
    }

    fn repaired(&mut self, cx: &Context<'_>, repair: &quick_sax::repair::Repair) -> Flow {
        if self.depth == 0 {
            // No tag has so many, so the earlier ones were of text between records.
            if self.repairs.len() == MOST_REPAIRS_IN_TAG {
                self.repairs.clear();
            }
            self.repairs.push(repair.clone());
        }
        self.pass(|builder| builder.repaired(cx, repair))
    }

    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.pass(|builder| builder.ignorable_whitespace(cx, text))
    }

    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, data: &str) -> Flow {
        if self.depth == 0 {
            self.passed_over.see_instruction();
        }
        self.pass(|builder| builder.processing_instruction(cx, target, data))
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        self.pass(|builder| builder.skipped_entity(cx, name))
    }

    #[inline]
    fn wants_pause(&mut self) -> bool {
        // The next document would replace the envelope of the records that wait.
        self.ready.is_full()
            || self.is_between_documents && !self.ready.is_empty()
            || self.is_envelope_awaited && self.envelope.has_seen_root()
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        (self.depth > 0).then(|| self.records.builder() as &mut dyn LexicalHandler)
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        self.resolver.as_mut().map(|resolver| resolver as &mut dyn EntityResolver)
    }
}

impl HoldsTrees for Splitter {
    #[inline]
    fn take_tree(&mut self) -> Option<Document> {
        // Whoever asks for a record wants the parse to go on past the root's start tag.
        self.is_envelope_awaited = false;
        self.take_record()
    }

    fn check_end(&mut self) -> Result<(), Error> {
        self.name_search.take().map_or(Ok(()), |search| search.finish(&self.path))
    }
}
