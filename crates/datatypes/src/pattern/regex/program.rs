//! A regular expression as a list of instructions.

use quick_sax::{Error, Location};
use regex_syntax::hir::ClassUnicode;

use super::Flags;
use super::syntax::Part;
use crate::budget::Budget;

#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction {
    /// So many characters of a class.
    Exactly {
        class: usize,
        count: u32,
    },
    /// As many characters of a class as there are, and then ever fewer.
    Greedy {
        class: usize,
        most: Option<u32>,
    },
    /// Tries the first address, and if that fails the second.
    Either(usize, usize),
    Jump(usize),
    /// Notes the position in a register.
    Save(usize),
    /// Leaves a loop for the address if its round, which began at the register's position, took nothing.
    LeaveIfEmpty {
        register: usize,
        to: usize,
    },
    Start,
    End,
    BackReference(usize),
    Match,
}

/// A set of characters.
#[derive(Debug)]
pub(super) struct Class {
    ascii: [u64; 2],
    ranges: Vec<(char, char)>,
}

impl Class {
    fn of(class: &ClassUnicode) -> Self {
        let ranges = Vec::from_iter(class.iter().map(|range| (range.start(), range.end())));
        let mut ascii = [0; 2];
        for code in ranges.iter().flat_map(|&(first, last)| first as usize..=127.min(last as usize))
        {
            ascii[code / 64] |= 1 << (code % 64);
        }
        Class { ascii, ranges }
    }

    /// The position after the character at `at`, if there is one and it is in the class.
    #[inline]
    pub(super) fn take(&self, text: &str, at: usize) -> Option<usize> {
        let byte = usize::from(*text.as_bytes().get(at)?);
        if byte < 128 {
            return (self.ascii[byte / 64] >> (byte % 64) & 1 == 1).then_some(at + 1);
        }
        let character = text[at..].chars().next()?;
        let place = self.ranges.partition_point(|&(_, last)| last < character);
        let &(first, _) = self.ranges.get(place)?;
        (first <= character).then_some(at + character.len_utf8())
    }
}

#[derive(Debug)]
pub(super) struct Program {
    pub(super) instructions: Vec<Instruction>,
    pub(super) classes: Vec<Class>,
    /// Two for each group, the whole match included, and then one for each loop.
    pub(super) registers: usize,
    pub(super) has_back_references: bool,
    pub(super) flags: Flags,
}

impl Program {
    pub(super) fn new(
        expression: &Part,
        classes: &[ClassUnicode],
        groups: usize,
        flags: Flags,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let mut program = Program {
            instructions: Vec::new(),
            classes: classes.iter().map(Class::of).collect(),
            registers: 2 * (groups + 1),
            has_back_references: false,
            flags,
        };
        program.add(expression, budget)?;
        program.push(Instruction::Match);
        Ok(program)
    }

    pub(super) fn size(&self) -> usize {
        let classes = self.classes.iter().map(|class| 40 + size_of_val(&class.ranges[..]));
        size_of_val(&self.instructions[..]) + classes.sum::<usize>()
    }

    /// The class that every match begins with, if the program says so at once.
    pub(super) fn first_class(&self) -> Option<&Class> {
        let mut instructions = self.instructions.iter();
        match instructions.find(|instruction| !matches!(instruction, Instruction::Save(_)))? {
            Instruction::Exactly { class, .. } => Some(&self.classes[*class]),
            _ => None,
        }
    }

    /// Whether it can match only at the start of the text.
    pub(super) fn is_anchored(&self) -> bool {
        matches!(self.instructions[0], Instruction::Start) && !self.flags.is_multiline
    }

    /// Gives the instruction's address.
    fn push(&mut self, instruction: Instruction) -> usize {
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    /// Keeps an address for an instruction whose target is not known yet.
    fn reserve(&mut self) -> usize {
        self.push(Instruction::Match)
    }

    fn add(&mut self, expression: &Part, budget: &mut Budget) -> Result<(), Error> {
        budget.add_parts(1, &Location::default())?;
        match expression {
            Part::Class(class) => {
                self.push(Instruction::Exactly { class: *class, count: 1 });
            }
            Part::Sequence(parts) => parts.iter().try_for_each(|part| self.add(part, budget))?,
            Part::Choice(branches) => self.add_choice(branches, budget)?,
            Part::Repeat { min, max, is_greedy, part } => {
                self.add_repeat(part, *min, *max, *is_greedy, budget)?
            }
            Part::Group(number, part) => {
                self.push(Instruction::Save(2 * number));
                self.add(part, budget)?;
                self.push(Instruction::Save(2 * number + 1));
            }
            Part::BackReference(group) => {
                self.has_back_references = true;
                self.push(Instruction::BackReference(*group));
            }
            Part::Start => self.instructions.push(Instruction::Start),
            Part::End => self.instructions.push(Instruction::End),
        }
        Ok(())
    }

    fn add_choice(&mut self, branches: &[Part], budget: &mut Budget) -> Result<(), Error> {
        let Some((last, others)) = branches.split_last() else { return Ok(()) };
        let mut jumps = Vec::new();
        for branch in others {
            let fork = self.reserve();
            self.add(branch, budget)?;
            jumps.push(self.reserve());
            self.instructions[fork] = Instruction::Either(fork + 1, self.instructions.len());
        }
        self.add(last, budget)?;
        for jump in jumps {
            self.instructions[jump] = Instruction::Jump(self.instructions.len());
        }
        Ok(())
    }

    fn add_repeat(
        &mut self,
        part: &Part,
        min: u32,
        max: Option<u32>,
        is_greedy: bool,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let optional = max.map(|max| max - min);
        if let Part::Class(class) = *part {
            if min > 0 {
                self.push(Instruction::Exactly { class, count: min });
            }
            if is_greedy && optional != Some(0) {
                self.push(Instruction::Greedy { class, most: optional });
                return Ok(());
            }
        } else {
            (0..min).try_for_each(|_| self.add(part, budget))?;
        }

        let mut forks = Vec::new();
        if let Some(optional) = optional {
            for _ in 0..optional {
                forks.push(self.reserve());
                self.add(part, budget)?;
            }
        } else {
            // In `(a*)*`, a round that takes nothing could be made for ever.
            let register = self.registers;
            self.registers += 1;
            let fork = self.reserve();
            self.push(Instruction::Save(register));
            self.add(part, budget)?;
            self.push(Instruction::LeaveIfEmpty { register, to: self.instructions.len() + 2 });
            self.push(Instruction::Jump(fork));
            forks.push(fork);
        }
        let end = self.instructions.len();
        for fork in forks {
            self.instructions[fork] = if is_greedy {
                Instruction::Either(fork + 1, end)
            } else {
                Instruction::Either(end, fork + 1)
            };
        }
        Ok(())
    }
}
