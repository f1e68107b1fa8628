//! The real schemas of ../shared/schemas, with xmllint as the judge of damaged copies.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use quick_dom::{Document, Place};
use quick_schema::{Catalog, Loader};

/// Each schema with one of its instances.
fn pairs(root: &Path) -> Vec<(PathBuf, PathBuf)> {
    let mut pairs = Vec::new();
    for folder in fs::read_dir(root).unwrap().map(|entry| entry.unwrap().path()) {
        for row in fs::read_to_string(folder.join("SOURCES.tsv")).unwrap_or_default().lines() {
            let (file, rest) = row.split_once('\t').unwrap();
            let schema = rest.split('\t').next().unwrap().strip_prefix("instance of ");
            pairs.extend(schema.map(|schema| (folder.join(schema), folder.join(file))));
        }
    }
    pairs.sort();
    pairs
}

fn damaged(original: &Document, random: &mut TestRng) -> String {
    let mut copy = Document::parse(original.to_xml().unwrap()).unwrap();
    let elements = copy.select("/*//*").unwrap().ids();
    let [one, other] = [(); 2].map(|()| elements[random.random_range(0..elements.len())]);
    let value = ["", "x y", "-1", "1.5", "true", "2020-02-30"][random.random_range(0..6)];
    let attribute = copy.node(one).unwrap().select_first("@*").unwrap().map(|attr| attr.id());
    // An edit that is refused leaves a valid copy, which is a case too.
    _ = match (random.random_range(0..6), attribute) {
        (0, _) => copy.remove(one),
        (1, _) => copy.add_node(Place::After(other), one),
        (2, _) => {
            copy.clone_node(one, true).and_then(|twin| copy.add_node(Place::After(one), twin))
        }
        (3, Some(attribute)) => copy.remove(attribute),
        (4, Some(attribute)) => copy.set_text_content(attribute, value),
        _ => copy.set_text_content(one, value),
    };
    copy.to_xml().unwrap()
}

#[test]
#[ignore = "needs ../shared/schemas and xmllint"]
fn real_instances_are_valid_and_damaged_copies_get_xmllints_verdict() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/schemas");
    let catalog = root.join("saml/catalog.xml");
    let folder = tempfile::tempdir().unwrap();
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut refused = 0;
    let mut disputes = Vec::new();
    for (path, instance) in pairs(&root) {
        let schema = Loader::new()
            .resolver(Catalog::parse(&catalog).unwrap())
            .read(&path)
            .unwrap()
            .compile()
            .unwrap();
        schema.validate(&instance).unwrap();
        let original = Document::parse(&instance).unwrap();
        let count = if instance.metadata().unwrap().len() > 100_000 { 12 } else { 100 };
        let copies =
            Vec::from_iter((0..count).map(|index| folder.path().join(format!("{index}.xml"))));
        copies.iter().for_each(|copy| fs::write(copy, damaged(&original, &mut random)).unwrap());
        let mut xmllint = Command::new("xmllint");
        xmllint
            .env("XML_CATALOG_FILES", &catalog)
            .args(["--nonet", "--noout", "--schema"])
            .arg(&path)
            .args(&copies);
        let said = String::from_utf8_lossy(&xmllint.output().unwrap().stderr).into_owned();
        for copy in &copies {
            let verdict = schema.validate(copy);
            refused += usize::from(verdict.is_err());
            // libxml2 passes over what is no base64 digit, which Datatypes §3.2.16 does not allow.
            let is_known_fault = verdict
                .as_ref()
                .is_err_and(|errors| errors[0].message().contains("xs:base64Binary"));
            if !is_known_fault
                && verdict.is_ok() != said.contains(&format!("{} validates", copy.display()))
            {
                let theirs = said.lines().find(|line| line.starts_with(copy.to_str().unwrap()));
                disputes.push(format!("{}: {verdict:?} against {theirs:?}", instance.display()));
            }
        }
    }
    assert!(disputes.is_empty() && refused > 300, "{refused} refused\n{}", disputes.join("\n"));
}
