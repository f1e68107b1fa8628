//! Content models as automata.
//!
//! Each model becomes an NFA of its own size. The DFA is built from it only where the document
//! goes, and is thrown away when it grows large, so that no model costs exponential time or memory,
//! whether it is deterministic or not.

use std::collections::HashMap;
use std::sync::Arc;

use foldhash::fast::RandomState;

use crate::dtd::{OrderedMap, Term};
use crate::report::Assured;

/// How many entries the DFA may hold beyond what the models and the open elements need.
const CACHE_BUDGET: usize = 1 << 20;

type NodeId = usize;
pub(super) type StateId = usize;

#[derive(Clone, Copy)]
enum Node {
    Element(usize, NodeId),
    Split(NodeId, NodeId),
    Pass(NodeId),
    Accept,
}

/// A part of an NFA under construction. Its exit is a node that is still to be filled in.
#[derive(Clone, Copy)]
struct NfaFragment {
    entry: NodeId,
    exit: NodeId,
}

struct Edge {
    element: usize,
    node: NodeId,
    /// The state after this element, once some child has needed it.
    state: Option<StateId>,
}

struct Expanded {
    /// Sorted by element.
    edges: Vec<Edge>,
    accepts: bool,
}

#[derive(Default)]
pub(super) struct Automata {
    nodes: Vec<Node>,
    /// For each element type whose model has been compiled, its first node.
    entries: HashMap<usize, NodeId, RandomState>,
    /// Each state is a set of nodes, with its edges once they are needed.
    states: OrderedMap<Arc<[NodeId]>, Option<Expanded>>,
    cached: usize,
    kept: usize,
    /// The nodes that the expansion numbered `visit` has reached.
    visited: Vec<u64>,
    visit: u64,
    /// How many nodes all expansions and steps have looked at.
    steps: u64,
}

impl Automata {
    pub(super) fn start(&mut self, element: usize, model: &[Term]) -> StateId {
        let entry = self.entries.get(&element).copied().unwrap_or_else(|| {
            let entry = self.compile(model);
            self.entries.insert(element, entry);
            entry
        });
        self.intern(&[entry])
    }

    /// The state after a child, or `None` if the model does not allow it here.
    pub(super) fn step(&mut self, state: StateId, child: usize) -> Option<StateId> {
        let edges = &self.expanded(state).edges;
        let first = edges.partition_point(|edge| edge.element < child);
        if let Some(known) = edges.get(first).filter(|edge| edge.element == child)?.state {
            return Some(known);
        }
        let own = edges[first..].iter().take_while(|edge| edge.element == child);
        let nodes: Vec<NodeId> = own.map(|edge| edge.node).collect();
        self.steps += nodes.len() as u64;
        let next = self.intern(&nodes);
        self.expanded(state).edges[first].state = Some(next);
        Some(next)
    }

    pub(super) fn steps(&self) -> u64 {
        self.steps
    }

    pub(super) fn accepts(&mut self, state: StateId) -> bool {
        self.expanded(state).accepts
    }

    /// The element types that may come next, each once.
    pub(super) fn allowed(&mut self, state: StateId) -> impl Iterator<Item = usize> {
        let runs = self.expanded(state).edges.chunk_by(|one, other| one.element == other.element);
        runs.map(|run| run[0].element)
    }

