//! The W3C XML Schema test suite, as far as it applies to XML Schema 1.0.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use quick_dom::{Document, Element};
use quick_schema::{Error, ErrorKind, Loader, Schema};

use super::Fallible;
use super::tally::Tally;
use crate::workspace;

pub(super) const SUITE: &str = "xsdts";
const XLINK: &str = "http://www.w3.org/1999/xlink";

/// What we claim to be. Unicode 6 is the newest that the suite knows.
const FEATURES: [&str; 5] = ["1.0", "1.0-2e", "XML-1.0", "XML-1.0-5e", "Unicode_6.0.0"];
/// This set checks the suite's own lists, with a schema that imports from the web.
const INTROSPECTION: &str = "common/introspection.testSet";

const OTHER_VERSION: &str = "are for another version";
const UNSETTLED: &str = "have no settled verdict";
const NEEDS_NETWORK: &str = "need the network";
const NO_SCHEMA: &str = "have no schema that is settled as valid";
const TOTALS: [(&str, usize); 8] = [
    ("valid schema", 11_033),
    ("invalid schema", 3335),
    ("valid instance", 13_927),
    ("invalid instance", 10_953),
    (OTHER_VERSION, 2244),
    (UNSETTLED, 85),
    (NEEDS_NETWORK, 92),
    (NO_SCHEMA, 59),
];

/// `entry` is the suite's folder, or an archive of it.
pub(super) fn run(entry: &Path, tally: &mut Tally) -> Fallible<()> {
    let root = if entry.is_dir() { entry.to_owned() } else { unpacked(entry)? };
    let suite = Document::parse(root.join("suite.xml"))?;
    for reference in suite.root()?.children_named("testSetRef") {
        let list = root.join(link(reference));
        let document = Document::parse(&list)?;
        let set = document.root()?;
        let folder = list.parent().ok_or("no folder")?;
        let [contributor, set_name] = [folder.file_name(), list.file_stem()]
            .map(|it| it.unwrap_or_default().to_string_lossy());
        let prefix = format!(
            "{}/{}",
            contributor.trim_end_matches("Meta"),
            set_name.trim_end_matches("_w3c")
        );
        for group in set.children_named("testGroup") {
            let reason = match applies(set) && applies(group) {
                _ if link(reference) == INTROSPECTION => Some(NEEDS_NETWORK),
                true => None,
                false => Some(OTHER_VERSION),
            };
            run_group(
                group,
                &format!("{prefix}/{}", group.get_attribute("name")),
                folder,
                reason,
                tally,
            );
        }
    }
    tally.check_totals(SUITE, &TOTALS);
    Ok(())
}

fn unpacked(archive: &Path) -> Fallible<PathBuf> {
    let target = workspace().join("target");
    if !target.join("xsdts").exists() {
        // Only a whole suite gets the name.
        let scratch = target.join(format!("xsdts-{}", std::process::id()));
        fs::create_dir_all(&scratch)?;
        if !Command::new("tar").arg("-xf").arg(archive).arg("-C").arg(&scratch).status()?.success()
        {
            return Err(format!("tar cannot unpack {}", archive.display()).into());
        }
        fs::rename(scratch.join("xsdts"), target.join("xsdts"))?;
        fs::remove_dir_all(scratch)?;
    }
    Ok(target.join("xsdts"))
}

fn run_group(
    group: Element<'_>,
    prefix: &str,
    folder: &Path,
    reason: Option<&'static str>,
    tally: &mut Tally,
) {
    let files = |test: Element<'_>, tag| {
        test.children_named(tag).map(|it| folder.join(link(it))).collect::<Vec<_>>()
    };
    let id = |test: Element<'_>| format!("{prefix}/{}", test.get_attribute("name"));
    let schema_files =
        group.child("schemaTest").map_or(Vec::new(), |test| files(test, "schemaDocument"));
    let schema = std::cell::LazyCell::new(|| compile(&schema_files));
    let mut obstacle = Some(NO_SCHEMA);
    if let Some(test) = group.child("schemaTest") {
        match reason.map_or_else(|| expectation(test, &schema_files), Err) {
            Err(reason) => tally.leave_out(SUITE, reason),
            Ok(is_valid) => {
                obstacle = obstacle.filter(|_| !is_valid);
                let kind = if is_valid { "valid schema" } else { "invalid schema" };
                tally.run(SUITE, kind, &id(test), || judge(is_valid, schema.as_ref().err()));
            }
        }
    }
    for test in group.children_named("instanceTest") {
        let instance = files(test, "instanceDocument");
        match reason
            .map_or_else(|| expectation(test, &instance), Err)
            .and_then(|it| obstacle.map_or(Ok(it), Err))
        {
            Err(reason) => tally.leave_out(SUITE, reason),
            Ok(is_valid) => {
                tally.run(
                    SUITE,
                    if is_valid { "valid instance" } else { "invalid instance" },
                    &id(test),
                    || {
                        let schema = schema.as_ref().map_err(|error| {
                            format!("the schema is refused: {}", error.message())
                        })?;
                        judge(
                            is_valid,
                            schema
                                .validate(&instance[0])
                                .err()
                                .as_ref()
                                .and_then(|errors| errors.first()),
                        )
                    },
                );
            }
        }
    }
}

fn compile(files: &[PathBuf]) -> Result<Schema, Error> {
    files.iter().try_fold(Loader::new(), Loader::read)?.compile()
}

fn judge(is_valid: bool, error: Option<&Error>) -> Result<(), String> {
    match error {
        None if is_valid => Ok(()),
        None => Err("expected an error, got none".to_owned()),
        // Giving up is no verdict.
        Some(error) if is_valid || matches!(error.kind(), ErrorKind::Limit(_) | ErrorKind::Io) => {
            Err(format!("line {}: {}", error.location().map_or(0, |at| at.line()), error.message()))
        }
        Some(_) => Ok(()),
    }
}

/// Whether the test's files are valid, or why it is left out.
fn expectation(test: Element<'_>, files: &[PathBuf]) -> Result<bool, &'static str> {
    // On an expected result, all of the version tokens must hold.
    let expected = test
        .children_named("expected")
        .find(|&it| versions(it).all(|token| FEATURES.contains(&token)));
    let verdict =
        expected.filter(|_| applies(test)).ok_or(OTHER_VERSION)?.get_attribute("validity");
    let status = test.child("current").and_then(|it| it.attribute("status"));
    let is_settled = matches!(status, None | Some("accepted" | "stable"))
        && matches!(verdict, "valid" | "invalid");
    if is_settled && files.iter().all(|file| file.is_file()) {
        Ok(verdict == "valid")
    } else {
        Err(UNSETTLED)
    }
}

/// On a set, a group or a test, any of the version tokens is enough.
fn applies(element: Element<'_>) -> bool {
    versions(element).next().is_none() || versions(element).any(|token| FEATURES.contains(&token))
}

fn versions(element: Element<'_>) -> impl Iterator<Item = &str> {
    element.get_attribute("version").split_whitespace()
}

fn link(element: Element<'_>) -> &str {
    element.get_attribute_ns(XLINK, "href")
}
