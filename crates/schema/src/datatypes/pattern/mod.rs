//! Datatypes Appendix F: the `pattern` facet, matched in time linear in the text.

mod alphabet;
mod classes;
mod syntax;

use std::sync::OnceLock;

use quick_sax::{Error, Location};
use regex_automata::meta::Regex;
use regex_automata::nfa::thompson::WhichCaptures;
use regex_automata::{Anchored, Input};
use regex_syntax::hir::{Class, ClassUnicode, Hir, Look, Repetition};

use crate::budget::Budget;
use alphabet::Alphabet;
use syntax::{Expression, PatternReader};

/// The patterns of one step of derivation, of which one must match the whole text.
#[derive(Debug)]
pub(super) struct Pattern {
    source: String,
    expression: Expression,
    classes: Vec<ClassUnicode>,
    /// Made at the first use, since a document uses few of a large schema's patterns.
    automaton: OnceLock<(Alphabet, Regex)>,
}

impl Pattern {
    pub(super) fn any_of(
        sources: &[(&str, &Location)],
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let (mut classes, mut branches) = (Vec::new(), Vec::new());
        for &(source, at) in sources {
            let branch = PatternReader::new(source, at, &mut classes, budget).read()?;
            // An automaton has a state for each repetition.
            budget.add_parts(branch.size(), at)?;
            branches.push(branch);
        }
        if let Some((_, at)) = sources.first() {
            budget.add_steps(Alphabet::cost(&classes), at)?;
        }
        let source = sources.iter().map(|(source, _)| *source).collect::<Vec<_>>().join("|");
        Ok(Pattern {
            source,
            expression: Expression::Choice(branches),
            classes,
            automaton: OnceLock::new(),
        })
    }

    /// The steps that a byte of text may take. Only a large automaton in which groups are repeated can
    /// have many states alive at once.
    pub(super) fn cost(&self) -> u64 {
        let size = self.expression.size();
        if size > 2000 && self.expression.counts_a_group() { size / 8 } else { 0 }
    }

    pub(super) fn source(&self) -> &str {
        &self.source
    }

    pub(super) fn matches(&self, text: &str) -> bool {
        let (alphabet, regex) = self.automaton.get_or_init(|| self.build());
        regex.is_match(Input::new(&*alphabet.translate(text)).anchored(Anchored::Yes))
    }

    fn build(&self) -> (Alphabet, Regex) {
        let alphabet = Alphabet::of(&self.classes);
        let classes: Vec<_> = self.classes.iter().map(|class| alphabet.narrow(class)).collect();
        let whole = Hir::concat(vec![translate(&self.expression, &classes), Hir::look(Look::End)]);
        let whole = Hir::concat(vec![Hir::look(Look::Start), whole]);
        let config = Regex::config().nfa_size_limit(None).which_captures(WhichCaptures::Implicit);
        let regex = Regex::builder().configure(config).build_from_hir(&whole);
        (alphabet, regex.expect("the budget keeps an automaton small enough to build"))
    }
}

fn translate(expression: &Expression, classes: &[ClassUnicode]) -> Hir {
    let all = |parts: &[Expression]| parts.iter().map(|it| translate(it, classes)).collect();
    match expression {
        Expression::Class(index) => Hir::class(Class::Unicode(classes[*index].clone())),
        Expression::Sequence(parts) => Hir::concat(all(parts)),
        Expression::Choice(parts) => Hir::alternation(all(parts)),
        Expression::Repeat { min, max, part } => {
            let sub = Box::new(translate(part, classes));
            Hir::repetition(Repetition { min: *min, max: *max, greedy: true, sub })
        }
    }
}
