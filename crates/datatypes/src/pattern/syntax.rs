//! The grammar of patterns. `^` and `$` are plain characters, and classes can be subtracted.

use foldhash::HashMap;
use quick_sax::{Error, Location};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::classes::{class_of, multi_character, property};
use crate::budget::{Budget, check_nesting};
use crate::refusal::schema_error;
use crate::wording::quoted;

/// A group is so many levels deep in the automaton's compiler, which recurses.
pub(super) const LEVELS_PER_GROUP: usize = 3;

/// Each range of a class such as `\p{L}` is copied, sorted, merged and perhaps negated.
const STEPS_PER_RANGE: u64 = 4;

#[derive(Debug)]
pub(super) enum Expression {
    /// One character of the class that has this index.
    Class(usize),
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Repeat {
        min: u32,
        max: Option<u32>,
        part: Box<Expression>,
    },
}

/// Whose rules hold for characters and classes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Schema,
    /// `\$` is an escape, and as in XML Schema 1.1 a `-` that makes no range stands for itself.
    #[cfg_attr(not(feature = "regex"), allow(dead_code))]
    XPath {
        dot_takes_all: bool,
        ignores_case: bool,
    },
}

enum Member {
    Character(char),
    Class(ClassUnicode),
}

impl Dialect {
    fn property(self, name: &str) -> Option<ClassUnicode> {
        #[cfg(feature = "regex")]
        if self != Dialect::Schema {
            return property(name).or_else(|| super::classes::newer_block(name));
        }
        property(name)
    }

    /// Case is ignored only in characters and ranges, so `\p{Lu}` still asks for a capital.
    fn characters(self, first: char, last: char) -> ClassUnicode {
        #[cfg_attr(not(feature = "regex"), allow(unused_mut))]
        let mut class = class_of(&[(first, last)]);
        #[cfg(feature = "regex")]
        if matches!(self, Dialect::XPath { ignores_case: true, .. }) {
            class.case_fold_simple();
        }
        class
    }
}

pub(super) struct PatternReader<'a> {
    source: &'a str,
    rest: &'a str,
    at: &'a Location,
    classes: &'a mut Vec<ClassUnicode>,
    /// The index of each class by its spelling, so that it is kept once.
    known: HashMap<&'a str, usize>,
    budget: &'a mut Budget,
    dialect: Dialect,
}

impl<'a> PatternReader<'a> {
    pub(super) fn new(
        source: &'a str,
        at: &'a Location,
        classes: &'a mut Vec<ClassUnicode>,
        budget: &'a mut Budget,
    ) -> Self {
        PatternReader {
            source,
            rest: source,
            at,
            classes,
            known: HashMap::default(),
            budget,
            dialect: Dialect::Schema,
        }
    }

    #[cfg(feature = "regex")]
    pub(super) fn in_dialect(self, dialect: Dialect) -> Self {
        PatternReader { dialect, ..self }
    }

