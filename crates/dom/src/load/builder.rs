//! The handler that turns events into nodes.

use std::fmt;
use std::sync::Arc;

use quick_sax::handler::LexicalHandler;
use quick_sax::parts::Seam;
use quick_sax::resolve::EntityResolver;
use quick_sax::syntax::is_blank;
use quick_sax::{Attributes, ContentHandler, Context, Error, ErrorKind, Flow, Halt, Limits, Name};

use super::TreeOptions;
use super::attributes::Mappings;
use super::doctype::{FilteredDtd, filtered_dtd};
use super::part::{BuiltPart, OuterEnd};
use super::top_level::{TopLevel, misplaced};
use super::tracking::Tracking;
use crate::arena::{Appender, Arena, DOCUMENT, Index, KeptNames, NameId, NodeType};
use crate::document::Document;
use crate::edit::keep_skipped_references;
use crate::error::DomError;
use crate::preserve::Fidelity;

/// The SAX handler that builds a [`Document`], so that any filter or event source can feed it.
///
/// [`Parser::builder`](crate::Parser::builder) makes one with options.
///
/// ```
/// let mut parser = quick_dom::sax::Parser::new().incremental(quick_dom::events::Builder::new());
/// parser.feed("<a><b/>")?;
/// parser.feed("</a>")?;
/// parser.close()?;
/// let document = parser.into_handler().finish()?;
/// assert_eq!(document.to_xml()?, "<a><b/></a>");
/// # Ok::<(), quick_dom::Error>(())
/// ```
pub struct Builder {
    document: Document,
    options: TreeOptions,
    appender: Appender,
    top_level: TopLevel,
    /// Whether `characters` adds to the last child rather than make a new one.
    text_is_open: bool,
    /// How many entity references are open as nodes.
    kept_references: usize,
    in_dtd: bool,
    /// The internal subset as a filter has passed it on.
    subset: Option<String>,
    /// Only a builder that may stand behind a filter has this, since it needs the writer.
    filtered_dtd: Option<FilteredDtd>,
    fidelity: Fidelity,
    /// What has been said of the document that starts next.
    next_fidelity: Fidelity,
    mappings: Mappings,
    /// Only a part may end elements that it has not started.
    outer_ends: Option<Vec<OuterEnd>>,
    tracking: Option<Box<Tracking>>,
    resolver: Option<Box<dyn EntityResolver + Send>>,
}

impl Default for Builder {
    fn default() -> Self {
        Self::for_any_events(TreeOptions::default())
    }
}

