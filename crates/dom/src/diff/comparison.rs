//! The walk through both documents.

use quick_sax::Error;

use super::Options;
use super::change::{Found, Kind, Spot};
use super::content::{Data, ExpandedName, Item, Spacing, Value, attributes_of, items_in};
use super::digests::Digests;
use super::pairing::{Fate, Key, Pairing, Siblings};
use super::sequences::{pairs_by_turn, unique_pairs};
use crate::document::Document;
use crate::layout::Judge;
use crate::view::Node;
use crate::xpath::Context;

pub(super) struct Comparison<'o, 'a> {
    options: &'o Options,
    old: Side<'a>,
    new: Side<'a>,
    /// What is still to do, with the next at the end.
    tasks: Vec<Task<'a>>,
    found: Vec<Found<'a>>,
}

struct Side<'a> {
    document: &'a Document,
    judge: Judge<'a>,
    digests: Digests,
}

enum Task<'a> {
    /// `is_in_text` is whether a tag around them says that white space is text.
    Compare {
        old: Node<'a>,
        new: Node<'a>,
        is_in_text: bool,
    },
    Report(Box<Found<'a>>),
}

impl<'a> Task<'a> {
    fn report(kind: Kind, old: Option<&Item<'a>>, new: Option<&Item<'a>>) -> Self {
        Task::Report(Box::new(Found { kind, old: old.map(Spot::from), new: new.map(Spot::from) }))
    }
}

impl<'o, 'a> Comparison<'o, 'a> {
    pub(super) fn new(options: &'o Options, old: &'a Document, new: &'a Document) -> Self {
        let side = |document| Side {
            document,
            judge: Judge::of(document),
            digests: Digests::new(document, options.ignores_comments),
        };
        Comparison { options, old: side(old), new: side(new), tasks: Vec::new(), found: Vec::new() }
    }

