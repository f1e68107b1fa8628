//! A list that can be held across edits, as the W3C's NodeList is.

use super::{ElementList, NameQuery, Node};
use crate::arena::NodeId;
use crate::document::Document;
use crate::error::DomError;

/// A list that does not borrow its document, and that follows each change to it.
///
/// ```
/// let mut document = quick_dom::Document::parse("<list><item/></list>")?;
/// let items = document.get_elements_by_tag_name("item").live();
/// document.add_element(document.root()?.id(), "item")?;
/// assert_eq!(items.length(&document)?, 2);
/// # Ok::<(), quick_dom::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LiveList {
    owner: NodeId,
    members: Members,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Members {
    Children,
    /// The form of a query, and its texts.
    Search(NameQuery<'static>, [String; 2]),
}

impl LiveList {
    pub(super) fn new(owner: Node<'_>, members: Members) -> Self {
        LiveList { owner: owner.id(), members }
    }

    /// How many nodes there are now. It is an error if the list's owner has been unlinked.
    pub fn length(&self, document: &Document) -> Result<usize, DomError> {
        let owner = document.node(self.owner)?;
        Ok(match &self.members {
            Members::Children => owner.child_nodes().length(),
            Members::Search(form, texts) => {
                ElementList::new(owner, form.with_texts(texts)).length()
            }
        })
    }

    /// The node that is at a position now, or `None` past the end.
    pub fn item<'a>(
        &self,
        document: &'a Document,
        index: usize,
    ) -> Result<Option<Node<'a>>, DomError> {
        let owner = document.node(self.owner)?;
        Ok(match &self.members {
            Members::Children => owner.child_nodes().item(index),
            Members::Search(form, texts) => {
                ElementList::new(owner, form.with_texts(texts)).item(index).map(Node::from)
            }
        })
    }
}
