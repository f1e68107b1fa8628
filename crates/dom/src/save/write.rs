//! Writes a tree through quick-sax's writer, which is the only code that produces XML.

use std::io::Write;
use std::ops::Range;

use quick_sax::{ContentHandler, Error, ErrorKind, Flow, Halt, Version, Writer};

use super::emit::{Audience, Emitter, Origin};
use crate::arena::{DOCUMENT, Edge, Index, NodeType, Walk};
use crate::document::Role;
use crate::layout::Formatting;
use crate::preserve::{Models, Source, Spelling, entity_reads_as, prefixes_hold};
use crate::view::{Departure, Node};

pub(super) struct TreeWriter<'a, W> {
    root: Node<'a>,
    writer: &'a mut Writer<W>,
    emitter: Emitter,
    walk: Walk,
    source: Option<&'a Source>,
    models: Models<'a>,
    /// Whether the root is all of a document that is being written.
    is_whole_output: bool,
    /// Only a writer that indents has this.
    formatting: Option<Formatting<'a>>,
    /// Whether to indent here, and if that has been suspended, at which element.
    indents: bool,
    suspended_at: Option<Index>,
}

/// Gives whether the writer took something that there is another way to write.
fn attempt<T>(written: Result<T, Error>) -> Result<bool, Error> {
    match written {
        Err(error) if error.kind() != ErrorKind::Unwritable => Err(error),
        written => Ok(written.is_ok()),
    }
}

impl<'a, W: Write> TreeWriter<'a, W> {
    pub(super) fn write(
        root: Node<'a>,
        source: Option<&'a Source>,
        is_whole_output: bool,
        writer: &'a mut Writer<W>,
    ) -> Result<(), Error> {
        let mut emitter = Emitter::new(root.document, Audience::Writer);
        if root.index != DOCUMENT && root.document.version() == Version::V1_0 {
            emitter.events_mut().set_declaration(None);
        }
        let options = writer.is_pretty().then(|| writer.options().clone());
        let formatting = options.as_ref().map(|options| Formatting::new(root, options, source));
        let indents = formatting.as_ref().is_some_and(|formatting| !formatting.must_stay(root));
        let mut tree = TreeWriter {
            root,
            writer,
            emitter,
            walk: Walk::new(root.index),
            source,
            models: Models::default(),
            is_whole_output,
            indents,
            formatting,
            suspended_at: None,
        };
        tree.run().or_else(Halt::into_result)
    }

    fn run(&mut self) -> Flow {
        self.writer.start_document(&self.emitter.context(Origin::default()))?;
        self.supply_surroundings()?;
        let is_plain = self.source.is_none()
            && !self.writer.is_pretty()
            && !self.root.arena().carries_any()
            && !self.root.arena().has_empty_forms();
        while let Some(edge) = self.walk.next(self.root.arena()) {
            match edge {
                _ if is_plain && self.write_directly(edge)? => {}
                Edge::Open(index) => self.open(self.root.at(index))?,
                Edge::Close(index) => self.close(self.root.at(index))?,
            }
        }
        Ok(())
    }

    /// Gives a part of a document what it took from the rest and the writer cannot know.
    fn supply_surroundings(&mut self) -> Flow {
        let (root, cx) = (self.root, self.emitter.context(Origin::default()));
        if root.as_element().is_some() {
            let departure = Departure { with_children: true, leaves_document: true };
            for (prefix, uri) in root.mentioned_bindings(departure) {
                if self.writer.lookup_namespace_uri(prefix).unwrap_or_default() != uri {
                    self.writer.start_prefix_mapping(&cx, prefix, uri)?;
                }
            }
        }
        // A record's references can only be written under the DOCTYPE of its file.
        let has_references = || root.arena().has_any(NodeType::EntityReference);
        match &root.document.dtd {
            Some(dtd)
                if self.is_whole_output
                    && root.document.role == Role::Record
                    && has_references() =>
            {
                dtd.replay(&cx, self.writer)
            }
            _ => Ok(()),
        }
    }

    /// Text, and an element whose attributes are only names and values, need no events.
    #[inline(always)]
    fn write_directly(&mut self, edge: Edge) -> Result<bool, Error> {
        let (arena, Edge::Open(index) | Edge::Close(index)) = (self.root.arena(), edge);
        let attributes = || arena.list(arena.first_item(index, NodeType::Attribute));
        match (edge, arena.kind(index)) {
            (Edge::Open(_), NodeType::Text) => {
                self.walk.resume_after(index);
                self.writer.text(arena.data(index))?
            }
            (Edge::Open(_), NodeType::Element) if attributes().all(|attr| arena.is_bare(attr)) => {
                let pairs = attributes().map(
                    #[inline(always)]
                    |attr| (arena.names().get(arena.name(attr)), arena.data(attr)),
                );
                self.writer.start_with(arena.names().get(arena.name(index)), pairs)?
            }
            (Edge::Close(_), NodeType::Element) => self.writer.end()?,
            _ => return Ok(false),
        };
        Ok(true)
    }

