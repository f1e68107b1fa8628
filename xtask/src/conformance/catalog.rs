//! The cases that anyxml and libxml2 have for OASIS XML Catalogs.

use std::fs;
use std::path::Path;

use quick_dom::{Document, InputSource};
use quick_sax::Catalog;

use super::Fallible;
use super::tally::Tally;

pub(super) const SUITE: &str = "catalog";
const NEEDS_ABSENT_FILE: &str = "need a catalog that is not among the cases";
const TOTALS: [(&str, usize); 3] = [("anyxml", 17), ("libxml2", 14), (NEEDS_ABSENT_FILE, 2)];

pub(super) fn run(folder: &Path, tally: &mut Tally) -> Fallible<()> {
    run_anyxml(&folder.join("anyxml"), tally)?;
    for name in ["docbook", "registry", "whitex"] {
        run_script(&folder.join("libxml2"), name, tally)?;
    }
    tally.check_totals(SUITE, &TOTALS);
    Ok(())
}

/// Each case names the text of the file that it should lead to.
fn run_anyxml(folder: &Path, tally: &mut Tally) -> Fallible<()> {
    let suite = Document::parse(folder.join("resources/catalog/testsuite.xml"))?;
    for set in suite.root()?.children_named("test-cases") {
        let catalog = Catalog::parse(folder.join(set.get_attribute("catalog")))?;
        for (index, case) in set.children_named("test-case").enumerate() {
            let [system_id, public_id] = ["system-id", "public-id"]
                .map(|name| case.child(name).map(|child| child.text_content()));
            let catalog = catalog.clone().prefer_public(case.get_attribute("prefer") == "public");
            let output =
                case.child("output").filter(|output| output.get_attribute("unresolvable") == "no");
            tally.run(SUITE, "anyxml", &format!("catalog/anyxml/{}", index + 1), || {
                let url = match case.get_attribute("type") {
                    "uri" => catalog.look_up_uri(system_id.as_deref().unwrap_or_default()),
                    _ => catalog.look_up_external(public_id.as_deref(), system_id.as_deref()),
                };
                let file = url
                    .map(|url| Document::parse(InputSource::from_system_id(url)))
                    .transpose()
                    .map_err(|error| error.to_string())?;
                let found = file
                    .as_ref()
                    .and_then(|document| document.root().ok())
                    .map(|element| element.text_content());
                compare(found.as_deref(), output.map(|element| element.text_content()).as_deref())
            });
        }
    }
    Ok(())
}

/// Each line of a script is a command, and the same line of the result its answer.
fn run_script(folder: &Path, name: &str, tally: &mut Tally) -> Fallible<()> {
    let cases = folder.join("test/catalogs");
    let catalog = Catalog::parse(cases.join(format!("{name}.xml")))?;
    let script = fs::read_to_string(cases.join(format!("{name}.script")))?;
    let answers = fs::read_to_string(folder.join("result/catalogs").join(name))?;
    for (index, (command, answer)) in script.lines().zip(answers.lines()).enumerate() {
        let (public_id, system_id) = match arguments(command)[..] {
            ["resolve", public_id, system_id] => (Some(public_id), Some(system_id)),
            ["public", public_id] => (Some(public_id), None),
            ["system", system_id] => (None, Some(system_id)),
            _ => return Err(format!("unknown command: {command}").into()),
        };
        if answer.contains("/toto/") && !cases.join("stylesheet.xml").exists() {
            tally.leave_out(SUITE, NEEDS_ABSENT_FILE);
            continue;
        }
        tally.run(SUITE, "libxml2", &format!("catalog/libxml2/{name}/{}", index + 1), || {
            // libxml2 gives a path where we give its URL.
            let path =
                |url: &str| url.trim_start_matches("> ").trim_start_matches("file://").to_owned();
            compare(
                catalog.look_up_external(public_id, system_id).map(|url| path(&url)).as_deref(),
                Some(&path(answer)),
            )
        });
    }
    Ok(())
}

/// The words of a command. Quotes keep one together.
fn arguments(command: &str) -> Vec<&str> {
    let parts = command.split('"').enumerate();
    parts
        .flat_map(
            |(index, part)| {
                if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
            },
        )
        .collect()
}

fn compare(found: Option<&str>, expected: Option<&str>) -> Result<(), String> {
    if found == expected { Ok(()) } else { Err(format!("expected {expected:?}, got {found:?}")) }
}
