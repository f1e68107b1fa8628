//! Xalan's suite for XSLT 1.0 and EXSLT, as far as xsltproc or Saxon gives its expected results.

mod compare;

use std::fs;
use std::path::Path;

use quick_xslt::Options;

use self::compare::comparable;
use super::archive::unpacked;
use super::test_sets::{parser, shown};
use super::{Fallible, Tally, decoded};

pub(super) const SUITE: &str = "xalan";

const TOTALS: [(&str, usize); 2] = [("conf", 1642), ("exslt", 19)];

pub(super) fn run(entry: &Path, tally: &mut Tally) -> Fallible<()> {
    let tests = unpacked(entry, SUITE)?.join("tests");
    let list = fs::read_to_string(entry.with_file_name("xalan-cases.tsv"))?;
    for row in list.lines().skip(1) {
        let [id, way, ..] = Vec::from_iter(row.split('\t'))[..] else {
            return Err(format!("a row is too short: {row}").into());
        };
        let (kind, name) = id.split_once('/').ok_or("a case has no folder")?;
        let gold = tests.join(format!("{kind}-gold/{name}.out"));
        tally.run(SUITE, kind, id, || {
            run_case(&tests.join(id), &gold, way).map_err(|why| shown(&why.to_string()))
        });
    }
    tally.check_totals(SUITE, &TOTALS);
    Ok(())
}

/// `case` is the path of the stylesheet and of the source, but for the extension.
fn run_case(case: &Path, gold: &Path, way: &str) -> Fallible<()> {
    let stylesheet =
        Options::new().local_files(true).parser(parser()).compile(case.with_extension("xsl"))?;
    let result = stylesheet.transform(case.with_extension("xml"))?;
    let encoding = Some(result.encoding().name());
    let found = comparable(&decoded(&result.to_bytes()?, encoding), way)?;
    let expected = comparable(&decoded(&fs::read(gold)?, None), way)?;
    let Some(place) =
        (0..found.len().max(expected.len())).find(|&place| found.get(place) != expected.get(place))
    else {
        return Ok(());
    };
    Err(format!("part {place} is {:?}, but should be {:?}", found.get(place), expected.get(place))
        .into())
}
