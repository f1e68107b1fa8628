//! The root element, so that asking for it does not pass a long prolog each time.

use crate::arena::{Arena, DOCUMENT, Index, NodeType};

/// So few nodes before the root are passed each time.
const FEW: usize = 16;

impl Arena {
    #[inline]
    pub(crate) fn root_element(&self) -> Option<Index> {
        let is_element = |&child: &Index| self.kind(child) == NodeType::Element;
        let mut children = self.children(DOCUMENT);
        if let Some(root) = children.by_ref().take(FEW).find(is_element) {
            return Some(root);
        }
        let next = children.next()?;
        let mut answers = self.memo.open();
        // No edit has to tell, since a document has only one element, and this one can be checked.
        let known = answers.root.and_then(|id| self.find(id));
        if let Some(root) = known.filter(|&root| self.owner_of(root) == Some(DOCUMENT)) {
            return Some(root);
        }
        let root = self.list(Some(next)).find(is_element)?;
        answers.root = Some(self.id(root));
        Some(root)
    }
}
