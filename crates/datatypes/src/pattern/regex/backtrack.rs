//! Runs a program on a text.

use smallvec::{SmallVec, smallvec};

use super::Span;
use super::program::{Instruction, Program};
use super::tries::{MOST_IN_ONE_PIECE, Tries};

/// Most searches end before they have taken so many steps for each byte, and so remember nothing.
const PATIENCE: u64 = 32;

/// A search has taken all the steps that it was given, or has kept more choices open than it may.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exhausted {
    /// The steps are spent.
    Steps,
    /// The choices take more than the memory that [`Search::max_bytes`] has given.
    Memory,
}

/// What to do when the way that is being tried fails.
#[derive(Clone, Copy, Debug)]
enum Choice {
    Resume {
        address: usize,
        at: usize,
    },
    /// Goes on at `address` with one character fewer than up to `at`, but not before `least`.
    Shorten {
        address: usize,
        at: usize,
        least: usize,
    },
    Restore {
        register: usize,
        old: Option<usize>,
    },
}

/// The matches of a [`Regex`](super::Regex) in one text, from left to right.
#[derive(Debug)]
pub struct Search<'s> {
    program: &'s Program,
    text: &'s str,
    /// Where the next match may begin. It is `None` at the end.
    next: Option<usize>,
    registers: SmallVec<[Option<usize>; 8]>,
    choices: SmallVec<[Choice; 8]>,
    most_bytes: usize,
    /// A bit for each position and address that has been tried. It is `None` while that is not worth it.
    tried: Option<Tries>,
    steps: u64,
    /// At so many steps the search fails, or begins to remember.
    next_check: u64,
    most_steps: u64,
}

impl<'s> Search<'s> {
    pub(super) fn new(program: &'s Program, text: &'s str) -> Self {
        Search {
            program,
            text,
            next: Some(0),
            registers: smallvec![None; program.registers],
            choices: SmallVec::new(),
            most_bytes: usize::MAX,
            tried: None,
            steps: 0,
            next_check: 0,
            most_steps: 0,
        }
    }

    /// Bounds the memory for the choices that are open, and for those that have failed. By default only the steps do.
    #[must_use]
    pub fn max_bytes(self, bytes: usize) -> Self {
        Search { most_bytes: bytes, ..self }
    }

    /// Where a group of the latest match lies, if it has taken part. The whole match is 0.
    pub fn group(&self, number: usize) -> Option<Span> {
        let start = (*self.registers.get(2 * number)?)?;
        let end = (*self.registers.get(2 * number + 1)?)?;
        (start <= end).then_some(start..end)
    }

    /// Finds the next match, and takes what that has cost off `steps_left`.
    pub fn next_match(&mut self, steps_left: &mut u64) -> Result<Option<Span>, Exhausted> {
        let before = self.steps;
        self.most_steps = before.saturating_add(*steps_left);
        self.steps += self.registers.len() as u64;
        let found = self.check().and_then(|()| self.scan());
        *steps_left = steps_left.saturating_sub(self.steps - before);
        found
    }

    fn scan(&mut self) -> Result<Option<Span>, Exhausted> {
        let first_class = self.program.first_class();
        self.registers.fill(None);
        self.choices.clear();
        while let Some(start) = self.next {
            let character = self.text[start..].chars().next();
            self.next = character.map(|character| start + character.len_utf8());
            if first_class.is_some_and(|class| class.take(self.text, start).is_none()) {
                self.steps += 1;
                continue;
            }
            if let Some(end) = self.match_at(start)? {
                self.registers[..2].copy_from_slice(&[Some(start), Some(end)]);
                if end > start {
                    self.next = Some(end);
                }
                self.forget_tries_at(end);
                return Ok(Some(start..end));
            }
            if self.program.is_anchored() {
                self.next = None;
            }
        }
        Ok(None)
    }

    /// Gives the end of the match that begins at `at`.
    fn match_at(&mut self, mut at: usize) -> Result<Option<usize>, Exhausted> {
        let mut address = 0;
        loop {
            self.steps += 1;
            if self.steps >= self.next_check {
                self.check()?;
            }
            let mut next = address + 1;
            let reached = match self.program.instructions[address] {
                Instruction::Match => return Ok(Some(at)),
                Instruction::Exactly { class, count } => self.exactly(class, count, at),
                Instruction::Greedy { class, most } => self.greedy(address, class, most, at),
                Instruction::Either(first, second) => self.is_first_try(address, at).then(|| {
                    self.choices.push(Choice::Resume { address: second, at });
                    next = first;
                    at
                }),
                Instruction::Jump(to) => {
                    next = to;
                    Some(at)
                }
                Instruction::Save(register) => {
                    let old = self.registers[register].replace(at);
                    self.choices.push(Choice::Restore { register, old });
                    Some(at)
                }
                Instruction::LeaveIfEmpty { register, to } => {
                    if self.registers[register] == Some(at) {
                        next = to;
                    }
                    Some(at)
                }
                Instruction::Start => self.is_at_start(at).then_some(at),
                Instruction::End => self.is_at_end(at).then_some(at),
                Instruction::BackReference(group) => self.back_reference(group, at),
            };
            match reached.map(|reached| (next, reached)).or_else(|| self.go_back()) {
                Some(state) => (address, at) = state,
                None => return Ok(None),
            }
        }
    }

