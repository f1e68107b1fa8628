//! What validating one document may cost.

use quick_datatypes::checking::Work;
use quick_sax::error::Limit;
use quick_sax::{Error, Limits};

/// The steps that each element brings with it.
const STEPS_PER_ELEMENT: u64 = 100;
/// Comparing two ids, as of names, is so much quicker than a step.
const COMPARISONS_PER_STEP: usize = 8;
/// What a hash table and the allocator take for an entry, with room for the table to double.
const BYTES_PER_ENTRY: u64 = 128;

#[derive(Default)]
pub(super) struct Meter {
    limits: Limits,
    steps: u64,
    free_steps: u64,
    key_bytes: u64,
    errors: u64,
}

impl Meter {
    pub(super) fn new(limits: Limits) -> Self {
        Meter { limits, ..Meter::default() }
    }

    pub(super) fn count_element(&mut self) {
        self.free_steps += STEPS_PER_ELEMENT;
    }

    pub(super) fn add_steps(&mut self, steps: u64) {
        self.steps = self.steps.saturating_add(steps);
    }

    /// Counts a search through a list of ids.
    pub(super) fn add_comparisons(&mut self, count: usize) {
        self.add_steps((count / COMPARISONS_PER_STEP) as u64);
    }

    /// Counts one step for each of so many searches, and their comparisons.
    pub(super) fn add_searches(&mut self, searches: usize, list_len: usize) {
        self.add_steps((searches * (1 + list_len / COMPARISONS_PER_STEP)) as u64);
    }

    /// What one value may take.
    pub(super) fn work_on(&self, value: &str) -> Work {
        Work::under(&self.limits, value.len())
    }

    /// Counts a default that is passed on. The input has its text only once, if at all.
    pub(super) fn count_default(&mut self, bytes: usize) {
        /// Real defaults are shorter, and so cost nothing.
        const FREE_BYTES: usize = 128;
        /// The handler behind may escape and write each byte.
        const BYTES_PER_STEP: u64 = 8;
        self.add_steps(bytes.saturating_sub(FREE_BYTES) as u64 / BYTES_PER_STEP);
    }

    /// Runs work that counts its own steps, and adds those.
    #[inline]
    pub(super) fn counting<T>(&mut self, work: impl FnOnce(&mut u64) -> T) -> T {
        let mut steps = 0;
        let outcome = work(&mut steps);
        self.add_steps(steps);
        outcome
    }

    /// Counts an entry with this many bytes of text, and gives its whole cost.
    pub(super) fn hold(&mut self, text_bytes: usize) -> u64 {
        self.key_bytes += text_bytes as u64 + BYTES_PER_ENTRY;
        text_bytes as u64 + BYTES_PER_ENTRY
    }

    pub(super) fn release(&mut self, cost: u64) {
        // Checks have left things out since the limit was passed, so it has to stay passed.
        if !self.is_spent() {
            self.key_bytes -= cost;
        }
    }

    /// Counts an error that is to be kept.
    pub(super) fn keep_error(&mut self) -> Result<(), Error> {
        self.errors += 1;
        self.check_one(self.errors > self.limits.max_errors, Limit::Errors, "the document")
    }

    /// A value is checked whole, so it has to be held.
    pub(super) fn check_value_size(&self, bytes: usize) -> Result<(), Error> {
        self.check_one(
            bytes > self.limits.max_token_bytes,
            Limit::TokenBytes,
            "the value of this element",
        )
    }

    pub(super) fn is_spent(&self) -> bool {
        self.key_bytes > self.limits.max_key_bytes || self.is_out_of_steps()
    }

    fn is_out_of_steps(&self) -> bool {
        self.steps.saturating_sub(self.free_steps) > self.limits.max_validation_steps
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        self.check_one(self.is_out_of_steps(), Limit::ValidationSteps, "validation")?;
        self.check_one(self.is_spent(), Limit::KeyBytes, "the memory for keys and IDs")
    }

    fn check_one(&self, is_passed: bool, limit: Limit, what: &str) -> Result<(), Error> {
        if is_passed { Err(self.limits.error(limit, what)) } else { Ok(()) }
    }
}
