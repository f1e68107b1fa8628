//! The flags, outputs and exit codes that scripts rely on.

use std::io::Write;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

const INVALID: &str = "<!DOCTYPE a [<!ELEMENT a EMPTY>]>\n<a k='v'/>";

/// A working folder for the command.
struct Folder(TempDir);

#[derive(Debug)]
struct Ran {
    code: i32,
    stdout: Vec<u8>,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, content) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        Folder(folder)
    }

    fn start(&self, arguments: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn run(&self, arguments: &str) -> Ran {
        finish(self.start(arguments), b"")
    }
}

fn finish(mut child: Child, stdin: &[u8]) -> Ran {
    // A command that refuses its arguments reads nothing.
    let _ = child.stdin.take().unwrap().write_all(stdin);
    let output = child.wait_with_output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    Ran { code: output.status.code().unwrap(), stdout: output.stdout, stderr }
}

fn piped(arguments: &str, stdin: impl AsRef<[u8]>) -> Ran {
    let folder = Folder::with(&[]);
    finish(folder.start(arguments), stdin.as_ref())
}

impl Ran {
    #[track_caller]
    fn assert_prints(&self, expected: impl AsRef<[u8]>) {
        assert_eq!((self.code, &*self.stderr), (0, ""));
        let shown = |bytes: &[u8]| bytes.escape_ascii().to_string();
        assert_eq!(shown(&self.stdout), shown(expected.as_ref()));
    }

    #[track_caller]
    fn assert_fails(&self, code: i32, start: &str) {
        assert!(self.code == code && self.stderr.starts_with(start), "{self:?}");
        assert!(self.stdout.is_empty() && !self.stderr.is_empty(), "{self:?}");
    }
}

const WAYS: [&str; 4] = ["", "--chunk 1", "--tree", "--tree --chunk 3"];

#[test]
fn check_gives_each_verdict_its_code_whichever_way_it_reads() {
    let deep = "<a>".repeat(10_001);
    let valid = INVALID.replace(" k='v'", "");
    let folder = Folder::with(&[
        ("bad.xml", "<a>\né</b>"),
        ("deep.xml", &deep),
        ("invalid.xml", INVALID),
        ("valid.xml", &valid),
        ("both.xml", &format!("{INVALID}<")),
        ("prefix.xml", "<p:a/>"),
    ]);
    for way in WAYS {
        let check = |rest: &str| folder.run(&format!("check {way} {rest}"));
        check("invalid.xml").assert_prints("invalid.xml: well-formed\n");
        check("--validate valid.xml").assert_prints("valid.xml: valid\n");
        check("--no-namespaces prefix.xml").assert_prints("prefix.xml: well-formed\n");
        check("prefix.xml").assert_fails(1, "prefix.xml:1:");
        check("bad.xml").assert_fails(1, "bad.xml:2:2: ");
        check("deep.xml").assert_fails(1, "deep.xml:1:30001: ");
        check("--validate both.xml").assert_fails(1, "both.xml:2:");
        check("absent.xml").assert_fails(2, "absent.xml: ");
        check("--validate invalid.xml").assert_fails(3, "invalid.xml:2:");
    }
}

#[test]
fn wrong_usage_is_code_2() {
    for arguments in
        ["", "check", "check --chunk 0 -", "check --what -", "rewrite --pretty --preserve -"]
    {
        piped(arguments, "<a/>").assert_fails(2, "");
    }
}

#[test]
fn canonical_prints_the_second_form_and_nothing_else() {
    let xml =
        "<!DOCTYPE a [<!NOTATION n SYSTEM 's'><?p d?>]><!--c--><a z='\t' xmlns='u'>\n<b/></a>";
    let form = "<?p d?><!DOCTYPE a [\n<!NOTATION n SYSTEM 's'>\n]>\n<a xmlns=\"u\" z=\" \">&#10;<b></b></a>";
    for way in WAYS {
        piped(&format!("check --canonical {way} -"), xml).assert_prints(form);
    }
}

#[test]
fn external_entities_are_read_only_on_request_and_beside_the_file() {
    let xml = "<!DOCTYPE a [<!ELEMENT a ANY><!ENTITY e SYSTEM 'e.txt'>]><a>&e;</a>";
    // The folder's name would mean something else in a URL.
    let folder = Folder::with(&[("c#%41/a.xml", xml), ("c#%41/e.txt", "text")]);
    for way in WAYS {
        let check = |flag: &str| folder.run(&format!("check --canonical {way} {flag} c#%41/a.xml"));
        let unread = check("");
        assert_eq!((unread.code, &*unread.stdout), (0, &b"<a></a>"[..]));
        assert!(unread.stderr.contains("&e; was skipped"));
        check("--external").assert_prints("<a>text</a>");
        check("--validate").assert_prints("<a>text</a>");
    }
}

#[test]
fn an_error_in_stdin_is_placed_in_a_file_named_dash() {
    for command in ["check -", "check --chunk 2 -", "rewrite -"] {
        piped(command, "<a>\n</b>").assert_fails(1, "-:2:1: ");
    }
}

#[test]
fn rewrite_writes_utf8_unless_it_preserves() {
    let xml = b"<?xml version='1.0' encoding='latin1'?>\r\n<a><b  k='\xE9'/><b/></a>";
    let head = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
    piped("rewrite -", xml).assert_prints(format!("{head}<a><b k=\"é\"/><b/></a>\n"));
    piped("rewrite --pretty --set b k -1 -", xml)
        .assert_prints(format!("{head}<a>\n  <b k=\"-1\"/>\n  <b/>\n</a>\n"));
    piped("rewrite --preserve -", xml).assert_prints(xml);
    piped("rewrite --preserve --set b k ü -", xml)
        .assert_prints(xml.map(|byte| if byte == 0xE9 { 0xFC } else { byte }));
}

#[test]
fn rewrite_prints_nothing_when_it_cannot_set() {
    for set in ["absent k v", "a 1 v", "a k \u{1}"] {
        piped(&format!("rewrite --set {set} -"), "<a/>").assert_fails(2, "-: ");
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    // More output than a pipe holds.
    let folder = Folder::with(&[("a.xml", &format!("<a>{}</a>", "<b/>".repeat(50_000)))]);
    for arguments in ["check a.xml", "check --canonical a.xml", "rewrite a.xml"] {
        let mut child = folder.start(arguments);
        drop(child.stdout.take());
        finish(child, b"").assert_prints("");
    }
}

#[test]
fn absent_suites_are_shown_and_fail_only_when_required() {
    let folder = Folder::with(&[]);
    for (flag, code) in [("", 0), ("--require-suites", 1)] {
        let ran = folder.run(&format!("conformance --suites . {flag} pretty"));
        let printed = String::from_utf8(ran.stdout).unwrap();
        assert_eq!((ran.code, printed.matches("NOT RUN").count()), (code, 10), "{printed}");
        assert!(printed.ends_with(" passed, 0 failed\n"), "{printed}");
    }
    assert_eq!(folder.run("conformance --suites . no-such-case").code, 1);
}

#[test]
fn each_skipped_entity_is_named_once_on_stderr() {
    let xml = "<!DOCTYPE a SYSTEM 'a.dtd'><a k='&one;'>&two;&two;</a>";
    for command in ["check -", "check --tree -", "check --chunk 1 -", "rewrite -"] {
        let Ran { code, stderr, .. } = piped(command, xml);
        let named: Vec<_> =
            stderr.lines().filter_map(|line| line.split(['&', ';']).nth(1)).collect();
        assert_eq!((code, named), (0, vec!["one", "two"]), "{command}");
    }
}
