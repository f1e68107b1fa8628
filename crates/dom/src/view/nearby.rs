//! The elements and the text next to a node, for a walk that minds nothing else.

use std::borrow::Cow;

use super::{Element, Node};

/// ## Elements and text nearby
impl<'a> Node<'a> {
    /// Whether it is an element.
    #[inline]
    pub fn is_element(self) -> bool {
        self.as_element().is_some()
    }

    /// Whether it is text or a CDATA section.
    #[inline]
    pub fn is_text(self) -> bool {
        self.node_type().is_text()
    }

    /// The first child that is an element.
    #[doc(alias = "firstElementChild")]
    pub fn first_element_child(self) -> Option<Element<'a>> {
        self.child_elements().next()
    }

    /// The last child that is an element.
    #[doc(alias = "lastElementChild")]
    pub fn last_element_child(self) -> Option<Element<'a>> {
        self.child_elements().next_back()
    }

    /// The nearest later sibling that is an element.
    #[doc(alias = "nextElementSibling")]
    pub fn next_sibling_element(self) -> Option<Element<'a>> {
        self.following_siblings().find_map(Node::as_element)
    }

    /// The nearest earlier sibling that is an element.
    #[doc(alias = "previousElementSibling", alias = "prev_sibling_element")]
    pub fn previous_sibling_element(self) -> Option<Element<'a>> {
        self.preceding_siblings().find_map(Node::as_element)
    }

    /// The text with which an element begins, up to its first child that is neither text nor CDATA.
    /// Of any other node, it is the [value](Self::node_value).
    ///
    /// For all the text in an element, use [`text_content`](Self::text_content).
    ///
    /// ```
    /// let page = quick_dom::Document::parse("<p>a <![CDATA[<]]> b<br/>c</p>")?;
    /// assert_eq!(page.root()?.text().as_deref(), Some("a < b"));
    /// let line_break = page.root()?.required_child("br")?;
    /// assert_eq!((line_break.text(), line_break.tail().as_deref()), (None, Some("c")));
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn text(self) -> Option<Cow<'a, str>> {
        if self.is_element() {
            self.first_child()?.run_of_text()
        } else {
            self.node_value().map(Cow::Borrowed)
        }
    }

    /// The text that follows an element, up to the next sibling that is neither text nor CDATA.
    pub fn tail(self) -> Option<Cow<'a, str>> {
        self.as_element()?.next_sibling()?.run_of_text()
    }

    /// The text of this node and of the siblings that go on with it.
    fn run_of_text(self) -> Option<Cow<'a, str>> {
        // A reference that was kept or skipped is a part of the text around it.
        let is_part = |node: &Node<'_>| {
            node.is_text() || node.node_type() == crate::arena::NodeType::EntityReference
        };
        let mut parts = std::iter::once(self).chain(self.following_siblings()).take_while(is_part);
        let mut text = parts.next()?.text_content();
        for part in parts {
            text.to_mut().push_str(&part.text_content());
        }
        Some(text)
    }
}
