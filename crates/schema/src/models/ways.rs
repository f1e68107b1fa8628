//! How a model can go from one leaf to another, counts aside.

use super::model::{Model, NodeId, NodeShape};
use crate::components::Compositor;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    /// The first child.
    Start,
    /// On to a later part of this sequence.
    Forward(NodeId),
    /// Into another round of this node.
    Repeat(NodeId),
}

impl Model {
    /// The ways from the leaf `from`, or from the start, to the leaf `to`.
    pub(crate) fn ways(&self, from: Option<NodeId>, to: NodeId) -> impl Iterator<Item = Way> {
        let first_in = self.nodes[to].first_in;
        let mut direct = None;
        let mut shared = None;
        match from {
            None => direct = (first_in == 0).then_some(Way::Start),
            Some(from) => {
                let holds_target = |&id: &NodeId| (id..self.nodes[id].end).contains(&to);
                shared = self.upwards(from).find(holds_target);
                direct = direct
                    .or(shared.filter(|&group| self.follows_in(group, from, to)).map(Way::Forward));
            }
        }
        // Above a node, smaller numbers are higher.
        let highest = from.map_or(0, |from| self.nodes[from].last_in.max(first_in));
        let rounds = std::iter::successors(shared, |&id| self.nodes[id].parent)
            .take_while(move |&id| id >= highest);
        direct.into_iter().chain(rounds.filter(|&id| self.nodes[id].repeats()).map(Way::Repeat))
    }

    /// Whether `to` can come straight after `from` within one round of `group`, which holds both.
    fn follows_in(&self, group: NodeId, from: NodeId, to: NodeId) -> bool {
        if from >= to || !matches!(self.nodes[group].shape, NodeShape::Group(Compositor::Sequence))
        {
            return false;
        }
        let part_with = |leaf| {
            self.upwards(leaf)
                .find(|&id| self.nodes[id].parent == Some(group))
                .expect("the group holds the leaf")
        };
        let left = part_with(from);
        let right = part_with(to);
        let required_so_far =
            self.nodes[left].required_before + usize::from(self.nodes[left].min > 0);
        self.nodes[from].last_in <= left
            && self.nodes[to].first_in <= right
            && self.nodes[right].required_before == required_so_far
    }

    /// Whether two ways out of one leaf can never both be open. That is so where one repeats a node
    /// that the other leaves, and the count alone decides which it must be, as in `a{2},a`.
    pub(crate) fn exclude_each_other(&self, one: Way, other: Way) -> bool {
        let excludes = |repeating: Way, leaving: Way| match (repeating, leaving) {
            (Way::Repeat(node), Way::Repeat(above) | Way::Forward(above)) => {
                above < node && self.has_sure_count(node)
            }
            _ => false,
        };
        excludes(one, other) || excludes(other, one)
    }

    /// Whether the node has a fixed number of rounds, and the children tell when they are over.
    /// In `(a{2,3}){3}` they do not: six `a` are two rounds or three.
    fn has_sure_count(&self, id: NodeId) -> bool {
        let rounds = self.nodes[id].min;
        self.nodes[id].max == Some(rounds)
            && self.stretch(id) * (rounds as f64 - 1.0) < rounds as f64
    }

    /// By what factor one round of the node can be longer than another that has the same children.
    fn stretch(&self, id: NodeId) -> f64 {
        let fills_round =
            |&child: &NodeId| self.nodes[child].first_in <= id && self.nodes[child].last_in <= id;
        let of_child = |child: NodeId| {
            let node = &self.nodes[child];
            node.max.map_or(f64::INFINITY, |max| max as f64 / node.min.max(1) as f64)
                * self.stretch(child)
        };
        self.children(id).filter(fills_round).map(of_child).fold(1.0, f64::max)
    }

    /// Whether the same leaves can follow this leaf as can follow the one just before it.
    pub(crate) fn is_like_previous(&self, leaf: NodeId) -> bool {
        let Some(parent) = self.nodes[leaf].parent else { return false };
        let is_plain = |id: NodeId| {
            self.nodes[id].parent == Some(parent)
                && self.leaf(id).is_some()
                && !self.nodes[id].repeats()
        };
        matches!(self.nodes[parent].shape, NodeShape::Group(Compositor::Choice))
            && is_plain(leaf)
            && is_plain(leaf - 1)
    }
}
