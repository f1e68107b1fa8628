use std::fs;
use std::os::unix::fs::MetadataExt;

use crate::folder::Folder;

const GOOD: &str =
    "<r xmlns:p='urn:p'>\r\n\t<a k='1'>&#65;</a>\r\n\t<p:b>x<![CDATA[y]]></p:b>\r\n</r>\r\n";
const SCHEMA: &str =
    "<schema xmlns='http://www.w3.org/2001/XMLSchema'>\n<element name='r' type='int'/></schema>";

fn folder() -> Folder {
    let broken_schema = SCHEMA.replace("'int'", "'itn'");
    Folder::with(&[
        ("good.xml", GOOD),
        ("bad.xml", "<r>\n<a></r>"),
        ("int.xsd", SCHEMA),
        ("broken.xsd", &broken_schema),
    ])
}

#[test]
fn each_kind_of_failure_has_its_code_and_names_its_place() {
    let folder = folder();
    for (arguments, code, start) in [
        ("check bad.xml", 1, "bad.xml:2:4: "),
        ("get / bad.xml", 1, "bad.xml:2:4: "),
        ("add /r '<x>' good.xml", 1, "XML:1:4: "),
        ("check absent.xml", 2, "absent.xml: "),
        ("check --schema absent.xsd good.xml", 2, "absent.xsd: "),
        ("check --catalog good.xml good.xml", 2, "good.xml:1:1: "),
        ("set -i /r x", 2, "--in-place: "),
        ("rename /r 'a b' good.xml", 2, "good.xml: "),
        ("remove /r good.xml", 2, "good.xml: "),
        ("format --indent wide", 2, "error: "),
        ("get / good.xml > /dev/full", 2, "good.xml: cannot write"),
        ("check --dtd good.xml", 3, "good.xml:1:1: "),
        ("check --schema int.xsd good.xml", 3, "good.xml:2:2: "),
        ("check --schema broken.xsd absent.xml", 4, "broken.xsd:2:1: "),
        ("check --schema bad.xml good.xml", 4, "bad.xml:1:1: "),
        ("get '//a[' absent.xml", 4, "XPATH:1:5: "),
        ("get '$unset' good.xml", 4, "XPATH:1:1: "),
        ("remove 'count(/)' good.xml", 4, "good.xml: "),
        ("set //z 1 good.xml", 5, "good.xml: nothing matches"),
        ("c14n --select //z good.xml", 5, "good.xml: nothing matches"),
        ("get //z good.xml", 5, ""),
        ("check --schema int.xsd good.xml absent.xml bad.xml", 1, "good.xml:"),
    ] {
        let ran = folder.run(&format!("qxml {arguments}"));
        assert!(
            ran.code == code && ran.stderr.starts_with(start) && ran.stdout.is_empty(),
            "{arguments}: {ran:?}"
        );
    }
    assert!(
        folder.run("qxml check --schema broken.xsd").stderr.contains("\n2 | <element name='r'")
    );
}

#[test]
fn an_edit_changes_only_its_own_bytes() {
    let folder = folder();
    for (arguments, old, new) in [
        ("set //a '<i>'", "&#65;", "&lt;i&gt;"),
        ("set //a/@k -1", "'1'", "'-1'"),
        ("set '//a/@k | //p:b/@k' 1", "<p:b>", "<p:b k='1'>"),
        ("set -n q=urn:p //a/@q:n 2", "k='1'", "k='1' p:n='2'"),
        ("set '//p:b/text()' z", "x<![CDATA[y]]>", "z"),
        ("add /r '<c/>'", "</r>", "\t<c/>\r\n</r>"),
        ("add --before //p:b '<c/>'", "<p:b>", "<c/>\r\n\t<p:b>"),
        ("remove '//a | //a/@k'", "\t<a k='1'>&#65;</a>\r\n", ""),
        ("remove //@k", " k='1'", ""),
        ("rename //p:b p:c", "p:b", "p:c"),
        ("format", "", ""),
        ("format --indent 1", "\t", " "),
        ("repair", "", ""),
    ] {
        let ran = folder.run(&format!("qxml {arguments} good.xml"));
        assert_eq!(
            (ran.stdout, ran.stderr),
            (GOOD.replace(old, new), String::new()),
            "{arguments}"
        );
    }
}

