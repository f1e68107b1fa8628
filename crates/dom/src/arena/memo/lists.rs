//! The nodes of long lists by position, for `item` and `length`.

use std::collections::VecDeque;

use super::Linking;
use crate::arena::{Arena, Index, Map, NameSearch, NodeType};

/// How many searches are remembered. Each may hold every element.
const MOST_SEARCHES: usize = 8;

/// A subtree that moves is checked against the searches if it has at most this many nodes.
const SMALL_SUBTREE: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum ListKey {
    /// A node's children, or a doctype's entities.
    Main(Index),
    /// An element's attributes, or a doctype's notations.
    Side(Index),
    /// The elements below a node that pass a test.
    Search(Index, NameSearch),
}

/// The start of a list, as far as questions have gone.
#[derive(Default)]
struct Known {
    nodes: VecDeque<Index>,
    is_complete: bool,
}

#[derive(Default)]
pub(super) struct Lists {
    members: Map<ListKey, Known>,
    /// The latest is last.
    searches: Vec<(Index, NameSearch, Known)>,
}

impl Known {
    /// Takes out a node if it is at either end, and gives whether it was.
    fn remove_at_an_end(&mut self, index: Index) -> bool {
        match (self.nodes.front(), self.nodes.back()) {
            (Some(&first), _) if first == index => self.nodes.pop_front().is_some(),
            (_, Some(&last)) if last == index => self.nodes.pop_back().is_some(),
            _ => false,
        }
    }
}

impl Lists {
    fn known(&mut self, key: ListKey) -> &mut Known {
        let ListKey::Search(root, test) = key else { return self.members.entry(key).or_default() };
        let found = self.searches.iter().position(|search| (search.0, search.1) == (root, test));
        let search = found.map_or((root, test, Known::default()), |at| self.searches.remove(at));
        if self.searches.len() == MOST_SEARCHES {
            self.searches.remove(0);
        }
        self.searches.push(search);
        let last = self.searches.len() - 1;
        &mut self.searches[last].2
    }

    pub(super) fn note_linking(&mut self, arena: &Arena, owner: Index, index: Index, how: Linking) {
        let key =
            if arena.is_in_main_list(index) { ListKey::Main(owner) } else { ListKey::Side(owner) };
        let still_holds = self.members.get_mut(&key).is_none_or(|known| match how {
            Linking::Leaving => known.remove_at_an_end(index),
            Linking::Inserted => {
                known.is_complete = false;
                arena.next(index).is_none()
            }
        });
        if !still_holds {
            self.members.remove(&key);
        }
        self.searches.retain_mut(|(root, test, known)| {
            if arena.subtree(index).take(SMALL_SUBTREE).any(|node| node == *root) {
                // The whole search moves along.
                return true;
            }
            let mut moved = arena.subtree(index);
            let mut found =
                moved.by_ref().take(SMALL_SUBTREE).filter(|&node| test.passes(arena, node));
            found.all(|node| how == Linking::Leaving && known.remove_at_an_end(node))
                && moved.next().is_none()
        });
    }

    pub(super) fn forget_searches(&mut self) {
        self.searches.clear();
    }

    pub(super) fn forget_below(&mut self, index: Index) {
        self.members.remove(&ListKey::Main(index));
        self.members.remove(&ListKey::Side(index));
        self.searches.retain(|(root, ..)| *root != index);
    }
}

impl Arena {
    /// The node at a position in a list.
    pub(crate) fn list_item(&self, key: ListKey, position: usize) -> Option<Index> {
        self.learn_list(key, position, |nodes| nodes.get(position).copied())
    }

    pub(crate) fn list_len(&self, key: ListKey) -> usize {
        self.learn_list(key, usize::MAX, VecDeque::len)
    }

    fn learn_list<T>(
        &self,
        key: ListKey,
        position: usize,
        ask: impl Fn(&VecDeque<Index>) -> T,
    ) -> T {
        let mut answers = self.memo.open();
        let known = answers.lists.known(key);
        while !known.is_complete && known.nodes.len() <= position {
            match self.next_in(key, known.nodes.back().copied()) {
                Some(next) => known.nodes.push_back(next),
                None => known.is_complete = true,
            }
        }
        ask(&known.nodes)
    }

    /// The node after `last` in a list, or with `None` the first.
    fn next_in(&self, key: ListKey, last: Option<Index>) -> Option<Index> {
        match (key, last) {
            (ListKey::Search(root, test), _) => test.next_below(self, root, last.unwrap_or(root)),
            (_, Some(last)) => self.next(last),
            (ListKey::Main(owner), None) if self.kind(owner) == NodeType::DocumentType => {
                self.first_item(owner, NodeType::Entity)
            }
            (ListKey::Main(parent), None) => self.first_child(parent),
            (ListKey::Side(owner), None) => self.first_item(owner, NodeType::Attribute),
        }
    }
}
