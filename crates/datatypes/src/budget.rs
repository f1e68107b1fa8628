//! What compiling a schema may cost.

use quick_sax::error::Limit;
use quick_sax::{Error, ErrorKind, Limits, Location};

/// How deep anything in a schema may nest. It is fixed, since the compiler recurses on it.
const MAX_NESTING: usize = 128;

/// A step of a check takes no memory, so this many count as one part.
const STEPS_PER_PART: u64 = 50;

/// Counts against [`Limits::max_schema_size`].
#[derive(Debug)]
pub struct Budget {
    limits: Limits,
    steps: u64,
}

impl Budget {
    /// A budget of which nothing has been spent.
    pub fn new(limits: Limits) -> Self {
        Budget { limits, steps: 0 }
    }

    /// Changes the limits. What has been spent stays so.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// Pays for things that are kept: tags, particles, attribute uses, the atoms of a pattern.
    pub fn add_parts(&mut self, parts: u64, at: &Location) -> Result<(), Error> {
        self.add_steps(parts.saturating_mul(STEPS_PER_PART), at)
    }

    /// Pays for work that keeps nothing. The error is for a budget that is spent, at this place.
    pub fn add_steps(&mut self, steps: u64, at: &Location) -> Result<(), Error> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps / STEPS_PER_PART > self.limits.max_schema_size {
            let error = self.limits.error(Limit::SchemaSize, "the schema");
            return Err(error.with_location(at.clone()));
        }
        Ok(())
    }
}

/// Refuses `what` if it nests too deep.
pub fn check_nesting(depth: usize, what: &str, at: &Location) -> Result<(), Error> {
    if depth > MAX_NESTING {
        let message = format!("{what} nest deeper than the fixed limit of {MAX_NESTING}");
        return Err(
            Error::new(ErrorKind::Limit(Limit::Capacity), message).with_location(at.clone())
        );
    }
    Ok(())
}
