//! The canonical forms of the W3C and Merlin Hughes, as libxml2 and Santuario keep them.

use std::fs;
use std::path::Path;

use quick_dom::canonical::{Canonicalizer, Method, Options};
use quick_dom::{InputSource, Parser, xpath};

use super::{Fallible, Tally};

pub(super) const SUITE: &str = "c14n";
const TOTALS: [(&str, usize); 3] = [("1.0", 39), ("1.1", 28), ("exclusive", 46)];

pub(super) fn run(folder: &Path, tally: &mut Tally) -> Fallible<()> {
    for (number, line) in include_str!("canonical_cases.tsv").lines().enumerate().skip(1) {
        let columns: Vec<_> = line.split('\t').collect();
        let columns: [&str; 7] = columns.try_into().map_err(|_| format!("a short row: {line}"))?;
        let id = format!("c14n-{number} {}", columns[0]);
        tally.run(SUITE, columns[1], &id, || {
            check(folder, columns).map_err(|error| error.to_string())
        });
    }
    tally.check_totals(SUITE, &TOTALS);
    Ok(())
}

fn check(
    folder: &Path,
    [input, method, comments, inclusive, prefixes, subset, output]: [&str; 7],
) -> Fallible<()> {
    let method = match method {
        "1.0" => Method::V1_0,
        "1.1" => Method::V1_1,
        _ => Method::Exclusive,
    };
    let options =
        Options::new().method(method).comments(comments == "yes").inclusive_prefixes(inclusive);
    let parser = Parser::new().external_entities(true);
    let input = || InputSource::from_path(folder.join(input));
    let document = parser.parse(input())?;
    let mut subset_form = Vec::new();
    let bindings = prefixes.split_whitespace().filter_map(|binding| binding.split_once('='));
    let names =
        bindings.fold(xpath::Options::new(), |all, (prefix, uri)| all.namespace(prefix, uri));
    let expression = if subset.is_empty() { "//. | //@* | //namespace::*" } else { subset };
    document.select(&names.compile(expression)?)?.write_canonical(&mut subset_form, &options)?;
    let mut forms = vec![subset_form];
    if subset.is_empty() {
        let mut streamed = Canonicalizer::new(Vec::new(), &options);
        parser.sax_parser().parse(input(), &mut streamed)?;
        forms.extend([streamed.finish()?, document.to_canonical(&options)?.into()]);
    }
    let expected = if output.is_empty() { Vec::new() } else { fs::read(folder.join(output))? };
    match forms.iter().find(|form| **form != expected) {
        Some(form) => {
            Err(format!("expected {output}, got {:?}", String::from_utf8_lossy(form)).into())
        }
        None => Ok(()),
    }
}
