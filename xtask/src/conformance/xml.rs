//! The W3C XML Conformance Test Suite.

use std::fs;
use std::path::{Path, PathBuf};

use quick_dom::Element;
use quick_sax::{Handlers, InputSource, Parser};
use support::{
    Canonical, Transcript, check_chunking, check_pulling, check_round_trips, check_threads,
};

use super::{Fallible, Tally};

pub(super) const SUITE: &str = "W3C XML";

const OPTIONAL: &str = "whose error is optional";
const EARLIER: &str = "that are only for earlier editions";

const TOTALS: [(&str, usize); 7] = [
    ("valid", 812),
    ("invalid", 242),
    ("not-wf", 1186),
    (" with canonical output", 424),
    (" with round trips", 1054),
    (OPTIONAL, 33),
    (EARLIER, 312),
];

struct Case<'a> {
    kind: &'a str,
    path: PathBuf,
    output: Option<PathBuf>,
    parser: Parser,
}

pub(super) fn run(catalogue: &Path, tally: &mut Tally) -> Fallible<()> {
    let document =
        quick_dom::Parser::new().external_entities(true).locations(true).parse(catalogue)?;
    for test in document.get_elements_by_tag_name("TEST") {
        if let Some(reason) = reason_to_leave_out(test) {
            tally.leave_out(SUITE, reason);
            continue;
        }
        // A URI is relative to the file that lists it. One of the catalogue's `xml:base` is wrong.
        let listed_in = test.location().and_then(|at| at.system_id()).map_or(catalogue, Path::new);
        let case = Case {
            kind: test.get_attribute("TYPE"),
            path: listed_in.with_file_name(test.get_attribute("URI")),
            output: test.attribute("OUTPUT").map(|output| listed_in.with_file_name(output)),
            parser: Parser::new().namespaces(test.get_attribute("NAMESPACE") != "no"),
        };
        let Some(has_passed) = tally.run(SUITE, case.kind, test.get_attribute("ID"), || case.run())
        else {
            continue;
        };
        if case.output.is_some() {
            tally.count(SUITE, " with canonical output", has_passed);
        }
        if case.kind != "not-wf" {
            tally.count(SUITE, " with round trips", has_passed);
        }
    }
    tally.check_totals(SUITE, &TOTALS);
    Ok(())
}

/// Optional errors prove nothing, and earlier editions have other rules for names.
fn reason_to_leave_out(test: Element<'_>) -> Option<&'static str> {
    if test.get_attribute("TYPE") == "error" {
        return Some(OPTIONAL);
    }
    let editions = test.attribute("EDITION")?;
    editions.split(' ').all(|edition| edition != "5").then_some(EARLIER)
}

impl Case<'_> {
    fn run(&self) -> Result<(), String> {
        let read = |path: &Path| {
            fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))
        };
        let bytes = read(&self.path)?;
        let system_id = self.path.to_string_lossy();
        let validating = self.parser.clone().validation(true);
        let reading = self.parser.clone().external_entities(true);
        for (parser, validates) in [(&validating, true), (&reading, false)] {
            self.judge(&check_chunking(parser, &bytes, &system_id, &[1])?, validates)?;
            check_pulling(parser, &bytes, &system_id, &[1])?;
            if let Some(expected) = self.output.as_deref().map(read).transpose()? {
                self.compare_output(parser, &expected)?;
            }
        }
        let trees = quick_dom::Parser::from(self.parser.clone()).locations(true);
        // The largest cases would take thousands of threads each.
        let smallest = 1 + bytes.len() / 200;
        check_threads(&trees, &bytes, "/*/*", &[smallest, smallest + 16])?;
        if self.kind != "not-wf" {
            self.judge(&check_chunking(&self.parser, &bytes, &system_id, &[1])?, false)?;
            check_round_trips(&reading, &bytes, &system_id)?;
            check_round_trips(&self.parser, &bytes, &system_id)?;
        }
        Ok(())
    }

    fn judge(&self, transcript: &Transcript, validates: bool) -> Result<(), String> {
        let fatal = transcript.failure.as_ref();
        let invalid = transcript.invalid.first();
        let (expected, holds) = match self.kind {
            "not-wf" => (
                "a fatal error about the XML",
                fatal.is_some_and(|error| error.kind().is_malformed()),
            ),
            "invalid" if validates => {
                ("a validity error and no fatal one", fatal.is_none() && invalid.is_some())
            }
            _ => ("no error", fatal.is_none() && invalid.is_none()),
        };
        let found = fatal.or(invalid).map_or("no error".to_owned(), |error| format!("{error:?}"));
        let mode = if validates { "with" } else { "without" };
        holds.then_some(()).ok_or(format!("{mode} validation, expected {expected}, got {found}"))
    }

    fn compare_output(&self, parser: &Parser, expected: &[u8]) -> Result<(), String> {
        let mut canonical = Canonical::new(Vec::new());
        let mut handlers = Handlers::new();
        handlers.set_content_handler(&mut canonical).set_error_handler(Transcript::default());
        let parsed = parser
            .clone()
            .namespace_prefixes(true)
            .parse(InputSource::from_path(&self.path), handlers);
        parsed.map_err(|error| format!("expected the canonical output, got {error}"))?;
        let text = String::from_utf8_lossy;
        (canonical.out == expected).then_some(()).ok_or(format!(
            "expected {:?}, got {:?}",
            text(expected),
            text(&canonical.out)
        ))
    }
}
