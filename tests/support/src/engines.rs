//! Two ways to the same value of an expression, which must agree.

use quick_dom::xpath::{Selected, Value as OldValue};
use quick_dom::{Document, Limits};
use quick_xpath::{ErrorKind, Options, Value};

use crate::expressions::{self, Dialect};

fn options() -> Options {
    Options::new()
        .namespace("p", "urn:p")
        .limits(Limits::untrusted().max_evaluation_steps(2_000_000))
}

/// The document as it was read, and after an edit, since which its nodes are no longer in order by their numbers.
fn read_and_edited(xml: &str) -> [Document; 2] {
    let read = Document::parse(xml).unwrap();
    let mut edited = read.clone();
    edited.create_comment("").unwrap();
    [read, edited]
}

/// XPath 3.1 in its compatibility mode gives what our XPath 1.0 gives.
pub fn check_against_1_0(for_tree: &[u8], for_expression: &[u8]) {
    let xml = expressions::wide_document(for_tree);
    let expression = expressions::expression(for_expression, Dialect::Common);
    let old = quick_dom::xpath::Options::new()
        .namespace("p", "urn:p")
        .max_steps(200_000)
        .compile(&expression)
        .unwrap();
    let new = options().compatibility_mode(true).compile(&expression).unwrap();
    for document in &read_and_edited(&xml) {
        let Ok(expected) = old.evaluate(document) else { return };
        let found = match new.evaluate::<Value<'_>>(document) {
            Err(error) if matches!(error.kind(), ErrorKind::Limit(_)) => return,
            found => found.unwrap_or_else(|error| panic!("{expression} on {xml}: {error}")),
        };
        let is_same = match &expected {
            OldValue::Nodes(nodes) => nodes.iter().eq(found.to::<Vec<Selected<'_>>>().unwrap()),
            OldValue::Number(number) => found
                .to::<f64>()
                .is_ok_and(|found| found == *number || found.is_nan() && number.is_nan()),
            _ => expected.string() == found.to_string(),
        };
        assert!(is_same, "{expression} on {xml}: expected {expected:?}, found {found:?}");
        assert!(
            new.holds(document).ok().is_none_or(|holds| holds == expected.boolean()),
            "{expression} on {xml}"
        );
    }
}

/// An expression gives the same when the planner can do nothing with it.
///
/// The planner leaves alone whatever calls a user's function. The standard lets it skip a part that would fail, so
/// only the plain way may have an error.
pub fn check_against_plain_loops(for_tree: &[u8], for_expression: &[u8], is_compatible: bool) {
    let xml = expressions::wide_document(for_tree);
    let marked = expressions::expression(for_expression, Dialect::Loops);
    let options = options().compatibility_mode(is_compatible);
    let planned = options.compile(&marked.replace('«', "(").replace('»', ")")).unwrap();
    let options =
        options.declared_function("same(item()*)", |arguments, _| Ok(arguments[0].clone()));
    let plain = options.compile(&marked.replace('«', "same(").replace('»', ")")).unwrap();
    for document in &read_and_edited(&xml) {
        let Ok(expected) = plain.evaluate::<Value<'_>>(document) else { return };
        let found = planned
            .evaluate::<Value<'_>>(document)
            .unwrap_or_else(|error| panic!("{planned:?} on {xml}: {error}"));
        let are_same = |(one, other): (Value<'_>, Value<'_>)| {
            one.as_node() == other.as_node()
                && one.type_name() == other.type_name()
                && one.to_string() == other.to_string()
        };
        assert!(
            expected.len() == found.len() && expected.iter().zip(found.iter()).all(are_same),
            "{planned:?} on {xml}: expected {expected:?}, found {found:?}"
        );
    }
}