    pub(super) fn run(mut self) -> Result<Vec<Found<'a>>, Error> {
        let (old, new) = (self.old.document.as_node(), self.new.document.as_node());
        self.tasks.push(Task::Compare { old, new, is_in_text: false });
        while !self.tasks.is_empty() {
            let earlier = self.found.len();
            while let Some(task) = self.tasks.pop() {
                match task {
                    Task::Compare { old, new, is_in_text } => self.compare(old, new, is_in_text)?,
                    Task::Report(found) => self.found.push(*found),
                }
            }
            self.find_moves_to_other_parents(earlier)?;
        }
        Ok(self.found)
    }

    fn compare(&mut self, old: Node<'a>, new: Node<'a>, is_in_text: bool) -> Result<(), Error> {
        self.compare_attributes(old, new);
        let mut old_items = items_in(old, self.options.ignores_comments);
        let mut new_items = items_in(new, self.options.ignores_comments);
        let is_plain = |items: &[Item<'_>]| {
            items.iter().all(|item| !item.is_element() && item.blank().is_none())
        };
        let is_in_text = is_in_text
            || !(is_plain(&old_items) && is_plain(&new_items))
                && (self.old.judge.reason_in_tag(old).is_some()
                    || self.new.judge.reason_in_tag(new).is_some());
        if !is_in_text {
            self.drop_indentation(&mut old_items, &mut new_items);
        }

        let first_task = self.tasks.len();
        for fate in self.fates(&old_items, &new_items, old.is_element())? {
            match fate {
                Fate::Removed(old) => {
                    self.tasks.push(Task::report(Kind::Removed, Some(&old_items[old]), None))
                }
                Fate::Added(new) => {
                    self.tasks.push(Task::report(Kind::Added, None, Some(&new_items[new])))
                }
                Fate::Stays((old, new)) | Fate::Moves((old, new)) => {
                    let (old, new) = (&old_items[old], &new_items[new]);
                    if matches!(fate, Fate::Moves(_)) && !self.options.ignores_order {
                        self.tasks.push(Task::report(Kind::Moved, Some(old), Some(new)));
                    }
                    self.compare_pair(old, new, is_in_text);
                }
            }
        }
        self.tasks[first_task..].reverse();
        Ok(())
    }

    fn drop_indentation(&self, old: &mut Vec<Item<'a>>, new: &mut Vec<Item<'a>>) {
        let in_old = Spacing::of(old, &self.old.judge);
        let in_new = Spacing::of(new, &self.new.judge);
        for (items, own, other) in [(old, in_old, in_new), (new, in_new, in_old)] {
            // One stray word in an indented list is one change, and not one for each line.
            if own == Spacing::Indentation
                || own == Spacing::BesideWords && other == Spacing::Indentation
            {
                items.retain(|item| item.blank().is_none());
            }
        }
    }

    fn fates(
        &self,
        old: &[Item<'a>],
        new: &[Item<'a>],
        is_in_element: bool,
    ) -> Result<Vec<Fate>, Error> {
        let is_alike = |(one, other): (&Item<'a>, &Item<'a>)| {
            self.old.digests.whole(one) == self.new.digests.whole(other)
        };
        // There is one root on each side, whatever its name or its key.
        let is_root_beside_root = |(one, other): (&Item<'a>, &Item<'a>)| {
            !is_in_element && one.is_element() && other.is_element()
        };
        if old.len() == new.len()
            && old.iter().zip(new).all(|pair| is_alike(pair) || is_root_beside_root(pair))
        {
            return Ok((0..old.len()).map(|position| Fate::Stays((position, position))).collect());
        }
        let keys_of = |items: &[Item<'a>]| -> Result<Vec<_>, Error> {
            let key = |item: &Item<'a>| {
                if is_in_element {
                    self.key_of(item.node)
                } else {
                    Ok(item.is_element().then_some(Key::Root))
                }
            };
            items.iter().map(key).collect()
        };
        let old = Siblings { items: old, keys: &keys_of(old)?, digests: &self.old.digests };
        let new = Siblings { items: new, keys: &keys_of(new)?, digests: &self.new.digests };
        Ok(Pairing::fates(old, new, self.options.ignores_order))
    }

    fn key_of(&self, node: Node<'a>) -> Result<Option<Key<'a>>, Error> {
        if !node.is_element() {
            return Ok(None);
        }
        for key in &self.options.keys {
            let value = key.evaluate(Context::new(node).allow_unknown_prefixes(true))?.string();
            if !value.is_empty() {
                return Ok(Some(Key::Value(ExpandedName::of(node), value)));
            }
        }
        Ok(None)
    }

    fn compare_pair(&mut self, old: &Item<'a>, new: &Item<'a>, is_in_text: bool) {
        let are_elements = matches!((&old.data, &new.data), (Data::Element(_), Data::Element(_)));
        if old.data != new.data {
            let kind = if are_elements { Kind::Renamed } else { Kind::Changed };
            self.tasks.push(Task::report(kind, Some(old), Some(new)));
        }
        if are_elements {
            self.tasks.push(Task::Compare { old: old.node, new: new.node, is_in_text });
        }
    }

    fn compare_attributes(&mut self, old: Node<'a>, new: Node<'a>) {
        let data_of = |element| {
            attributes_of(element)
                .map(|attribute| (ExpandedName::of(attribute.into()), Value::of(attribute)))
        };
        if data_of(old).eq(data_of(new)) {
            return;
        }
        let old: Vec<_> = attributes_of(old).collect();
        let mut new: Vec<_> = attributes_of(new).map(Some).collect();
        let old_names: Vec<_> =
            old.iter().map(|&attribute| Some(ExpandedName::of(attribute.into()))).collect();
        let new_names: Vec<_> = new
            .iter()
            .map(|attribute| attribute.map(|attribute| ExpandedName::of(attribute.into())))
            .collect();
        let mut pairs = pairs_by_turn(&old_names, &new_names).into_iter().peekable();
        for (position, &attribute) in old.iter().enumerate() {
            let partner =
                pairs.next_if(|pair| pair.0 == position).and_then(|pair| new[pair.1].take());
            let kind = match partner {
                None => Kind::Removed,
                Some(partner) if Value::of(partner) != Value::of(attribute) => Kind::Changed,
                Some(_) => continue,
            };
            self.found.push(Found {
                kind,
                old: Some(attribute.into()),
                new: partner.map(Spot::from),
            });
        }
        for attribute in new.into_iter().flatten() {
            self.found.push(Found { kind: Kind::Added, old: None, new: Some(attribute.into()) });
        }
    }

    /// An element that is removed here and added there under one key has moved. This looks at the changes
    /// from the position `start` on.
    fn find_moves_to_other_parents(&mut self, start: usize) -> Result<(), Error> {
        if self.options.keys.is_empty() {
            return Ok(());
        }
        let latest = self.found.split_off(start);
        let keys_of = |kind: Kind| -> Result<Vec<_>, Error> {
            let key = |found: &Found<'a>| match found.old.as_ref().or(found.new.as_ref()) {
                Some(spot) if found.kind == kind => self.key_of(spot.node),
                _ => Ok(None),
            };
            latest.iter().map(key).collect()
        };
        let moves = unique_pairs(&keys_of(Kind::Removed)?, &keys_of(Kind::Added)?);
        let mut latest: Vec<_> = latest.into_iter().map(Some).collect();
        for (removal, addition) in moves.into_iter().rev() {
            let old = latest[removal].take().and_then(|found| found.old);
            let new = latest[addition].take().and_then(|found| found.new);
            if let (Some(old), Some(new)) = (&old, &new) {
                let is_in_text = self.old.judge.is_within_text(old.node)
                    || self.new.judge.is_within_text(new.node);
                self.tasks.push(Task::Compare { old: old.node, new: new.node, is_in_text });
            }
            latest[addition] = Some(Found { kind: Kind::Moved, old, new });
        }
        self.found.extend(latest.into_iter().flatten());
        Ok(())
    }
}
