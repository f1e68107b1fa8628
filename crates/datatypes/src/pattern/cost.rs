//! What a pattern's automaton takes: memory to build, and whether matching can be slow.

use regex_syntax::hir::ClassUnicode;

use super::alphabet::Alphabet;
use super::syntax::Expression;

/// The fast engine keeps a cache of each set of living states that it meets. With no more alive than
/// this, there are few such sets.
const FEW_STATES: u64 = 8;
/// Repeated groups are common and hard to judge, so they count as crowded only from this size on.
const FEW_STATES_IN_GROUPS: u64 = 500;
/// The parts that one repetition takes, besides what it repeats.
const PARTS_PER_REPETITION: u64 = 3;
/// So many ranges of a class take the memory of one part. Beyond ASCII, a range needs several states.
const ASCII_RANGES_PER_PART: u64 = 8;
const WIDE_RANGES_PER_PART: u64 = 2;
/// So many classes divide the characters beyond ASCII into at most eight kinds.
const FEW_WIDE_CLASSES: usize = 3;

/// Whether some text may keep many states alive at once, so that matching has to be counted.
pub(super) fn may_be_crowded(expression: &Expression, classes: &[ClassUnicode]) -> bool {
    let states = size(expression, &|_| 1) / (PARTS_PER_REPETITION + 1);
    if counts_a_group(expression) && states > FEW_STATES_IN_GROUPS {
        return true;
    }
    let letters: Vec<_> = classes.iter().map(Letters::of).collect();
    states_alive(expression, &letters, &mut Lag::default()) > FEW_STATES
}

/// The parts of the automaton, which copies all the ranges of a class for each repetition.
pub(super) fn parts(expression: &Expression, classes: &[ClassUnicode]) -> u64 {
    let is_wide = |class: &&ClassUnicode| !class.is_ascii();
    let alphabet =
        (classes.iter().filter(is_wide).count() > FEW_WIDE_CLASSES).then(|| Alphabet::of(classes));
    let weight_of = |class: &ClassUnicode| {
        let ascii = class.iter().take_while(|range| range.start().is_ascii()).count();
        let all = alphabet.as_ref().map_or(ascii, |alphabet| alphabet.narrow(class).ranges().len());
        let wide = all.saturating_sub(ascii);
        1 + ascii as u64 / ASCII_RANGES_PER_PART + wide as u64 / WIDE_RANGES_PER_PART
    };
    let weights: Vec<u64> = classes.iter().map(weight_of).collect();
    size(expression, &|class| weights[class])
}

/// The sum of the weights, once the repetitions are written out.
fn size(expression: &Expression, weight_of: &dyn Fn(usize) -> u64) -> u64 {
    match expression {
        Expression::Class(class) => weight_of(*class),
        Expression::Sequence(parts) | Expression::Choice(parts) => {
            parts.iter().map(|part| size(part, weight_of)).fold(1, u64::saturating_add)
        }
        Expression::Repeat { min, max, part } => {
            let each = size(part, weight_of).saturating_add(PARTS_PER_REPETITION);
            each.saturating_mul(copies(*min, *max))
        }
    }
}

fn copies(min: u32, max: Option<u32>) -> u64 {
    max.unwrap_or(min).max(1).into()
}

fn counts_a_group(expression: &Expression) -> bool {
    match expression {
        Expression::Class(_) => false,
        Expression::Sequence(parts) | Expression::Choice(parts) => parts.iter().any(counts_a_group),
        Expression::Repeat { min, max, part } => {
            let is_group = !matches!(**part, Expression::Class(_));
            is_group && copies(*min, *max) > 1 || counts_a_group(part)
        }
    }
}

/// A set of characters, with a bit for each of ASCII. The bit of NUL stands for all the others.
#[derive(Clone, Copy, Default)]
struct Letters(u128);

impl Letters {
    fn of(class: &ClassUnicode) -> Self {
        let ascii = class.iter().flat_map(|range| range.start()..=range.end().min('\x7F'));
        let bits = ascii.fold(0, |bits, letter| bits | 1 << u32::from(letter));
        Letters(bits | u128::from(!class.is_ascii()))
    }

