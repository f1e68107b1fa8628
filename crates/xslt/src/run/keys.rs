//! §20.2: keys. The index of a key for a tree is built when it is first searched.

use std::collections::HashMap;
use std::rc::Rc;

use foldhash::fast::RandomState;
use quick_dom::engine::{Axis, Edge, ItemKind, NodeTest};
use quick_xpath::engine::{Atomic, Charge, Item, Node, Outcome, Place, Sequence};
use smallvec::SmallVec;

use super::buckets::Buckets;
use super::{Machine, Scene};
use crate::program::Key;
use crate::trail::Trailed;

type Index<'a> = Buckets<'a, Sequence<'a>>;
type Places = SmallVec<[Place; 1]>;

/// The indexes of each tree, by the serial number of its document and its root.
#[derive(Default)]
pub(super) struct Indexes<'a> {
    trees: HashMap<(u64, Place), OfTree<'a>, RandomState>,
    /// When there are so many trees, those that nobody else holds are dropped.
    next_sweep: usize,
}

struct OfTree<'a> {
    root: Node<'a>,
    /// By the number of the key. One that is being built is `None`.
    indexes: SmallVec<[(usize, Option<Rc<Index<'a>>>); 2]>,
    _charge: Charge,
}

impl OfTree<'_> {
    /// Each entry of an index holds the tree, and so does `root`.
    fn is_abandoned(&self) -> bool {
        let entries: usize =
            self.indexes.iter().flat_map(|(_, index)| index).map(|index| index.len()).sum();
        self.root.holders().is_some_and(|holders| holders <= 1 + entries)
    }
}

