//! The work on one value that does not follow from its length, and so has to be counted.

use quick_sax::Limits;

/// Moving so many states of a pattern on by one byte takes as long as a step of validation.
const STATES_PER_STEP: u64 = 2;

/// Each byte of a value may keep one state alive for nothing, for each so many steps of the limit. That
/// is 1,000 by default and 100 for input that is not trusted. So the free work is linear in the input.
const STEPS_PER_FREE_STATE: u64 = 20_000;
const FEWEST_FREE_STATES: u64 = 100;

/// No real namespace name is longer than this.
const FREE_NAMESPACE_BYTES: usize = 128;
const NAMESPACE_BYTES_PER_STEP: u64 = 2;

/// The steps that one value has taken, and may take.
#[derive(Clone, Copy, Debug)]
pub struct Work {
    /// All the patterns of the value share these, also those of a union's members.
    free_states: u64,
    most_steps: u64,
    steps: u64,
}

/// For a value in the schema itself.
impl Default for Work {
    fn default() -> Self {
        const USUAL_BYTES: usize = 100;
        Work::under(&Limits::untrusted(), USUAL_BYTES)
    }
}

impl Work {
    /// What a value of this length may take.
    #[inline]
    pub fn under(limits: &Limits, value_bytes: usize) -> Self {
        let most_steps = limits.max_validation_steps;
        let per_byte = (most_steps / STEPS_PER_FREE_STATE).max(FEWEST_FREE_STATES);
        Work {
            free_states: per_byte.saturating_mul((value_bytes as u64).saturating_add(1)),
            most_steps,
            steps: 0,
        }
    }

    /// The steps to pay. Work that was given up costs more than any limit allows, so that nobody takes
    /// its outcome for a verdict.
    #[inline]
    pub(crate) fn steps(&self) -> u64 {
        if self.steps > self.most_steps { u64::MAX } else { self.steps }
    }

    /// Gives whether the work may go on.
    pub(crate) fn charge_states(&mut self, states: usize) -> bool {
        let free = self.free_states.min(states as u64);
        self.free_states -= free;
        self.charge((states as u64 - free).div_ceil(STATES_PER_STEP))
    }

    /// The key of `p:a` has a copy of the namespace name, which the input has only once.
    pub(crate) fn charge_namespace(&mut self, namespace: &str) -> bool {
        let bytes = namespace.len().saturating_sub(FREE_NAMESPACE_BYTES) as u64;
        self.charge(bytes / NAMESPACE_BYTES_PER_STEP)
    }

    fn charge(&mut self, steps: u64) -> bool {
        self.steps = self.steps.saturating_add(steps);
        self.steps <= self.most_steps
    }
}