    /// Drops the DFA if it has grown too large, and renumbers the states that are in use.
    pub(super) fn trim<'a>(&mut self, in_use: impl Iterator<Item = &'a mut StateId>) {
        if self.cached <= CACHE_BUDGET + 4 * self.nodes.len() + 2 * self.kept {
            return;
        }
        let old = std::mem::take(&mut self.states);
        self.cached = 0;
        for state in in_use {
            *state = old
                .get_index(*state)
                .map(|(nodes, _)| self.intern(nodes))
                .assured("a state in use is known");
        }
        self.kept = self.cached;
    }

    fn intern(&mut self, nodes: &[NodeId]) -> StateId {
        self.states.get_index_of(nodes).unwrap_or_else(|| {
            self.cached += nodes.len() + 4;
            self.states.insert_full(nodes.into(), None).0
        })
    }

    fn expanded(&mut self, state: StateId) -> &mut Expanded {
        let Automata { nodes, states, cached, visited, visit, steps, .. } = self;
        let start = states[state].is_none().then(|| states.keys()[state].to_vec());
        states[state].get_or_insert_with(|| {
            *visit += 1;
            visited.resize(nodes.len(), 0);
            let mut pending = start.unwrap_or_default();
            let mut edges = Vec::new();
            let mut accepts = false;
            while let Some(id) = pending.pop() {
                *steps += 1;
                match nodes[id] {
                    _ if std::mem::replace(&mut visited[id], *visit) == *visit => {}
                    Node::Element(element, node) => edges.push(Edge { element, node, state: None }),
                    Node::Split(a, b) => pending.extend([b, a]),
                    Node::Pass(next) => pending.push(next),
                    Node::Accept => accepts = true,
                }
            }
            edges.sort_unstable_by_key(|edge| (edge.element, edge.node));
            edges.dedup_by_key(|edge| (edge.element, edge.node));
            *cached += edges.len();
            Expanded { edges, accepts }
        })
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Thompson's construction.
    fn compile(&mut self, model: &[Term]) -> NodeId {
        let first = self.nodes.len();
        let mut parts = Vec::<NfaFragment>::new();
        for term in without_inner_repeats(model) {
            let operands = operands(term);
            let exit = self.add(Node::Accept);
            let mut entry = exit;
            for part in parts.split_off(parts.len().saturating_sub(operands)).into_iter().rev() {
                (self.nodes[part.exit], entry) = match term {
                    Term::Choice(_) if entry == exit => (Node::Pass(exit), part.entry),
                    Term::Choice(_) | Term::Optional => {
                        (Node::Pass(exit), self.add(Node::Split(part.entry, entry)))
                    }
                    Term::ZeroOrMore => (Node::Split(part.entry, exit), part.exit),
                    Term::OneOrMore => (Node::Split(part.entry, exit), part.entry),
                    Term::Sequence(_) | Term::Element(_) => (Node::Pass(entry), part.entry),
                };
            }
            if let Term::Element(element) = term {
                entry = self.add(Node::Element(element, exit));
            }
            parts.push(NfaFragment { entry, exit });
        }
        // With the passes skipped, all the branches of `(a|b|c)*` lead to one state.
        for id in first..self.nodes.len() {
            if let Node::Element(element, mut next) = self.nodes[id] {
                while let Node::Pass(further) = self.nodes[next] {
                    next = further;
                }
                self.nodes[id] = Node::Element(element, next);
            }
        }
        parts.pop().map(|whole| whole.entry).assured("a model has at least one term")
    }
}

fn operands(term: Term) -> usize {
    match term {
        Term::Element(_) => 0,
        Term::Sequence(len) | Term::Choice(len) => len,
        Term::Optional | Term::ZeroOrMore | Term::OneOrMore => 1,
    }
}

/// `(a+|b*|c)*` allows what `(a|b?|c)*` does. Only in the latter does every child lead to the same
/// state, so that the model's size is paid once and not for each of its names.
fn without_inner_repeats(model: &[Term]) -> impl Iterator<Item = Term> {
    // Read backwards, a term comes before its operands. For each operand that is still to come:
    // whether a repeat around it already lets it follow itself.
    let mut is_repeated = vec![false];
    let mut terms = Vec::with_capacity(model.len());
    for &term in model.iter().rev() {
        let repeated = is_repeated.pop().assured("each term is the whole or an operand");
        let (simpler, operands_repeat) = match term {
            Term::OneOrMore if repeated => (Term::Sequence(1), true),
            Term::ZeroOrMore if repeated => (Term::Optional, true),
            Term::OneOrMore | Term::ZeroOrMore => (term, true),
            Term::Choice(_) | Term::Optional | Term::Sequence(1) => (term, repeated),
            Term::Sequence(_) | Term::Element(_) => (term, false),
        };
        is_repeated.extend(std::iter::repeat_n(operands_repeat, operands(term)));
        terms.push(simpler);
    }
    terms.into_iter().rev()
}
