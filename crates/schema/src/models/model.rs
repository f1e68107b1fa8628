//! The tree of a type's particles, and which of its leaves take which names.

use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::components::{
    Components, Compositor, ElementId, KnownName, NameId, Particle, Term, Wildcard,
};

/// Nodes are numbered in document order, from the root.
pub(crate) type NodeId = usize;

#[derive(Debug)]
pub(crate) enum Leaf {
    Element(ElementId),
    Wildcard(Arc<Wildcard>),
}

#[derive(Debug)]
pub(super) enum NodeShape {
    Leaf(Leaf),
    Group(Compositor),
}

#[derive(Debug)]
pub(super) struct Node {
    pub(super) shape: NodeShape,
    pub(super) parent: Option<NodeId>,
    /// The first node after its descendants.
    pub(super) end: NodeId,
    /// It is zero if one round can be empty, since then any number can.
    pub(super) min: u64,
    pub(super) max: Option<u64>,
    /// The highest node that it can begin a round of, and the highest that it can end a round of.
    pub(super) first_in: NodeId,
    pub(super) last_in: NodeId,
    /// How many of its earlier siblings cannot be left out.
    pub(super) required_before: usize,
    /// How many nodes above it are counted, which is the index of its own count.
    pub(super) counted_above: usize,
}

impl Node {
    pub(super) fn repeats(&self) -> bool {
        self.max != Some(1)
    }

    /// Whether its bounds need a count. `?`, `*` and `+` do not.
    pub(super) fn is_counted(&self) -> bool {
        self.min > 1 || self.max.is_some_and(|max| max > 1)
    }
}

/// A leaf that takes a name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    pub(crate) leaf: NodeId,
    /// The declaration for that name, which may be a substitute. A wildcard has none.
    pub(crate) element: Option<ElementId>,
}

#[derive(Debug)]
pub(crate) struct Model {
    pub(super) nodes: Vec<Node>,
    by_name: HashMap<NameId, SmallVec<[Match; 1]>>,
    wildcards: Vec<NodeId>,
    pub(super) has_counts: bool,
    /// How many children of the root cannot be left out.
    pub(super) required_children: usize,
}

impl Model {
    pub(crate) fn new(particle: &Particle, components: &Components) -> Self {
        let nodes = Vec::with_capacity(particle.size() as usize);
        let mut model = Model {
            nodes,
            by_name: HashMap::default(),
            wildcards: Vec::new(),
            has_counts: false,
            required_children: 0,
        };
        model.add(particle, None, components);
        model.link();
        model
    }

    /// How many entries [`Self::new`] makes for substitutes.
    pub(crate) fn substitutes_in(particle: &Particle, components: &Components) -> u64 {
        match &particle.term {
            Term::Element(id) => components[*id].substitutes().len() as u64,
            Term::Wildcard(_) => 0,
            Term::Group(group) => {
                group.particles().iter().map(|inner| Self::substitutes_in(inner, components)).sum()
            }
        }
    }

    fn add(&mut self, particle: &Particle, parent: Option<NodeId>, components: &Components) {
        let id = self.nodes.len();
        let shape = match &particle.term {
            Term::Element(head) => {
                for &element in [*head].iter().chain(components[*head].substitutes()) {
                    let found = Match { leaf: id, element: Some(element) };
                    self.by_name.entry(components[element].name()).or_default().push(found);
                }
                NodeShape::Leaf(Leaf::Element(*head))
            }
            Term::Wildcard(wildcard) => {
                self.wildcards.push(id);
                NodeShape::Leaf(Leaf::Wildcard(wildcard.clone()))
            }
            Term::Group(group) => NodeShape::Group(group.compositor()),
        };
        // No document has this many children.
        let capped = |count: u128| u64::try_from(count).unwrap_or(u64::MAX);
        let min = capped(particle.occurs.min);
        let max = particle.occurs.max.map(capped);
        self.nodes.push(Node {
            shape,
            parent,
            end: id + 1,
            min,
            max,
            first_in: id,
            last_in: id,
            required_before: 0,
            counted_above: 0,
        });
        let Some(group) = particle.group() else { return };
        group.particles().iter().for_each(|child| self.add(child, Some(id), components));
        self.nodes[id].end = self.nodes.len();
        let is_optional = |child: NodeId| self.nodes[child].min == 0;
        let can_be_empty = match group.compositor() {
            Compositor::Choice => self.children(id).any(is_optional),
            _ => self.children(id).all(is_optional),
        };
        if can_be_empty {
            self.nodes[id].min = 0;
        }
    }

