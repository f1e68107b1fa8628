//! Records where nodes come from, for `Parser::locations` and `Parser::preserve`, and what
//! they cost. A plain tree has none of this, and pays one branch for each node.

use std::sync::Arc;

use quick_sax::parts::Seam;
use quick_sax::{Attribute, Context, Flow, Location};

use super::TreeOptions;
use super::budget::Budget;
use crate::arena::{Arena, Index, Shift};
use crate::document::Document;
use crate::error::out_of_memory;
use crate::preserve::{Fidelity, Preserving, SpanRecorder};

pub(super) struct Tracking {
    /// By index.
    locations: Option<Vec<Option<Location>>>,
    spans: Option<SpanRecorder>,
    preserving: Option<Preserving>,
    budget: Option<Budget>,
}

impl Tracking {
    #[inline]
    pub(super) fn new(options: &TreeOptions) -> Option<Box<Self>> {
        let locations = options.records_locations.then(Vec::new);
        let spans = options.preserves().then(SpanRecorder::default);
        let budget = Budget::new(options);
        let is_needed = locations.is_some() || spans.is_some() || budget.is_some();
        is_needed.then(|| {
            Box::new(Tracking { locations, spans, preserving: options.preserving, budget })
        })
    }

    #[inline]
    pub(super) fn check_size(&mut self, arena: &Arena, cx: &Context<'_>) -> Flow {
        self.budget.as_mut().map_or(Ok(()), |budget| budget.check(arena, cx))
    }

    pub(super) fn has_room(&self, arena: &Arena, part: &Arena) -> bool {
        self.budget.as_ref().is_none_or(|budget| budget.has_room(arena, part))
    }

    pub(super) fn enter_entity(&mut self, name: &str, cx: &Context<'_>) {
        if let Some(spans) = &mut self.spans {
            spans.enter_entity(name, cx);
        }
    }

    pub(super) fn leave_entity(&mut self) {
        if let Some(spans) = &mut self.spans {
            spans.leave_entity();
        }
    }

    /// An attribute has no span, so `preserve` alone need not see it.
    #[inline]
    pub(super) fn minds_attributes(&self) -> bool {
        self.locations.is_some() || self.budget.is_some()
    }

    pub(super) fn attribute(
        &mut self,
        index: Index,
        attribute: &Attribute<'_>,
        arena: &Arena,
        cx: &Context<'_>,
    ) -> Flow {
        self.check_size(arena, cx)?;
        self.set_location(index, arena, || cx.attribute_location(attribute))
    }

    /// A node begins with this event.
    #[inline(never)]
    pub(super) fn open(&mut self, index: Index, arena: &Arena, cx: &Context<'_>) -> Flow {
        self.check_size(arena, cx)?;
        self.set_location(index, arena, || cx.location())?;
        self.spans.as_mut().map_or(Ok(()), |spans| spans.open(index, arena, cx))
    }

    /// A node without children runs on through this event.
    #[inline(never)]
    pub(super) fn extend(&mut self, index: Index, cx: &Context<'_>) {
        self.extend_location(index, cx);
        if let Some(spans) = &mut self.spans {
            spans.extend(index, cx);
        }
    }

    /// A node with children ends with this event.
    #[inline(never)]
    pub(super) fn close(&mut self, index: Index, cx: &Context<'_>) {
        self.extend_location(index, cx);
        if let Some(spans) = &mut self.spans {
            spans.close(index, cx);
        }
    }

    fn set_location(
        &mut self,
        index: Index,
        arena: &Arena,
        locate: impl FnOnce() -> Location,
    ) -> Flow {
        if let Some(locations) = &mut self.locations {
            // It grows in step with the arena, and a tree too large for memory is an error.
            locations
                .try_reserve_exact(arena.capacity() - locations.len())
                .map_err(out_of_memory)?;
            if locations.len() != index as usize {
                locations.resize(index as usize, None);
            }
            locations.push(Some(locate()));
        }
        Ok(())
    }

    fn extend_location(&mut self, index: Index, cx: &Context<'_>) {
        if let Some(location) = self.location_mut(index) {
            cx.extend(location);
        }
    }

    pub(super) fn location_mut(&mut self, index: Index) -> Option<&mut Location> {
        self.locations.as_mut()?.get_mut(index as usize)?.as_mut()
    }

    pub(super) fn into_locations(self) -> Vec<Option<Location>> {
        self.locations.unwrap_or_default()
    }

    /// Takes the locations of a part whose nodes have just been added.
    pub(super) fn add_part(
        &mut self,
        part: Vec<Option<Location>>,
        seam: &Seam,
        shift: Shift,
        arena: &Arena,
    ) -> Flow {
        for (index, location) in (0..).zip(part) {
            let Some(mut location) = location else { continue };
            seam.correct(&mut location);
            self.set_location(shift.of(index), arena, || location)?;
        }
        Ok(())
    }

    pub(super) fn finish(self, document: &mut Document, fidelity: Fidelity, cx: &Context<'_>) {
        if let Some(locations) = self.locations {
            document.arena.set_locations(locations);
        }
        if let (Some(spans), Some(finish), Some(text)) =
            (self.spans, self.preserving, cx.source_text())
        {
            document.source = Some(Arc::new(finish(spans, document, text, fidelity)));
        }
    }
}
