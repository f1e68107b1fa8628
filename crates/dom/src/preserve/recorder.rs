//! Notes each node's span while a tree is built, and at the end finds the gaps and the groups.

use std::ops::Range;

use quick_sax::event::SourceText;
use quick_sax::{Context, Flow};

use super::Fidelity;
use super::source::Source;
use super::spans::{Span, Spans};
use crate::arena::{Arena, DOCUMENT, Index, NodeType};
use crate::document::Document;
use crate::error::out_of_memory;

/// Makes the [`Source`] of a tree whose spans have been noted.
pub(crate) type Preserving = fn(SpanRecorder, &Document, &SourceText, Fidelity) -> Source;

#[derive(Default)]
pub(crate) struct SpanRecorder {
    spans: Spans,
    entity_depth: usize,
    has_entered_entity: bool,
    /// The outermost reference that is being expanded. It stands for all that comes from it.
    reference: Range<usize>,
    /// Where the references start that led to an external entity, in rising order.
    external_references: Vec<usize>,
}

impl SpanRecorder {
    #[inline]
    fn range(&self, cx: &Context<'_>) -> Range<usize> {
        if self.entity_depth > 0 {
            return self.reference.clone();
        }
        let range = cx.text_range();
        range.start as usize..range.end as usize
    }

    pub(crate) fn enter_entity(&mut self, name: &str, cx: &Context<'_>) {
        self.reference = self.range(cx);
        self.entity_depth += 1;
        self.has_entered_entity = true;
        let is_external = cx.dtd().and_then(|dtd| dtd.entity(name)?.system_id()).is_some();
        if is_external && self.external_references.last() != Some(&self.reference.start) {
            self.external_references.push(self.reference.start);
        }
    }

    pub(crate) fn leave_entity(&mut self) {
        // A filter may have dropped the entity's start.
        self.entity_depth = self.entity_depth.saturating_sub(1);
    }

    #[inline]
    pub(crate) fn open(&mut self, index: Index, arena: &Arena, cx: &Context<'_>) -> Flow {
        self.spans.reserve(arena.capacity()).map_err(out_of_memory)?;
        let Range { start, end } = self.range(cx);
        self.spans.set(index, Span { start, opening_end: end, end });
        Ok(())
    }

    pub(crate) fn extend(&mut self, index: Index, cx: &Context<'_>) {
        let end = self.range(cx).end;
        self.spans.set(index, Span { opening_end: end, end, ..self.spans.get(index) });
    }

    #[inline]
    pub(crate) fn close(&mut self, index: Index, cx: &Context<'_>) {
        self.spans.set(index, Span { end: self.range(cx).end, ..self.spans.get(index) });
    }

    pub(crate) fn finish(
        mut self,
        document: &Document,
        text: &SourceText,
        fidelity: Fidelity,
    ) -> Source {
        self.spans.shrink_to_fit();
        let mut source = Source::new(text.clone(), self.spans, fidelity, document.dtd.clone());
        if fidelity == Fidelity::Unknown {
            // The tree is all that is known of an external entity, and it proves nothing here.
            self.external_references.clear();
        }
        let arena = &document.arena;
        // Inside the root, only an entity or a filter can leave a gap or make a group.
        let may_have_any = self.has_entered_entity || fidelity == Fidelity::Unknown;
        for parent in arena.subtree(DOCUMENT).take_while(|&index| may_have_any || index == DOCUMENT)
        {
            let has_content = matches!(arena.kind(parent), NodeType::Element | NodeType::Document);
            if has_content && let Some(content) = source.content_of(parent) {
                examine_children(document, parent, content, &self.external_references, &mut source);
            }
        }
        if fidelity == Fidelity::Unknown {
            source.drop_data_from_gaps(document);
        }
        source
    }
}

/// Finds the gaps and the groups among the children of `parent`, whose source is `content`.
fn examine_children(
    document: &Document,
    parent: Index,
    content: Range<usize>,
    external_references: &[usize],
    source: &mut Source,
) {
    let arena = &document.arena;
    let mut covered = content.start;
    let mut children = arena.children(parent).peekable();
    while let Some(first) = children.next() {
        let mut range = source.range_of(first);
        source.add_gap_before(first, covered..range.start, parent == DOCUMENT);
        // Siblings overlap where one reference gave several of them.
        let mut len = 1;
        while let Some(next) = children.next_if(|&next| source.range_of(next).start < range.end) {
            range.end = source.range_of(next).end;
            len += 1;
        }
        covered = range.end;
        if len > 1 || source.is_group(document.view(first)) {
            let next_external =
                external_references.partition_point(|&reference| reference < range.start);
            let is_external = external_references
                .get(next_external)
                .is_some_and(|&reference| reference < range.end);
            source.add_group(document.view(first), len, range, is_external);
        }
    }
    source.add_closing_gap(parent, covered..content.end);
}