    /// The address and the position of the latest choice that is left.
    fn go_back(&mut self) -> Option<(usize, usize)> {
        loop {
            match self.choices.pop()? {
                Choice::Resume { address, at } => return Some((address, at)),
                Choice::Restore { register, old } => self.registers[register] = old,
                Choice::Shorten { address, at, least } => {
                    let (at, _) = self.text[..at].char_indices().next_back()?;
                    if at > least {
                        self.choices.push(Choice::Shorten { address, at, least });
                    }
                    return Some((address, at));
                }
            }
        }
    }

    #[inline]
    fn exactly(&mut self, class: usize, count: u32, mut at: usize) -> Option<usize> {
        let class = &self.program.classes[class];
        for _ in 0..count {
            at = class.take(self.text, at)?;
            self.steps += 1;
        }
        Some(at)
    }

    fn greedy(
        &mut self,
        address: usize,
        class: usize,
        most: Option<u32>,
        least: usize,
    ) -> Option<usize> {
        if !self.is_first_try(address, least) {
            return None;
        }
        let class = &self.program.classes[class];
        let mut at = least;
        let mut count = 0;
        while most != Some(count)
            && let Some(after) = class.take(self.text, at)
            // With no bound, going on from a position is the same as beginning there.
            && (most.is_some() || self.is_first_try(address, after))
        {
            at = after;
            count = count.saturating_add(1);
        }
        self.steps += u64::from(count);
        if at > least {
            self.choices.push(Choice::Shorten { address: address + 1, at, least });
        }
        Some(at)
    }

    /// A line end that is the last character begins no further line.
    fn is_at_start(&self, at: usize) -> bool {
        let begins_line = || self.text[..at].ends_with('\n') && at < self.text.len();
        at == 0 || self.program.flags.is_multiline && begins_line()
    }

    fn is_at_end(&self, at: usize) -> bool {
        if !self.program.flags.is_multiline {
            return at == self.text.len();
        }
        self.text[at..].starts_with('\n') || at == self.text.len() && !self.text.ends_with('\n')
    }

    /// A group that has taken no part stands for the empty string.
    fn back_reference(&mut self, group: usize, at: usize) -> Option<usize> {
        let wanted = &self.text[self.group(group).unwrap_or_default()];
        self.steps += wanted.len() as u64;
        let mut rest = self.text[at..].chars();
        for expected in wanted.chars() {
            let found = rest.next()?;
            let is_other_case = || {
                found.to_lowercase().eq(expected.to_lowercase())
                    || found.to_uppercase().eq(expected.to_uppercase())
            };
            if found != expected && !(self.program.flags.ignores_case && is_other_case()) {
                return None;
            }
        }
        Some(self.text.len() - rest.as_str().len())
    }

    /// What has been tried has failed, or is still being tried. Either way a second try is of no use.
    #[inline]
    fn is_first_try(&mut self, address: usize, at: usize) -> bool {
        let len = self.program.instructions.len() as u64;
        self.tried.as_mut().is_none_or(|tried| tried.insert(at as u64 * len + address as u64))
    }

    /// The tries that have led to a match did not fail. The next search can meet only those at its end.
    fn forget_tries_at(&mut self, at: usize) {
        if let Some(tried) = &mut self.tried {
            let len = self.program.instructions.len() as u64;
            self.steps += len;
            (at as u64 * len..(at as u64 + 1) * len).for_each(|bit| tried.remove(bit));
        }
    }

    fn check(&mut self) -> Result<(), Exhausted> {
        const STEPS_BETWEEN_CHECKS: u64 = 4096;
        if self.steps > self.most_steps {
            return Err(Exhausted::Steps);
        }
        // The list may have twice the room that it needs.
        let bytes = 2 * size_of_val(&self.choices[..])
            + self.tried.as_ref().map_or(0, Tries::growing_bytes);
        if bytes > self.most_bytes {
            return Err(Exhausted::Memory);
        }
        let bits = (self.text.len() + 1).saturating_mul(self.program.instructions.len());
        let is_worth_it = self.steps
            > PATIENCE * (self.text.len() as u64 + 1) + bits.min(MOST_IN_ONE_PIECE) as u64 / 512;
        // What a back-reference matches depends on the way that has led to it.
        if is_worth_it && !self.program.has_back_references && self.tried.is_none() {
            self.tried = Some(Tries::new(bits));
        }
        self.next_check =
            (self.steps + STEPS_BETWEEN_CHECKS).min(self.most_steps.saturating_add(1));
        Ok(())
    }
}
