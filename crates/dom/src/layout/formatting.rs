//! Where pretty printing may touch white space. Unlike an edit, it sees all that it writes.

use std::collections::HashSet;

use foldhash::fast::RandomState;
use quick_sax::WriteOptions;
use quick_sax::write::TextReason;

use super::Judge;
use crate::arena::{NamespaceId, NodeType};
use crate::document::Document;
use crate::preserve::Source;
use crate::view::Node;

/// A namespace and a local name.
type ExpandedName<'a> = (NamespaceId, &'a str);

pub(crate) struct Formatting<'a> {
    judge: Judge<'a>,
    source: Option<&'a Source>,
    /// The names of the elements that hold text beside child elements. After
    /// `<note>a <k>b</k></note>`, a `<note><k>c</k></note>` is text too.
    mixed: HashSet<ExpandedName<'a>, RandomState>,
}

fn name_of(element: Node<'_>) -> ExpandedName<'_> {
    let names = element.arena().names();
    let name = element.arena().name(element.index);
    (names.namespace_id(name), names.local_part(name))
}

/// The names of the elements below `top` that hold text beside child elements.
fn mixed_names(top: Node<'_>) -> HashSet<ExpandedName<'_>, RandomState> {
    let arena = top.arena();
    let mut mixed = HashSet::default();
    // It has no child element, so its texts come in a row, and it is searched only once.
    let mut last_leaf = None;
    for node in top.descendants() {
        let has_sibling =
            || arena.next(node.index).is_some() || arena.previous(node.index).is_some();
        if !node.node_type().is_text() || arena.is_blank(node.index) || !has_sibling() {
            continue;
        }
        let parent =
            node.parent_node().filter(|&parent| parent != top && Some(parent) != last_leaf);
        let Some(parent) = parent.and_then(Node::as_element) else { continue };
        if mixed.contains(&name_of(*parent)) {
            continue;
        }
        if parent.child_elements().next().is_some() {
            mixed.insert(name_of(*parent));
        } else {
            last_leaf = Some(*parent);
        }
    }
    mixed
}

fn breaks_line(node: Node<'_>) -> bool {
    node.node_type() == NodeType::Text && node.raw_data().contains('\n')
}

impl<'a> Formatting<'a> {
    /// For writing `top` with all below it, and with the spelling of `source` if that is kept.
    pub(crate) fn new(
        top: Node<'a>,
        options: &'a WriteOptions,
        source: Option<&'a Source>,
    ) -> Self {
        Formatting {
            judge: Judge::new(top.document, options.layout_rules()),
            source,
            mixed: mixed_names(top),
        }
    }

    /// Whether a node that is written on its own stands where white space is data, or is itself a run
    /// of mixed content.
    pub(crate) fn must_stay(&self, top: Node<'_>) -> bool {
        let is_run_of_text = top.as_element().is_none()
            && matches!(
                self.judge.reason_in_children(top),
                Some(TextReason::Text | TextReason::SharedLine)
            );
        is_run_of_text || self.judge.is_within_text(top)
    }

    /// Whether the children go on indented lines.
    #[inline]
    pub(crate) fn indents_children(&self, element: Node<'a>) -> bool {
        // Most elements hold one text or nothing, and need no rule.
        let arena = element.arena();
        let is_markup = |child| arena.kind(child) != NodeType::Text;
        arena.children(element.index).any(is_markup) && self.reason_to_keep(element).is_none()
    }

    /// Why the children may not go on indented lines. Then white space may be data at any depth.
    pub(crate) fn reason_to_keep(&self, element: Node<'a>) -> Option<TextReason> {
        if let Some(reason) = self.judge.reason(element) {
            return Some(reason);
        }
        let children = || element.child_nodes();
        if element.child_elements().next().is_none() {
            // Comments that have lines already may get others, but `<e><!--c--></e>` must stay empty.
            let has_markup = children().any(|child| child.node_type() != NodeType::Text);
            if !has_markup || !children().any(breaks_line) {
                return Some(TextReason::NoChildElements);
            }
        }
        // A reference that is spelled as such cannot be given lines inside.
        if self.source.is_some_and(|source| children().any(|child| source.is_group(child))) {
            return Some(TextReason::Text);
        }
        let is_mixed_elsewhere = !self.mixed.is_empty() && self.mixed.contains(&name_of(element));
        is_mixed_elsewhere.then_some(TextReason::MixedElsewhere)
    }

    /// Whether nothing but white space follows a comment on its line. Outside the root, a tree cannot
    /// tell.
    pub(crate) fn ends_line(comment: Node<'_>) -> bool {
        comment.parent_element().is_none() || comment.next_sibling().is_some_and(breaks_line)
    }
}

/// ## Indentation
impl Document {
    /// Why pretty printing with these options leaves all that is in the root as it is, if it does.
    ///
    /// ```
    /// use quick_dom::{Document, WriteOptions, sax::TextReason};
    ///
    /// let list = Document::parse("<list><a/> <b/></list>")?;
    /// let options = WriteOptions::new().pretty(true);
    /// assert_eq!(list.reason_not_to_indent(&options), Some(TextReason::SharedLine));
    /// assert_eq!(list.reason_not_to_indent(&options.split_shared_lines(true)), None);
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn reason_not_to_indent(&self, options: &WriteOptions) -> Option<TextReason> {
        let source = if options.keeps_spelling() { self.source.as_deref() } else { None };
        Formatting::new(self.as_node(), options, source).reason_to_keep(*self.document_element()?)
    }
}
