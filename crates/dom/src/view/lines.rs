//! How a node stands among the lines of its document.

use quick_sax::{Name, WriteOptions};

use super::Node;
use crate::XHTML_NAMESPACE;
use crate::arena::{NodeType, is_blank};

const SVG_NAMESPACE: &str = "http://www.w3.org/2000/svg";

impl<'a> Node<'a> {
    /// The data of a text node that is only white space.
    pub(crate) fn as_blank(self) -> Option<&'a str> {
        (self.node_type() == NodeType::Text).then(|| self.raw_data()).filter(|text| is_blank(text))
    }

    /// The white space between the start of its line and the node, if it begins a line.
    pub(crate) fn indentation(self) -> Option<&'a str> {
        match self.parent_node()?.node_type() {
            NodeType::Document => Some(""),
            _ => Some(self.previous_sibling()?.as_blank()?.rsplit_once('\n')?.1),
        }
    }

    /// An element's name. XHTML and SVG are also known by their roots, since many files lack `xmlns`.
    fn layout_name(self) -> Option<Name<'a>> {
        let name = self.as_element()?.expanded_name()?;
        let by_root = || match self.document.document_element()?.tag_name() {
            "html" => Some(XHTML_NAMESPACE),
            "svg" => Some(SVG_NAMESPACE),
            _ => None,
        };
        Some(Name::with_namespace(name.namespace_uri().or_else(by_root), name.qname()))
    }

    /// Whether the node's own name, attributes and declaration allow white space between these children.
    pub(crate) fn allows_layout<'c>(
        self,
        children: impl IntoIterator<Item = Node<'c>>,
        options: &WriteOptions,
    ) -> bool {
        let Some((element, name)) = self.as_element().zip(self.layout_name()) else { return true };
        element.get_attribute("xml:space") != "preserve"
            && !self.document.dtd.as_ref().is_some_and(|dtd| dtd.declares_text_in(name.qname()))
            && options.allows_indentation(name, children.into_iter().filter_map(Node::layout_name))
    }
}
