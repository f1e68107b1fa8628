//! Where in the document validation is.

use std::fmt::Write;
use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use quick_dom::{NodeId, current_node};
use quick_sax::{Context, Location};

/// An element's place, kept for an error that may show only later.
#[derive(Clone, Debug, Default)]
pub(super) struct Place {
    pub(super) location: Location,
    pub(super) path: String,
    pub(super) node: Option<NodeId>,
}

#[derive(Default)]
struct Step {
    location: Location,
    node: Option<NodeId>,
    /// The length of the parent's path.
    path_start: usize,
    /// How many children of each name it has had, by a hash of the name.
    children: HashMap<u64, u64>,
}

#[derive(Default)]
pub(super) struct Trail {
    path: String,
    /// Those past `depth` are kept for their memory.
    steps: Vec<Step>,
    depth: usize,
    hasher: RandomState,
}

impl Trail {
    /// A trail that begins below this path.
    pub(super) fn below(path: String) -> Self {
        Trail { path, ..Trail::default() }
    }

    pub(super) fn enter(&mut self, cx: &Context<'_>, qname: &str) {
        let path_start = self.path.len();
        self.path.extend(["/", qname]);
        if let Some(parent) = self.depth.checked_sub(1) {
            let count = self.steps[parent].children.entry(self.hasher.hash_one(qname)).or_default();
            *count += 1;
            if *count > 1 {
                _ = write!(self.path, "[{count}]");
            }
        }
        if self.steps.len() == self.depth {
            self.steps.push(Step::default());
        }
        let step = &mut self.steps[self.depth];
        (step.location, step.node, step.path_start) = (cx.location(), current_node(cx), path_start);
        self.depth += 1;
    }

    pub(super) fn leave(&mut self) {
        self.depth -= 1;
        let step = &mut self.steps[self.depth];
        self.path.truncate(step.path_start);
        // Clearing costs the capacity, and one wide element must not slow all that follow.
        step.children.clear();
        step.children.shrink_to(32);
    }

    /// The line of the innermost element.
    pub(super) fn line(&self) -> u64 {
        self.steps[..self.depth].last().map_or(0, |step| step.location.line())
    }

    pub(super) fn place(&self) -> Place {
        let step = self.steps[..self.depth].last();
        let location = step.map(|it| it.location.clone()).unwrap_or_default();
        Place { location, path: self.path.clone(), node: step.and_then(|it| it.node) }
    }
}
