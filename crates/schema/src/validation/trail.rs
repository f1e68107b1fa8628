//! Where in the document validation is.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use quick_dom::NodeId;
use quick_dom::events::current_node;
use quick_sax::error::NodePath;
use quick_sax::{Context, Location};

/// An element's place, kept for an error that may show only later.
#[derive(Clone, Debug, Default)]
pub(super) struct Place {
    pub(super) location: Location,
    pub(super) path: String,
    pub(super) node: Option<NodeId>,
}

/// How many children of each name an element has had, by a hash of the name.
#[derive(Default)]
struct ChildCounts {
    /// Most elements have children of only a few names, and searching those is quickest.
    first: Vec<(u64, u64)>,
    later: HashMap<u64, u64>,
}

impl ChildCounts {
    const SEARCHED: usize = 16;

    fn add(&mut self, name: u64) -> u64 {
        let count = match self.first.iter().rposition(|&(known, _)| known == name) {
            Some(index) => &mut self.first[index].1,
            None if self.first.len() < Self::SEARCHED => {
                self.first.push((name, 1));
                return 1;
            }
            None => self.later.entry(name).or_default(),
        };
        *count += 1;
        *count
    }

    fn clear(&mut self) {
        self.first.clear();
        if !self.later.is_empty() {
            self.later = HashMap::default();
        }
    }
}

#[derive(Default)]
struct Step {
    name: String,
    /// Its place among the siblings of that name, from 1.
    index: u64,
    location: Location,
    node: Option<NodeId>,
    children: ChildCounts,
}

#[derive(Default)]
pub(super) struct Trail {
    outer_path: String,
    /// The whole path of the first element, where a tree knows its position.
    top_path: Option<String>,
    /// Those past `depth` are kept for their memory.
    steps: Vec<Step>,
    depth: usize,
    has_gap: bool,
    hasher: RandomState,
}

impl Trail {
    /// A trail that begins below this path.
    pub(super) fn below(outer_path: String, top_path: Option<String>) -> Self {
        Trail { outer_path, top_path, ..Trail::default() }
    }

    #[inline]
    pub(super) fn enter(&mut self, cx: &Context<'_>, qname: &str) {
        let parent = self.steps[..self.depth].last_mut();
        let index = parent.map_or(1, |parent| parent.children.add(self.hasher.hash_one(qname)));
        if self.steps.len() == self.depth {
            self.steps.push(Step::default());
        }
        let step = &mut self.steps[self.depth];
        step.name.clear();
        step.name.push_str(qname);
        step.children.clear();
        step.index = index;
        step.node = current_node(cx);
        step.location = cx.location();
        self.depth += 1;
    }

    pub(super) fn leave(&mut self) {
        self.depth -= 1;
    }

    /// Notes that an element went unchecked after an error. The IDs and keys in it are not known, so a
    /// reference that finds nothing may well be right.
    pub(super) fn note_gap(&mut self) {
        self.has_gap = true;
    }

    pub(super) fn has_gap(&self) -> bool {
        self.has_gap
    }

    /// The line of the innermost element.
    pub(super) fn line(&self) -> u64 {
        self.steps[..self.depth].last().map_or(0, |step| step.location.line())
    }

    pub(super) fn place(&self) -> Place {
        /// A longer path loses its start, so that an error's size does not follow the depth.
        const LONGEST_PATH: usize = 1024;
        let all = &self.steps[..self.depth];
        let mut len = 0;
        let fits = |step: &&Step| {
            len += step.name.len() + "/[2]".len();
            len <= LONGEST_PATH
        };
        let open = &all[all.len() - all.iter().rev().take_while(fits).count()..];
        let (start, open) = match (&self.top_path, open) {
            _ if open.len() < all.len() => ("…", open),
            (Some(top_path), [_, below @ ..]) => (top_path.as_str(), below),
            _ => (self.outer_path.as_str(), open),
        };
        let mut path = NodePath::below(start.to_owned());
        for step in open {
            path.element(&step.name, step.index - 1, false);
        }
        // Outside the root, an error is about no node.
        let path = if start.is_empty() && open.is_empty() { String::new() } else { path.finish() };
        let location = all.last().map(|step| step.location.clone()).unwrap_or_default();
        Place { location, path, node: all.last().and_then(|step| step.node) }
    }
}
