//! Writes a tree through quick-sax's writer.

use std::io::Write;

use quick_sax::syntax::Version;
use quick_sax::{ContentHandler, Error, Flow, Halt, Hint, Writer};

use super::emit::{Audience, Emitter, Origin};
use crate::arena::{DOCUMENT, Edge, Index, NodeType, Walk};
use crate::document::Role;
use crate::layout::Formatting;
use crate::preserve::{Copier, Respeller, Source, entity_reads_as, prefixes_hold};
use crate::view::{Departure, Node};

pub(super) struct TreeWriter<'a, W> {
    root: Node<'a>,
    writer: &'a mut Writer<W>,
    emitter: Emitter,
    walk: Walk,
    /// Only a tree that is preserved has this.
    respeller: Option<Respeller<'a>>,
    /// The source, until the root element shows whether parts of it can be copied.
    source_for_copier: Option<&'a Source>,
    copier: Option<Copier<'a>>,
    /// Whether the root is all of a document that is being written.
    is_whole_output: bool,
    /// Only a writer that indents has this.
    formatting: Option<Formatting<'a>>,
    /// Whether to indent here, and if that has been suspended, at which element.
    indents: bool,
    suspended_at: Option<Index>,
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
            respeller: source.map(Respeller::new),
            source_for_copier: source.filter(|_| root.index == DOCUMENT),
            copier: None,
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
        let is_plain = self.respeller.is_none()
            && !self.writer.is_pretty()
            && !self.root.arena().carries_any()
            && !self.root.arena().has_empty_forms();
        while let Some(edge) = self.walk.next(self.root.arena()) {
            match edge {
                _ if is_plain && self.write_directly(edge)? => {}
                Edge::Open(index) if self.is_layout(index) => {
                    self.walk.resume_after(index);
                    self.writer.text(self.root.arena().data(index))?;
                }
                Edge::Open(index) => self.open(self.root.at(index))?,
                Edge::Close(index) => self.close(self.root.at(index))?,
            }
        }
        Ok(())
    }

    /// Whether a node is white space that indentation replaces, so that its spelling does not matter.
    #[inline]
    fn is_layout(&self, index: Index) -> bool {
        let arena = self.root.arena();
        self.indents
            && arena.kind(index) == NodeType::Text
            && arena.owner_of(index) != Some(DOCUMENT)
            && self.respeller.as_ref().is_none_or(|respeller| !respeller.has_gap_before(index))
            && index != self.root.index
    }

    /// Gives a part of a document what it took from the rest and the writer cannot know.
    fn supply_surroundings(&mut self) -> Flow {
        let root = self.root;
        let cx = self.emitter.context(Origin::default());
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
    #[inline]
    fn write_directly(&mut self, edge: Edge) -> Result<bool, Error> {
        let arena = self.root.arena();
        let (Edge::Open(index) | Edge::Close(index)) = edge;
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
        if let Some(respeller) = &self.respeller
            && let Some(last) = respeller.copy_from(node, self.writer)?
        {
            self.walk.resume_after(last.index);
            return Ok(());
        }
        if kind == NodeType::EntityReference && self.write_reference(node)? {
            return Ok(());
        }
        let indents_children = self.indents_children(node);
        if kind == NodeType::Element
            && self.respeller.is_some()
            && self.copy(node, indents_children)?
        {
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
        let hint = self.respeller.as_mut().and_then(|respeller| respeller.opening(node));
        self.emitter.open(node, Origin { hint, node: None }, self.writer)?;
        match kind {
            NodeType::Text => self.walk.resume_after(node.index),
            NodeType::Element | NodeType::EntityReference => {
                self.set_layout(node, indents_children)?
            }
            _ => {}
        }
        Ok(())
    }

    /// Copies an untouched element, or its start tag if its children are laid out anew.
    #[inline]
    fn copy(&mut self, element: Node<'a>, indents_children: bool) -> Result<bool, Error> {
        if let Some(source) = self.source_for_copier.take() {
            self.copier = Copier::new(element, source, self.writer)?;
        }
        let Some(copier) = &mut self.copier else { return Ok(false) };
        if indents_children {
            let is_copied = copier.copy_start_tag(element, self.writer)?;
            if is_copied {
                self.writer.indent_children()?;
            }
            return Ok(is_copied);
        }
        let last = copier.copy_elements(element, !self.indents, self.writer)?;
        if let Some(last) = last {
            self.walk.resume_after(last.index);
        }
        Ok(last.is_some())
    }

    #[inline]
    fn indents_children(&self, node: Node<'a>) -> bool {
        self.indents
            && node.node_type() == NodeType::Element
            && self.formatting.as_ref().is_some_and(|rules| rules.indents_children(node))
    }

    /// Indents the children of a node that has just been opened, or else nothing until it is closed.
    #[inline]
    fn set_layout(&mut self, node: Node<'a>, indents_children: bool) -> Result<(), Error> {
        if indents_children {
            self.writer.indent_children()?;
            return Ok(());
        }
        if self.formatting.is_some() && node.node_type() == NodeType::Element {
            self.writer.keep_children_inline()?;
        }
        if self.indents {
            self.indents = false;
            self.suspended_at = Some(node.index);
        }
        Ok(())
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
        if let Some(respeller) = &self.respeller {
            respeller.copy_closing_gap(node, self.writer)?;
        }
        if self.suspended_at == Some(node.index) {
            self.indents = true;
            self.suspended_at = None;
        }
        if let Some(form) = node.arena().empty_form(node.index)
            && !node.has_child_nodes()
        {
            self.writer.end_as(form)?;
            return Ok(());
        }
        let hint = self.respeller.as_ref().and_then(|respeller| respeller.end_tag(node));
        self.emitter.close(node, Origin { hint, node: None }, self.writer)
    }

    /// Writes `&name;` if it will mean the node's children. Otherwise they are written instead.
    #[inline(never)]
    fn write_reference(&mut self, node: Node<'a>) -> Result<bool, Error> {
        let means_children = !node.is_skipped_reference()
            && (!node.arena().is_maybe_filtered(node.index) || entity_reads_as(node))
            && prefixes_hold(node.child_nodes(), self.writer);
        if !means_children {
            return Ok(false);
        }
        let is_written =
            match self.respeller.as_ref().and_then(|respeller| respeller.reference(node)) {
                Some(in_source) => self.writer.try_markup(in_source)?,
                None => self.writer.try_markup(Hint::Text(&format!("&{};", node.qname())))?,
            };
        if is_written {
            self.walk.resume_after(node.index);
        }
        Ok(is_written)
    }
}
