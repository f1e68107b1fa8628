//! Matches by following all the states of an automaton at once, and counts them as it goes.
//!
//! Whether `\s*.{1,2000}` is slow depends on the text: each leading space keeps one more state alive.
//! So only the work that is really done can be charged, and the fast engines do not tell theirs.

use foldhash::HashSet;
use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::primitives::StateID;

use crate::work::Work;

/// Whether the automaton takes the whole text. It is `None` once that is too much work.
pub(super) fn matches(automaton: &NFA, text: &str, work: &mut Work) -> Option<bool> {
    let mut reached = HashSet::default();
    let mut pending = vec![automaton.start_anchored()];
    let mut alive = Vec::new();
    for byte in text.bytes() {
        follow_empty_moves(automaton, &mut pending, &mut reached, &mut alive);
        if !work.charge_states(reached.len()) {
            return None;
        }
        pending.extend(alive.iter().filter_map(|&state| next_state(automaton.state(state), byte)));
        if pending.is_empty() {
            return Some(false);
        }
    }
    follow_empty_moves(automaton, &mut pending, &mut reached, &mut alive);
    let is_match = alive.iter().any(|&state| matches!(automaton.state(state), State::Match { .. }));
    work.charge_states(reached.len()).then_some(is_match)
}

/// Fills `alive` with the states that those in `pending` lead to without reading a byte.
fn follow_empty_moves(
    automaton: &NFA,
    pending: &mut Vec<StateID>,
    reached: &mut HashSet<StateID>,
    alive: &mut Vec<StateID>,
) {
    // Clearing a table takes the time of its capacity, which one crowded byte may have made large.
    let was_needed = reached.len();
    reached.clear();
    reached.shrink_to(4 * was_needed);
    alive.clear();
    while let Some(state) = pending.pop() {
        if !reached.insert(state) {
            continue;
        }
        match automaton.state(state) {
            State::Union { alternates } => pending.extend(alternates),
            State::BinaryUnion { alt1, alt2 } => pending.extend([alt1, alt2]),
            State::Capture { next, .. } => pending.push(*next),
            _ => alive.push(state),
        }
    }
}

fn next_state(state: &State, byte: u8) -> Option<StateID> {
    match state {
        State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
        State::Sparse(transitions) => transitions.matches_byte(byte),
        State::Dense(transitions) => transitions.matches_byte(byte),
        _ => None,
    }
}