#[test]
fn in_place_touches_only_the_files_that_change() {
    let folder = folder();
    let identity = || {
        fs::metadata(folder.path("good.xml"))
            .map(|file| (file.ino(), file.modified().unwrap()))
            .unwrap()
    };
    let before = identity();
    for (arguments, code) in [
        ("set -i //a A", 0),
        ("format -i", 0),
        ("remove -i //z", 5),
        ("rename -i '//a | //@k' xmlns:", 2),
    ] {
        assert_eq!(
            (folder.run(&format!("qxml {arguments} good.xml")).code, identity()),
            (code, before),
            "{arguments}"
        );
    }
    let ran = folder.run("ln -s good.xml link.xml; qxml add -i //a x bad.xml link.xml good.xml");
    assert_eq!(
        (ran.code, folder.read("good.xml"), &*folder.read("bad.xml")),
        (1, GOOD.replace(';', ";x"), "<r>\n<a></r>")
    );
    assert!(folder.path("link.xml").is_symlink());
}

#[test]
fn format_check_names_the_files_that_would_change() {
    let ran = folder().run("echo '<a><b/></a>' > flat.xml; qxml format --check good.xml flat.xml");
    assert_eq!((ran.code, &*ran.stdout), (3, "flat.xml\n"));
}

#[test]
fn many_files_keep_their_order_and_a_closed_pipe_is_quiet() {
    let folder = folder();
    let mut expected = String::new();
    for file in 10..50 {
        let values = Vec::from_iter(
            (0..if file % 9 == 1 { 50_000 } else { 2 }).map(|n| format!("{file}-{n}\n")),
        );
        fs::write(
            folder.path(&format!("{file}.xml")),
            format!("<r><v>{}</v></r>", values.join("</v><v>").replace('\n', "")),
        )
        .unwrap();
        expected.extend(values);
    }
    let ran = folder.run("qxml get //v [12]?.xml bad.xml [34]?.xml");
    assert!(ran.code == 1 && ran.stdout == expected, "{}", ran.stderr);
    for arguments in ["//v ??.xml", "--records v . 10.xml"] {
        let ran = folder.run(&format!("(qxml get {arguments}; echo $? >&2) | head -n 1"));
        assert_eq!((&*ran.stdout, &*ran.stderr), ("10-0\n", "0\n"));
    }
}

#[test]
fn nothing_external_is_read_unless_it_is_asked_for() {
    let catalog = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'><public publicId='A' uri='a.dtd'/></catalog>";
    let document = "<!DOCTYPE a PUBLIC 'A' 'http://example.org/a.dtd'><a>&e;</a>";
    let folder = Folder::with(&[
        ("a.dtd", "<!ELEMENT a ANY><!ENTITY e 'text'>"),
        ("c.xml", catalog),
        ("a.xml", document),
    ]);
    let ran = folder.run("qxml get --catalog c.xml /a a.xml");
    assert_eq!(
        (&*ran.stdout, &*ran.stderr),
        (
            "&e;\n",
            "a.xml:1:54: warning: &e; was skipped: its entity was not read; give --external if a file has it, or --html-entities if it is one of HTML's\n"
        )
    );
    assert_eq!(folder.run("qxml get -0 --external --catalog c.xml /a a.xml").stdout, "text\0");
    assert_eq!(folder.run("qxml c14n --external --catalog c.xml a.xml").stdout, "<a>text</a>");
    assert_eq!(folder.run("XML_CATALOG_FILES='absent.xml c.xml' qxml check --dtd a.xml").code, 0);
    assert_eq!(folder.run("echo '<a>&eacute;</a>' | qxml get --html-entities /a").stdout, "é\n");
}

#[test]
fn advice_names_flags_and_repaired_entities_need_none() {
    let folder = folder();
    for (line, flag) in [
        ("qxml get //q:a good.xml", "-n PREFIX"),
        ("qxml rename //a q:a good.xml", "-n PREFIX"),
        ("echo '<a>&nbsp;</a>' | qxml check", "--html-entities"),
        ("echo '<!DOCTYPE a SYSTEM \"a\"><a>&e;</a>' | qxml c14n", "--external"),
    ] {
        assert!(folder.run(line).stderr.contains(flag), "{line}");
    }
    assert_eq!(
        folder.run("echo '<a>&nbsp;</a>' | qxml repair --html-entities").stdout,
        "<a>&#160;</a>\n"
    );
}
