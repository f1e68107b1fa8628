//! Where something new goes, and which white space it needs there.

use crate::arena::{Index, NodeId, NodeType};
use crate::document::Document;
use crate::error::{DomErrorKind, DomResult};
use crate::layout::Judge;
use crate::view::Node;

/// So many siblings are looked at, so that an edit's time does not grow with their number.
const NEAR: usize = 16;

/// Where to add something. A bare [`NodeId`] means [`LastIn`](Self::LastIn).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Place {
    /// Before this node.
    Before(NodeId),
    /// After this node, and after a comment that ends its line.
    After(NodeId),
    /// Before the other children of this node.
    FirstIn(NodeId),
    /// After the other children of this node.
    LastIn(NodeId),
}

impl From<NodeId> for Place {
    fn from(parent: NodeId) -> Self {
        Place::LastIn(parent)
    }
}

/// A place as the tree has it, with the white space that goes around what is put there.
pub(super) struct InsertionPoint {
    pub(super) parent: Index,
    /// The child that it all goes before, if any.
    pub(super) next: Option<Index>,
    pub(super) layout: Layout,
}

pub(super) enum Layout {
    /// White space is data here, or cannot be, so what is new stays as it is given.
    AsGiven,
    /// The neighbours share a line, with this between them.
    InLine { separator: Separator },
    /// Each new node gets a line with this indentation. `closing` is the white space that the
    /// parent's end tag needs, if that shared the start tag's line.
    Lines { indentation: String, separator: Separator, closing: Option<String> },
}

pub(super) struct Separator {
    pub(super) space: String,
    /// Whether it goes before each new node, or else after it.
    pub(super) leads: bool,
}

fn is_markup(node: &Node<'_>) -> bool {
    node.as_blank().is_none()
}

fn breaks_line(node: Node<'_>) -> bool {
    node.as_blank().is_some_and(|space| space.contains('\n'))
}

/// The comment that ends a line, if `first` is it or the space before it.
pub(super) fn trailing_comment(first: Option<Node<'_>>) -> Option<Node<'_>> {
    let comment =
        if is_markup(&first?) || breaks_line(first?) { first } else { first?.next_sibling() }?;
    (comment.node_type() == NodeType::Comment && comment.next_sibling().is_some_and(breaks_line))
        .then_some(comment)
}

/// The indentation of the line that a node is on, if a sibling begins that line.
fn line_indentation(node: Node<'_>) -> Option<&str> {
    [node].into_iter().chain(node.preceding_siblings()).take(NEAR).find_map(Node::indentation)
}

/// Whether white space among the children of `parent` is only layout.
pub(super) fn holds_layout<'n>(
    parent: Node<'_>,
    newcomers: impl IntoIterator<Item = Node<'n>>,
) -> bool {
    if parent.node_type() != NodeType::Element {
        return false;
    }
    let judge = Judge::of(parent.document);
    judge.holds_layout(parent) && !newcomers.into_iter().any(|node| judge.is_inline(node))
}

/// Whether the nearest sibling of the same name has its content on the line of its start tag.
pub(super) fn namesake_is_one_line(element: Node<'_>) -> bool {
    let mut near =
        element.preceding_siblings().take(NEAR).chain(element.following_siblings().take(NEAR));
    let content = near.find_map(|sibling| {
        if sibling.qname() == element.qname() { sibling.first_child() } else { None }
    });
    content.is_some_and(|first| !breaks_line(first) && trailing_comment(Some(first)).is_none())
}

/// One level of indentation, as it is near an element.
pub(super) fn indent_unit(near: Node<'_>) -> String {
    let step_into = |element: Node<'_>| {
        let mut children =
            element.child_nodes().take(NEAR).filter(|child| child.as_element().is_some());
        Some(children.find_map(Node::indentation)?.strip_prefix(element.indentation()?)?.to_owned())
    };
    let of_source = || near.document.source.as_ref()?.text().indentation().map(String::from);
    let outwards =
        [near].into_iter().chain(near.ancestors()).filter(|node| node.as_element().is_some());
    outwards.into_iter().find_map(step_into).or_else(of_source).unwrap_or_else(|| "  ".to_owned())
}

