//! Writes a tree through quick-sax's writer, which is the only code that produces XML.

use std::io::Write;

use quick_sax::{ContentHandler, Error, ErrorKind, Flow, Version, Writer};

use super::emit::{Emitter, Origin, is_skipped};
use super::layout::{may_indent, must_stay};
use super::prefixes::{inherited_bindings, prefixes_hold};
use crate::arena::{DOCUMENT, Edge, Index, NodeType, Source, Span, Walk, link};
use crate::view::Node;

pub(super) struct TreeWriter<'a, W> {
    root: Node<'a>,
    writer: &'a mut Writer<W>,
    emitter: Emitter,
    walk: Walk,
    source: Option<&'a Source>,
    /// Whether the root is all of a document that is being written.
    is_whole_output: bool,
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
        let mut emitter = Emitter::new(root.document);
        if root.index != DOCUMENT && root.document.version() == Version::V1_0 {
            emitter.events.set_declaration(None);
        }
        let indents = writer.is_pretty() && !must_stay(root);
        let (walk, suspended_at) = (Walk::new(root.index), None);
        let mut tree = TreeWriter {
            root,
            writer,
            emitter,
            walk,
            source,
            is_whole_output,
            indents,
            suspended_at,
        };
        tree.run().or_else(|halt| halt.into_error().map_or(Ok(()), Err))
    }

    fn run(&mut self) -> Flow {
        self.writer.start_document(&self.emitter.events.context())?;
        self.supply_surroundings()?;
        let is_plain = self.source.is_none() && !self.indents;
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
        let (root, cx) = (self.root, self.emitter.events.context());
        if root.parent_node().is_some() && root.as_element().is_some() {
            for (prefix, uri) in inherited_bindings(root) {
                self.writer.start_prefix_mapping(&cx, prefix, uri)?;
            }
        }
        // A record's references can only be written under the DOCTYPE of its file.
        let has_references =
            || root.arena().slots.iter().any(|slot| slot.kind == NodeType::EntityReference);
        match &root.document.dtd {
            Some(dtd) if self.is_whole_output && root.document.is_record && has_references() => {
                dtd.replay(&cx, self.writer)
            }
            _ => Ok(()),
        }
    }

    /// Text, and an element whose attributes are only names and values, need no events.
    #[inline(always)]
    fn write_directly(&mut self, edge: Edge) -> Result<bool, Error> {
        let (arena, Edge::Open(index) | Edge::Close(index)) = (self.root.arena(), edge);
        let slot = arena.get(index);
        let attributes = || arena.list(link(slot.second));
        match (edge, slot.kind) {
            (Edge::Open(_), NodeType::Text) => {
                self.walk.resume_after(index);
                self.writer.text(arena.data(index))?
            }
            (Edge::Open(_), NodeType::Element)
                if attributes().all(|attr| arena.get(attr).flags == 0) =>
            {
                let pairs = attributes().map(
                    #[inline(always)]
                    |attr| (arena.names.get(arena.get(attr).name), arena.data(attr)),
                );
                self.writer.start_with(arena.names.get(slot.name), pairs)?
            }
            (Edge::Close(_), NodeType::Element) => self.writer.end()?,
            _ => return Ok(false),
        };
        Ok(true)
    }

    #[inline(always)]
    fn span(&self, node: Node<'_>) -> Option<(&'a Source, &'a Span)> {
        self.source.and_then(|source| Some((source, source.spans.get(node.index as usize)?)))
    }

    #[inline(never)]
    fn open(&mut self, node: Node<'a>) -> Flow {
        let (mut origin, kind) = (Origin::default(), node.node_type());
        if let Some((source, span)) = self.span(node) {
            if self.write_from_source(node, source, span)? {
                return Ok(());
            }
            origin.spelling = source.slice(&span.opening);
        }
        if kind == NodeType::EntityReference && self.write_reference(node)? {
            return Ok(());
        }
        self.emitter.open(node, origin, self.writer)?;
        if kind == NodeType::Text {
            self.walk.resume_after(node.index);
        } else if self.indents && matches!(kind, NodeType::Element | NodeType::EntityReference) {
            if kind == NodeType::Element && may_indent(node) {
                self.writer.indent_children()?;
            } else {
                (self.indents, self.suspended_at) = (false, Some(node.index));
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn close(&mut self, node: Node<'a>) -> Flow {
        let mut origin = Origin::default();
        if let Some((source, span)) = self.span(node) {
            if let Some(gap) = source.slice(&span.closing_gap) {
                attempt(self.writer.markup(gap))?;
            }
            origin.spelling = source.slice(&span.closing);
        }
        if self.suspended_at == Some(node.index) {
            (self.indents, self.suspended_at) = (true, None);
        }
        self.emitter.close(node, origin, self.writer)
    }

    /// Writes the gap before a node, and then its whole group if that is as it was read.
    #[inline(never)]
    fn write_from_source(
        &mut self,
        node: Node<'a>,
        source: &Source,
        span: &Span,
    ) -> Result<bool, Error> {
        if let Some(gap) = source
            .slice(&span.gap)
            .filter(|_| span.is_outermost == (node.slot().parent == DOCUMENT))
        {
            attempt(self.writer.markup(gap))?;
        }
        let Some(group) = source.groups.get(&node.index) else { return Ok(false) };
        let members = || [node].into_iter().chain(node.following_siblings()).take(group.len);
        let is_written = node.arena().fingerprint(node.index, group.len) == group.fingerprint
            && prefixes_hold(members(), self.writer)
            && attempt(self.writer.markup(source.slice(&group.source).unwrap_or_default()))?;
        if is_written {
            self.walk.resume_after(members().last().unwrap_or(node).index);
        }
        Ok(is_written)
    }

    /// Writes `&name;` if it will mean the node's children. Otherwise they are written instead.
    #[inline(never)]
    fn write_reference(&mut self, node: Node<'a>) -> Result<bool, Error> {
        let is_written = !is_skipped(node)
            && prefixes_hold(node.child_nodes(), self.writer)
            && attempt(self.writer.entity_reference(node.qname()))?;
        if is_written {
            self.walk.resume_after(node.index);
        }
        Ok(is_written)
    }
}
