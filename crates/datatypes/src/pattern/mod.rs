//! Datatypes Appendix F: the `pattern` facet, matched in time linear in the text.

mod alphabet;
mod classes;
mod cost;
mod counted;
#[cfg(feature = "regex")]
pub mod regex;
mod syntax;

use std::sync::OnceLock;

use quick_sax::{Error, Location};
use regex_automata::meta::Regex;
use regex_automata::nfa::thompson::{NFA, WhichCaptures};
use regex_automata::{Anchored, Input};
use regex_syntax::hir::{Class, ClassUnicode, Hir, Look, Repetition};

use crate::budget::Budget;
use crate::work::Work;
use alphabet::Alphabet;
use syntax::{Expression, PatternReader};

/// What the automaton may take. The budget has been charged for less, so these are only a net.
const BASE_BYTES: u64 = 1 << 20;
const BYTES_PER_PART: u64 = 1 << 10;

/// The automaton of a pattern could not be built, or matching has passed the limit on steps.
pub(crate) struct TooLarge;

#[derive(Debug)]
enum Automaton {
    Fast(Regex),
    Counted(NFA),
}

/// The patterns of one step of derivation, of which one must match the whole text.
#[derive(Debug)]
pub(crate) struct Pattern {
    source: String,
    expression: Expression,
    classes: Vec<ClassUnicode>,
    parts: u64,
    /// Made at the first use, since a document uses few of a large schema's patterns.
    automaton: OnceLock<Option<(Alphabet, Automaton)>>,
}

impl Pattern {
    pub(crate) fn any_of(
        sources: &[(&str, &Location)],
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let mut classes = Vec::new();
        let mut branches = Vec::new();
        for &(source, at) in sources {
            branches.push(PatternReader::new(source, at, &mut classes, budget).read()?);
        }
        let expression = Expression::Choice(branches);
        let (_, at) = sources.first().expect("a step with no pattern makes no Pattern");
        budget.add_steps(Alphabet::cost(&classes), at)?;
        let parts = cost::parts(&expression, &classes);
        budget.add_parts(parts, at)?;
        let source = sources.iter().map(|(source, _)| *source).collect::<Vec<_>>().join("|");
        Ok(Pattern { source, expression, classes, parts, automaton: OnceLock::new() })
    }

    pub(crate) fn source(&self) -> &str {
        &self.source
    }

    pub(crate) fn matches(&self, text: &str, work: &mut Work) -> Result<bool, TooLarge> {
        let built = self.automaton.get_or_init(|| self.build());
        let (alphabet, automaton) = built.as_ref().ok_or(TooLarge)?;
        let text = alphabet.translate(text);
        match automaton {
            Automaton::Fast(regex) => {
                Ok(regex.is_match(Input::new(&*text).anchored(Anchored::Yes)))
            }
            Automaton::Counted(states) => counted::matches(states, &text, work).ok_or(TooLarge),
        }
    }

    fn build(&self) -> Option<(Alphabet, Automaton)> {
        let alphabet = Alphabet::of(&self.classes);
        let classes: Vec<_> = self.classes.iter().map(|class| alphabet.narrow(class)).collect();
        let body = translate(&self.expression, &classes);
        let most_bytes = self.parts.saturating_mul(BYTES_PER_PART).saturating_add(BASE_BYTES);
        let most_bytes = usize::try_from(most_bytes).ok();
        let automaton = if cost::may_be_crowded(&self.expression, &self.classes) {
            let config =
                NFA::config().nfa_size_limit(most_bytes).which_captures(WhichCaptures::None);
            Automaton::Counted(NFA::compiler().configure(config).build_from_hir(&body).ok()?)
        } else {
            let whole = Hir::concat(vec![Hir::look(Look::Start), body, Hir::look(Look::End)]);
            let config =
                Regex::config().nfa_size_limit(most_bytes).which_captures(WhichCaptures::Implicit);
            Automaton::Fast(Regex::builder().configure(config).build_from_hir(&whole).ok()?)
        };
        Some((alphabet, automaton))
    }
}

fn translate(expression: &Expression, classes: &[ClassUnicode]) -> Hir {
    let all = |parts: &[Expression]| parts.iter().map(|part| translate(part, classes)).collect();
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
