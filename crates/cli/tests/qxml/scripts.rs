use crate::folder::Folder;

const CONFIG: &str = "<c xmlns='urn:c'>\r\n\t<s>\r\n\t\t<add key='A' value='1' />\r\n\t\t<clear />\r\n\t</s>\r\n</c>\r\n";

#[test]
fn an_upsert_follows_the_layout_and_changes_nothing_the_second_time() {
    for (arguments, old, new) in [
        ("'/c/s/add[@key=\"A\"]/@value' 2", "'1'", "'2'"),
        (
            "--var k=B '/c/s/add[@key=$k]/@value' 2",
            "\t\t<clear",
            "\t\t<add key='B' value='2' />\r\n\t\t<clear",
        ),
        (
            "'/c/t[1]/u[v=\"x\"]/w' '<'",
            "</c>",
            "\t<t>\r\n\t\t<u>\r\n\t\t\t<v>x</v>\r\n\t\t\t<w>&lt;</w>\r\n\t\t</u>\r\n\t</t>\r\n</c>",
        ),
        ("-n p=urn:p //clear/@p:k 1", "<clear />", "<clear xmlns:p='urn:p' p:k='1' />"),
    ] {
        let folder = Folder::with(&[("c.xml", CONFIG)]);
        let line = format!("qxml set -i --list-changed --create {arguments} c.xml");
        assert_eq!(folder.output(&line), "c.xml\n");
        assert_eq!(folder.output(&line), "");
        assert_eq!(folder.read("c.xml"), CONFIG.replace(old, new));
    }
}

#[test]
fn an_edit_that_fails_leaves_the_file() {
    let folder = Folder::with(&[("c.xml", CONFIG), ("bad.xml", "<a>")]);
    for (arguments, code, words) in [
        ("set --create /other/x 1", 5, "nothing matches"),
        ("set --create '/c/t/u[@n > 1]/v' 1", 5, "nothing matches"),
        ("set --create //nowhere 1", 5, "nothing matches"),
        ("set --create '/c/s/add[@key=\"B\"]/@key' C", 4, "would not match"),
        ("set --expr //@key '. + 1'", 4, "gives NaN"),
        ("set --expr //@key ../@kye", 4, "finds nothing"),
        ("set --create '/c/s/add[3]/x' 1", 5, "--create makes no"),
        ("edit --remove //clear --set //nope 1", 5, "nothing matches //nope"),
        ("edit --remove //clear --add /c '<a>'", 1, "XML:1:"),
        ("edit --remove //clear --set '//[' 1", 4, "XPATH:1:"),
        ("edit", 2, "--set"),
        ("add --from bad.xml /c", 1, "bad.xml:1:"),
        ("add --from absent.xml /c", 2, "absent.xml"),
        ("sort --by . //@key", 2, "can be sorted"),
        ("remove //cleer", 5, "did you mean \"clear\""),
        ("remove /c/@xmlns", 2, "uses it"),
    ] {
        folder.expect(&format!("qxml {arguments} -i c.xml"), code, words);
        assert_eq!(folder.read("c.xml"), CONFIG, "{arguments}");
    }
}

