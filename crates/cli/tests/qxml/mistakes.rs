//! A mistake on the command line or in a file costs no data, and gets advice that helps.

use std::fs;

use crate::folder::Folder;

const ONE: &str = "<a>1</a>";

#[test]
fn a_mistaken_command_is_refused_and_changes_nothing() {
    let folder = Folder::with(&[("v.xml", ONE), ("my.dtd", "<!ELEMENT a ANY>")]);
    for line in [
        "qxml get --jsno v.xml",
        "qxml get -r /a v.xml",
        "qxml get --dry_run v.xml",
        "qxml add -i /a /dev/fd/63 v.xml",
        "qxml get --xlm < v.xml",
        "qxml set -i /a --dry-run 2 v.xml",
        "qxml set -i /a My App v.xml",
        "qxml set -i /a 2 v.xml /dev/stdin < /dev/null",
        "mkfifo pipe; qxml set -i /a 2 v.xml pipe",
        "qxml add -i /a --first v.xml",
        "qxml add -i /a - v.xml",
        "qxml add -i /a @piece.xml v.xml",
        "qxml check --dtd my.dtd v.xml",
    ] {
        let ran = folder.run(line);
        assert!(ran.code == 2 && ran.stdout.is_empty(), "{line}: {ran:?}");
        assert_eq!(folder.read("v.xml"), ONE);
    }
}

#[test]
fn what_only_looks_like_a_mistake_can_still_be_meant() {
    let folder = Folder::with(&[("v.xml", ONE), ("w.xml", ONE)]);
    for (arguments, printed, warns) in [
        ("get -1", "-1\n", false),
        ("get '-count(/a)'", "-1\n", false),
        ("get -- -a", "-1\n", false),
        ("set /a -Xmx1g", "<a>-Xmx1g</a>", false),
        ("set /a --enable-preview", "<a>--enable-preview</a>", true),
        ("set /a w.xml", "<a>w.xml</a>", true),
        ("set /a -- w.xml", "<a>w.xml</a>", false),
        ("add /a -- -", "<a>1-</a>", false),
    ] {
        let ran = folder.run(&format!("qxml {arguments} v.xml"));
        assert_eq!(
            (ran.code, &*ran.stdout, ran.stderr.contains("warning")),
            (0, printed, warns),
            "{arguments}"
        );
    }
}

#[test]
fn repair_in_place_deletes_no_document() {
    for series in [
        "<a>1</a><a>2</a><a>3</a>",
        "<r/><p>2</p>",
        "<r/><br/><r>2</r>",
        "<r/><script/><a>2</a>",
        "<r/><div/> -- <r>a & b</r>",
        "<r/>\n<?xml version='1.0'?><s/>",
    ] {
        let folder = Folder::with(&[("a.xml", series)]);
        assert_eq!(folder.run("qxml repair -i a.xml").code, 1, "{series}");
        assert_eq!(folder.read("a.xml"), series);
    }
    let folder = Folder::with(&[("a.xml", "<r/><script>count()</script>")]);
    assert_eq!(folder.run("qxml repair -i a.xml").code, 0);
    assert_eq!(folder.read("a.xml"), "<r/>");
}

#[test]
fn repair_is_offered_only_where_it_helps() {
    for (name, text, helps) in [
        ("a.xml", "<a>&</a>", true),
        ("a.xml", "<a>\n<<<<<<< HEAD\n1\n=======\n2\n>>>>>>> b\n</a>", false),
        ("a.xml", "<a/><a/>", false),
        ("a.rnc", "start = element a { text }", false),
        ("a.dtd", "<!ELEMENT a ANY>", false),
    ] {
        let ran = Folder::with(&[(name, text)]).run(&format!("qxml check {name}"));
        assert_eq!((ran.code, ran.stderr.contains("qxml repair")), (1, helps), "{text}");
    }
}

#[test]
fn a_malformed_catalog_of_the_environment_is_passed_over_with_a_warning() {
    let valid = "<!DOCTYPE a [<!ELEMENT a EMPTY>]><a/>";
    let folder = Folder::with(&[("bad.cat", "<catalog"), ("a.xml", valid)]);
    let ran = folder.run("XML_CATALOG_FILES=bad.cat qxml check --dtd a.xml");
    assert!(ran.code == 0 && ran.stderr.contains("bad.cat:1:"), "{ran:?}");
}

#[test]
fn a_save_that_passes_the_limit_on_file_size_leaves_nothing_behind() {
    let long = format!("<a><b/>{}</a>", "x".repeat(9000));
    let folder = Folder::with(&[("a.xml", &long)]);
    assert_eq!(folder.run("ulimit -f 1; qxml set -i //b 1 a.xml").code, 2);
    assert_eq!(folder.read("a.xml"), long);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}
