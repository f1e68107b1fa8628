//! The W3C's QT3 suite, as far as its list of cases says that it applies to XPath 3.1 without schemas.

mod assertions;
mod environment;

use std::fs;
use std::path::Path;

use quick_dom::Element;

use self::environment::{Environment, Sources};
use super::archive::unpacked;
use super::test_sets::{Listed, Located, for_each_case, shown, shown_assertion};
use super::{Fallible, Tally};

pub(super) const SUITE: &str = "qt3";

const TOTALS: [(&str, usize); 4] =
    [("required", 21_745), ("uca", 172), ("zones", 8), ("numbering", 8)];

pub(super) fn run(entry: &Path, tally: &mut Tally) -> Fallible<()> {
    let root = unpacked(entry, SUITE)?;
    let list = fs::read_to_string(root.join("qt3-cases.tsv"))?;
    let mut sources = Sources::default();
    for_each_case(&root, &list, |case| {
        let kind = case.columns.first().copied().filter(|optional| !optional.is_empty());
        tally.run(SUITE, kind.unwrap_or("required"), &case.id, || {
            run_case(case, &mut sources).map_err(|why| why.to_string())
        });
    })?;
    tally.check_totals(SUITE, &TOTALS);
    Ok(())
}

fn run_case(listed: &Listed<'_>, sources: &mut Sources) -> Fallible<()> {
    let case = listed.case()?;
    let definition = listed.environment()?;
    let asks_for_1_0 = |dependency: Element<'_>| {
        dependency.get_attribute("value") == "xpath-1.0-compatibility"
            && dependency.attribute("satisfied") != Some("false")
    };
    let is_compatible = case.element.children_named("dependency").any(asks_for_1_0);
    let environment = Environment::read(definition, case.file, sources)?;

    let expression = case.content_of(case.element.child("test").ok_or("the case has no test")?)?;
    let xpath = environment.options().compatibility_mode(is_compatible).compile(&expression);
    let result = xpath.and_then(|xpath| xpath.evaluate(environment.context()));
    let assertion = case
        .element
        .child("result")
        .and_then(|result| result.child_elements().next())
        .ok_or("the case has no result")?;
    if assertions::holds(Located { element: assertion, ..case }, &result, &environment)? {
        return Ok(());
    }
    let found = result.map_or_else(|error| error.to_string(), |value| format!("{value:?}"));
    Err(format!(
        "{} gave {} but not {}",
        shown(&expression),
        shown(&found),
        shown_assertion(assertion)?
    )
    .into())
}
