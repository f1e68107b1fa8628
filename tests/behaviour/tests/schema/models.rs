//! Random content models, against a matcher that tries every way.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::helpers::{summary, with_content};

#[derive(Clone, Debug)]
struct Particle {
    min: usize,
    max: Option<usize>,
    term: Term,
}

#[derive(Clone, Debug)]
enum Term {
    Element(char),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
}

impl Particle {
    fn to_xsd(&self) -> String {
        let max = self.max.map_or("unbounded".to_owned(), |max| max.to_string());
        let occurs = format!("minOccurs='{}' maxOccurs='{max}'", self.min);
        let (tag, parts) = match &self.term {
            Term::Element(name) => return format!("<xs:element name='{name}' {occurs}/>"),
            Term::Sequence(parts) => ("sequence", parts),
            Term::Choice(parts) => ("choice", parts),
        };
        format!(
            "<xs:{tag} {occurs}>{}</xs:{tag}>",
            String::from_iter(parts.iter().map(Self::to_xsd))
        )
    }

    /// Where in the word it can end, if it begins at any of `starts`.
    fn ends(&self, word: &[char], starts: BTreeSet<usize>) -> BTreeSet<usize> {
        let mut reached = starts;
        let mut ends = BTreeSet::new();
        for round in 0..=self.max.unwrap_or(word.len() + self.min) {
            if round >= self.min {
                ends.extend(&reached);
            }
            reached = match &self.term {
                _ if reached.is_empty() => break,
                Term::Element(name) => reached
                    .iter()
                    .filter(|&&at| word.get(at) == Some(name))
                    .map(|at| at + 1)
                    .collect(),
                Term::Sequence(parts) => parts.iter().fold(reached, |at, part| part.ends(word, at)),
                Term::Choice(parts) => {
                    parts.iter().flat_map(|part| part.ends(word, reached.clone())).collect()
                }
            };
        }
        ends
    }
}

fn particles() -> impl Strategy<Value = Particle> {
    let counted = |(term, min, more): (Term, usize, usize)| Particle {
        min,
        max: (more < 3).then(|| (min + more).max(1)),
        term,
    };
    let leaf =
        (prop::sample::select(vec!['a', 'b', 'c']).prop_map(Term::Element), 0..3usize, 0..4usize)
            .prop_map(counted);
    leaf.prop_recursive(3, 6, 2, move |inner| {
        let parts = prop::collection::vec(inner, 1..3);
        (
            prop_oneof![parts.clone().prop_map(Term::Sequence), parts.prop_map(Term::Choice)],
            0..4usize,
            0..4usize,
        )
            .prop_map(counted)
    })
}

#[test]
fn counting_agrees_with_trying_every_way() {
    let words = prop::collection::vec("a{0,9}b{0,4}a{0,3}c{0,4}[ab]{0,4}", 30);
    let config = Config { cases: 400, failure_persistence: None, ..Config::default() };
    let accepted = std::cell::Cell::new(0);
    let outcome = TestRunner::new_with_rng(
        config,
        TestRng::deterministic_rng(RngAlgorithm::ChaCha),
    )
    .run(&(particles(), words), |(particle, words)| {
        let Ok(schema) = with_content(&format!("<xs:sequence>{}</xs:sequence>", particle.to_xsd()))
        else {
            return Ok(());
        };
        for word in words
            .iter()
            .flat_map(|word| [&word[..], &word[..word.len() / 2], &word[word.len() / 2..]])
        {
            let word: Vec<char> = word.chars().collect();
            let children = String::from_iter(word.iter().map(|name| format!("<{name}/>")));
            let is_valid = particle.ends(&word, [0].into()).contains(&word.len());
            accepted.set(accepted.get() + usize::from(is_valid));
            prop_assert_eq!(
                schema.validate(format!("<r>{children}</r>")).is_ok(),
                is_valid,
                "{:?}",
                word
            );
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(accepted.get() > 500, "{accepted:?}");
}

#[test]
fn attribution_is_about_particles_and_their_counts() {
    let is_legal = |first: &str| {
        with_content(&format!("<xs:sequence>{first}<xs:element name='a'/></xs:sequence>")).is_ok()
    };
    assert!(is_legal("<xs:element name='a' minOccurs='2' maxOccurs='2'/>"));
    assert!(!is_legal("<xs:element name='a' maxOccurs='2'/>"));
    assert!(!is_legal("<xs:any minOccurs='0'/>"));
    let rounds = |n| {
        format!(
            "<xs:sequence minOccurs='{n}' maxOccurs='{n}'><xs:element name='a' minOccurs='0'/><xs:element name='b' minOccurs='2' maxOccurs='3'/></xs:sequence>"
        )
    };
    assert!(is_legal(&rounds(2)));
    assert!(!is_legal(&rounds(3)), "six b are two rounds or three");
}

#[test]
fn one_wrong_child_is_one_error() {
    let elements = String::from_iter(
        ["a", "b", "c", "d", "e"].map(|name| format!("<xs:element name='{name}'/>")),
    );
    for group in ["sequence", "all"] {
        let schema = with_content(&format!("<xs:{group}>{elements}</xs:{group}>")).unwrap();
        let mut wrong = vec![
            "xabcde", "abxcde", "abcdex", "axcde", "abcdx", "acde", "bcde", "abcd", "abbcde",
            "abcdea",
        ];
        if group == "sequence" {
            wrong.extend(["bacde", "abced", "acdeb", "adbce", "eabcd", "bcdea"]);
        }
        for word in wrong {
            let children = String::from_iter(word.chars().map(|name| format!("<{name}/>")));
            assert_eq!(
                summary(schema.validate(format!("<r>{children}</r>"))).len(),
                1,
                "{group} {word}"
            );
        }
        assert_eq!(summary(schema.validate("<r><a/><x/><b/><c/><y/><d/><e/></r>")).len(), 2);
    }
}

#[test]
fn checking_goes_on_after_an_error_and_finds_the_next() {
    let element = |name: &str, more: &str| format!("<xs:element name='{name}' {more}/>");
    let count = |model: String, children: &str| {
        summary(with_content(&model).unwrap().validate(format!("<r>{children}</r>"))).len()
    };
    let invoice = format!(
        "<xs:sequence>{}{}</xs:sequence>",
        element("line", "maxOccurs='unbounded'"),
        element("total", "")
    );
    assert_eq!(count(invoice, "<line/><total/><line/><line/><line/><total/>"), 1);
    let rounds = || {
        format!(
            "<xs:sequence maxOccurs='9'>{}</xs:sequence>",
            ["name", "date", "sum"].map(|name| element(name, "")).concat()
        )
    };
    assert_eq!(count(rounds(), "<name/><date/><name/><date/><sum/>"), 1);
    assert_eq!(count(rounds(), "<name/><date/><summ/><name/><date/><sum/>"), 1);
    assert_eq!(count(rounds(), "<nmae/>"), 2, "the later children are missing too");
}
