//! XPath, validation, serde and the canonical form give the same for an edited tree as for its written
//! and reparsed output. Every edit that succeeds leaves a tree that can be written.

use std::sync::LazyLock;

use proptest::prelude::*;
use quick_dom::canonical::{Method, Options};
use quick_dom::engine::{Axis, NodeTest, Tree};
use quick_dom::xpath::XPath;
use quick_dom::{Document, WriteOptions};
use quick_schema::{Schema, Violation};
use serde::Deserialize;
use serde_json::Value;

use crate::converted::{Target, changes, convert};
use crate::generators::apply_all;
use crate::generators::{SCHEMA, edits, sample, seeded, tree_parser};

static COMPILED: LazyLock<Schema> = LazyLock::new(|| Schema::parse(SCHEMA).unwrap());

static QUESTIONS: LazyLock<Vec<XPath>> = LazyLock::new(|| {
    let options = quick_dom::xpath::Options::new().namespace("P", "urn:p").namespace("D", "urn:d");
    [
        "concat(count(//a), ' ', count(//P:a), ' ', count(//D:*), ' ', count(//P:*))",
        "concat(count(//@P:x), ' ', count(//@P:*), ' ', count(//@*), ' ', count(//@xml:lang))",
        "count(//*[local-name() = 'a'][namespace-uri() = 'urn:p'])",
        "count(//@*[local-name() = 'x'][namespace-uri() = 'urn:p'])",
        "concat(count(//text()), ' ', string(/))",
    ]
    .map(|question| options.compile(question).unwrap())
    .into()
});

static NEWER_QUESTION: LazyLock<quick_xpath::XPath> = LazyLock::new(|| {
    let question = "//node() ! path(), sort(//@* ! (path() || .)), count(//*:a | //@Q{urn:p}*), deep-equal(/, parse-xml(serialize(/)))";
    quick_xpath::XPath::new(question).unwrap()
});

static STYLESHEET: LazyLock<quick_xslt::Stylesheet> = LazyLock::new(|| {
    let declarations = "<xsl:strip-space elements='*:b'/><xsl:key name='named' match='*' use='local-name()'/>\
        <xsl:template match='*'>({node-name(.) ! (namespace-uri-from-QName(.), count(key('named', local-name-from-QName(.), root(current()))))}\
        <xsl:number level='any'/><xsl:apply-templates/>)</xsl:template><xsl:template match='Q{urn:p}a/text()[1]'>first</xsl:template>";
    quick_xslt::Stylesheet::new(support::stylesheets::module("3.0", declarations)).unwrap()
});

#[derive(Debug, Deserialize, PartialEq)]
struct Qualified {
    #[serde(rename = "@{urn:p}x")]
    attribute: Option<String>,
    #[serde(rename = "{urn:p}a", default)]
    children: Vec<Qualified>,
}

/// The writer declares a namespace wherever a name needs it, which changes no meaning.
fn without_declarations(value: Value) -> Value {
    match value {
        Value::Array(items) => items.into_iter().map(without_declarations).collect(),
        Value::Object(mut members) => {
            members.retain(|key, _| !key.starts_with("@xmlns"));
            if members.keys().all(|key| key == "$text") {
                return members.remove("$text").unwrap_or("".into());
            }
            members.into_iter().map(|(key, member)| (key, without_declarations(member))).collect()
        }
        other => other,
    }
}

/// Each node as another engine is shown it.
fn as_engines_see_it(document: &Document) -> Vec<String> {
    let tree = Tree::around(document.as_node(), u64::MAX);
    let mut seen = Vec::new();
    let walk = tree.for_each(Axis::Descendant, &NodeTest::node(), tree.root(), |item| {
        let name = format!("{{{}}}{}", tree.namespace_uri(item), tree.local_name(item));
        seen.push(format!("{:?} {name} {}", tree.kind(item), tree.string_value(item)));
    });
    walk.unwrap();
    seen
}

