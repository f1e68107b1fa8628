//! All the data of some content as one string, made from nodes or from source, to compare the two.

use std::fmt::Write;

use quick_sax::{Attributes, ContentHandler, Context, Flow, LexicalHandler, Name};

use crate::arena::{Edge, NodeType, Walk};
use crate::view::Node;

/// Text stands as it is, so it does not matter how it was cut. All else is marked by NUL, which no
/// source holds.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Digest(String);

impl Digest {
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
    pub(super) fn add_node(&mut self, top: Node<'_>) {
        let mut walk = Walk::new(top.index);
        while let Some(edge) = walk.next(top.arena()) {
            let (Edge::Open(index) | Edge::Close(index)) = edge;
            let node = top.at(index);
            match (edge, node.node_type()) {
                (Edge::Open(_), NodeType::Element) => {
                    self.mark('<', node.qname(), "");
                    for attr in node.attributes().into_iter().flatten() {
                        self.add_attribute(attr.name(), attr.value(), attr.skipped_references());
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
