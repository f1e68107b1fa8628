//! XPath's regular expressions, which are the patterns of XML Schema with anchors, groups and flags.
//!
//! They have back-references, which no automaton can match, so the search backtracks. It counts each of
//! its steps, and it remembers where it has failed, so that without back-references it stays linear.

mod backtrack;
mod program;
mod syntax;
mod tries;

use std::ops::Range;
use std::sync::LazyLock;

use quick_sax::syntax::is_space;
use quick_sax::{Error, Limits, Location};
use regex_syntax::hir::ClassUnicode;

pub use self::backtrack::{Exhausted, Search};
use self::program::Program;
use super::syntax::{Dialect, PatternReader};
use crate::budget::Budget;

/// The flags of a [`Regex`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    dot_takes_all: bool,
    is_multiline: bool,
    ignores_case: bool,
    ignores_spaces: bool,
    is_literal: bool,
}

impl Flags {
    /// Reads any of the letters `s`, `m`, `i`, `x` and `q`.
    pub fn read(letters: &str) -> Option<Self> {
        let flags = Flags {
            dot_takes_all: letters.contains('s'),
            is_multiline: letters.contains('m'),
            ignores_case: letters.contains('i'),
            ignores_spaces: letters.contains('x'),
            is_literal: letters.contains('q'),
        };
        letters.chars().all(|letter| "smixq".contains(letter)).then_some(flags)
    }

    /// Whether `i` is among them.
    pub fn ignores_case(self) -> bool {
        self.ignores_case
    }

    /// Whether `q` is among them, under which no character is special.
    pub fn is_literal(self) -> bool {
        self.is_literal
    }
}

/// A regular expression of XPath 3.1. It needs the feature `regex`.
///
/// ```
/// use quick_datatypes::regex::{Flags, Regex};
///
/// let regex = Regex::new(r"(\d+)-\1", Flags::default(), Default::default())?;
/// let mut search = regex.search("1-2, 34-34");
/// let mut steps_left = 1_000;
/// assert_eq!(search.next_match(&mut steps_left), Ok(Some(5..10)));
/// assert_eq!(search.group(1), Some(5..7));
/// # Ok::<(), quick_datatypes::Error>(())
/// ```
#[derive(Debug)]
pub struct Regex {
    program: Program,
    /// For each group from the first on, the number of the one around it. The whole match is 0.
    parents: Vec<usize>,
}

impl Regex {
    /// Compiles a pattern. With its repetitions written out, it may have [`Limits::max_schema_size`] parts.
    pub fn new(pattern: &str, flags: Flags, limits: Limits) -> Result<Self, Error> {
        let source = if flags.is_literal {
            escaped(pattern)
        } else if flags.ignores_spaces {
            without_spaces(pattern)
        } else {
            pattern.to_owned()
        };
        let at = Location::default();
        let mut budget = Budget::new(limits);
        let mut classes = Vec::new();
        let Flags { dot_takes_all, ignores_case, .. } = flags;
        let reader = PatternReader::new(&source, &at, &mut classes, &mut budget)
            .in_dialect(Dialect::XPath { dot_takes_all, ignores_case });
        let (expression, parents) = syntax::read(reader)?;
        let program = Program::new(&expression, &classes, parents.len(), flags, &mut budget)?;
        Ok(Regex { program, parents })
    }

    /// Begins to look for its matches in a text.
    pub fn search<'s>(&'s self, text: &'s str) -> Search<'s> {
        Search::new(&self.program, text)
    }

    /// How many groups capture.
    pub fn group_count(&self) -> usize {
        self.parents.len()
    }

    /// The groups that stand directly in a group, or with 0 in none.
    pub fn groups_in(&self, group: usize) -> impl Iterator<Item = usize> {
        // Groups are numbered as they open, so those inside one follow it.
        let inside = (group + 1..).zip(self.parents.iter().skip(group));
        let inside = inside.take_while(move |&(_, &parent)| parent >= group);
        inside.filter(move |&(_, &parent)| parent == group).map(|(inner, _)| inner)
    }

    /// About how many bytes it takes.
    pub fn size(&self) -> usize {
        self.program.size()
    }
}

/// If a character is a decimal digit of any script, which `\d` matches, the zero of that script.
pub fn zero_of_digit(digit: char) -> Option<char> {
    static DIGITS: LazyLock<ClassUnicode> =
        LazyLock::new(|| super::classes::property("Nd").expect("it is a category"));
    if digit.is_ascii() {
        return digit.is_ascii_digit().then_some('0');
    }
    // Unicode keeps the ten digits of a script together, from zero on.
    let range = DIGITS.iter().find(|range| (range.start()..=range.end()).contains(&digit))?;
    char::from_u32(u32::from(digit) - (u32::from(digit) - u32::from(range.start())) % 10)
}

/// Where a match or a group lies in the text.
type Span = Range<usize>;

fn escaped(text: &str) -> String {
    let mut pattern = String::new();
    for character in text.chars() {
        if r"\|.?*+(){}[]^$".contains(character) {
            pattern.push('\\');
        }
        pattern.push(character);
    }
    pattern
}

/// The flag `x` removes white space, but not inside `[...]`.
fn without_spaces(pattern: &str) -> String {
    let mut kept = String::new();
    let mut open_classes = 0_usize;
    let mut is_escaped = false;
    for character in pattern.chars() {
        if open_classes == 0 && is_space(character) {
            continue;
        }
        match character {
            '[' if !is_escaped => open_classes += 1,
            ']' if !is_escaped => open_classes = open_classes.saturating_sub(1),
            _ => {}
        }
        is_escaped = character == '\\' && !is_escaped;
        kept.push(character);
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every text of up to five letters.
    fn texts() -> Vec<String> {
        let longer = |texts: &Vec<String>| {
            Some(
                texts
                    .iter()
                    .flat_map(|text| ["a", "b", "é"].map(|letter| format!("{text}{letter}")))
                    .collect(),
            )
        };
        std::iter::successors(Some(vec![String::new()]), longer).take(6).flatten().collect()
    }

    #[test]
    fn matches_and_groups_are_those_of_an_automaton() {
        let atoms = ["a", "[^a]", "(a|ab)", "(b|é)(a)?", "(?:ab?)"];
        let quantifiers = ["", "*", "+?", "{2}", "{1,2}?"];
        let pieces = Vec::from_iter(
            atoms
                .iter()
                .flat_map(|atom| quantifiers.map(|quantifier| format!("(?:{atom}){quantifier}"))),
        );
        let texts = texts();
        for pattern in pieces
            .iter()
            .flat_map(|piece| ["b", "(é+|a)$", "(.*?)b"].map(|end| format!("{piece}{end}")))
        {
            let ours = Regex::new(&pattern, Flags::default(), Limits::default()).unwrap();
            let automaton = regex_automata::meta::Regex::new(&pattern).unwrap();
            for text in &texts {
                let mut search = ours.search(text);
                for expected in automaton.captures_iter(text) {
                    assert!(
                        search.next_match(&mut 10_000).unwrap().is_some(),
                        "{pattern} in {text}"
                    );
                    for group in 0..=ours.group_count() {
                        assert_eq!(
                            search.group(group),
                            expected.get_group(group).map(|span| span.range()),
                            "group {group} of {pattern} in {text}"
                        );
                    }
                }
                assert_eq!(search.next_match(&mut 10_000), Ok(None), "{pattern} in {text}");
            }
        }
    }
}
