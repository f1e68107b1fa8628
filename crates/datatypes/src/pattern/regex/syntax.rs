//! What XPath adds to the grammar of patterns: anchors, groups that capture, and reluctant repetition.

use quick_sax::{Error, Location};

use crate::budget::check_nesting;
use crate::pattern::syntax::{LEVELS_PER_GROUP, PatternReader};

pub(super) enum Part {
    /// One character of the class that has this index.
    Class(usize),
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    Repeat {
        min: u32,
        max: Option<u32>,
        is_greedy: bool,
        part: Box<Part>,
    },
    /// With its number, from 1 on.
    Group(usize, Box<Part>),
    BackReference(usize),
    Start,
    End,
}

struct RegexReader<'a> {
    pattern: PatternReader<'a>,
    parents: Vec<usize>,
    /// The numbers of the groups that have begun and not ended.
    open: Vec<usize>,
}

/// The whole expression, and for each group the number of the one around it.
pub(super) fn read(pattern: PatternReader<'_>) -> Result<(Part, Vec<usize>), Error> {
    let mut reader = RegexReader { pattern, parents: Vec::new(), open: Vec::new() };
    let whole = reader.choice(0)?;
    if !reader.pattern.rest().is_empty() {
        return Err(reader.pattern.fault("this ) closes nothing"));
    }
    Ok((whole, reader.parents))
}

impl RegexReader<'_> {
    fn choice(&mut self, depth: usize) -> Result<Part, Error> {
        check_nesting(depth * LEVELS_PER_GROUP, "the parts of a pattern", &Location::default())?;
        let mut branches = Vec::new();
        loop {
            let mut pieces = Vec::new();
            while self.pattern.rest().starts_with(|next| !matches!(next, '|' | ')')) {
                pieces.push(self.piece(depth)?);
            }
            branches.push(Part::Sequence(pieces));
            if !self.pattern.eat("|") {
                return Ok(Part::Choice(branches));
            }
        }
    }

    /// `piece ::= atom ( quantifier '?'? )?`
    fn piece(&mut self, depth: usize) -> Result<Part, Error> {
        self.pattern.charge_atom()?;
        let atom = self.atom(depth)?;
        let Some((min, max)) = self.pattern.quantifier()? else { return Ok(atom) };
        Ok(Part::Repeat { min, max, is_greedy: !self.pattern.eat("?"), part: Box::new(atom) })
    }

    fn atom(&mut self, depth: usize) -> Result<Part, Error> {
        if self.pattern.eat("^") {
            Ok(Part::Start)
        } else if self.pattern.eat("$") {
            Ok(Part::End)
        } else if self.pattern.eat("(?:") {
            self.rest_of_group(depth)
        } else if self.pattern.eat("(?") {
            Err(self.pattern.fault(
                "XPath has only (?:...); give flags such as \"i\" as the function's last argument",
            ))
        } else if self.pattern.eat("(") {
            self.parents.push(self.open.last().copied().unwrap_or(0));
            let number = self.parents.len();
            self.open.push(number);
            let inner = self.rest_of_group(depth)?;
            self.open.pop();
            Ok(Part::Group(number, Box::new(inner)))
        } else if let [b'\\', b'1'..=b'9', ..] = self.pattern.rest().as_bytes() {
            self.back_reference()
        } else {
            self.pattern.class(depth).map(Part::Class)
        }
    }

    fn rest_of_group(&mut self, depth: usize) -> Result<Part, Error> {
        let inner = self.choice(depth + 1)?;
        if self.pattern.eat(")") { Ok(inner) } else { Err(self.pattern.fault("a ) is missing")) }
    }

    /// `\12` is the twelfth group if so many have begun, and otherwise the first and a `2`.
    fn back_reference(&mut self) -> Result<Part, Error> {
        self.pattern.eat("\\");
        let mut group = 0;
        while let rest = self.pattern.rest()
            && let Some(digit) = rest.chars().next().and_then(|next| next.to_digit(10))
            && let longer = group * 10 + digit as usize
            && (group == 0 || longer <= self.parents.len())
        {
            group = longer;
            self.pattern.eat(&rest[..1]);
        }
        if group > self.parents.len() || self.open.contains(&group) {
            return Err(self
                .pattern
                .fault("a back-reference needs a group that has ended before it"));
        }
        Ok(Part::BackReference(group))
    }
}