impl Builder {
    /// A builder with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn for_any_events(options: TreeOptions) -> Self {
        Self::for_events(options, Some(filtered_dtd))
    }

    fn for_events(options: TreeOptions, filtered_dtd: Option<FilteredDtd>) -> Self {
        let room = Appender::for_few_events();
        let builder = Self::with_state(options, room, TopLevel::BeforeDoctype, Mappings::needed());
        Builder { filtered_dtd, ..builder }
    }

    /// For the events of a parser that reports `xmlns` attributes, with nothing in between.
    #[inline]
    pub(crate) fn for_parser(options: TreeOptions, input_len: Option<u64>) -> Self {
        Self::for_message(options, input_len, None)
    }

    /// As [`Self::for_parser`], with the names of an earlier message.
    #[inline]
    pub(super) fn for_message(
        options: TreeOptions,
        input_len: Option<u64>,
        names: Option<KeptNames>,
    ) -> Self {
        let room = Appender::new(input_len, names);
        Self::with_state(options, room, TopLevel::BeforeDoctype, Mappings::ignored())
    }

    #[inline]
    pub(super) fn kept_names(&self) -> Option<KeptNames> {
        self.appender.kept_names(&self.document.arena)
    }

    /// As [`Self::for_parser`], for content with no root.
    pub(super) fn for_fragment(options: TreeOptions) -> Self {
        Self::with_state(
            options,
            Appender::for_few_events(),
            TopLevel::Fragment,
            Mappings::ignored(),
        )
    }

    /// As [`Self::for_parser`], for `len` bytes of a document of `whole_len`.
    pub(crate) fn for_part(options: &TreeOptions, len: usize, whole_len: Option<u64>) -> Self {
        let mut builder =
            Self::for_fragment(TreeOptions { make_resolver: None, ..options.clone() });
        (builder.appender, builder.document.arena) = Appender::for_part(len, whole_len);
        Builder { fidelity: Fidelity::Unfiltered, outer_ends: Some(Vec::new()), ..builder }
    }

    pub(crate) fn into_part(self) -> BuiltPart {
        BuiltPart {
            arena: self.document.arena,
            appender: self.appender,
            outer_ends: self.outer_ends.unwrap_or_default(),
            locations: self.tracking.map(|tracking| tracking.into_locations()).unwrap_or_default(),
        }
    }

    pub(crate) fn can_graft(&self, part: &BuiltPart) -> bool {
        let arena = &self.document.arena;
        arena.can_take(&part.arena)
            && self.tracking.as_ref().is_none_or(|tracking| tracking.has_room(arena, &part.arena))
    }

    /// Goes on as if it had had the events of a part, which ends at the offset `read`.
    pub(crate) fn graft(&mut self, part: BuiltPart, seam: &Seam, read: u64) -> Flow {
        let Builder { document: Document { arena, .. }, appender, tracking, .. } = self;
        let shift = appender.take_part(arena, &part.arena, read)?;
        if let Some(tracking) = tracking {
            tracking.add_part(part.locations, seam, shift, arena)?;
        }
        let mut topmost = part.arena.children(DOCUMENT).peekable();
        for mut end in part.outer_ends {
            while let Some(index) = topmost.next_if(|&index| index < end.before) {
                appender.adopt(arena, shift.of(index));
            }
            if let Some(location) =
                tracking.as_mut().and_then(|tracking| tracking.location_mut(appender.open_node()))
            {
                seam.correct(&mut end.location);
                location.extend_to(&end.location);
            }
            appender.ascend(arena);
        }
        topmost.for_each(|index| appender.adopt(arena, shift.of(index)));
        appender.go_on_from(&part.appender, shift);
        // A part is followed by a start tag.
        self.text_is_open = false;
        Ok(())
    }

    #[inline]
    fn with_state(
        options: TreeOptions,
        (mut appender, arena): (Appender, Arena),
        top_level: TopLevel,
        mappings: Mappings,
    ) -> Self {
        appender.set_most_bytes(options.limits.max_tree_bytes);
        Builder {
            document: Document::with_arena(arena),
            appender,
            top_level,
            text_is_open: false,
            kept_references: 0,
            in_dtd: false,
            subset: None,
            filtered_dtd: None,
            fidelity: Fidelity::Unknown,
            next_fidelity: Fidelity::Unknown,
            mappings,
            outer_ends: None,
            tracking: Tracking::new(&options),
            resolver: options.resolver(),
            options,
        }
    }

    #[cold]
    fn start_over(&mut self) {
        *self = Self::for_events(self.options.clone(), self.filtered_dtd);
    }

    /// The document. It is an error if the events did not run to `end_document`, so that a part of
    /// a tree is never taken for the whole.
    #[inline]
    pub fn finish(self) -> Result<Document, Error> {
        if !self.top_level.has_ended() {
            let message = "the document has not been read to its end";
            return Err(Error::new(ErrorKind::UnexpectedEnd, message));
        }
        Ok(self.document)
    }

    /// Gives a finished record, and is then ready for the next. That spares much of the set-up.
    #[inline]
    pub(crate) fn take_record(&mut self) -> Document {
        debug_assert!(self.top_level.has_ended() && self.kept_references == 0);
        self.top_level = TopLevel::BeforeDoctype;
        self.tracking = Tracking::new(&self.options);
        let next = Document::with_arena(self.appender.start_over(&self.document.arena));
        std::mem::replace(&mut self.document, next)
    }

    #[inline]
    fn is_at_top(&self) -> bool {
        self.appender.open_node() == DOCUMENT
    }

    /// Adds the next child of the open node.
    #[inline(always)]
    fn append(
        &mut self,
        cx: &Context<'_>,
        kind: NodeType,
        name: NameId,
        data: &str,
    ) -> Result<Index, Halt> {
        if self.is_at_top() {
            self.top_level.admit(kind)?;
        }
        let index = self.appender.append(&mut self.document.arena, cx, kind, name, data)?;
        self.text_is_open = kind.is_text();
        if let Some(tracking) = &mut self.tracking {
            tracking.open(index, &self.document.arena, cx)?;
        }
        Ok(index)
    }

    fn append_named(
        &mut self,
        cx: &Context<'_>,
        kind: NodeType,
        name: &str,
        data: &str,
    ) -> Result<Index, Halt> {
        let name = self.appender.intern(&mut self.document.arena, &Name::new(name))?;
        self.append(cx, kind, name, data)
    }

    #[inline(never)]
    fn extend_text(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.appender.extend_last(&mut self.document.arena, cx, text)?;
        self.extend_last_source(cx);
        self.check_size(cx)
    }

    fn check_size(&mut self, cx: &Context<'_>) -> Flow {
        self.tracking
            .as_mut()
            .map_or(Ok(()), |tracking| tracking.check_size(&self.document.arena, cx))
    }

    /// Notes that the last child's source runs on through this event.
    fn extend_last_source(&mut self, cx: &Context<'_>) {
        if let (Some(tracking), Some(last)) = (&mut self.tracking, self.appender.last()) {
            tracking.extend(last, cx);
        }
    }

    /// White space outside the root is no node.
    #[inline(never)]
    fn top_level_text(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        if self.top_level.is_fragment() || !is_blank(text) {
            self.append(cx, NodeType::Text, NameId::NONE, text)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn add_attributes(
        &mut self,
        cx: &Context<'_>,
        element: Index,
        attributes: &Attributes<'_>,
    ) -> Flow {
        if attributes.is_empty() {
            return Ok(());
        }
        self.appender.set_attributes(&mut self.document.arena, cx, attributes)?;
        if self.tracking.as_deref().is_some_and(Tracking::minds_attributes)
            || attributes.has_skipped_entities()
        {
            self.finish_attributes(cx, element, attributes)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn finish_attributes(
        &mut self,
        cx: &Context<'_>,
        element: Index,
        attributes: &Attributes<'_>,
    ) -> Flow {
        for (index, attribute) in (element + 1..).zip(attributes) {
            if let Some(tracking) = &mut self.tracking {
                tracking.attribute(index, &attribute, &self.document.arena, cx)?;
            }
            let skipped = attribute.skipped_entities();
            keep_skipped_references(
                &mut self.document,
                index,
                attribute.value(),
                skipped,
                cx.dtd(),
            )
            .map_err(DomError::into_halt)?;
        }
        Ok(())
    }

    /// In a tree, declarations are attributes. Those that came only as mappings go first.
    #[inline(never)]
    fn add_declarations_and_attributes(
        &mut self,
        cx: &Context<'_>,
        element: Index,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let all = self.mappings.take_with(attributes);
        let declarations = (all.len() - attributes.len()) as Index;
        self.appender.set_attributes(&mut self.document.arena, cx, &all)?;
        self.finish_attributes(cx, element + declarations, attributes)
    }

    #[inline(always)]
    fn close(&mut self, cx: &Context<'_>, kind: NodeType) -> Flow {
        let open = self.appender.open_node();
        if self.document.arena.kind(open) != kind {
            return self.close_unopened(cx, kind);
        }
        if let Some(tracking) = &mut self.tracking {
            tracking.close(open, cx);
            tracking.check_size(&self.document.arena, cx)?;
        }
        self.appender.ascend(&mut self.document.arena);
        self.text_is_open = false;
        Ok(())
    }

    #[cold]
    fn close_unopened(&mut self, cx: &Context<'_>, kind: NodeType) -> Flow {
        let Some(outer_ends) = &mut self.outer_ends else {
            return Err(misplaced(&format!("a node of type {kind:?} ends without having started")));
        };
        outer_ends.push(OuterEnd { before: self.document.arena.len(), location: cx.location() });
        self.text_is_open = false;
        Ok(())
    }
}

impl ContentHandler for Builder {
    fn events_are_unfiltered(&mut self) {
        self.next_fidelity = Fidelity::Unfiltered;
    }

    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        let fidelity = std::mem::take(&mut self.next_fidelity);
        // After `IncrementalParser::reset`, nothing may be left of the earlier document.
        if self.appender.last().is_some() || !self.is_at_top() || self.top_level.has_ended() {
            self.start_over();
        }
        self.fidelity = fidelity;
        self.document.declaration = cx.declaration().cloned();
        self.document.encoding = cx.encoding();
        if !self.options.is_part_of_file {
            self.document.uri = cx.system_id().map(Box::from);
        }
        if cx.limits() != Limits::default() {
            self.document.limits = Some(Arc::new(cx.limits()));
        }
        self.document.is_namespace_aware = cx.is_namespace_aware();
        if let Some(tracking) = &mut self.tracking {
            tracking.open(DOCUMENT, &self.document.arena, cx)?;
        }
        Ok(())
    }

    fn repaired(&mut self, _: &Context<'_>, repair: &quick_sax::repair::Repair) -> Flow {
        if self.fidelity == Fidelity::Unfiltered {
            self.fidelity = Fidelity::Mended;
        }
        if !self.options.forgets_repairs {
            self.document.repairs.push(repair.clone());
        }
        Ok(())
    }

    fn end_document(&mut self, cx: &Context<'_>) -> Flow {
        if !self.is_at_top() {
            return Err(misplaced("it ends while an element is open"));
        }
        self.check_size(cx)?;
        self.top_level.end()?;
        self.appender.finish(&mut self.document.arena);
        self.text_is_open = false;
        if let Some(mut tracking) = self.tracking.take() {
            tracking.close(DOCUMENT, cx);
            tracking.finish(&mut self.document, self.fidelity, cx);
        }
        Ok(())
    }

    #[inline]
    fn start_prefix_mapping(&mut self, _: &Context<'_>, prefix: Option<&str>, uri: &str) -> Flow {
        self.mappings.start(prefix, uri);
        Ok(())
    }

    #[inline]
    fn end_prefix_mapping(&mut self, _: &Context<'_>, prefix: Option<&str>) -> Flow {
        self.mappings.end(prefix);
        Ok(())
    }

    #[inline(always)]
    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let name = self.appender.intern(&mut self.document.arena, &name)?;
        let element = self.append(cx, NodeType::Element, name, "")?;
        if self.mappings.is_empty() {
            self.add_attributes(cx, element, attributes)?;
        } else {
            self.add_declarations_and_attributes(cx, element, attributes)?;
        }
        self.appender.descend();
        Ok(())
    }

    #[inline]
    fn end_element(&mut self, cx: &Context<'_>, _: Name<'_>) -> Flow {
        self.close(cx, NodeType::Element)
    }

    #[inline(always)]
    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        if self.text_is_open {
            self.extend_text(cx, text)
        } else if self.is_at_top() {
            self.top_level_text(cx, text)
        } else {
            self.append(cx, NodeType::Text, NameId::NONE, text).map(drop)
        }
    }

    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        if self.options.drops_ignorable_whitespace { Ok(()) } else { self.characters(cx, text) }
    }

    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, data: &str) -> Flow {
        if !self.in_dtd {
            self.append_named(cx, NodeType::ProcessingInstruction, target, data)?;
        }
        Ok(())
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        if !self.in_dtd && quick_sax::syntax::is_name(name) {
            self.document.arena.note_skip(name, cx);
        }
        if !self.in_dtd && !cx.is_in_attribute() {
            let reference = self.append_named(cx, NodeType::EntityReference, name, "")?;
            self.document.arena.note_stand_in(reference, cx.dtd().or(self.document.dtd.as_ref()));
        }
        Ok(())
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        self.resolver.as_mut().map(|resolver| resolver as &mut dyn EntityResolver)
    }
}

