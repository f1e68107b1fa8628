//! The W3C's suite for XSLT 3.0, as far as its list of cases says that it applies to a basic processor.

mod assertions;
mod case;

use std::fs;
use std::path::Path;

use self::case::Case;
use super::archive::unpacked;
use super::test_sets::{Listed, Located, for_each_case, shown, shown_assertion};
use super::{Fallible, Tally};

pub(super) const SUITE: &str = "xslt3";

/// A case's kind is the oldest version of XSLT that gives its result.
const TOTALS: [(&str, usize); 3] = [("XSLT10+", 1994), ("XSLT20+", 2701), ("XSLT30+", 3456)];

pub(super) fn run(entry: &Path, tally: &mut Tally) -> Fallible<()> {
    let root = unpacked(entry, SUITE)?;
    let list = fs::read_to_string(entry.with_file_name("xslt3-cases.tsv"))?;
    for_each_case(&root, &list, |case| {
        tally.run(SUITE, case.columns[0], &case.id, || {
            run_case(case).map_err(|why| why.to_string())
        });
    })?;
    tally.check_totals(SUITE, &TOTALS);
    Ok(())
}

fn run_case(listed: &Listed<'_>) -> Fallible<()> {
    let outcome = Case::new(listed)?.run()?;
    let case = listed.case()?;
    let assertion = case.element.required_child("result")?.required_child("*")?;
    if outcome.satisfies(Located { element: assertion, ..case })? {
        return Ok(());
    }
    Err(format!("gave {} but not {}", shown(&outcome.to_string()), shown_assertion(assertion)?)
        .into())
}
