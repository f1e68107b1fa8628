//! The elements that were open around a record in its file.

use std::sync::Arc;

use crate::document::Document;
use crate::view::Element;

/// A list from the innermost element outwards, whose tail many records share.
///
/// Each link is a document of one element, with its attributes and no content. Its own lineage is
/// the rest of the list.
#[derive(Clone, Default)]
pub(crate) struct Lineage(Option<Arc<Document>>);

impl Lineage {
    /// This lineage with one more element inside.
    pub(crate) fn with(self, mut tag: Document) -> Self {
        tag.lineage = self;
        Lineage(Some(Arc::new(tag)))
    }

    fn tags(&self) -> impl Iterator<Item = &Document> + Clone {
        std::iter::successors(self.0.as_deref(), |tag| tag.lineage.0.as_deref())
    }

    pub(crate) fn elements(&self) -> impl Iterator<Item = Element<'_>> + Clone {
        self.tags().filter_map(Document::document_element)
    }

    /// These elements inside those of `outer`. The outermost of them has had `earlier(its name)` more
    /// namesakes before it than it knows.
    pub(crate) fn inside(&self, outer: Lineage, earlier: impl Fn(&str) -> u64) -> Self {
        let mut tags: Vec<_> = self.tags().cloned().collect();
        if let Some(outermost) = tags.last_mut() {
            outermost.count_earlier_namesakes(earlier);
        }
        tags.into_iter().rfold(outer, Lineage::with)
    }

    /// This lineage without its innermost element, if it has one.
    #[cfg(feature = "rearrange")]
    pub(crate) fn outer(&self) -> Option<&Lineage> {
        self.0.as_ref().map(|tag| &tag.lineage)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn is_same(&self, other: &Lineage) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

impl Document {
    pub(crate) fn count_earlier_namesakes(&mut self, earlier: impl Fn(&str) -> u64) {
        self.namesakes_before += self.document_element().map_or(0, |root| earlier(root.tag_name()));
    }
}

/// Dropping link by link keeps a long list from overflowing the stack.
impl Drop for Lineage {
    #[inline]
    fn drop(&mut self) {
        while let Some(mut tag) = self.0.take().and_then(Arc::into_inner) {
            self.0 = tag.lineage.0.take();
        }
    }
}
