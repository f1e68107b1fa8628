//! What one element's tag and children say of its white space.

use quick_sax::Name;
use quick_sax::layout::{LayoutRules, Vocabularies};
use quick_sax::syntax::split_name;
use quick_sax::write::TextReason;

use crate::arena::NodeType;
use crate::document::Document;
use crate::view::{Element, Node};

/// The rules of layout, as they hold in one document.
#[derive(Clone, Copy)]
pub(crate) struct Judge<'a> {
    rules: LayoutRules<'a>,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(document: &'a Document, rules: LayoutRules<'a>) -> Self {
        let rules = rules.in_document(vocabularies_of(document), document.dtd.as_ref());
        let standalone =
            document.declaration.as_ref().and_then(|declaration| declaration.standalone());
        Judge { rules: rules.standalone(standalone) }
    }

    /// With the rules that hold when a caller has named none, as in an edit.
    pub(crate) fn of(document: &'a Document) -> Self {
        Judge::new(document, LayoutRules::default())
    }

    /// What the node's own name, attributes and declaration say. Only an element has those.
    pub(crate) fn reason_in_tag(&self, node: Node<'_>) -> Option<TextReason> {
        let element = node.as_element()?;
        let xml_space = node.arena().xml_space(node.index);
        self.rules.reason_in_tag(self.name_of(element)?, xml_space)
    }

    /// A name that was made without namespaces is judged by its own tag and the root's alone, since
    /// looking further would take time by the depth.
    fn name_of<'n>(&self, element: Element<'n>) -> Option<Name<'n>> {
        let name = element.expanded_name()?;
        if name.is_resolved() || !element.document.is_namespace_aware {
            return Some(name);
        }
        let (prefix, _) = split_name(name.qname());
        let at_root = || element.document.document_element()?.own_uri_of(prefix);
        Some(Name::with_namespace(element.own_uri_of(prefix).or_else(at_root), name.qname()))
    }

    pub(crate) fn is_inline(&self, node: Node<'_>) -> bool {
        let name = node.as_element().and_then(|element| self.name_of(element));
        name.is_some_and(|name| self.rules.is_inline(name))
    }

    /// What its children say. This takes time by their number.
    pub(crate) fn reason_in_children(&self, parent: Node<'_>) -> Option<TextReason> {
        // Whether nothing but white space has come since an element, and whether that parts words.
        let mut follows_element = false;
        let mut parts_words = false;
        let mut last_name = None;
        for child in parent.child_nodes() {
            match child.node_type() {
                NodeType::CdataSection | NodeType::EntityReference => {
                    return Some(TextReason::Text);
                }
                NodeType::Text if !child.arena().is_blank(child.index) => {
                    return Some(TextReason::Text);
                }
                NodeType::Text if child.raw_data().is_empty() => {}
                NodeType::Text => {
                    parts_words = follows_element && self.rules.parts_words(child.raw_data());
                    follows_element = parts_words;
                }
                NodeType::Element if parts_words => return Some(TextReason::SharedLine),
                NodeType::Element => {
                    // Siblings often have one name, which says the same each time if it is resolved.
                    let name = child.name_id();
                    if last_name != Some(name) && self.is_inline(child) {
                        return Some(TextReason::InlineChild);
                    }
                    last_name = child.arena().names().is_resolved(name).then_some(name);
                    follows_element = true;
                }
                _ => {
                    follows_element = false;
                    parts_words = false;
                }
            }
        }
        None
    }

    /// Why the white space among its children is data, if it is.
    pub(crate) fn reason(&self, node: Node<'_>) -> Option<TextReason> {
        self.reason_in_tag(node).or_else(|| self.reason_in_children(node))
    }

    /// Whether the tags around a node say that all in them is text.
    pub(crate) fn is_within_text(&self, node: Node<'_>) -> bool {
        node.ancestors().any(|ancestor| self.reason_in_tag(ancestor).is_some())
    }

    /// As far as can be told without looking at all its children, whether the white space in an element
    /// is only layout. An edit asks this, since its time must not grow with their number.
    pub(crate) fn holds_layout(&self, parent: Node<'_>) -> bool {
        parent.node_type() == NodeType::Element
            && !parent.arena().has_data_child(parent.index)
            && self.reason_in_tag(parent).is_none()
            && !self.is_within_text(parent)
    }
}

/// Those of the root of the file that a document comes from.
fn vocabularies_of(document: &Document) -> Vocabularies {
    let root = document.record_ancestors().last().or_else(|| document.document_element());
    root.map(|root| Vocabularies::of_root(root.tag_name(), document.dtd())).unwrap_or_default()
}
