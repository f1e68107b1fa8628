//! All the data of some content as one string, made from nodes or from source, to compare the two.

use std::fmt::Write;

use quick_sax::event::SourceText;
use quick_sax::handler::LexicalHandler;
use quick_sax::reader::FragmentContext;
use quick_sax::{Attributes, ContentHandler, Context, Flow, Name, Parser};

use crate::arena::{Edge, NodeType, Walk};
use crate::document::Document;
use crate::view::Node;

/// Text stands as it is, so it does not matter how it was cut. All else is marked by NUL, which no
/// source holds.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Digest(String);

/// Whether a reference's entity, read by itself, gives just the reference's children.
pub(crate) fn entity_reads_as(reference: Node<'_>) -> bool {
    let document = reference.document;
    let markup = format!("&{};", reference.qname());
    let kept = document.source.as_ref().map(|source| source.text());
    Digest::of_source(&markup, document, kept).is_some_and(|expected| {
        let mut digest = Digest::default();
        digest.add_node(reference, expected.len());
        digest == expected
    })
}

impl Digest {
    /// What some content says in a document, by itself and with nothing in between.
    pub(super) fn of_source(
        content: &str,
        document: &Document,
        kept: Option<&SourceText>,
    ) -> Option<Self> {
        let mut context = FragmentContext::new().with_version(document.version());
        if let Some(dtd) = &document.dtd {
            context = context.with_dtd(dtd.clone());
        }
        // At the start of an input, these would be taken for byte order marks.
        let rest = content.trim_start_matches('\u{FEFF}');
        let mut digest = Digest::default();
        digest.add_text(&content[..content.len() - rest.len()]);
        let parser = kept.map_or_else(Parser::new, Parser::for_rereading).namespaces(false);
        // The source's reader may have let those through. The writer judges whether it may write them.
        let parser = parser.control_references(true);
        parser.parse_by_shared_loop(rest.into(), Some(&context), &mut digest).ok().map(|()| digest)
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn add_text(&mut self, text: &str) {
        // Text in a tree may hold NUL, and must not pass for a mark.
        for (index, part) in text.split('\0').enumerate() {
            if index > 0 {
                self.0.push_str("\0\0");
            }
            self.0.push_str(part);
        }
    }

    fn mark(&mut self, kind: char, name: &str, data: &str) {
        let _ = write!(self.0, "\0{kind}{name} {} {data}", data.len());
    }

    /// Adds a node with all below it. A reference that has been read counts as what it gave.
    /// It stops once it is longer than `most`, since it can then equal no digest of that length.
    pub(super) fn add_node(&mut self, top: Node<'_>, most: usize) {
        let mut walk = Walk::new(top.index);
        while self.len() <= most
            && let Some(edge) = walk.next(top.arena())
        {
            let (Edge::Open(index) | Edge::Close(index)) = edge;
            let node = top.at(index);
            match (edge, node.node_type()) {
                (Edge::Open(_), NodeType::Element) => {
                    self.mark('<', node.qname(), "");
                    for attr in node.attributes().into_iter().flatten() {
                        self.add_attribute(
                            attr.name(),
                            &attr.parsed_value(),
                            attr.skipped_references(),
                        );
                    }
                }
                (Edge::Close(_), NodeType::Element) => self.mark('>', "", ""),
                (Edge::Close(_), _) => {}
                (_, NodeType::Text) => self.add_text(node.raw_data()),
                (_, NodeType::CdataSection) => {
                    self.mark('[', "", "");
                    self.add_text(node.raw_data());
                    self.mark(']', "", "");
                }
                (_, NodeType::Comment) => self.mark('-', "", node.raw_data()),
                (_, NodeType::ProcessingInstruction) => {
                    self.mark('?', node.qname(), node.raw_data())
                }
                _ if node.is_skipped_reference() => self.mark('&', node.qname(), ""),
                _ => {}
            }
        }
    }

    fn add_attribute<'a>(
        &mut self,
        name: &str,
        value: &str,
        skipped: impl Iterator<Item = (usize, &'a str)>,
    ) {
        self.mark('=', name, value);
        for (at, entity) in skipped {
            self.mark('%', entity, &at.to_string());
        }
    }
}

impl ContentHandler for Digest {
    fn start_element(
        &mut self,
        _: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        self.mark('<', name.qname(), "");
        for attribute in attributes {
            self.add_attribute(
                attribute.name().qname(),
                attribute.value(),
                attribute.skipped_entities(),
            );
        }
        Ok(())
    }

    fn end_element(&mut self, _: &Context<'_>, _: Name<'_>) -> Flow {
        self.mark('>', "", "");
        Ok(())
    }

    fn characters(&mut self, _: &Context<'_>, text: &str) -> Flow {
        self.add_text(text);
        Ok(())
    }

    fn processing_instruction(&mut self, _: &Context<'_>, target: &str, data: &str) -> Flow {
        self.mark('?', target, data);
        Ok(())
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        if !cx.is_in_attribute() {
            self.mark('&', name, "");
        }
        Ok(())
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }
}

impl LexicalHandler for Digest {
    fn comment(&mut self, _: &Context<'_>, text: &str) -> Flow {
        self.mark('-', "", text);
        Ok(())
    }

    fn start_cdata(&mut self, _: &Context<'_>) -> Flow {
        self.mark('[', "", "");
        Ok(())
    }

    fn end_cdata(&mut self, _: &Context<'_>) -> Flow {
        self.mark(']', "", "");
        Ok(())
    }
}