impl Place {
    /// The node by which the place is said.
    pub(super) fn anchor(self) -> NodeId {
        let (Place::Before(id) | Place::After(id) | Place::FirstIn(id) | Place::LastIn(id)) = self;
        id
    }

    /// The parent, and the child that the place is before.
    pub(super) fn position(self, document: &Document) -> DomResult<(Node<'_>, Option<Node<'_>>)> {
        let node = document.node(self.anchor())?;
        let parent = || {
            node.parent_node().ok_or_else(|| {
                DomErrorKind::HierarchyRequest
                    .because("nothing can go beside a node that has no parent")
            })
        };
        Ok(match self {
            Place::Before(_) => (parent()?, Some(node)),
            Place::After(_) => (parent()?, node.next_sibling()),
            Place::FirstIn(_) => (node, node.first_child()),
            Place::LastIn(_) => (node, None),
        })
    }

    /// The same place, said without any white space node, which moving `node` may free.
    pub(super) fn beside_markup(self, document: &Document, node: Node<'_>) -> DomResult<Place> {
        let (parent, next) = self.position(document)?;
        let is_beside = matches!(self, Place::Before(_) | Place::After(_));
        let is_at_space = is_beside && !is_markup(&document.node(self.anchor())?);
        if !is_at_space || !holds_layout(parent, None) {
            return Ok(self);
        }
        let mut later = next
            .into_iter()
            .flat_map(|first| [first].into_iter().chain(first.following_siblings()));
        Ok(match later.find(|sibling| is_markup(sibling) && *sibling != node) {
            Some(later) => Place::Before(later.id()),
            None => Place::LastIn(parent.id()),
        })
    }

    /// Where the newcomers go among the white space, and which they need.
    pub(super) fn insertion_point(
        self,
        document: &Document,
        newcomers: &[Index],
    ) -> DomResult<InsertionPoint> {
        let (parent, next) = self.position(document)?;
        let point = |next: Option<Node<'_>>, layout| InsertionPoint {
            parent: parent.index,
            next: next.map(|sibling| sibling.index),
            layout,
        };
        let newcomers = || newcomers.iter().map(|&index| document.view(index));
        if newcomers().any(|node| node.arena().is_data(node.index)) || !holds_layout(parent, None) {
            // In `<p>one <b/></p>`, or with text among what is new, white space would change the
            // text.
            return Ok(point(next, Layout::AsGiven));
        }
        let previous = next.map_or(parent.last_child(), Node::previous_sibling);
        let earlier = previous
            .into_iter()
            .flat_map(|first| [first].into_iter().chain(first.preceding_siblings()))
            .find(is_markup);
        let later = next
            .into_iter()
            .flat_map(|first| [first].into_iter().chain(first.following_siblings()))
            .find(is_markup);
        // In `<a> <!-- on a -->\n  <b/>`, the comment stays on the line of the start tag.
        let before_later = matches!(self, Place::Before(_))
            || earlier.is_none() && trailing_comment(next).is_none();
        let found = match (earlier, later) {
            // Before `\n  <b/>`, what is new takes the indentation of `<b/>`, which gets a new
            // line.
            (_, Some(later)) if before_later => point(Some(later), beside(later, false)),
            // After `\n  <b/> <!-- on b -->`, what is new gets the next line.
            (Some(earlier), _) => {
                let last_on_line = trailing_comment(earlier.next_sibling()).unwrap_or(earlier);
                point(last_on_line.next_sibling(), below(parent, earlier))
            }
            // `<a> <!-- on a -->\n</a>` has nothing but that comment.
            (None, Some(comment)) => point(comment.next_sibling(), below(parent, comment)),
            // `<a/>` and `<a>\n</a>` have no markup to go by.
            (None, None) => point(parent.first_child(), first_line_in(parent)),
        };
        // Lines that are there can be followed anywhere, but within text nothing else may change.
        let is_in_text = || {
            parent.ancestors().any(|ancestor| ancestor.arena().has_data_child(ancestor.index))
                || !holds_layout(parent, newcomers())
        };
        let is_word_space =
            |node: Node<'_>| node.as_blank().is_some_and(|space| !space.contains('\n'));
        Ok(match &found.layout {
            // The siblings have lines, as in `<a>\n  <b/>\n</a>`.
            Layout::Lines { .. } if earlier.or(later).is_some() => found,
            Layout::AsGiven => point(next, Layout::AsGiven),
            // In `<p>one <b><i/></b></p>`, a space inside `b` would be text of `p`.
            _ if is_in_text() => point(next, Layout::AsGiven),
            // What is new has spaces of its own, as `<x/> <y/>` has.
            Layout::InLine { .. } if newcomers().any(is_word_space) => point(next, Layout::AsGiven),
            // `<a><b/><c/></a>` needs no space, so the place is taken just as it was said.
            Layout::InLine { separator }
                if separator.space.is_empty()
                    && previous.is_none_or(|sibling| !breaks_line(sibling)) =>
            {
                point(next, found.layout)
            }
            _ => found,
        })
    }
}

