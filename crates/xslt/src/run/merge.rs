//! §15: merging.

use std::rc::Rc;

use quick_xpath::engine::{
    self, AtomicType, Charge, Fault, Item, ItemType, Occurrence, Outcome, Sequence, SequenceType,
    merge_sort,
};

use super::sorting::{Key, Order, compare_rows};
use super::{Machine, Run, Scene};
use crate::code::Code;
use crate::construct::Output;
use crate::program::{Anchors, Merge, MergeSource};
use crate::trail::Trailed;

/// The items that have one key.
pub(super) struct MergeGroup<'a> {
    sources: &'a [MergeSource],
    key: Sequence<'a>,
    /// Each with the index of its source.
    items: Vec<(Item<'a>, usize)>,
}

struct Entry<'a> {
    item: Item<'a>,
    source: usize,
    keys: Vec<Key<'a>>,
    _charge: Charge,
}

impl<'a> Run<'a> {
    /// With a name, only the items of that source.
    pub(crate) fn current_merge_group(&self, name: Option<&str>) -> Outcome<Vec<Item<'a>>> {
        let current = self.current.borrow();
        let group = current
            .merge_group
            .as_ref()
            .ok_or_else(|| fault!(XTDE3480, "there is no current merge group here"))?;
        let is_meant = |source: &MergeSource| name.is_none() || source.name.as_deref() == name;
        if !group.sources.iter().any(is_meant) {
            return Err(fault!(
                XTDE3490,
                "the merge has no source {}",
                quick_sax::error::Quoted(name.unwrap_or_default())
            ));
        }
        Ok(group
            .items
            .iter()
            .filter(|(_, source)| is_meant(&group.sources[*source]))
            .map(|(item, _)| item.clone())
            .collect())
    }

    pub(crate) fn current_merge_key(&self) -> Option<Sequence<'a>> {
        self.current.borrow().merge_group.as_ref().map(|group| group.key.clone())
    }
}

fn incomparable(fault: Fault) -> Fault {
    if fault.has_code(engine::Code::XPTY0004) { fault.with_code(Code::XTTE2230) } else { fault }
}

impl<'a> Machine<'_, 'a> {
    #[inline(never)]
    pub(super) fn merge(
        &mut self,
        merge: &'a Merge,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let (groups, _entries) = self.merge_groups(merge, scene)?;
        let size = groups.len();
        for (position, group) in (1..).zip(groups) {
            let first = group.items[0].0.clone();
            self.with_current(
                |current| current.merge_group = Some(Rc::new(group)),
                |machine| machine.run_all(&merge.action, &scene.at(&first, position, size), output),
            )?;
        }
        Ok(())
    }

    /// The entries come with the groups, since they have paid for the memory of both.
    #[inline(never)]
    fn merge_groups(
        &mut self,
        merge: &'a Merge,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<(Vec<MergeGroup<'a>>, Vec<Entry<'a>>)> {
        let orders = self.orders_of(&merge.sources[0].keys, scene)?;
        let mut entries = Vec::new();
        for (index, source) in merge.sources.iter().enumerate() {
            let own = self.orders_of(&source.keys, scene)?;
            if own.iter().zip(&orders).any(|(own, first)| own.written != first.written) {
                return Err(fault!(
                    XTDE2210,
                    "the keys of all sources of a merge must have the same attributes"
                )
                .at_site(source.site));
            }
            self.add_entries(index, source, &orders, scene, &mut entries)
                .map_err(|fault| fault.at_site(source.site))?;
        }
        let zone = self.evaluator.world.zone();
        let mut compare = |one: usize, other: usize| {
            compare_rows(
                &orders,
                &entries[one].keys,
                &entries[other].keys,
                zone,
                &mut self.evaluator.meter,
            )
            .map_err(incomparable)
        };
        let order = merge_sort(entries.len(), &mut compare)?;
        let mut groups: Vec<MergeGroup<'a>> = Vec::new();
        for (rank, &index) in order.iter().enumerate() {
            let entry = &entries[index];
            if rank == 0 || compare(order[rank - 1], index)?.is_ne() {
                let key = Sequence::unchecked(
                    entry.keys.iter().flatten().cloned().map(Item::Atomic).collect(),
                );
                groups.push(MergeGroup { sources: &merge.sources, key, items: Vec::new() });
            }
            groups
                .last_mut()
                .expect("the first entry begins one")
                .items
                .push((entry.item.clone(), entry.source));
        }
        Ok((groups, entries))
    }

    fn add_entries(
        &mut self,
        index: usize,
        source: &'a MergeSource,
        orders: &[Order],
        scene: &Scene<'_, 'a>,
        entries: &mut Vec<Entry<'a>>,
    ) -> Outcome<()> {
        let anchors = match &source.anchors {
            Anchors::Context => return self.add_sequence(index, source, orders, scene, entries),
            Anchors::Items(select) => self.value(select, scene)?,
            Anchors::Documents(select, accumulators) => {
                const STRINGS: SequenceType =
                    SequenceType::new(ItemType::Atomic(AtomicType::String), Occurrence::Any);
                let uris = self.value(select, scene)?;
                let mut documents = Vec::new();
                for uri in self.evaluator.coerce(uris, &STRINGS)?.iter() {
                    let uri = uri.string_value(self.meter())?;
                    documents.push(self.read_source_document(
                        &uri,
                        select.settings(),
                        accumulators,
                    )?);
                }
                Sequence::collect(documents, self.meter())?
            }
        };
        for (position, anchor) in (1..).zip(anchors.iter()) {
            self.add_sequence(
                index,
                source,
                orders,
                &scene.at(&anchor, position, anchors.len()),
                entries,
            )?;
        }
        Ok(())
    }

    fn add_sequence(
        &mut self,
        index: usize,
        source: &'a MergeSource,
        orders: &[Order],
        scene: &Scene<'_, 'a>,
        entries: &mut Vec<Entry<'a>>,
    ) -> Outcome<()> {
        let start = entries.len();
        for item in self.value(&source.select, scene)?.iter() {
            let mut keys = Vec::new();
            self.add_keys(&source.keys, orders, &scene.at(&item, 1, 1), &mut keys)?;
            let zone = self.evaluator.world.zone();
            if let Some(before) = entries[start..].last().filter(|_| !source.sorts_first)
                && compare_rows(orders, &before.keys, &keys, zone, self.meter())
                    .map_err(incomparable)?
                    .is_gt()
            {
                let fault = fault!(
                    XTDE2220,
                    "the items of a merge's source are not in order; sort-before-merge would sort them"
                );
                return Err(fault.while_processing(&item));
            }
            let charge = Charge::new(
                4 * size_of::<Entry<'_>>() + 2 * keys.capacity() * size_of::<Key<'_>>(),
            );
            entries.push(Entry { item, source: index, keys, _charge: charge });
        }
        Ok(())
    }
}
