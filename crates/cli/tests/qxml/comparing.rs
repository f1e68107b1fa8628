use crate::folder::Folder;

#[test]
fn the_exit_code_tells_whether_the_data_differs() {
    let folder = Folder::with(&[
        ("a.xml", "<a k='1'>\n  <b/>\n</a>"),
        ("same.xml", "<a k=\"1\"><b></b></a>"),
        ("b.xml", "<a k='2'><b/><c>x</c></a>"),
    ]);
    assert_eq!(folder.output("qxml diff a.xml - < same.xml"), "");
    let printed = folder.expect("qxml diff a.xml b.xml", 3, "").stdout;
    assert_eq!(
        printed,
        "changed /a/@k, line 1 -> 1: \"1\" -> \"2\"\nadded /a/c, line 1: <c>x</c>\n"
    );
    let json = folder.expect("qxml diff --json b.xml a.xml", 3, "").stdout;
    assert!(json.ends_with("{\"change\":\"removed\",\"new\":null,\"old\":{\"line\":1,\"path\":\"/a/c\",\"value\":\"<c>x</c>\"}}\n"), "{json}");
    folder.expect("qxml diff a.xml absent.xml", 2, "absent.xml");
    folder.expect("echo '<a>' | qxml diff a.xml -", 1, "unexpected end");
    folder.expect("qxml diff a.xml b.xml same.xml", 2, "two files");
    assert_eq!(
        folder
            .expect("cat a.xml b.xml | qxml diff --several-documents a.xml -", 3, "")
            .stdout
            .lines()
            .count(),
        1
    );
}

#[test]
fn git_gets_through_every_kind_of_change() {
    let long = |value| format!("<a>\n{}<v>{value}</v>\n</a>\n", "<same/>\n".repeat(20));
    let folder = Folder::with(&[
        ("spelling.xml", "<a k='1'/>\n"),
        ("gone.xml", "<gone/>\n"),
        ("broken.xml", "<b/>\n"),
        ("old.xml", &long(1)),
    ]);
    folder.output("git init -q -b main . && git add . && git -c user.name=A -c user.email=a@example.org commit -qm first");
    folder.output("echo '*.xml diff=xml' > .git/info/attributes; git config diff.xml.command 'qxml diff --key @id --'; rm gone.xml old.xml");
    for (name, text) in [
        ("spelling.xml", "<a k=\"1\"/>\n"),
        ("broken.xml", "<b>\n"),
        ("new.xml", "<new/>\n"),
        ("renamed.xml", &long(2)),
    ] {
        folder.write(name, text);
    }
    let printed = folder.expect("git add . && git diff --cached -M", 0, "unexpected end").stdout;
    for part in [
        "+<b>\n",
        "-<gone/>\n",
        "+<new/>\n",
        "+++ b/renamed.xml\nchanged /a/v/text()",
        "+++ b/spelling.xml\nthe data is the same\n",
    ] {
        assert!(printed.contains(part), "{part}: {printed}");
    }
}

#[test]
fn git_gets_through_a_conflict_and_a_change_of_mode() {
    let folder = Folder::with(&[("-a.xml", "<a>0</a>\n"), ("m.xml", "<m/>\n")]);
    folder.output("git init -q -b main . && git config user.name A && git config user.email a@example.org && git add . && git commit -qm 0");
    folder.output(
        "echo '*.xml diff=xml' > .git/info/attributes; git config diff.xml.command 'qxml diff --'",
    );
    folder.output("git checkout -qb other && qxml set -i /a 1 . --if-present && git commit -qam 1 && git checkout -q main");
    folder.output("qxml set -i /a 2 . --if-present && git commit -qam 2; git merge other > /dev/null; chmod +x m.xml; git add m.xml");
    let printed = folder.output("git diff --cached");
    assert!(
        printed.contains("* Unmerged path -a.xml\n") && printed.contains("new mode 100755\n"),
        "{printed}"
    );
    folder.expect("qxml diff m.xml", 2, "two files");
}

#[test]
fn folders_and_archives_are_compared_file_by_file() {
    let folder = Folder::with(&[
        ("old/d/a.xml", "<a id='1'/>"),
        ("old/gone.xml", "<a/>"),
        ("old/same.xml", "<a/>"),
    ]);
    folder.write(
        "new.zip",
        crate::packed::zipped(&[("same.xml", "<a></a>"), ("d/a.xml", "<a id='2'/>")]),
    );
    let ran = folder.expect("qxml diff --key @ID old new.zip:", 3, "did you mean \"id\"");
    assert_eq!(
        ran.stdout,
        "d/a.xml: changed /a/@id, line 1 -> 1: \"1\" -> \"2\"\ngone.xml: removed\n"
    );
    assert_eq!(folder.output("qxml diff old ./old/"), "");
}