fn lines(indentation: String, leads: bool, closing: Option<String>) -> Layout {
    Layout::Lines {
        separator: Separator { space: format!("\n{indentation}"), leads },
        indentation,
        closing,
    }
}

fn beside(neighbour: Node<'_>, leads: bool) -> Layout {
    let indentation = if leads { line_indentation(neighbour) } else { neighbour.indentation() };
    match indentation {
        // Editors put the comments that hide a line at the margin.
        Some("") if neighbour.node_type() == NodeType::Comment => {
            let near = neighbour
                .preceding_siblings()
                .take(NEAR)
                .chain(neighbour.following_siblings().take(NEAR));
            let indentation = near
                .filter(|node| node.as_element().is_some())
                .find_map(Node::indentation)
                .unwrap_or_default();
            lines(if leads { indentation } else { "" }.to_owned(), leads, None)
        }
        // The neighbour begins a line, as in `\n  <b/>`.
        Some(indentation) => lines(indentation.to_owned(), leads, None),
        // In `<a/> <b/>`, the neighbours show what goes between two nodes.
        None => {
            let between =
                neighbour.previous_sibling().filter(|space| space.previous_sibling().is_some());
            let space = between.and_then(Node::as_blank).unwrap_or_default().to_owned();
            Layout::InLine { separator: Separator { space, leads } }
        }
    }
}

/// As [`beside`], after a node that may share the line of its parent's start tag.
fn below(parent: Node<'_>, earlier: Node<'_>) -> Layout {
    match (beside(earlier, true), parent.indentation()) {
        (Layout::InLine { .. }, Some(outer))
            if earlier.node_type() == NodeType::Comment
                && earlier.next_sibling().is_some_and(breaks_line) =>
        {
            lines(outer.to_owned() + &indent_unit(parent), true, None)
        }
        (layout, _) => layout,
    }
}

/// The layout in an element that has no markup yet.
fn first_line_in(parent: Node<'_>) -> Layout {
    // The root always begins a line, so only the rest of the file can tell whether it has lines.
    let is_root = parent.parent_element().is_none();
    let file_has_lines = || {
        parent
            .document
            .source
            .as_ref()
            .is_some_and(|source| source.text().as_str().ends_with(['\n', '\r']))
    };
    let in_line = Layout::InLine { separator: Separator { space: String::new(), leads: true } };
    let Some(outer) = line_indentation(parent) else { return in_line };
    let inner = outer.to_owned() + &indent_unit(parent);
    match parent.first_child() {
        // `<a>\n</a>` has a line for its end tag already.
        Some(space) if breaks_line(space) => lines(inner, true, None),
        // The space in `<a> </a>` may be meant.
        Some(_) => Layout::AsGiven,
        // `<a/>` is the whole file, or stands beside `<a><b/></a>`.
        None if is_root && !file_has_lines() || namesake_is_one_line(parent) => in_line,
        // `\n  <a/>` opens up to three lines.
        None => lines(inner, true, Some(format!("\n{outer}"))),
    }
}