    fn within(expression: &Expression, classes: &[Letters]) -> Self {
        match expression {
            Expression::Class(class) => classes[*class],
            Expression::Repeat { part, .. } => Letters::within(part, classes),
            Expression::Sequence(parts) | Expression::Choice(parts) => {
                Letters(parts.iter().fold(0, |bits, part| bits | Letters::within(part, classes).0))
            }
        }
    }
}

/// The attempts at a match that may be behind the one that has got furthest.
///
/// In `[ab]*a[ab]{9}`, each `a` starts one more, so nine states are alive. In `[ab]*c[ab]{9}`, the `c`
/// ends all that were behind, so one is.
#[derive(Clone, Copy, Default)]
struct Lag {
    /// What such an attempt can read without failing.
    letters: Letters,
    /// By how many characters it can be behind.
    distance: u64,
}

impl Lag {
    fn widen(&mut self, letters: Letters, distance: u64) {
        self.letters.0 |= letters.0;
        self.distance = self.distance.saturating_add(distance);
    }
}

/// At most how many states of `expression` are alive at once. It moves `lag` to the expression's end.
fn states_alive(expression: &Expression, classes: &[Letters], lag: &mut Lag) -> u64 {
    match expression {
        Expression::Class(class) => pass_class(classes[*class], 1, lag),
        Expression::Sequence(parts) => {
            parts.iter().map(|part| states_alive(part, classes, lag)).fold(0, u64::saturating_add)
        }
        Expression::Choice(branches) => {
            let before = *lag;
            let mut alive = 0_u64;
            *lag = Lag::default();
            for branch in branches {
                let mut own = before;
                alive = alive.saturating_add(states_alive(branch, classes, &mut own));
                lag.letters.0 |= own.letters.0;
                lag.distance = lag.distance.max(own.distance);
            }
            let (shortest, longest) = lengths(expression);
            if branches.len() > 1 && longest > shortest {
                lag.widen(Letters::within(expression, classes), longest - shortest);
            }
            alive
        }
        Expression::Repeat { min, max, part } => {
            let before = *lag;
            let letters = Letters::within(part, classes);
            let spread = max.map_or(u64::MAX, |max| u64::from(max - min));
            let (alive, spread) = if matches!(**part, Expression::Class(_)) {
                (pass_class(letters, copies(*min, *max), lag), spread)
            } else {
                // A round of a group may begin while an earlier one is still going on.
                if max.is_none() {
                    lag.widen(letters, u64::MAX);
                }
                let overlaps = before.letters.0 & letters.0 != 0;
                let rounds = if overlaps { copies(*min, *max).min(before.distance) } else { 1 };
                let alive = states_alive(part, classes, lag).saturating_mul(rounds);
                (alive, spread.saturating_mul(lengths(part).1))
            };
            if *min == 0 {
                lag.letters.0 |= before.letters.0;
                lag.distance = lag.distance.max(before.distance);
            }
            if spread > 0 {
                lag.widen(letters, spread);
            }
            alive
        }
    }
}

fn pass_class(letters: Letters, copies: u64, lag: &mut Lag) -> u64 {
    if lag.letters.0 & letters.0 == 0 {
        *lag = Lag::default();
    } else {
        lag.widen(letters, 0);
    }
    copies.min(lag.distance)
}

/// The fewest and the most characters that an expression takes.
fn lengths(expression: &Expression) -> (u64, u64) {
    match expression {
        Expression::Class(_) => (1, 1),
        Expression::Sequence(parts) => parts
            .iter()
            .map(lengths)
            .fold((0, 0), |sum, part| (sum.0.saturating_add(part.0), sum.1.saturating_add(part.1))),
        Expression::Choice(parts) => parts
            .iter()
            .map(lengths)
            .fold((u64::MAX, 0), |all, part| (all.0.min(part.0), all.1.max(part.1))),
        Expression::Repeat { min, max, part } => {
            let (shortest, longest) = lengths(part);
            let most_rounds = max.map_or(u64::MAX, u64::from);
            (shortest.saturating_mul((*min).into()), longest.saturating_mul(most_rounds))
        }
    }
}