impl<'a> Machine<'_, 'a> {
    /// The nodes in the tree of `home` that have one of some values as their key, in document order.
    pub(crate) fn look_up(
        &mut self,
        key: usize,
        values: Sequence<'a>,
        home: &Node<'a>,
    ) -> Outcome<Sequence<'a>> {
        let index = self.index_of(key, home)?;
        let key = &self.run.program.keys[key];
        let values = values.atomized(self.meter())?;
        let mut find = |value: Sequence<'a>| -> Outcome<Sequence<'a>> {
            let value = if key.compares_strings { self.as_string(value, key)? } else { value };
            let is_nan = value.only_atomic().is_some_and(Atomic::is_nan) && !key.is_composite;
            Ok(index.get(&value, self.meter())?.filter(|_| !is_nan).cloned().unwrap_or_default())
        };
        if key.is_composite || values.len() == 1 {
            return find(values);
        }
        let mut places = Vec::new();
        // The same key may be asked for many times, and its nodes must not pile up.
        let mut seen = std::collections::HashSet::<_, RandomState>::default();
        for value in values.iter() {
            if let Some((_, found)) = find(value.into())?
                .as_places()
                .filter(|(_, found)| found.len() == 1 || seen.insert(found.as_ptr()))
            {
                places.extend_from_slice(found);
            }
        }
        home.ask(self.meter(), |tree, _| tree.sort(&mut places))?;
        Ok(Sequence::of_places(home, places))
    }

    fn as_string(&mut self, value: Sequence<'a>, key: &Key) -> Outcome<Sequence<'a>> {
        match value.only() {
            Some(Item::Atomic(Atomic::Text(..))) | None => Ok(value),
            Some(item) => {
                Ok(key.parts[0].0.source.settings().string_value(item, self.meter())?.into())
            }
        }
    }

    #[inline]
    fn index_of(&mut self, key: usize, home: &Node<'a>) -> Outcome<Rc<Index<'a>>> {
        let identity = home.tree_identity();
        let indexes = self.run.indexes.borrow();
        match indexes
            .trees
            .get(&identity)
            .and_then(|tree| tree.indexes.iter().find(|(own, _)| *own == key))
        {
            Some((_, Some(index))) => return Ok(index.clone()),
            Some((_, None)) => {
                return Err(fault!(
                    XTDE0640,
                    "{} depends on itself",
                    self.run.program.keys[key].header.label
                ));
            }
            None => drop(indexes),
        }
        self.add_index(key, home.root())
    }

    #[inline(never)]
    fn add_index(&mut self, number: usize, root: Node<'a>) -> Outcome<Rc<Index<'a>>> {
        let run = self.run;
        let key = &run.program.keys[number];
        let identity = root.tree_identity();
        let change = |change: &dyn Fn(&mut OfTree<'a>)| {
            let new = || OfTree {
                root: root.clone(),
                indexes: SmallVec::new(),
                _charge: Charge::new(256),
            };
            change(run.indexes.borrow_mut().trees.entry(identity).or_insert_with(new));
        };
        run.indexes.borrow_mut().sweep();
        change(&|tree| tree.indexes.push((number, None)));
        let built = self.in_isolation(|machine| {
            machine
                .in_frame(key.header.slots, |machine, frame| machine.build_index(key, &root, frame))
        });
        change(&|tree| tree.indexes.retain(|(own, _)| *own != number));
        let built = built.map_err(|fault| fault.leaving(&key.header.label, key.header.site))?;
        let index = Rc::new(built.map(|places| Sequence::of_places(&root, &places[..])));
        change(&|tree| tree.indexes.push((number, Some(index.clone()))));
        Ok(index)
    }

    fn build_index(
        &mut self,
        key: &'a Key,
        root: &Node<'a>,
        frame: usize,
    ) -> Outcome<Buckets<'a, Places>> {
        let mut index = Buckets::new(key.collation.clone(), self.evaluator.world.zone());
        let may_match = |kind| {
            key.parts
                .iter()
                .flat_map(|(pattern, _)| &pattern.alternatives)
                .any(|form| form.may_match(kind))
        };
        let axes = [(ItemKind::Namespace, Axis::Namespace), (ItemKind::Attribute, Axis::Attribute)];
        let axes = Vec::from_iter(
            axes.into_iter().filter(|&(kind, _)| may_match(kind)).map(|(_, axis)| axis),
        );
        let tree = root.tree();
        let mut in_tag = Vec::new();
        for edge in tree.edges(root.place()) {
            let Edge::Start(place) = edge else { continue };
            self.add_to_index(key, &root.beside(place).into(), frame, &mut index)?;
            for &axis in &axes {
                tree.for_each(axis, &NodeTest::node(), place, |found| in_tag.push(found))?;
            }
            for place in in_tag.drain(..) {
                self.add_to_index(key, &root.beside(place).into(), frame, &mut index)?;
            }
        }
        self.meter().spend(tree.steps()).map(|()| index)
    }

    #[inline]
    fn add_to_index(
        &mut self,
        key: &'a Key,
        item: &Item<'a>,
        frame: usize,
        index: &mut Buckets<'a, Places>,
    ) -> Outcome<()> {
        let place = item.as_node().expect("an index is of nodes").place();
        for (pattern, supply) in &key.parts {
            if !self.matches(pattern, item, frame)? {
                continue;
            }
            let values = self.supplied(supply, &Scene::bare(Some(item), frame));
            let values = values
                .and_then(|values| values.atomized(self.meter()))
                .map_err(|fault| fault.while_processing(item))?;
            let mut add = |value: Sequence<'a>| -> Outcome<()> {
                let value = if key.compares_strings { self.as_string(value, key)? } else { value };
                let places = index.entry(value, 2 * size_of::<Place>(), self.meter())?;
                places.extend((places.last() != Some(&place)).then_some(place));
                Ok(())
            };
            if key.is_composite || values.len() == 1 {
                add(values)?;
            } else {
                values.iter().try_for_each(|value| add(value.into()))?;
            }
        }
        Ok(())
    }
}

impl Indexes<'_> {
    fn sweep(&mut self) {
        if self.trees.len() >= self.next_sweep {
            self.trees.retain(|_, tree| !tree.is_abandoned());
            self.next_sweep = 2 * self.trees.len() + 2;
        }
    }
}
