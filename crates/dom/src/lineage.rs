//! The elements that were open around a record in its file.

use std::sync::Arc;

use crate::document::Document;
use crate::view::Element;

/// A list from the innermost element outwards, whose tail many records share.
#[derive(Clone, Default)]
pub(crate) struct Lineage(Option<Arc<Link>>);

struct Link {
    /// A document of one element, with its attributes and no content.
    tag: Arc<Document>,
    outer: Lineage,
}

impl Lineage {
    /// This lineage with one more element inside.
    pub(crate) fn with(self, tag: Arc<Document>) -> Self {
        Lineage(Some(Arc::new(Link { tag, outer: self })))
    }

    fn links(&self) -> impl Iterator<Item = &Link> + Clone {
        std::iter::successors(self.0.as_deref(), |link| link.outer.0.as_deref())
    }

    pub(crate) fn elements(&self) -> impl Iterator<Item = Element<'_>> + Clone {
        self.links().filter_map(|link| link.tag.document_element())
    }

    /// These elements inside those of `outer`.
    pub(crate) fn inside(&self, outer: Lineage) -> Self {
        let tags: Vec<_> = self.links().map(|link| link.tag.clone()).collect();
        tags.into_iter().rfold(outer, Lineage::with)
    }

    pub(crate) fn is_same(&self, other: &Lineage) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

/// Dropping link by link keeps a long list from overflowing the stack.
impl Drop for Link {
    fn drop(&mut self) {
        let mut next = self.outer.0.take();
        while let Some(mut link) = next.and_then(Arc::into_inner) {
            next = link.outer.0.take();
        }
    }
}