    /// Works out, from the top down, what each node needs to know about those around it.
    fn link(&mut self) {
        for id in 0..self.nodes.len() {
            let Node {
                shape: NodeShape::Group(compositor), first_in, last_in, counted_above, ..
            } = self.nodes[id]
            else {
                continue;
            };
            let counted_above = counted_above + usize::from(self.nodes[id].is_counted());
            let children: Vec<NodeId> = self.children(id).collect();
            let required = children.iter().filter(|&&child| self.nodes[child].min > 0).count();
            let is_free = compositor != Compositor::Sequence;
            let mut before = 0;
            for child in children {
                let child = &mut self.nodes[child];
                child.required_before = before;
                child.counted_above = counted_above;
                if is_free || before == 0 {
                    child.first_in = first_in;
                }
                before += usize::from(child.min > 0);
                if is_free || before == required {
                    child.last_in = last_in;
                }
            }
            if id == 0 {
                self.required_children = required;
            }
        }
        self.has_counts = self.nodes.iter().any(Node::is_counted);
    }

    pub(super) fn children(&self, parent: NodeId) -> impl Iterator<Item = NodeId> {
        let inside = move |id: NodeId| Some(id).filter(|&id| id < self.nodes[parent].end);
        std::iter::successors(inside(parent + 1), move |&id| inside(self.nodes[id].end))
    }

    /// The node, its parent, and so on up to the root.
    pub(super) fn upwards(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |&id| self.nodes[id].parent)
    }

    pub(crate) fn is_all_group(&self) -> bool {
        matches!(self.nodes[0].shape, NodeShape::Group(Compositor::All))
    }

    pub(crate) fn leaves(&self) -> impl Iterator<Item = (NodeId, &Leaf)> {
        (0..self.nodes.len()).filter_map(|id| Some((id, self.leaf(id)?)))
    }

    pub(crate) fn leaf(&self, id: NodeId) -> Option<&Leaf> {
        if let NodeShape::Leaf(leaf) = &self.nodes[id].shape { Some(leaf) } else { None }
    }

    pub(crate) fn wildcards(&self) -> impl Iterator<Item = (NodeId, &Wildcard)> {
        self.wildcards.iter().filter_map(|&id| match self.leaf(id)? {
            Leaf::Wildcard(wildcard) => Some((id, &**wildcard)),
            Leaf::Element(_) => None,
        })
    }

    /// Each name of an element, with the leaves that take it.
    pub(crate) fn names(&self) -> impl Iterator<Item = (NameId, &[Match])> {
        self.by_name.iter().map(|(&name, matches)| (name, &matches[..]))
    }

    /// The leaves that take a name: elements before wildcards, and those from `start` on first.
    pub(crate) fn matches(&self, name: KnownName, start: NodeId) -> impl Iterator<Item = Match> {
        let named = name.id.and_then(|id| self.by_name.get(&id)).map_or(&[][..], |matches| matches);
        let (earlier, later) = named.split_at(named.partition_point(|found| found.leaf < start));
        let wildcards =
            self.wildcards().filter(move |(_, wildcard)| wildcard.namespaces.allow(name.namespace));
        later
            .iter()
            .chain(earlier)
            .copied()
            .chain(wildcards.map(|(leaf, _)| Match { leaf, element: None }))
    }
}
