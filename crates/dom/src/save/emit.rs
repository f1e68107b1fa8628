//! The events of one node, for replaying and for writing alike.

use std::any::Any;

use quick_sax::{
    AttributeType, AttributesBuf, ContentHandler, Context, EventSource, Flow, LexicalHandler, Name,
};

use crate::arena::{Index, Map, NodeId, NodeType, flag};
use crate::document::Document;
use crate::view::{Attr, Node};

/// What an event tells of where it comes from.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin<'a> {
    pub(super) spelling: Option<&'a str>,
    pub(super) node: Option<(Node<'a>, &'a NodeId)>,
}

pub(super) struct Emitter {
    pub(super) events: EventSource,
    attributes: AttributesBuf,
    /// The nodes that take another prefix in a replay, since theirs means something else there.
    pub(super) renamed: Map<Index, String>,
    /// Whether `xmlns` attributes are reported.
    pub(super) with_declarations: bool,
    /// Whether attributes tell their declared types, which costs a look-up each.
    pub(super) with_types: bool,
}

fn lexical<H: ContentHandler>(
    to: &mut H,
    event: impl FnOnce(&mut dyn LexicalHandler) -> Flow,
) -> Flow {
    to.lexical_handler().map_or(Ok(()), event)
}

#[inline(always)]
fn name_of<'a>(node: Node<'a>, renamed: &'a Map<Index, String>) -> Name<'a> {
    match renamed.get(&node.index) {
        Some(qname) => Name::with_namespace(node.namespace_uri(), qname),
        None => node.arena().names.get(node.slot().name),
    }
}

/// A reference with no children is one that was skipped, unless its entity is known to be empty.
pub(super) fn is_skipped(reference: Node<'_>) -> bool {
    let text = || reference.document.dtd.as_ref()?.entity(reference.qname())?.replacement_text();
    !reference.has_child_nodes() && text() != Some("")
}

impl Emitter {
    pub(super) fn new(document: &Document) -> Self {
        let mut events = EventSource::new();
        events.set_declaration(document.declaration.clone());
        events.set_encoding(document.encoding);
        events.set_namespace_aware(document.is_namespace_aware);
        events.set_dtd(document.dtd.clone());
        Emitter {
            events,
            attributes: AttributesBuf::new(),
            renamed: Map::default(),
            with_declarations: true,
            with_types: false,
        }
    }

    #[inline(always)]
    pub(super) fn context<'a>(&'a self, origin: Origin<'a>) -> Context<'a> {
        let location = origin.node.and_then(|(node, _)| node.location());
        self.events.context_at(origin.spelling, location, origin.node.map(|(_, id)| id as &dyn Any))
    }

    /// The events before the node's children.
    #[inline(always)]
    pub(super) fn open<H: ContentHandler>(
        &mut self,
        node: Node<'_>,
        origin: Origin<'_>,
        to: &mut H,
    ) -> Flow {
        match node.node_type() {
            NodeType::Element => {
                self.attributes.clear();
                for attr in node.attributes().into_iter().flatten() {
                    self.add_attribute(attr, origin, to)?;
                }
                let name = name_of(node, &self.renamed);
                to.start_element(&self.context(origin), name, &self.attributes.as_attributes())
            }
            NodeType::Text if node.raw_data().is_empty() => Ok(()),
            NodeType::Text => to.characters(&self.context(origin), node.raw_data()),
            _ => self.open_other(node, origin, to),
        }
    }

    #[inline(never)]
    fn open_other<H: ContentHandler>(
        &mut self,
        node: Node<'_>,
        origin: Origin<'_>,
        to: &mut H,
    ) -> Flow {
        let (cx, data) = (self.context(origin), node.node_value().unwrap_or_default());
        match node.node_type() {
            NodeType::CdataSection => {
                lexical(to, |role| role.start_cdata(&cx))?;
                let spelling = origin
                    .spelling
                    .and_then(|raw| raw.strip_prefix("<![CDATA[")?.strip_suffix("]]>"));
                if !data.is_empty() {
                    to.characters(&self.context(Origin { spelling, ..origin }), data)?;
                }
                lexical(to, |role| role.end_cdata(&cx))
            }
            NodeType::Comment => lexical(to, |role| role.comment(&cx, data)),
            NodeType::ProcessingInstruction => to.processing_instruction(&cx, node.qname(), data),
            NodeType::EntityReference if is_skipped(node) => to.skipped_entity(&cx, node.qname()),
            NodeType::EntityReference => lexical(to, |role| role.start_entity(&cx, node.qname())),
            NodeType::DocumentType => {
                node.document.dtd.iter().try_for_each(|dtd| dtd.replay(&cx, to))
            }
            _ => Ok(()),
        }
    }

    /// The events after the node's children.
    #[inline(always)]
    pub(super) fn close<H: ContentHandler>(
        &self,
        node: Node<'_>,
        origin: Origin<'_>,
        to: &mut H,
    ) -> Flow {
        match node.node_type() {
            NodeType::Element => {
                to.end_element(&self.context(origin), name_of(node, &self.renamed))
            }
            NodeType::EntityReference if !is_skipped(node) => {
                lexical(to, |role| role.end_entity(&self.context(origin), node.qname()))
            }
            _ => Ok(()),
        }
    }

    #[inline(always)]
    fn add_attribute<H: ContentHandler>(
        &mut self,
        attr: Attr<'_>,
        origin: Origin<'_>,
        to: &mut H,
    ) -> Flow {
        if !self.with_declarations && attr.declared_prefix().is_some() {
            return Ok(());
        }
        let kind = if self.with_types { attr.declared_type() } else { AttributeType::Cdata };
        self.attributes.push_declared(
            name_of(*attr, &self.renamed),
            attr.value(),
            kind,
            attr.specified(),
        );
        if attr.slot().has(flag::EXPLICIT_CHILDREN) {
            self.add_skipped(attr, origin, to)
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn add_skipped(
        &mut self,
        attr: Attr<'_>,
        origin: Origin<'_>,
        to: &mut dyn ContentHandler,
    ) -> Flow {
        let mut offset = 0;
        for part in attr.descendants() {
            if part.node_type().is_text() {
                offset += part.raw_data().len();
            } else if part.node_type() == NodeType::EntityReference && is_skipped(part) {
                self.attributes.push_skipped_entity(offset, part.qname());
                self.events.set_in_attribute(true);
                let flow = to.skipped_entity(&self.context(origin), part.qname());
                self.events.set_in_attribute(false);
                flow?;
            }
        }
        Ok(())
    }
}