#[test]
fn edits_give_what_the_manual_says() {
    let folder = Folder::with(&[("piece.xml", "<p:x/>\n")]);
    folder.write(
        "latin.xml",
        b"<?xml version='1.0' encoding='latin1' standalone='yes'?>\n<x>\xE9</x>\n",
    );
    for (xml, arguments, result) in [
        (
            "<r><a>1</a><a>5</a></r>",
            "set --expr //a 'sum(//a) + position()'",
            "<r><a>7</a><a>8</a></r>",
        ),
        (
            "<r><a/><a n='x'/><a/></r>",
            "set --expr //a/@n 'position()'",
            "<r><a n='1'/><a n='2'/><a n='3'/></r>",
        ),
        ("<r/>", "set --create --expr /r/n 'count(/r/*)'", "<r><n>1</n></r>"),
        (
            "<r><a/><a><b/></a></r>",
            "set --create /r/a/b 1",
            "<r><a><b>1</b></a><a><b>1</b></a></r>",
        ),
        (
            "<r><a/></r>",
            "edit --rename //a b --set //b -1 --add-after //b '<c/>' --set //c 2 --remove //b",
            "<r><c>2</c></r>",
        ),
        ("<r xmlns:p='u'/>", "add --from piece.xml /r", "<r xmlns:p='u'><p:x/></r>"),
        ("<r/>", "edit --add-from /r latin.xml", "<r><x>\u{E9}</x></r>"),
        (
            "<r/>",
            "add --var 'v=<&' /r '<a k=\"&v;\">&v;<![CDATA[&v;]]></a>'",
            "<r><a k=\"&lt;&amp;\">&lt;&amp;<![CDATA[&v;]]></a></r>",
        ),
        (
            "<r><g><a k='B'/></g><g/></r>",
            "set --create '/r/g/a[@k=\"B\"]' 1",
            "<r><g><a k='B'>1</a></g><g/></r>",
        ),
        (
            "<r><g/><g><a k='A'/></g></r>",
            "set --create '/r/g/a[@k=\"B\"]' 1",
            "<r><g/><g><a k='A'/><a k='B'>1</a></g></r>",
        ),
        (
            "<r><g><a k='B'/></g><g/></r>",
            "set --create '//g/a[@k=\"B\"]' 1",
            "<r><g><a k='B'>1</a></g><g><a k='B'>1</a></g></r>",
        ),
        ("<r k='1'/>", "set --create /r/a/@xmlns:p u", "<r k='1'><a xmlns:p='u'/></r>"),
        (
            "<r><a>1</a><b/></r>",
            "edit --set-expr //a '. + 1' --set //b 2.10",
            "<r><a>2</a><b>2.10</b></r>",
        ),
        ("<r/>", "remove --if-present //p:gone", "<r/>"),
        ("<r/>", "set --create --if-present /p:r/p:a 1", "<r/>"),
        ("<r xmlns:p='u'/>", "remove /r/@xmlns:p", "<r/>"),
        ("<r xmlns:p='u'><a/></r>", "remove //namespace::p", "<r><a/></r>"),
        ("<r><a/><a/></r>", "remove --number n=2 '//a[$n]'", "<r><a/></r>"),
        (
            "<r><a>10</a><x/><a>?</a><a>9</a></r>",
            "sort --numeric --by . //a",
            "<r><a>9</a><x/><a>10</a><a>?</a></r>",
        ),
        ("<r><a>10</a><a>9</a></r>", "sort --reverse --by . //a", "<r><a>9</a><a>10</a></r>"),
        (
            "<r><b n='2'/><b n='1'/><a n='3'/></r>",
            "sort --by 'name()' --by @n '/r/*'",
            "<r><a n='3'/><b n='1'/><b n='2'/></r>",
        ),
    ] {
        folder.write("in.xml", xml);
        assert_eq!(folder.output(&format!("qxml {arguments} in.xml")), result, "{arguments}");
    }
    let with_xsi = folder.output("echo '<r/>' | qxml set /r/@xsi:nil true");
    assert!(with_xsi.contains("xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\""));
}

#[test]
fn an_edit_that_would_change_a_meaning_is_refused() {
    let folder =
        Folder::with(&[("a.xml", "<!DOCTYPE r SYSTEM 'r.dtd'><r xmlns:p='u' t='p:T'>a&x;b</r>")]);
    folder.expect("qxml set --expr /r 'concat(., 1)' a.xml", 4, "would turn &x; into text");
    folder.expect("qxml remove /r/@xmlns:p a.xml", 2, "uses it");
    folder.expect("qxml set -i --glob '*.nope' /r 1 .", 5, "no XML file");
}

