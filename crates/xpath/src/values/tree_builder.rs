//! Makes the small trees that some functions give, whose elements are in the namespace of the functions.

use quick_dom::{Document, InputSource, NodeId};
use quick_sax::Error;

use super::Node;
use crate::fault::Outcome;
use crate::meter::{Charge, Meter};
use crate::namespaces;

const BYTES_PER_NODE: usize = 64;

pub(crate) struct TreeBuilder {
    document: Document,
    /// From the outermost on.
    open: Vec<NodeId>,
    top: Option<NodeId>,
    charge: Charge,
}

impl TreeBuilder {
    /// For a tree whose top is its first element.
    pub(crate) fn without_document() -> Self {
        TreeBuilder {
            document: Document::new(),
            open: Vec::new(),
            top: None,
            charge: Charge::default(),
        }
    }

    pub(crate) fn with_document(base_uri: Option<&str>) -> Outcome<Self> {
        let mut builder = TreeBuilder::without_document();
        // Only reading gives a document a URI.
        if let Some(base_uri) = base_uri {
            builder.document = Document::parse(InputSource::from("<a/>").with_system_id(base_uri))?;
            let root = builder.document.root().map_err(Error::from)?.id();
            builder.document.unlink(root).map_err(Error::from)?;
        }
        builder.top = Some(builder.document.id());
        builder.open.extend(builder.top);
        Ok(builder)
    }

    pub(crate) fn start(
        &mut self,
        name: &str,
        attributes: &[(&str, &str)],
        meter: &mut Meter,
    ) -> Outcome<()> {
        meter.check_nesting(self.open.len() as u32)?;
        let element =
            self.document.create_element_ns(namespaces::FUNCTIONS, name).map_err(Error::from)?;
        for (name, value) in attributes {
            self.pay(value, meter)?;
            self.document.set_attribute_ns(element, None, name, value).map_err(Error::from)?;
        }
        self.add(element, name, meter)?;
        self.top.get_or_insert(element);
        self.open.push(element);
        Ok(())
    }

    pub(crate) fn text(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        if text.is_empty() {
            return Ok(());
        }
        let node = self.document.create_text_node(text).map_err(Error::from)?;
        self.add(node, text, meter)
    }

    pub(crate) fn end(&mut self) {
        self.open.pop();
    }

    fn add(&mut self, node: NodeId, text: &str, meter: &mut Meter) -> Outcome<()> {
        if let Some(&parent) = self.open.last() {
            self.document.append_child(parent, node).map_err(Error::from)?;
        }
        self.pay(text, meter)
    }

    fn pay(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.charge.add(BYTES_PER_NODE + text.len());
        meter.spend(16)?;
        meter.spend_on_text(text.len())?;
        meter.make_room(0)
    }

    pub(crate) fn finish<'a>(self) -> Outcome<Node<'a>> {
        Node::of_parsed_text(self.document, self.top.expect("an element has been started"))
    }
}
