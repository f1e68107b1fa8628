//! §14: grouping.

use std::ops::Range;
use std::rc::Rc;

use quick_xpath::engine::{Charge, Collation, Comparer, Described, Item, Outcome, Sequence};

use super::buckets::{Buckets, are_same_key};
use super::sorting::collation_named;
use super::{Machine, Run, Scene};
use crate::code::Code;
use crate::construct::Output;
use crate::program::{Expression, ForEachGroup, Grouping};
use crate::trail::Trailed;

pub(super) struct Group<'a> {
    /// It has at least one.
    items: Sequence<'a>,
    /// A group that a pattern has made has none.
    key: Option<Sequence<'a>>,
    _charge: Charge,
}

impl<'a> Group<'a> {
    fn new(items: Sequence<'a>, key: Option<Sequence<'a>>) -> Rc<Self> {
        Rc::new(Group { items, key, _charge: Charge::new(size_of::<Self>() + 32) })
    }
}

impl<'a> Run<'a> {
    pub(crate) fn current_group(&self) -> Option<Sequence<'a>> {
        self.current.borrow().group.as_ref().map(|group| group.items.clone())
    }

    pub(crate) fn current_grouping_key(&self) -> Option<Sequence<'a>> {
        self.current.borrow().group.as_ref()?.key.clone()
    }
}

impl<'a> Machine<'_, 'a> {
    #[inline(never)]
    pub(super) fn for_each_group(
        &mut self,
        each: &'a ForEachGroup,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let mut groups = self.groups_of(each, scene)?;
        let size = groups.len();
        if !each.sort_keys.is_empty() {
            let order = self.sorted_indices(
                size,
                &each.sort_keys,
                scene,
                &mut |machine, index, orders, row| {
                    machine.at_group(&groups[index], (index + 1, size), scene, |machine, scene| {
                        machine.add_keys(&each.sort_keys, orders, scene, row)
                    })
                },
            )?;
            groups = order.into_iter().map(|index| groups[index].clone()).collect();
        }
        for (position, group) in (1..).zip(groups) {
            self.at_group(&group, (position, size), scene, |machine, scene| {
                machine.run_all(&each.body, scene, output)
            })?;
        }
        Ok(())
    }

    fn at_group(
        &mut self,
        group: &Rc<Group<'a>>,
        (position, size): (usize, usize),
        scene: &Scene<'_, 'a>,
        work: impl FnOnce(&mut Self, &Scene<'_, 'a>) -> Outcome<()>,
    ) -> Outcome<()> {
        let first = group.items.get(0).expect("a group has an item");
        self.with_current(
            |current| current.group = Some(group.clone()),
            |machine| work(machine, &scene.at(&first, position, size)),
        )
    }

    #[inline(never)]
    fn groups_of(
        &mut self,
        each: &'a ForEachGroup,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Vec<Rc<Group<'a>>>> {
        let items = self.value(&each.select, scene)?;
        let settings = each.select.settings();
        let collation = match self.text_if_any(&each.collation, scene)? {
            Some(uri) => collation_named(&uri, settings, Code::XTDE1110)?,
            None => settings.collation.clone(),
        };
        let (pattern, offset) = match &each.grouping {
            Grouping::By(key) => {
                return self.groups_by_key(&items, key, each.is_composite, collation, scene);
            }
            Grouping::Adjacent(key) => {
                return self.adjacent_groups(&items, key, each.is_composite, &collation, scene);
            }
            Grouping::StartingWith(pattern) => (pattern, 0),
            Grouping::EndingWith(pattern) => (pattern, 1),
        };
        let mut groups = Vec::new();
        let mut add = |range: Range<usize>| {
            groups.extend((!range.is_empty()).then(|| Group::new(items.part(range), None)))
        };
        let mut start = 0;
        for (index, item) in items.iter().enumerate() {
            if self.matches(pattern, &item, scene.frame)? {
                add(start..index + offset);
                start = index + offset;
                self.meter().make_room(0)?;
            }
        }
        add(start..items.len());
        Ok(groups)
    }

    fn grouping_key(
        &mut self,
        key: &Expression,
        item: &Item<'a>,
        (index, size): (usize, usize),
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let value = self.value(key, &scene.at(item, index + 1, size));
        let value = value
            .and_then(|value| value.atomized(self.meter()))
            .map_err(|fault| fault.while_processing(item))?;
        // §14.2: "untyped values are cast to string".
        let as_string = |item: Item<'a>| match item.as_atomic() {
            Some(atomic) if atomic.is_untyped() => {
                quick_xpath::engine::Atomic::string(atomic.to_text()).into()
            }
            _ => item,
        };
        match value.into_only() {
            Ok(only) => Ok(as_string(only).into()),
            Err(several) => Sequence::collect(several.iter().map(as_string), self.meter()),
        }
    }

    fn groups_by_key(
        &mut self,
        items: &Sequence<'a>,
        key: &Expression,
        is_composite: bool,
        collation: Collation,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Vec<Rc<Group<'a>>>> {
        let mut buckets = Buckets::<Vec<usize>>::new(collation, self.evaluator.world.zone());
        for (index, item) in items.iter().enumerate() {
            let keys = self.grouping_key(key, &item, (index, items.len()), scene)?;
            let mut add = |key: Sequence<'a>| -> Outcome<()> {
                let members = buckets.entry(key, 2 * size_of::<usize>(), self.meter())?;
                members.extend((members.last() != Some(&index)).then_some(index));
                Ok(())
            };
            if is_composite || keys.len() == 1 {
                add(keys)?;
            } else {
                keys.iter().try_for_each(|key| add(key.into()))?;
            }
        }
        let mut groups = Vec::with_capacity(buckets.len());
        for (key, members) in buckets.into_entries() {
            let members = match items.as_places() {
                Some((home, places)) => Sequence::of_places(
                    home,
                    Vec::from_iter(members.into_iter().map(|index| places[index])),
                ),
                None => Sequence::collect(
                    members.into_iter().filter_map(|index| items.get(index)),
                    self.meter(),
                )?,
            };
            groups.push(Group::new(members, Some(key)));
        }
        Ok(groups)
    }

    fn adjacent_groups(
        &mut self,
        items: &Sequence<'a>,
        key: &Expression,
        is_composite: bool,
        collation: &Collation,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Vec<Rc<Group<'a>>>> {
        let comparer = Comparer::new(collation, self.evaluator.world.zone());
        let mut groups = Vec::new();
        // Where the group that is open starts, with the key of its first item and that of its latest.
        let mut open: Option<(usize, Sequence<'a>, Sequence<'a>)> = None;
        for (index, item) in items.iter().enumerate() {
            let own = self.grouping_key(key, &item, (index, items.len()), scene)?;
            if !is_composite && own.len() != 1 {
                let fault = fault!(
                    XTTE1100,
                    "expected one value for group-adjacent, found {}",
                    own.described()
                );
                return Err(fault.while_processing(&item));
            }
            match &mut open {
                Some((.., latest)) if are_same_key(latest, &own, comparer) => *latest = own,
                _ => {
                    let ended = open.replace((index, own.clone(), own));
                    groups
                        .extend(ended.map(|(start, key, _)| {
                            Group::new(items.part(start..index), Some(key))
                        }));
                    self.meter().make_room(0)?;
                }
            }
        }
        groups.extend(
            open.map(|(start, key, _)| Group::new(items.part(start..items.len()), Some(key))),
        );
        Ok(groups)
    }
}
