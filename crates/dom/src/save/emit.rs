//! The events of one node, for replaying and for writing alike.

use std::any::Any;

use quick_sax::dtd::AttributeType;
use quick_sax::event::{AttributesBuf, EventSource};
use quick_sax::handler::LexicalHandler;
use quick_sax::{ContentHandler, Context, Flow, Hint, Name};

use crate::arena::{Index, Map, NodeId, NodeType};
use crate::document::Document;
use crate::view::{Attr, Node};

/// What an event tells of where it comes from.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin<'a> {
    pub(super) hint: Option<Hint<'a>>,
    pub(super) node: Option<(Node<'a>, &'a NodeId)>,
}

/// Who the events are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Audience {
    /// It needs the `xmlns` attributes, and no declared types, which cost a look-up each.
    Writer,
    Handler {
        wants_declarations: bool,
    },
}

pub(super) struct Emitter {
    events: EventSource,
    audience: Audience,
    attributes: AttributesBuf,
    /// The nodes that take another prefix in a replay, since theirs means something else there.
    renamed: Map<Index, String>,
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
        None => node.arena().names().get(node.name_id()),
    }
}

/// The part of a CDATA section's source that is its text.
fn inside_section(whole: Hint<'_>) -> Option<Hint<'_>> {
    const OPENER: &str = "<![CDATA[";
    let Hint::Source { text, start } = whole else { return None };
    let text = text.strip_prefix(OPENER)?.strip_suffix("]]>")?;
    Some(Hint::Source { text, start: start.map(|start| start + OPENER.len() as u64) })
}

impl Emitter {
    pub(super) fn new(document: &Document, audience: Audience) -> Self {
        let mut events = EventSource::new();
        events.set_declaration(document.declaration.clone());
        events.set_encoding(document.encoding);
        events.set_namespace_aware(document.is_namespace_aware);
        events.set_limits(document.limits());
        events.set_dtd(document.dtd.clone());
        Emitter { events, attributes: AttributesBuf::new(), renamed: Map::default(), audience }
    }

    pub(super) fn events_mut(&mut self) -> &mut EventSource {
        &mut self.events
    }

    pub(super) fn renamed_count(&self) -> usize {
        self.renamed.len()
    }

    pub(super) fn rename(&mut self, node: Node<'_>, qname: String) {
        self.renamed.insert(node.index, qname);
    }

    #[inline]
    pub(super) fn context<'a>(&'a self, origin: Origin<'a>) -> Context<'a> {
        let location = origin.node.and_then(|(node, _)| node.location());
        let cx = self.events.context_at(None, location, origin.node.map(|(_, id)| id as &dyn Any));
        origin.hint.map_or(cx, |hint| cx.with_hint(hint))
    }

    /// The events before the node's children.
    #[inline]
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
        let cx = self.context(origin);
        let data = node.node_value().unwrap_or_default();
        match node.node_type() {
            NodeType::CdataSection => {
                lexical(to, |role| role.start_cdata(&cx))?;
                let hint = origin.hint.and_then(inside_section);
                if !data.is_empty() {
                    to.characters(&self.context(Origin { hint, ..origin }), data)?;
                }
                lexical(to, |role| role.end_cdata(&cx))
            }
            NodeType::Comment => lexical(to, |role| role.comment(&cx, data)),
            NodeType::ProcessingInstruction => to.processing_instruction(&cx, node.qname(), data),
            NodeType::EntityReference if node.is_skipped_reference() => {
                to.skipped_entity(&cx, node.qname())
            }
            NodeType::EntityReference => lexical(to, |role| role.start_entity(&cx, node.qname())),
            NodeType::DocumentType => {
                node.document.dtd.iter().try_for_each(|dtd| dtd.replay(&cx, to))
            }
            _ => Ok(()),
        }
    }

    /// The events after the node's children.
    #[inline]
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
            NodeType::EntityReference if !node.is_skipped_reference() => {
                lexical(to, |role| role.end_entity(&self.context(origin), node.qname()))
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn add_attribute<H: ContentHandler>(
        &mut self,
        attr: Attr<'_>,
        origin: Origin<'_>,
        to: &mut H,
    ) -> Flow {
        let kind = match self.audience {
            Audience::Writer => AttributeType::Cdata,
            // As a parser does, this reports a declaration with a skipped reference in any case.
            Audience::Handler { wants_declarations: false }
                if attr.declared_prefix().is_some() && !attr.has_skipped_reference() =>
            {
                return Ok(());
            }
            Audience::Handler { .. } => attr.declared_type(),
        };
        self.attributes.push_declared(
            name_of(*attr, &self.renamed),
            &attr.parsed_value(),
            kind,
            attr.specified(),
        );
        if attr.arena().has_explicit_children(attr.index) {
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
        for (offset, entity) in attr.skipped_references() {
            self.attributes.push_skipped_entity(offset, entity);
            self.events.set_in_attribute(true);
            let flow = to.skipped_entity(&self.context(origin), entity);
            self.events.set_in_attribute(false);
            flow?;
        }
        Ok(())
    }
}