#[test]
fn a_likely_slip_gets_a_warning() {
    let folder = Folder::with(&[("c.xml", CONFIG)]);
    folder.expect("qxml set //add/@vaule 1 c.xml", 0, "beside value");
    folder.expect("qxml set //s 1 c.xml", 0, "replaces the elements in /c/s");
    folder.expect("qxml sort --by @kye //add c.xml", 0, "gives no value");
    folder.expect("qxml format c.xml c.xml", 0, "one after the other");
    folder.expect("qxml //a", 2, "put `get` before it");
}

#[test]
fn a_diff_is_printed_and_nothing_is_written() {
    let folder = Folder::with(&[("a.xml", "<a>\n<b/></a>")]);
    let expected = "--- a.xml\n+++ a.xml\n@@ -1,2 +1,2 @@\n <a>\n-<b/></a>\n\\ No newline at end of file\n+<b>1</b></a>\n\\ No newline at end of file\n";
    assert_eq!(folder.output("qxml set -i --diff //b 1 a.xml"), expected);
    assert_eq!(folder.output("qxml remove --diff --if-present //c a.xml"), "");
    assert!(folder.expect("qxml format --check --diff a.xml", 3, "").stdout.contains("+  <b/>\n"));
    assert_eq!(folder.read("a.xml"), "<a>\n<b/></a>");
}

const FEED: &str = "<f xmlns='urn:f' v='1'><t>T</t><g n='1'><i>1</i><i>2</i><i>3</i></g><g n='2'><i>4</i><i>5</i></g></f>";

#[test]
fn the_parts_have_their_envelope_and_merge_back() {
    let folder = Folder::with(&[("f.xml", FEED)]);
    folder.expect("qxml split --records i --size 2 --output p f.xml", 0, "such as \"/f/t\"");
    assert_eq!(
        folder.output("qxml split --records i --size 2 --keep t --list --output p f.xml"),
        "p1.xml\np2.xml\np3.xml\n"
    );
    folder.write(
        "second.xml",
        "<f xmlns='urn:f' v='1'><t>T</t><g n='1'><i>3</i></g><g n='2'><i>4</i></g></f>",
    );
    assert_eq!(folder.output("qxml diff second.xml p2.xml"), "");
    let merged = folder.output(
        "qxml merge --root f '//i | //i/self::*' p1.xml p2.xml p3.xml | qxml format --compact",
    );
    assert_eq!(
        merged.trim_end(),
        "<f xmlns=\"urn:f\"><i>1</i><i>2</i><i>3</i><i>4</i><i>5</i></f>"
    );
    assert_eq!(
        folder.output("qxml merge --root r '//g | //i' f.xml | qxml get 'count(//*)'"),
        "8\n"
    );
    folder.write("kept.xml", "<r xml:space='preserve'><g><i> a </i></g></r>");
    folder
        .output("qxml split --records i --size 9 --output s kept.xml && qxml diff kept.xml s1.xml");
    assert_eq!(folder.output("qxml json --records i kept.xml"), "\" a \"\n");
    folder.expect(
        "qxml split --records i --size 3 --keep t --output p f.xml",
        0,
        "p3.xml was there before",
    );
}

#[test]
fn a_split_or_a_merge_that_fails_writes_nothing() {
    let folder = Folder::with(&[("cut.xml", &FEED[..68]), ("p1.xml", FEED)]);
    folder.expect("qxml split --records i --size 1 --output p cut.xml", 1, "unexpected end");
    folder.expect("qxml split --records i --size 1 --output p p1.xml", 2, "is the input");
    folder.expect("qxml split --records nope --size 1 --output q p1.xml", 5, "no element matches");
    folder.expect(
        "qxml split --records nope --keep t --size 1 --output q p1.xml",
        5,
        "no element matches",
    );
    assert_eq!(folder.output("ls -A"), "cut.xml\np1.xml\n");
    assert_eq!(folder.read("p1.xml"), FEED);
    assert_eq!(
        folder.expect("qxml merge --root r //i p1.xml cut.xml", 1, "unexpected end").stdout,
        ""
    );
    assert_eq!(folder.expect("qxml merge --root r //nope p1.xml", 5, "nothing matches").stdout, "");
    folder.expect("qxml merge --root r //@n p1.xml", 4, "must select elements");
}
