//! The W3C's QT3 suite, as far as its list of cases says that it applies to XPath 3.1 without schemas.

mod assertions;
mod environment;

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use quick_dom::{Document, Element};

use self::environment::{Environment, Sources};
use super::archive::unpacked;
use super::{Fallible, Tally};

pub(super) const SUITE: &str = "qt3";

const TOTALS: [(&str, usize); 4] =
    [("required", 21_745), ("uca", 172), ("zones", 8), ("numbering", 8)];

/// An element of the catalog or of a test set, with the file that its file names are relative to.
#[derive(Clone, Copy)]
struct Located<'a> {
    element: Element<'a>,
    file: &'a Path,
}

impl Located<'_> {
    /// The file that a child's attribute `file` names.
    fn file_of(&self, child: Element<'_>) -> std::path::PathBuf {
        self.file.with_file_name(child.get_attribute("file"))
    }

    /// The text of a child, or of the file that it names.
    fn content_of(&self, child: Element<'_>) -> Fallible<String> {
        match child.attribute("file") {
            Some(_) => Ok(fs::read_to_string(self.file_of(child))?),
            None => Ok(child.text_content().into_owned()),
        }
    }
}

pub(super) fn run(entry: &Path, tally: &mut Tally) -> Fallible<()> {
    let root = unpacked(entry, SUITE)?;
    let list = fs::read_to_string(root.join("qt3-cases.tsv"))?;
    let rows = Vec::from_iter(list.lines().skip(1).map(|row| Vec::from_iter(row.split('\t'))));
    let catalog_file = root.join("catalog.xml");
    let catalog = Document::parse(&catalog_file)?;
    let catalog = Located { element: catalog.root()?, file: &catalog_file };
    let mut sources = Sources::default();

    for rows in rows.chunk_by(|one, other| one[0] == other[0]) {
        let set_name = rows[0][0];
        let reference = named(catalog.element, "test-set", set_name)
            .ok_or(format!("there is no set {set_name}"))?;
        let set_file = catalog.file_of(reference);
        let set = Document::parse(&set_file)?;
        let set = Located { element: set.root()?, file: &set_file };
        let cases: HashMap<_, _> = set
            .element
            .children_named("test-case")
            .map(|case| (case.get_attribute("name"), case))
            .collect();
        for row in rows {
            let kind =
                row.get(2).copied().filter(|optional| !optional.is_empty()).unwrap_or("required");
            tally.run(SUITE, kind, &format!("{set_name}/{}", row[1]), || {
                let case =
                    Located { element: *cases.get(row[1]).ok_or("the set lacks the case")?, ..set };
                run_case(case, [set, catalog], &mut sources).map_err(|why| why.to_string())
            });
        }
    }
    tally.check_totals(SUITE, &TOTALS);
    Ok(())
}

fn named<'a>(parent: Element<'a>, tag: &'a str, name: &str) -> Option<Element<'a>> {
    parent.children_named(tag).find(|child| child.get_attribute("name") == name)
}

/// A named environment is in the case's set, or else in the catalog.
fn run_case(case: Located<'_>, holders: [Located<'_>; 2], sources: &mut Sources) -> Fallible<()> {
    let written = case.element.child("environment");
    let definition = match written.and_then(|environment| environment.attribute("ref")) {
        Some(name) => {
            let found = holders.iter().find_map(|holder| {
                Some(Located { element: named(holder.element, "environment", name)?, ..*holder })
            });
            Some(found.ok_or(format!("there is no environment {name}"))?)
        }
        None => written.map(|element| Located { element, ..case }),
    };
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
    let shown = |text: String| {
        String::from_iter(
            quick_sax::syntax::words(&text).flat_map(|word| word.chars().chain([' '])).take(300),
        )
    };
    let found = result.map_or_else(|error| error.to_string(), |value| format!("{value:?}"));
    let expected = shown(
        assertion.to_xml()?.replace(" xmlns=\"http://www.w3.org/2010/09/qt-fots-catalog\"", ""),
    );
    Err(format!("{}gave {}but not {expected}", shown(expression), shown(found)).into())
}
