//! Every command, flag and exit code of qxml.

use std::fs;
use std::process::{Command, Stdio};

const DOCUMENT: &str = "<r xmlns:p='u'>\n  <a k='1'>x</a>\n  <!--c-->\n</r>\n";
const FILES: [(&str, &str); 7] = [
    ("r.xml", DOCUMENT),
    ("bad.xml", "<r>&nbsp;</r>"),
    ("flat.xml", "<r><a/></r>"),
    ("dtd.xml", "<!DOCTYPE r PUBLIC 'R' 'absent.dtd'><r>&e;</r>"),
    ("r.dtd", "<!ELEMENT r ANY><!ENTITY e 'text'>"),
    (
        "c.xml",
        "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'><public publicId='R' uri='r.dtd'/></catalog>",
    ),
    ("r.xsd", "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='a'/></schema>"),
];

/// The exit code, stdout, and what has become of r.xml, which is also stdin.
fn qxml(arguments: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    FILES.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let stdin = Stdio::from(fs::File::open(folder.path().join("r.xml")).unwrap());
    let mut command = Command::new(env!("CARGO_BIN_EXE_released_qxml"));
    let output =
        command.current_dir(&folder).args(arguments.split(' ')).stdin(stdin).output().unwrap();
    let file = fs::read_to_string(folder.path().join("r.xml")).unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap(), file)
}

#[test]
fn reading_commands() {
    for (arguments, code, printed) in [
        ("check", 0, ""),
        ("check - bad.xml", 1, ""),
        ("check --html-entities bad.xml", 0, ""),
        ("check absent.xml", 2, ""),
        ("check --dtd --catalog c.xml dtd.xml", 0, ""),
        ("check --schema r.xsd r.xml", 3, ""),
        ("check --schema r.xml r.xml", 4, ""),
        ("get //a", 0, "x\n"),
        ("get //z", 5, ""),
        ("get --xml -0 //a", 0, "<a k=\"1\">x</a>\0"),
        ("get --null --records a @k", 0, "1\0"),
        ("get -n q=u --namespace s=v --var v=2 $v+count(//q:a|//s:a)", 0, "2\n"),
        ("get --external --catalog c.xml /r dtd.xml", 0, "text\n"),
        ("outline", 0, "/r\t1\n/r/a\t1\n/r/a/@k\t1\n"),
        ("c14n --method 1.0 flat.xml", 0, "<r><a></a></r>"),
        ("c14n --method 1.1 --select //a", 0, "<a xmlns:p=\"u\" k=\"1\">x</a>"),
        ("c14n --method exclusive --comments", 0, "<r>\n  <a k=\"1\">x</a>\n  <!--c-->\n</r>"),
        ("format --check r.xml flat.xml", 3, "flat.xml\n"),
        ("repair bad.xml", 0, "<r>&#160;</r>"),
    ] {
        assert_eq!(qxml(arguments), (code, printed.to_owned(), DOCUMENT.to_owned()), "{arguments}");
    }
    let json = qxml("check --json --schema r.xsd r.xml").1;
    for field in
        "file line column severity kind message path rule found expected near_miss".split(' ')
    {
        assert!(json.contains(&format!("\"{field}\":")), "{field}");
    }
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(qxml(&format!("completions {shell}")).1.contains("outline"));
    }
}

#[test]
fn changing_commands() {
    for (arguments, old, new) in [
        ("set //a y", ">x<", ">y<"),
        ("set //a/@n 2", "'1'", "'1' n='2'"),
        ("add /r <b/>", "</r>", "  <b/>\n</r>"),
        ("add --before //a <b/>", "<a ", "<b/>\n  <a "),
        ("add --after //a <b/>", "</a>", "</a>\n  <b/>"),
        ("remove //@k", " k='1'", ""),
        ("rename //@k n", "k=", "n="),
        ("format --indent tab", "  ", "\t"),
        ("format --indent 1", "  ", " "),
    ] {
        let changed = DOCUMENT.replace(old, new);
        assert_eq!(qxml(arguments), (0, changed.clone(), DOCUMENT.to_owned()), "{arguments}");
        for flag in ["-i", "--in-place"] {
            assert_eq!(
                qxml(&format!("{arguments} {flag} r.xml")),
                (0, String::new(), changed.clone())
            );
        }
    }
    assert_eq!(qxml("format --compact").1.trim_end(), "<r xmlns:p='u'><a k='1'>x</a><!--c--></r>");
}
