//! How many rounds the counted particles above a leaf have had.
//!
//! Even a legal model can leave that open: in `(c{1,100}){1,40}`, a second `c` may go on with a round
//! or begin one. So every possibility is kept, as ranges, and those that another covers are dropped.

use smallvec::SmallVec;

use super::model::{Model, Node, NodeId};
use super::ways::Way;

/// The round that a node may be in, and its bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Rounds {
    least: u64,
    most: u64,
    min: u64,
    max: Option<u64>,
}

impl Rounds {
    fn new(node: &Node, least: u64, most: u64) -> Self {
        Rounds { least, most, min: node.min, max: node.max }.reduced()
    }

    /// Keeps only the counts that can make a difference.
    fn reduced(self) -> Self {
        match self.max {
            // With no upper bound, a higher count is never worse.
            None => {
                Rounds { least: self.most.min(self.min), most: self.most.min(self.min), ..self }
            }
            // Once the lower bound is met, a lower count is never worse.
            Some(max) => Rounds { most: self.most.min(self.least.max(self.min)).min(max), ..self },
        }
    }

    fn can_end(self) -> bool {
        self.most >= self.min
    }

    fn next(self) -> Option<Self> {
        let next = Rounds { least: self.least + 1, most: self.most + 1, ..self };
        self.max.is_none_or(|max| self.least < max).then(|| next.reduced())
    }

    fn covers(self, other: Rounds) -> bool {
        (self.least <= other.least || self.max.is_none())
            && (self.most >= other.most || self.can_end())
    }

    fn joined(self, other: Rounds) -> Option<Self> {
        let joined =
            Rounds { least: self.least.min(other.least), most: self.most.max(other.most), ..self };
        (self.least <= other.most + 1 && other.least <= self.most + 1).then(|| joined.reduced())
    }
}

/// One possibility: a range for each counted node, from the outermost in.
type Tally = SmallVec<[Rounds; 2]>;

#[derive(Clone, Debug, Default)]
pub(super) struct Counts(Vec<Tally>);

impl Counts {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Forgets the counts, and allows whatever could hold at `leaf`.
    pub(super) fn assume_any(&mut self, model: &Model, leaf: NodeId) {
        let counted =
            model.upwards(leaf).map(|id| &model.nodes[id]).filter(|node| node.is_counted());
        let mut tally: Tally = counted.map(|node| Rounds::new(node, 1, node.min.max(1))).collect();
        tally.reverse();
        self.0 = vec![tally];
    }

    pub(super) fn can_end(&self) -> bool {
        self.0.iter().any(|tally| tally.iter().all(|rounds| rounds.can_end()))
    }

    /// Adds what `earlier` becomes by going that `way` to the leaf `to`. Gives the steps taken.
    pub(super) fn add_after(
        &mut self,
        earlier: &Counts,
        model: &Model,
        way: Way,
        to: NodeId,
    ) -> u64 {
        let (Way::Forward(pivot) | Way::Repeat(pivot)) = way else {
            return self.add(Self::entering(model, &[], None, to));
        };
        let node = &model.nodes[pivot];
        let mut steps = 0;
        for tally in &earlier.0 {
            let (kept, left) = tally.split_at(node.counted_above + usize::from(node.is_counted()));
            if !left.iter().all(|rounds| rounds.can_end()) {
                continue;
            }
            let mut next = Self::entering(model, kept, Some(pivot), to);
            if matches!(way, Way::Repeat(_)) && node.is_counted() {
                let Some(rounds) = next[node.counted_above].next() else { continue };
                next[node.counted_above] = rounds;
            }
            steps += self.add(next);
        }
        steps + earlier.0.len() as u64
    }

    /// `kept`, and a first round for each counted node below `pivot` on the way to `to`.
    fn entering(model: &Model, kept: &[Rounds], pivot: Option<NodeId>, to: NodeId) -> Tally {
        let entered =
            model.upwards(to).take_while(|&id| Some(id) != pivot).map(|id| &model.nodes[id]);
        let mut tally = Tally::from_slice(kept);
        tally.extend(entered.filter(|node| node.is_counted()).map(|node| Rounds::new(node, 1, 1)));
        tally[kept.len()..].reverse();
        tally
    }

    fn add(&mut self, mut new: Tally) -> u64 {
        let steps = (self.0.len() * new.len()) as u64;
        let covers = |one: &Tally, other: &Tally| {
            one.iter().zip(other).all(|(one, &other)| one.covers(other))
        };
        if self.0.iter().any(|old| covers(old, &new)) {
            return steps;
        }
        self.0.retain(|old| {
            let mut differing = (0..new.len()).filter(|&index| old[index] != new[index]);
            if let (Some(index), None) = (differing.next(), differing.next())
                && let Some(joined) = new[index].joined(old[index])
            {
                new[index] = joined;
            }
            !covers(&new, old)
        });
        self.0.push(new);
        steps
    }
}
