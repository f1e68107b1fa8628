//! After a call that fails, the tree, the writer and the files are as they were.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use quick_dom::{Document, Error, Node, NodeId, WriteOptions, Writer};

use crate::command::Folder;
use crate::generators::{edits, sample, seeded, tree_parser};

/// Every node at and below `top`, with its id, its names and its data.
fn snapshot(document: &Document, top: NodeId) -> Vec<String> {
    let Ok(top) = document.node(top) else { return vec!["freed".to_owned()] };
    let mut lines = vec![format!("{:?}", top.to_xml().ok())];
    for node in [top].into_iter().chain(top.descendants()) {
        let attributes = node.attributes().into_iter().flatten().map(Node::from);
        for part in [node].into_iter().chain(attributes) {
            let name = (part.namespace_uri(), part.node_name());
            lines.push(format!("{:?} {name:?} {:?}", part.id(), part.node_value()));
        }
    }
    lines
}

const CALLS: usize = 12;

fn call(writer: &mut Writer<Vec<u8>>, which: usize) -> Result<(), Error> {
    match which {
        0 => writer.start("a"),
        1 => writer.start(("urn:p", "p:b")),
        2 => writer.start("1"),
        3 => writer.attribute("k", "v"),
        4 => writer.attribute("k", "\0"),
        5 => writer.text("word"),
        6 => writer.text("a\0"),
        7 => writer.comment("a--b"),
        8 => writer.comment("note"),
        9 => writer.text_element("c", "\0"),
        10 => writer.text_element("unbound:c", "x"),
        _ => writer.end(),
    }
    .map(drop)
}

fn finished(mut writer: Writer<Vec<u8>>) -> Option<Vec<u8>> {
    while writer.end().is_ok() {}
    writer.finish().ok()
}

/// Edits in place that are misspelt, or that name a file which is not there.
const MISTAKES: &[&[&str]] = &[
    &["set", "-i", "/*", "--dry-run", "2", "a.xml"],
    &["set", "-i", "/*", "My", "App", "a.xml"],
    &["set", "-i", "/*", "x", "a.xml", "absent.xml"],
    &["add", "-i", "/*", "--first", "<b/>", "a.xml"],
    &["remove", "-i", "/*/node()", "a.xml", "absent.xml"],
    &["format", "-i", "--indent", "7", "a.xml", "/dev/null"],
];

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_refused_edit_leaves_the_tree(sample in sample(), parser in tree_parser(), edits in edits()) {
        let mut document = parser.parse(&sample.bytes).unwrap();
        for edit in edits {
            let prepared = edit.prepare(&mut document);
            let tops = [document.id(), prepared.unwrap_or(document.id())];
            let before = tops.map(|top| snapshot(&document, top));
            if let Err(error) = edit.apply(&mut document, prepared) {
                prop_assert_eq!(before, tops.map(|top| snapshot(&document, top)), "{}", error);
            }
        }
    }

    #[test]
    fn a_refused_call_leaves_the_writer(calls in vec(0..CALLS, 1..12), indents: bool) {
        let options = WriteOptions::new().auto_indent(indents);
        let mut given_all = Writer::with_options(Vec::new(), options.clone());
        let mut given_good = Writer::with_options(Vec::new(), options);
        for which in calls {
            if call(&mut given_all, which).is_ok() {
                prop_assert!(call(&mut given_good, which).is_ok());
            }
        }
        prop_assert_eq!(finished(given_all), finished(given_good));
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn a_refused_command_leaves_the_files(sample in sample(), arguments in select(MISTAKES)) {
        let folder = Folder::with(&[("a.xml", &sample.bytes)]);
        let before = folder.contents();
        prop_assert_eq!(folder.qxml(arguments).code, 2);
        prop_assert_eq!(folder.contents(), before);
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn of_a_command_with_several_steps(sample in sample(), command in select(FAILING_LATE)) {
        let mut cut = sample.bytes.clone();
        cut.extend(b"<");
        let folder = Folder::with(&[("a.xml", &sample.bytes), ("cut.xml", &cut), ("part1.xml", b"<old/>")]);
        let before = folder.contents();
        let ran = folder.qxml(&Vec::from_iter(command.split(' ')));
        prop_assert!(ran.code != 0 && ran.stdout.is_empty(), "{ran:?}");
        prop_assert_eq!(folder.contents(), before);
    }
}

/// Commands that have done a part of their work when they fail.
const FAILING_LATE: &[&str] = &[
    "edit -i --create --set /*/new/@k 1 --remove //absent a.xml",
    "edit -i --add /* <new/> --rename //new not:bound a.xml",
    "set -i --several-documents /*/@k 5 cut.xml",
    "split --records /*/* --size 1 --output part cut.xml",
    "merge --root all /* a.xml cut.xml",
];

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn a_transformation_that_fails_writes_no_file(
        failure in proptest::sample::select(&[
            "{error()}",
            "<xsl:message terminate='yes'/>",
            "<xsl:result-document href='../away'/>",
            "<xsl:result-document href='b' method='json' encoding='US-ASCII'><xsl:sequence select='1, 2'/></xsl:result-document>",
            "<xsl:comment>é</xsl:comment>",
        ][..]),
        output in proptest::sample::select(&["old.txt", "new.txt"][..]),
    ) {
        let body = format!("<xsl:result-document href='part.txt'>new</xsl:result-document>{failure}");
        let stylesheet = support::stylesheets::rooted("3.0", &body, "<xsl:output encoding='US-ASCII'/>");
        let folder = crate::command::Folder::with(&[("s.xsl", stylesheet.as_bytes()), ("old.txt", b"old"), ("part.txt", b"old")]);
        let before = folder.contents();
        prop_assert_ne!(folder.qxml(&["transform", "--template", "main", "-o", output, "s.xsl"]).code, 0);
        prop_assert_eq!(folder.contents(), before);
    }
}
