//! Records where nodes come from, for `Parser::locations` and `Parser::preserve`.

use std::collections::TryReserveError;
use std::ops::Range;

use quick_sax::{Attribute, Context, Location};

use super::TreeOptions;
use crate::arena::{Arena, DOCUMENT, Group, Index, Map, NodeType, Source, Span};

#[derive(Default)]
pub(super) struct Tracking {
    locations: Option<Vec<Option<Location>>>,
    spans: Option<Vec<Span>>,
    /// Whether some part of each node came from an entity.
    from_entity: Vec<bool>,
    entity_depth: usize,
    /// The outermost reference that is being expanded. It stands for all that comes from it.
    reference: Range<usize>,
}

fn entry<T: Default>(list: &mut Vec<T>, index: Index) -> &mut T {
    if list.len() <= index as usize {
        list.resize_with(index as usize + 1, T::default);
    }
    &mut list[index as usize]
}

impl Tracking {
    pub(super) fn new(options: &TreeOptions) -> Option<Box<Self>> {
        let (locations, spans) =
            (options.records_locations.then(Vec::new), options.preserves.then(Vec::new));
        (locations.is_some() || spans.is_some())
            .then(|| Box::new(Tracking { locations, spans, ..Self::default() }))
    }

    /// Makes room for `nodes` in all, so that a tree too large for memory is an error here too.
    pub(super) fn reserve(&mut self, nodes: usize) -> Result<(), TryReserveError> {
        fn grow<T>(list: &mut Vec<T>, len: usize) -> Result<(), TryReserveError> {
            list.try_reserve_exact(len.saturating_sub(list.len()))
        }
        self.locations.iter_mut().try_for_each(|list| grow(list, nodes))?;
        self.spans.iter_mut().try_for_each(|list| grow(list, nodes))
    }

    fn range(&self, cx: &Context<'_>) -> Range<usize> {
        let range = cx.text_range();
        if self.entity_depth > 0 {
            self.reference.clone()
        } else {
            range.start as usize..range.end as usize
        }
    }

    pub(super) fn enter_entity(&mut self, cx: &Context<'_>) {
        self.reference = self.range(cx);
        self.entity_depth += 1;
    }

    pub(super) fn leave_entity(&mut self) {
        self.entity_depth = self.entity_depth.saturating_sub(1);
    }

    pub(super) fn attribute(&mut self, index: Index, attribute: &Attribute<'_>, cx: &Context<'_>) {
        if let Some(locations) = &mut self.locations {
            *entry(locations, index) = Some(cx.attribute_location(attribute));
        }
    }

    #[inline(never)]
    pub(super) fn open(&mut self, index: Index, cx: &Context<'_>) {
        if let Some(locations) = &mut self.locations {
            *entry(locations, index) = Some(cx.location());
        }
        self.update_span(index, cx, |span, range| span.opening = range);
    }

    #[inline(never)]
    pub(super) fn extend(&mut self, index: Index, cx: &Context<'_>) {
        self.extend_location(index, cx);
        self.update_span(index, cx, |span, range| span.opening.end = range.end);
    }

    pub(super) fn close(&mut self, index: Index, cx: &Context<'_>) {
        self.extend_location(index, cx);
        self.update_span(index, cx, |span, range| span.closing = range);
    }

    fn extend_location(&mut self, index: Index, cx: &Context<'_>) {
        if let Some(Some(location)) = self.locations.as_mut().map(|all| entry(all, index)) {
            location.extend_to(&cx.location());
        }
    }

    fn update_span(
        &mut self,
        index: Index,
        cx: &Context<'_>,
        update: impl FnOnce(&mut Span, Range<usize>),
    ) {
        let range = self.range(cx);
        if let Some(spans) = &mut self.spans {
            update(entry(spans, index), range);
            *entry(&mut self.from_entity, index) |= self.entity_depth > 0;
        }
    }

    pub(super) fn finish(self, arena: &mut Arena, cx: &Context<'_>) {
        let source = self.spans.zip(cx.source_text()).map(|(spans, text)| {
            let mut source = Source { text: text.clone(), spans, groups: Map::default() };
            let from_entity = |index: Index| self.from_entity.get(index as usize) == Some(&true);
            let has_content = |&index: &Index| {
                matches!(arena.kind(index), NodeType::Element | NodeType::Document)
            };
            for parent in
                arena.subtree(DOCUMENT).filter(has_content).filter(|&index| !from_entity(index))
            {
                find_gaps_and_groups(arena, parent, &mut source, from_entity);
            }
            source
        });
        let extras = arena.extras_mut();
        (extras.locations, extras.source) = (self.locations.unwrap_or_default(), source);
    }
}

fn find_gaps_and_groups(
    arena: &Arena,
    parent: Index,
    source: &mut Source,
    from_entity: impl Fn(Index) -> bool,
) {
    let end_of = |span: &Span| span.opening.end.max(span.closing.end);
    let mut covered = entry(&mut source.spans, parent).opening.end;
    let mut children = arena.children(parent).peekable();
    while let Some(first) = children.next() {
        let span = entry(&mut source.spans, first);
        (span.gap, span.is_outermost) = (covered..span.opening.start, parent == DOCUMENT);
        let (start, mut len) = (span.opening.start, 1);
        covered = end_of(span);
        // Siblings overlap where one reference gave several of them.
        while let Some(next) =
            children.next_if(|&next| entry(&mut source.spans, next).opening.start < covered)
        {
            (covered, len) = (end_of(entry(&mut source.spans, next)), len + 1);
        }
        let has_references =
            || source.slice(&(start..covered)).is_some_and(|raw| raw.contains('&'));
        if from_entity(first) || (arena.kind(first) == NodeType::Text && has_references()) {
            let fingerprint = arena.fingerprint(first, len);
            source.groups.insert(first, Group { len, source: start..covered, fingerprint });
        }
    }
    let span = entry(&mut source.spans, parent);
    span.closing_gap = covered..span.closing.start;
}
