//! What a command prints for an input on stdin.

use crate::folder::{Folder, Ran};

fn piped(xml: &str, arguments: &str) -> Ran {
    Folder::with(&[("in.xml", xml)]).run(&format!("qxml {arguments} < in.xml"))
}

#[track_caller]
fn assert_prints(cases: &[(&str, &str, &str)]) {
    for (xml, arguments, expected) in cases {
        let ran = piped(xml, arguments);
        assert_eq!((ran.code, &*ran.stdout), (0, *expected), "{arguments}: {}", ran.stderr);
    }
}

#[test]
fn a_skipped_reference_is_printed_as_it_is_written() {
    let xml = "<!DOCTYPE a SYSTEM 'x'><a><b k='&e;'>1&nbsp;2</b><b/></a>";
    let elements = "<b k=\"&e;\">1&nbsp;2</b>\n<b/>\n";
    assert_prints(&[
        (xml, "get --xml //b", elements),
        (xml, "get --xml --records b .", elements),
        (xml, "get --xml --records b /", elements),
        (
            "<!DOCTYPE a SYSTEM 'x'><a t='J&ouml;rg'><b/></a>",
            "get --records b ../@t",
            "J&ouml;rg\n",
        ),
        (xml, "get --xml '//b/text() | //@k'", "&e;\n1&nbsp;2\n"),
        (
            "<!DOCTYPE r SYSTEM 'x'><r>&u;b</r>",
            "set '//text()' y",
            "<!DOCTYPE r SYSTEM 'x'><r>y</r>",
        ),
    ]);
}

#[test]
fn a_record_reaches_upwards_and_an_absolute_path_begins_at_it() {
    let xml = "<r><p id='7'><c>1</c></p><p id='8'><c>2</c></p></r>";
    assert_prints(&[
        (xml, "get --records c 'concat(../@id, \":\", .)'", "7:1\n8:2\n"),
        (xml, "get --records //c 'concat(name(ancestor::*[last()]), /c)'", "r1\nr2\n"),
    ]);
}

#[test]
fn prefixes_mean_the_same_in_every_argument() {
    assert_prints(&[
        ("<a xmlns='u/v'><b>1</b></a>", "get -n q=u/v --records 'q:a/q:b | z' .", "1\n"),
        ("<a><b/><b><p:c xmlns:p='u'>1</p:c></b></a>", "get --records b 'string(p:c)'", "\n1\n"),
        (
            "<a xmlns:p='o'/>",
            "add -n p=n /a '<p:c/>' < in.xml | qxml get 'namespace-uri(/a/*)' #",
            "n\n",
        ),
        ("<a><b/></a>", "add -n p=urn:p /a '<p:c/>'", "<a><b/><p:c xmlns:p=\"urn:p\"/></a>"),
    ]);
    let folder = Folder::with(&[
        ("a.xml", "<r xmlns:dc='u'><dc:c>1</dc:c></r>"),
        ("b.xml", "<r><d>2</d></r>"),
    ]);
    assert_eq!(folder.run("qxml get '//dc:c | //d' a.xml b.xml").stdout, "1\n2\n");
    assert_eq!(folder.run("qxml get //cd:c a.xml b.xml").code, 4);
    assert!(folder.run("qxml remove //dc:c b.xml").stderr.contains("is not bound in b.xml; give"));
}

#[test]
fn the_string_functions_are_on() {
    assert_prints(&[(
        "<r><l>a.xml</l><l>b</l></r>",
        "get 'upper-case(//l[ends-with(., \"xml\")])'",
        "A.XML\n",
    )]);
}

#[test]
fn format_has_the_options_of_the_library_and_says_why_it_does_nothing() {
    let shared_line = "<a> <b/> <c/> </a>\n";
    assert_prints(&[
        (shared_line, "format --split-shared-lines", "<a>\n  <b/>\n  <c/>\n</a>\n"),
        ("<a><v><b/></v></a>\n", "format --keep-text-in v", "<a>\n  <v><b/></v>\n</a>\n"),
    ]);
    assert!(piped("<a k='123456' l='123456'/>", "format --width 20").stdout.lines().count() > 1);
    let ran = piped(shared_line, "format");
    assert!(ran.stdout == shared_line && ran.stderr.contains("--split-shared-lines"), "{ran:?}");
}

