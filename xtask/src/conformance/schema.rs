//! The W3C XML Schema test suite, as far as it applies to XML Schema 1.0.

use std::path::{Path, PathBuf};

use quick_dom::{Document, Element};
use quick_sax::event::XSI_NAMESPACE;
use quick_schema::{Error, ErrorKind, Loader, Schema};

use super::Fallible;
use super::archive::unpacked;
use super::tally::Tally;

pub(super) const SUITE: &str = "xsdts";
const XLINK: &str = "http://www.w3.org/1999/xlink";

/// What we claim to be. Unicode 6 is the newest that the suite knows.
const FEATURES: [&str; 5] = ["1.0", "1.0-2e", "XML-1.0", "XML-1.0-5e", "Unicode_6.0.0"];
/// This set checks the suite's own lists, with a schema that imports from the web.
const INTROSPECTION: &str = "common/introspection.testSet";

const OTHER_VERSION: &str = "are for another version";
const UNSETTLED: &str = "have no settled verdict";
const NEEDS_NETWORK: &str = "need the network";
const NO_SCHEMA: &str = "have no schema, or none that is settled as valid";
const TOTALS: [(&str, usize); 8] = [
    ("valid schema", 11_033),
    ("invalid schema", 3335),
    ("valid instance", 13_947),
    ("invalid instance", 10_972),
    (OTHER_VERSION, 2244),
    (UNSETTLED, 85),
    (NEEDS_NETWORK, 92),
    (NO_SCHEMA, 20),
];

/// `entry` is the suite's folder, or an archive of it.
pub(super) fn run(entry: &Path, tally: &mut Tally) -> Fallible<()> {
    let root = unpacked(entry, SUITE)?;
    let suite = Document::parse(root.join("suite.xml"))?;
    for reference in suite.root()?.children_named("testSetRef") {
        let list = root.join(link(reference));
        let document = Document::parse(&list)?;
        let set = document.root()?;
        let folder = list.parent().ok_or("no folder")?;
        let [contributor, set_name] = [folder.file_name(), list.file_stem()]
            .map(|name| name.unwrap_or_default().to_string_lossy());
        let prefix = format!(
            "{}/{}",
            contributor.trim_end_matches("Meta"),
            set_name.trim_end_matches("_w3c")
        );
        for group in set.children_named("testGroup") {
            let reason = if link(reference) == INTROSPECTION {
                Some(NEEDS_NETWORK)
            } else if applies(set) && applies(group) {
                None
            } else {
                Some(OTHER_VERSION)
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

fn run_group(
    group: Element<'_>,
    prefix: &str,
    folder: &Path,
    reason: Option<&'static str>,
    tally: &mut Tally,
) {
    let files = |test: Element<'_>, tag| {
        test.children_named(tag).map(|document| folder.join(link(document))).collect::<Vec<_>>()
    };
    let id = |test: Element<'_>| format!("{prefix}/{}", test.get_attribute("name"));
    let schema_files =
        group.child("schemaTest").map_or(Vec::new(), |test| files(test, "schemaDocument"));
    let schema = std::cell::LazyCell::new(|| loader_of(&schema_files)?.compile());
    // A group with no schema of its own leaves that to the hints of its instances.
    let mut obstacle = None;
    if let Some(test) = group.child("schemaTest") {
        let expected = reason.map_or_else(|| expectation(test, &schema_files), Err);
        if expected != Ok(true) {
            obstacle = Some(NO_SCHEMA);
        }
        match expected {
            Err(reason) => tally.leave_out(SUITE, reason),
            Ok(is_valid) => {
                let kind = if is_valid { "valid schema" } else { "invalid schema" };
                tally.run(SUITE, kind, &id(test), || judge(is_valid, schema.as_ref().err()));
            }
        }
    }
    for test in group.children_named("instanceTest") {
        let instance = files(test, "instanceDocument");
        let expected = reason.map_or_else(|| expectation(test, &instance), Err);
        match (expected, obstacle) {
            (Err(reason), _) | (Ok(_), Some(reason)) => tally.leave_out(SUITE, reason),
            (Ok(_), None) if schema_files.is_empty() && !brings_its_types(&instance[0]) => {
                tally.leave_out(SUITE, NO_SCHEMA)
            }
            (Ok(is_valid), None) => {
                let kind = if is_valid { "valid instance" } else { "invalid instance" };
                tally.run(SUITE, kind, &id(test), || {
                    run_instance(is_valid, &instance[0], &schema_files, &schema)
                });
            }
        }
    }
}

fn loader_of(files: &[PathBuf]) -> Result<Loader<'static>, Error> {
    files.iter().try_fold(Loader::new(), Loader::read)
}

/// Whether the hints of an instance name a file of the suite that its group does not.
fn names_further_schema(instance: &Path, listed: &[PathBuf]) -> bool {
    // Some instances are meant to be malformed.
    let Ok(document) = Document::parse(instance) else { return false };
    let listed: Vec<_> = listed.iter().filter_map(|file| file.canonicalize().ok()).collect();
    let is_further = |location: &str| {
        instance.with_file_name(location).canonicalize().is_ok_and(|file| !listed.contains(&file))
    };
    document.as_node().descendants().filter_map(|node| node.as_element()).any(|element| {
        let pairs = element.get_attribute_ns(XSI_NAMESPACE, "schemaLocation").split_whitespace();
        let alone = element.get_attribute_ns(XSI_NAMESPACE, "noNamespaceSchemaLocation");
        pairs.skip(1).step_by(2).chain(alone.split_whitespace()).any(is_further)
    })
}

/// Whether an instance can be judged although its group has no schema. Any other would be invalid only
/// because its root is not declared.
fn brings_its_types(instance: &Path) -> bool {
    let has_type = |document: Document| {
        document.root().is_ok_and(|root| root.has_attribute_ns(XSI_NAMESPACE, "type"))
    };
    names_further_schema(instance, &[]) || Document::parse(instance).is_ok_and(has_type)
}

/// `listed` is the schema of the group's own files.
fn run_instance(
    is_valid: bool,
    instance: &Path,
    files: &[PathBuf],
    listed: &Result<Schema, Error>,
) -> Result<(), String> {
    let hinted = names_further_schema(instance, files)
        .then(|| loader_of(files)?.read_hints(instance)?.compile());
    let schema = match (&hinted, listed) {
        (Some(Ok(hinted)), _) => hinted,
        // With no other schema, a bad one that the instance names is what the case is about.
        (Some(Err(error)), _) if files.is_empty() => return judge(is_valid, Some(error)),
        // Otherwise a hint is only a hint.
        (_, Ok(listed)) => listed,
        (_, Err(error)) => return Err(format!("the schema is refused: {}", error.message())),
    };
    let errors = schema.validate(instance).err();
    judge(is_valid, errors.as_ref().and_then(|errors| errors.first()))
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
        .find(|&expected| versions(expected).all(|token| FEATURES.contains(&token)));
    let expected = if applies(test) { expected } else { None };
    let verdict = expected.ok_or(OTHER_VERSION)?.get_attribute("validity");
    let status = test.child("current").and_then(|current| current.attribute("status"));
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
