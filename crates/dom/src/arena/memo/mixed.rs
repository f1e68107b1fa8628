//! Whether an element has mixed content, so that an edit need not look at all its children.

use quick_sax::syntax::is_blank;

use crate::arena::{Arena, Index, NodeType};

/// So few children are looked at each time.
const FEW: usize = 16;

/// White space that is longer counts as data for an edit, whose time must not follow its length.
const LONGEST_LAYOUT: usize = 2048;

/// Whether an edit may take a text for layout.
pub(crate) fn is_layout(text: &str) -> bool {
    text.len() <= LONGEST_LAYOUT && is_blank(text)
}

/// Whether a text may turn from layout into data or back, when its part `old` is replaced by `new`.
pub(super) fn may_become_other(text: &str, old: &str, new: &str) -> bool {
    let new_len = text.len() - old.len() + new.len();
    is_blank(old) != is_blank(new) || (text.len() > LONGEST_LAYOUT) != (new_len > LONGEST_LAYOUT)
}

impl Arena {
    /// Whether a child makes white space beside it data: CDATA, a reference, or text that is no layout.
    pub(crate) fn is_data(&self, child: Index) -> bool {
        match self.kind(child) {
            NodeType::Text => !is_layout(self.data(child)),
            kind => matches!(kind, NodeType::CdataSection | NodeType::EntityReference),
        }
    }

    pub(crate) fn has_data_child(&self, parent: Index) -> bool {
        let count = || self.children(parent).filter(|&child| self.is_data(child)).count();
        match self.children(parent).nth(FEW) {
            Some(_) => *self.memo.open().data_children.entry(parent).or_insert_with(count) > 0,
            None => count() > 0,
        }
    }

    pub(in crate::arena) fn forget_data_children(&self, parent: Index) {
        self.memo.open_if_used().map(|mut answers| answers.data_children.remove(&parent));
    }
}