impl LexicalHandler for Builder {
    fn comment(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        if !self.in_dtd && !self.options.drops_comments {
            self.append(cx, NodeType::Comment, NameId::NONE, text)?;
        }
        self.check_size(cx)
    }

    fn trivia(&mut self, cx: &Context<'_>, _: &str) -> Flow {
        self.check_size(cx)
    }

    fn start_dtd(
        &mut self,
        cx: &Context<'_>,
        name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Flow {
        if !self.is_at_top() {
            return Err(misplaced("a DOCTYPE is inside an element"));
        }
        self.append_named(cx, NodeType::DocumentType, name, "")?;
        self.document.dtd = Some(quick_sax::dtd::Dtd::new(name, public_id, system_id));
        self.in_dtd = true;
        Ok(())
    }

    fn internal_subset(&mut self, _: &Context<'_>, text: &str) -> Flow {
        self.subset = (self.fidelity == Fidelity::Unknown).then(|| text.to_owned());
        Ok(())
    }

    fn end_dtd(&mut self, cx: &Context<'_>) -> Flow {
        let is_doctype = |&last: &Index| self.document.arena.kind(last) == NodeType::DocumentType;
        let doctype = if self.in_dtd { self.appender.last().filter(is_doctype) } else { None };
        let Some(doctype) = doctype else {
            return Err(misplaced("a DOCTYPE ends without having started"));
        };

        self.in_dtd = false;
        self.extend_last_source(cx);
        let Some(dtd) = cx.dtd() else { return Ok(()) };
        let filtered = match (&self.document.dtd, self.fidelity, self.filtered_dtd) {
            (Some(started), Fidelity::Unknown, Some(filtered_dtd)) => {
                filtered_dtd(started, self.subset.take().as_deref(), dtd)?
            }
            _ => None,
        };
        let dtd = filtered.as_ref().unwrap_or(dtd);
        self.document.fill_doctype(doctype, dtd, &self.options).map_err(DomError::into_halt)
    }

    fn start_cdata(&mut self, cx: &Context<'_>) -> Flow {
        if !self.options.merges_cdata {
            self.append(cx, NodeType::CdataSection, NameId::NONE, "")?;
        }
        Ok(())
    }

    fn end_cdata(&mut self, cx: &Context<'_>) -> Flow {
        if !self.options.merges_cdata && self.text_is_open {
            self.text_is_open = false;
            self.extend_last_source(cx);
        }
        Ok(())
    }

    fn start_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        if self.in_dtd {
            return Ok(());
        }
        if self.options.keeps_entity_references {
            self.append_named(cx, NodeType::EntityReference, name, "")?;
            self.appender.descend();
            if self.fidelity == Fidelity::Unknown {
                self.document.arena.set_maybe_filtered(self.appender.open_node(), true);
            }
            self.appender.set_read_only(true);
            self.kept_references += 1;
        }
        if let Some(tracking) = &mut self.tracking {
            tracking.enter_entity(name, cx);
        }
        Ok(())
    }

    fn end_entity(&mut self, cx: &Context<'_>, _: &str) -> Flow {
        if self.in_dtd {
            return Ok(());
        }
        if let Some(tracking) = &mut self.tracking {
            tracking.leave_entity();
        }
        if self.options.keeps_entity_references {
            self.close(cx, NodeType::EntityReference)?;
            self.kept_references -= 1;
            self.appender.set_read_only(self.kept_references > 0);
        }
        Ok(())
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("options", &self.options).finish_non_exhaustive()
    }
}