    #[inline(never)]
    fn open(&mut self, node: Node<'a>) -> Flow {
        let kind = node.node_type();
        let mut origin = Origin::default();
        if let Some(source) = self.source {
            if let Some(gap) = source.gap_before(node) {
                attempt(self.writer.source_markup(gap))?;
            }
            if self.write_group(node, source)? {
                return Ok(());
            }
            origin.spelling = source.opening(node);
        }
        if kind == NodeType::EntityReference && self.write_reference(node)? {
            return Ok(());
        }
        if node.arena().carries_any() {
            self.declare_carried(node)?;
        }
        if kind == NodeType::Comment
            && self.indents
            && node.index != self.root.index
            && !Formatting::ends_line(node)
        {
            self.writer.break_line()?;
        }
        self.offer(node, origin.spelling);
        self.emitter.open(node, origin, self.writer)?;
        if kind == NodeType::Text {
            self.walk.resume_after(node.index);
        } else if kind == NodeType::Element
            && self.indents
            && self.formatting.as_ref().is_some_and(|rules| rules.reason_to_keep(node).is_none())
        {
            self.writer.indent_children()?;
        } else if matches!(kind, NodeType::Element | NodeType::EntityReference) {
            if kind == NodeType::Element && self.writer.is_pretty() {
                self.writer.keep_children_inline()?;
            }
            if std::mem::take(&mut self.indents) {
                self.suspended_at = Some(node.index);
            }
        }
        Ok(())
    }

    /// Tells the writer how a node looks that its source does not have.
    fn offer(&mut self, node: Node<'a>, spelling: Option<Spelling<'a>>) {
        let is_outside_root = node.arena().owner_of(node.index) == Some(DOCUMENT);
        match (node.node_type(), spelling, self.source) {
            (NodeType::Element, None, Some(source)) => {
                if let Some(model) = self.models.for_element(node, source) {
                    self.writer.offer_model(&model);
                }
            }
            (NodeType::Element, Some(Spelling { text, start: None }), _) => {
                self.writer.offer_spelling(text)
            }
            // Outside the root, what is spelled gets no line of its own.
            (NodeType::ProcessingInstruction, Some(Spelling { text, start: None }), _)
                if !is_outside_root =>
            {
                self.writer.offer_spelling(text)
            }
            (NodeType::Text, Some(Spelling { text, start: None }), _)
                if !node.raw_data().is_empty() =>
            {
                self.writer.offer_spelling(text)
            }
            _ => {}
        }
    }

    #[inline(never)]
    fn declare_carried(&mut self, node: Node<'a>) -> Flow {
        let Some(element) = node.as_element() else { return Ok(()) };
        for (prefix, uri) in element.carried_bindings() {
            let is_in_scope = self.writer.lookup_namespace_uri(prefix).unwrap_or_default() == uri;
            if !is_in_scope || element.contests((prefix, uri)) {
                let cx = self.emitter.context(Origin::default());
                self.writer.start_prefix_mapping(&cx, prefix, uri)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn close(&mut self, node: Node<'a>) -> Flow {
        let mut origin = Origin::default();
        if let Some(source) = self.source {
            if let Some(gap) = source.closing_gap(node) {
                attempt(self.writer.source_markup(gap))?;
            }
            origin.spelling = source.end_tag(node);
        }
        if self.suspended_at == Some(node.index) {
            self.indents = true;
            self.suspended_at = None;
        }
        if let Some(form) = node.arena().empty_form(node.index).filter(|_| !node.has_child_nodes())
        {
            return Ok(self.writer.end_as(form).map(drop)?);
        }
        if let Some(Spelling { text, start: None }) = origin.spelling {
            self.writer.offer_spelling(text);
        }
        self.emitter.close(node, origin, self.writer)
    }

    /// Writes the source of the group that begins at a node, if that still means its nodes.
    #[inline(never)]
    fn write_group(&mut self, node: Node<'a>, source: &'a Source) -> Result<bool, Error> {
        let Some((spelling, len)) = source.unchanged_group(node) else { return Ok(false) };
        let members = || [node].into_iter().chain(node.following_siblings()).take(len);
        let is_written = prefixes_hold(members(), self.writer)
            && attempt(match spelling.range() {
                Some(range) => self.writer.source_markup(range),
                None => self.writer.markup(spelling.text),
            })?;
        if is_written {
            self.walk.resume_after(members().last().unwrap_or(node).index);
        }
        Ok(is_written)
    }

    /// Where the source has `&name;`. What was read once is not held to the limits again.
    fn spelling_of_reference(&self, node: Node<'a>) -> Option<Range<usize>> {
        let spelling = self.source?.opening(node)?;
        let name = spelling.text.strip_prefix('&')?.strip_suffix(';')?;
        spelling.range().filter(|_| name == node.qname())
    }

    /// Writes `&name;` if it will mean the node's children. Otherwise they are written instead.
    #[inline(never)]
    fn write_reference(&mut self, node: Node<'a>) -> Result<bool, Error> {
        let is_written = !node.is_skipped_reference()
            && (!node.arena().is_maybe_filtered(node.index) || entity_reads_as(node))
            && prefixes_hold(node.child_nodes(), self.writer)
            && attempt(match self.spelling_of_reference(node) {
                Some(range) => self.writer.source_markup(range),
                None => self.writer.entity_reference(node.qname()),
            })?;
        if is_written {
            self.walk.resume_after(node.index);
        }
        Ok(is_written)
    }
}