#[test]
fn an_entity_is_warned_of_only_if_its_text_is_missing() {
    let docbook = "<!DOCTYPE t PUBLIC '-//OASIS//DTD DocBook XML V4.5//EN' 'x'><t>A&mdash;B</t>";
    let ran = piped(docbook, "get /t");
    assert_eq!((&*ran.stdout, &*ran.stderr), ("A—B\n", ""));
    let unknown = "<!DOCTYPE r SYSTEM 'x'>\n<r>M&uuml;ller</r>";
    for arguments in ["get /r", "get --records r .", "check"] {
        assert!(
            piped(unknown, arguments).stderr.starts_with("-:2:5: warning: &uuml;"),
            "{arguments}"
        );
        assert_eq!(piped(unknown, &format!("{arguments} --no-warnings")).stderr, "");
    }
    let in_value = "<!DOCTYPE r SYSTEM 'x'><r k='&e;'/>";
    assert!(piped(in_value, "c14n --select /r").stderr.starts_with("-:1:"));
}

#[test]
fn limits_are_set_by_flags_that_the_errors_name() {
    let deep = "<a>".repeat(300) + &"</a>".repeat(300);
    for command in ["check", "get /", "format", "repair", "c14n", "outline", "remove /a/a"] {
        let ran = piped(&deep, &format!("{command} --untrusted"));
        assert!(ran.code == 1 && ran.stderr.contains("--limit max_depth=N"), "{ran:?}");
        assert_eq!(piped(&deep, &format!("{command} --untrusted --limit max_depth=none")).code, 0);
    }
    assert_eq!(piped(&deep, "get --limit max_steps=9 'count(//a[a])'").code, 1);
    assert_eq!(piped(&deep, "format --limit max_input_bytes=99").code, 1);
    assert_eq!(piped(&deep, "check --limit max_width=1").code, 2);

    let invalid = "<!DOCTYPE r [<!ELEMENT r ANY>]><r><a/><b/><c/></r>";
    let ran = piped(invalid, "check --dtd --json --limit max_errors=1");
    assert!(ran.stdout.lines().count() == 2 && ran.stdout.contains("\"limit\""), "{ran:?}");
}

#[test]
fn a_result_far_larger_than_its_input_is_printed_whole() {
    let xml = "<a>".repeat(150) + &"<b/>".repeat(5000) + &"</a>".repeat(150);
    let ran = piped(&xml, "format");
    assert!(ran.code == 0 && ran.stdout.len() > 1_500_000);
    assert_eq!(ran.stdout.split_whitespace().collect::<String>(), xml);
    assert_eq!(piped(&xml, "format --check").code, 3);
}

#[test]
fn a_default_that_cannot_be_removed_gets_a_warning() {
    let ran = piped("<!DOCTYPE r [<!ATTLIST r d CDATA 'x'>]><r/>", "remove //@d");
    assert!(ran.stderr.contains("the attribute d stays"), "{ran:?}");
}

#[test]
fn a_default_that_a_new_name_lacks_gets_a_warning() {
    let xml = "<!DOCTYPE r [<!ATTLIST a d CDATA 'x'><!ATTLIST b d CDATA 'x'>]><r><a/></r>";
    assert!(piped(xml, "rename //a c").stderr.contains("the default of d is gone"));
    assert_eq!(piped(xml, "rename //a b").stderr, "");
}

#[test]
fn set_replaces_comments_even_if_the_text_is_right() {
    assert_eq!(piped("<a>x<!--c--><?p?></a>", "set /a x").stdout, "<a>x</a>");
}

#[test]
fn no_flag_is_advised_for_a_fault_in_added_xml() {
    let ran = piped("<a/>", "add --html-entities /a '&eacute;'");
    assert!(ran.code == 1 && !ran.stderr.contains("--html-entities"), "{ran:?}");
}