    /// What has not been read yet.
    #[cfg(feature = "regex")]
    pub(super) fn rest(&self) -> &'a str {
        self.rest
    }

    /// Pays for one atom.
    pub(super) fn charge_atom(&mut self) -> Result<(), Error> {
        self.budget.add_parts(1, self.at)
    }

    pub(super) fn read(mut self) -> Result<Expression, Error> {
        let expression = self.choice(0)?;
        if self.rest.is_empty() { Ok(expression) } else { Err(self.fault("this ) closes nothing")) }
    }

    /// ```text
    /// regExp ::= branch ( '|' branch )*
    /// branch ::= piece*
    /// ```
    fn choice(&mut self, depth: usize) -> Result<Expression, Error> {
        check_nesting(depth * LEVELS_PER_GROUP, "the parts of a pattern", self.at)?;
        let mut branches = Vec::new();
        loop {
            let mut pieces = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                self.charge_atom()?;
                let atom = self.atom(depth)?;
                pieces.push(match self.quantifier()? {
                    Some((min, max)) => Expression::Repeat { min, max, part: Box::new(atom) },
                    None => atom,
                });
            }
            branches.push(Expression::Sequence(pieces));
            if !self.eat("|") {
                return Ok(Expression::Choice(branches));
            }
        }
    }

    /// `atom ::= Char | charClass | ( '(' regExp ')' )`
    fn atom(&mut self, depth: usize) -> Result<Expression, Error> {
        if !self.eat("(") {
            return self.class(depth).map(Expression::Class);
        }
        let inner = self.choice(depth + 1)?;
        if self.eat(")") { Ok(inner) } else { Err(self.fault("a ) is missing")) }
    }

    /// An atom that stands for one character. It gives the index of its class.
    pub(super) fn class(&mut self, depth: usize) -> Result<usize, Error> {
        let start = self.rest;
        let member = match self.next()? {
            '[' => Member::Class(self.group(depth)?),
            '.' if matches!(self.dialect, Dialect::XPath { dot_takes_all: true, .. }) => {
                Member::Class(negated(class_of(&[])))
            }
            '.' => Member::Class(negated(class_of(&[('\n', '\n'), ('\r', '\r')]))),
            '\\' => self.escape()?,
            '?' | '*' | '+' | '{' => return Err(self.fault("there is nothing to repeat")),
            '}' | ']' => return Err(self.fault("this bracket needs a backslash")),
            c => Member::Character(c),
        };
        let spelling = &start[..start.len() - self.rest.len()];
        Ok(*self.known.entry(spelling).or_insert_with(|| {
            self.classes.push(match member {
                Member::Character(c) => self.dialect.characters(c, c),
                Member::Class(class) => class,
            });
            self.classes.len() - 1
        }))
    }

    /// `quantifier ::= [?*+] | ( '{' QuantExact ( ',' QuantExact? )? '}' )`
    pub(super) fn quantifier(&mut self) -> Result<Option<(u32, Option<u32>)>, Error> {
        for (mark, range) in [("?", (0, Some(1))), ("*", (0, None)), ("+", (1, None))] {
            if self.eat(mark) {
                return Ok(Some(range));
            }
        }
        if !self.eat("{") {
            return Ok(None);
        }
        let min = self.count();
        let max = if self.eat(",") { self.count() } else { min };
        match min {
            Some(min) if self.eat("}") && max.is_none_or(|max| min <= max) => Ok(Some((min, max))),
            _ => Err(self.fault("expected {n}, {n,} or {n,m} with n at most m")),
        }
    }

    fn count(&mut self) -> Option<u32> {
        let len = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let digits;
        (digits, self.rest) = self.rest.split_at(len);
        // A count that does not fit is over the budget in any case.
        (len > 0).then(|| digits.parse().unwrap_or(u32::MAX))
    }

    /// `charGroup ::= '^'? ( charRange | charClassEsc )+ ( '-' charClassExpr )?`, and its `]`.
    fn group(&mut self, depth: usize) -> Result<ClassUnicode, Error> {
        check_nesting(depth, "the parts of a pattern", self.at)?;
        let is_negative = self.eat("^");
        let mut ranges = Vec::new();
        let mut is_first = true;
        while is_first || !(self.rest.starts_with(']') || self.rest.starts_with("-[")) {
            self.range(is_first, &mut ranges)?;
            is_first = false;
        }
        let mut class = ClassUnicode::new(ranges);
        if is_negative {
            class.negate();
        }
        if self.eat("-[") {
            class.difference(&self.group(depth + 1)?);
        }
        if self.eat("]") { Ok(class) } else { Err(self.fault("a ] is missing")) }
    }

    /// `charRange ::= charOrEsc '-' charOrEsc | XmlCharIncDash`, or an escape for a class.
    fn range(&mut self, is_first: bool, ranges: &mut Vec<ClassUnicodeRange>) -> Result<(), Error> {
        let ends_group = |rest: &str| rest.starts_with(']') || rest.starts_with("-[");
        let is_plain_dash =
            |after| is_first || ends_group(after) || self.dialect != Dialect::Schema;
        if self.rest.strip_prefix('-').is_some_and(is_plain_dash) {
            self.eat("-");
            ranges.push(ClassUnicodeRange::new('-', '-'));
            return Ok(());
        }
        let first = match self.member()? {
            Member::Character(c) => c,
            Member::Class(class) => {
                ranges.extend(class.iter());
                return Ok(());
            }
        };
        let after_dash = self.rest.strip_prefix('-');
        let is_range = after_dash.is_some_and(|rest| !ends_group(rest) && !rest.starts_with('['));
        let last =
            if is_range && self.eat("-") { self.member()? } else { Member::Character(first) };
        match last {
            Member::Character(last) if first <= last => {
                let class = self.dialect.characters(first, last);
                self.budget.add_steps(class.ranges().len() as u64 - 1, self.at)?;
                ranges.extend(class.iter());
            }
            _ => return Err(self.fault("a range must run up from one character to another")),
        }
        Ok(())
    }

    fn member(&mut self) -> Result<Member, Error> {
        match self.next()? {
            '\\' => self.escape(),
            '[' | ']' | '-' => Err(self.fault("this character needs a backslash here")),
            c => Ok(Member::Character(c)),
        }
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Result<Member, Error> {
        let letter = self.next()?;
        let class = match letter {
            'n' => return Ok(Member::Character('\n')),
            'r' => return Ok(Member::Character('\r')),
            't' => return Ok(Member::Character('\t')),
            _ if r"\|.?*+(){}-[]^".contains(letter) => return Ok(Member::Character(letter)),
            '$' if self.dialect != Dialect::Schema => return Ok(Member::Character(letter)),
            'p' | 'P' => {
                let braced = self.rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
                let (name, rest) = braced.ok_or_else(|| self.fault("expected a name in braces"))?;
                self.rest = rest;
                self.dialect
                    .property(name)
                    .ok_or_else(|| self.fault("there is no such category or block"))?
            }
            _ => multi_character(letter.to_ascii_lowercase()).ok_or_else(|| {
                let language = if self.dialect == Dialect::Schema { "XML Schema" } else { "XPath" };
                self.fault(&format!("{language} has no such escape"))
            })?,
        };
        self.budget.add_steps(class.ranges().len() as u64 * STEPS_PER_RANGE, self.at)?;
        Ok(Member::Class(if letter.is_ascii_uppercase() { negated(class) } else { class }))
    }

    pub(super) fn eat(&mut self, mark: &str) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Result<char, Error> {
        let c = self.rest.chars().next().ok_or_else(|| self.fault("it ends too early"))?;
        self.rest = &self.rest[c.len_utf8()..];
        Ok(c)
    }

    pub(super) fn fault(&self, what: &str) -> Error {
        let read = self.source[..self.source.len() - self.rest.len()].chars().count();
        let pattern = quoted(self.source);
        schema_error(
            self.at,
            "regular-expression",
            format_args!("the pattern {pattern} is wrong at character {read}: {what}"),
        )
    }
}

fn negated(mut class: ClassUnicode) -> ClassUnicode {
    class.negate();
    class
}