/// What each reader of trees makes of the document.
fn meaning(document: &Document) -> Vec<String> {
    let mut answers = as_engines_see_it(document);
    for method in [Method::V1_0, Method::Exclusive] {
        let form = document.as_node().to_canonical(&Options::new().method(method).comments(true));
        answers.push(format!("{:?}", form.map_err(|error| error.kind())));
    }
    for question in &*QUESTIONS {
        answers.push(document.select_string(question).unwrap().to_string());
    }
    answers.extend(NEWER_QUESTION.evaluate::<Vec<String>>(document).unwrap());
    let mut violations = Vec::new();
    if let Err(errors) = COMPILED.validate_node(document) {
        for violation in errors.iter().filter_map(Violation::of) {
            violations.push(format!("{} {}", violation.path(), violation.rule()));
        }
    }
    // The order of attributes is no data.
    violations.sort();
    answers.push(format!("{violations:?}"));
    answers.push(format!("{:?}", quick_serde::from_node::<Qualified>(document).ok()));
    let any_value = quick_serde::from_node::<Value>(document).ok();
    answers.push(format!("{:?}", any_value.map(without_declarations)));
    answers
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn an_edited_tree_reads_as_its_output(sample in sample(), parser in tree_parser(), edits in edits()) {
        let mut document = parser.parse(&sample.bytes).unwrap();
        for edit in edits {
            let prepared = edit.prepare(&mut document);
            if edit.apply(&mut document, prepared).is_err() || document.root().is_err() {
                continue;
            }
            let mut written = Vec::new();
            let outcome = document.write_to(&mut written, WriteOptions::new());
            prop_assert!(outcome.is_ok(), "{outcome:?}");
            let read_again = parser.parse(&written).unwrap();
            prop_assert_eq!(meaning(&document), meaning(&read_again), "{}", read_again);
        }
    }
}

const PATHS: &[&str] = &[
    "/*/a/b",
    "/*/a[@k = '1']/@p:x",
    "//b/c[1]/q:b[a = 'x' and @k = 2]",
    "//q:b/@k",
    "/*/c[@k = 1][@k = 2]",
];

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn for_a_comparison_and_a_table(sample in sample(), parser in tree_parser(), edits in edits()) {
        let mut tree = parser.parse(&sample.bytes).unwrap();
        apply_all(&edits, &mut tree);
        let Ok(text) = tree.to_xml() else { return Ok(()) };
        let again = Document::parse(&text).unwrap();
        prop_assert_eq!(changes(&tree, &again), [""; 0], "{}", text);

        // Writing may give a name another prefix, so only the values are compared.
        let values = |tree| {
            let row = convert(Target::JsonLines, |converter| converter.add_document(tree)).text;
            let cells: serde_json::Map<String, Value> = serde_json::from_str(&row).unwrap();
            let parts = cells.values().flat_map(|cell| cell.as_str().unwrap().split("; "));
            let mut parts: Vec<_> = parts.map(str::to_owned).collect();
            parts.sort();
            parts
        };
        prop_assert_eq!(values(&tree), values(&again), "{}", text);
    }

    #[test]
    fn after_making_a_path_and_sorting(sample in sample(), parser in tree_parser(), path in proptest::sample::select(PATHS)) {
        let mut tree = parser.parse(&sample.bytes).unwrap();
        let path = quick_dom::xpath::Options::new().document_names(true).compile(path).unwrap();
        let before = tree.to_xml().unwrap();
        if tree.create_path(&path).is_err() {
            prop_assert_eq!(tree.to_xml().unwrap(), before);
            return Ok(());
        }
        prop_assert_eq!(tree.create_path(&path).unwrap(), []);

        let unsorted = tree.clone();
        let mut order = tree.select("/*/*").unwrap().ids();
        order.reverse();
        if tree.reorder(&order).is_err() {
            prop_assert_eq!(tree, unsorted);
            return Ok(());
        }
        prop_assert_eq!(tree.select("/*/*").unwrap().ids(), order);
        let mut again = Document::parse(tree.to_xml().unwrap()).unwrap();
        prop_assert_eq!(changes(&tree, &again), [""; 0]);
        prop_assert_eq!(again.create_path(&path).unwrap(), []);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn for_a_stylesheet(sample in sample(), parser in tree_parser(), edits in edits()) {
        let mut tree = parser.parse(&sample.bytes).unwrap();
        apply_all(&edits, &mut tree);
        let Ok(text) = tree.to_xml() else { return Ok(()) };
        let again = parser.parse(&text).unwrap();
        let [of_tree, of_text] = [&tree, &again].map(|source| STYLESHEET.transform(source).map(|result| result.value().to_string()).ok());
        // Only an entity that was not read may stop it.
        prop_assert!(of_tree.is_some() || tree.skipped_references().next().is_some());
        prop_assert_eq!(of_tree, of_text);
    }
}
