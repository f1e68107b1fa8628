//! What an evaluation may spend: steps, memory and stack.

use std::cell::Cell;

use quick_sax::Limits;
use quick_sax::error::Limit;

use crate::fault::{Fault, Outcome};

/// So many bytes of text count as one step.
const BYTES_PER_STEP: usize = 16;

/// Dropping or comparing a nested value recurses, and takes at most so much stack for each level.
const STACK_PER_LEVEL: usize = 2048;

thread_local! {
    /// The bytes of all the values that this thread has made, less those that it has dropped.
    static HELD: Cell<i64> = const { Cell::new(0) };
}

/// The memory of a value. It counts for as long as the value lives, however many share that.
#[derive(Debug, Default)]
pub struct Charge(i64);

impl Charge {
    #[inline]
    pub fn new(bytes: usize) -> Self {
        let mut charge = Charge(0);
        charge.add(bytes);
        charge
    }

    #[inline]
    pub fn add(&mut self, bytes: usize) {
        self.0 += bytes as i64;
        HELD.set(HELD.get() + bytes as i64);
    }

    /// Raises the charge to `bytes`.
    pub fn grow_to(&mut self, bytes: usize) {
        self.add(bytes.saturating_sub(self.0 as usize));
    }
}

impl Clone for Charge {
    fn clone(&self) -> Self {
        Charge::new(self.0 as usize)
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        HELD.set(HELD.get() - self.0);
    }
}

#[derive(Clone)]
pub struct Meter {
    limits: Limits,
    steps_left: u64,
    most_held: i64,
    /// The stack grows downwards on every target that Rust has.
    lowest_address: usize,
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(&marker).addr()
}

impl Meter {
    pub fn new(limits: Limits) -> Self {
        Meter {
            limits,
            steps_left: limits.max_evaluation_steps,
            most_held: HELD.get().saturating_add_unsigned(limits.max_value_bytes),
            lowest_address: stack_address().saturating_sub(limits.max_stack_bytes),
        }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn steps_left(&self) -> u64 {
        self.steps_left
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Outcome<()> {
        match self.steps_left.checked_sub(steps) {
            Some(left) => {
                self.steps_left = left;
                Ok(())
            }
            None => Err(Self::out_of_steps()),
        }
    }

    pub(crate) fn out_of_steps() -> Fault {
        Fault::limit(Limit::EvaluationSteps, "the evaluation")
    }

    /// Pays for reading or making a text of this length.
    #[inline]
    pub fn spend_on_text(&mut self, len: usize) -> Outcome<()> {
        self.spend(1 + (len / BYTES_PER_STEP) as u64)
    }

    /// Pays for arithmetic on numbers of so many digits, or for printing one.
    #[inline]
    pub fn spend_on_digits(&mut self, digits: u64) -> Outcome<()> {
        if digits == 0 {
            return Ok(());
        }
        let words = digits / 16;
        self.spend(16 + digits / 2 + words.saturating_mul(words) / 16)?;
        self.make_room(usize::try_from(digits).unwrap_or(usize::MAX))
    }

    /// One step, by a function that may recurse.
    #[inline(always)]
    pub fn descend(&mut self) -> Outcome<()> {
        if stack_address() < self.lowest_address {
            return Err(Fault::limit(Limit::StackBytes, "the expression"));
        }
        self.spend(1)
    }

    /// As [`Self::descend`], with other words for what nests too deep.
    #[inline(always)]
    pub fn descend_in(&mut self, what: &'static str) -> Outcome<()> {
        // A host's own step must fail first, and not the expression that happens to be in it.
        if stack_address() < self.lowest_address.saturating_add(self.limits.max_stack_bytes / 32) {
            return Err(Fault::limit(Limit::StackBytes, what));
        }
        self.spend(1)
    }

    /// The memory that values may still take.
    #[inline]
    pub fn room(&self) -> usize {
        usize::try_from(self.most_held.saturating_sub(HELD.get()).max(0)).unwrap_or(usize::MAX)
    }

    /// Fails unless the values that are held leave room for so many more bytes.
    #[inline]
    pub fn make_room(&self, bytes: usize) -> Outcome<()> {
        if bytes < self.room() { Ok(()) } else { Err(Self::out_of_memory()) }
    }

    pub(crate) fn out_of_memory() -> Fault {
        Fault::limit(Limit::ValueBytes, "the memory of the values")
    }

    /// Refuses maps, arrays and functions that lie so deep in each other.
    #[inline]
    pub fn check_nesting(&self, levels: u32) -> Outcome<()> {
        if levels as usize > self.limits.max_stack_bytes / STACK_PER_LEVEL {
            return Err(Fault::limit(Limit::StackBytes, "the value"));
        }
        Ok(())
    }
}
