use quick_dom::diff::{Kind, Options};
use quick_dom::{Document, Parser};

fn changes_by(options: &Options, old: &str, new: &str) -> Vec<String> {
    let (old, new) = (Document::parse(old).unwrap(), Document::parse(new).unwrap());
    options.compare(&old, &new).unwrap().map(|change| change.to_string()).collect()
}

/// Each change's kind and path.
fn heads(options: &Options, old: &str, new: &str) -> Vec<String> {
    changes_by(options, old, new)
        .iter()
        .map(|line| line.split(": ").next().unwrap().to_owned())
        .collect()
}

const XSI: &str = "xmlns:i='http://www.w3.org/2001/XMLSchema-instance'";

#[test]
fn spelling_is_no_change() {
    for (old, new) in [
        (
            "<a x='1' y='2'>\r\n\t<b/>\r\n</a>",
            "<?xml version='1.0'?><a y=\"2\" x=\"1\"><b></b></a>\n",
        ),
        (
            "<a xmlns='u' xmlns:p='v' p:k='1'><b/></a>",
            "<q:a xmlns:q='u' xmlns:r='v' r:k='1'><b xmlns='u'/></q:a>",
        ),
        ("<a>x&amp;<![CDATA[<y>]]></a>", "<!DOCTYPE a [<!ENTITY e 'x&amp;'>]><a>&e;&#60;y></a>"),
        ("<a> <b/> <c/> </a>", "<a>\n <b/>\n <c/>\n</a>"),
        ("<a>\n</a>", "<a/>"),
        (
            &format!("<a {XSI} xmlns:p='u' i:type='p:T'/>"),
            &format!("<a {XSI} xmlns:q='u' i:type='q:T'/>"),
        ),
    ] {
        assert_eq!(changes_by(&Options::new(), old, new), [""; 0], "{old}");
    }
}

#[test]
fn each_change_is_one_line() {
    for (old, new, expected) in [
        ("<a>x</a>", "<a>x </a>", "changed /a/text()"),
        ("<a> </a>", "<a/>", "removed /a/text()"),
        ("<p><b>a</b> <i>b</i></p>", "<p><b>a</b><i>b</i></p>", "removed /p/text()"),
        (
            "<a xml:space='preserve'><b>\n<c/></b></a>",
            "<a xml:space='preserve'><b><c/></b></a>",
            "removed /a/b/text()",
        ),
        ("<a>\n <b/>\n <b/>\n</a>", "<a>\n <b/>oops<b/>\n</a>", "added /a/text()[2]"),
        ("<a><!--x--></a>", "<a><!--y--></a>", "changed /a/comment()"),
        ("<?p x?><a/>", "<a/>", "removed /processing-instruction()"),
        ("<a><b/></a>", "<c><b/></c>", "renamed /c"),
        ("<a><b xmlns='u'>x</b></a>", "<a><b xmlns='v'>x</b></a>", "renamed /a/b"),
        (
            &format!("<a {XSI} xmlns:p='u' i:type='p:T'/>"),
            &format!("<a {XSI} xmlns:p='v' i:type='p:T'/>"),
            "changed /a/@i:type",
        ),
        ("<l><i>1</i><i>2</i></l>", "<l><i>0</i><i>1</i><i>2</i></l>", "added /l/i[1]"),
        (
            "<l><i>0</i><i>0</i><i>0</i></l>",
            "<l><i>0</i><i>1</i><i>0</i></l>",
            "changed /l/i[2]/text()",
        ),
        ("<l><x/><i/><i/><i/></l>", "<l><i/><i/><i/><x/></l>", "moved /l/x -> /l/x"),
    ] {
        assert_eq!(heads(&Options::new(), old, new), [expected], "{old}");
    }
}

#[test]
fn a_changed_sibling_is_found_beside_a_new_one() {
    for (old, new, changed) in [
        ("<i n='a' v='1'/>", "<i n='b' v='1'/><i n='a' v='2'/>", "changed /l/i[2]/@v"),
        (
            "<i><n>a</n><v>1</v></i>",
            "<i><n>b</n><v>1</v></i><i><n>a</n><v>2</v></i>",
            "changed /l/i[2]/v/text()",
        ),
    ] {
        assert_eq!(
            heads(&Options::new(), &format!("<l>{old}</l>"), &format!("<l>{new}</l>")),
            ["added /l/i[1]", changed]
        );
    }
}

#[test]
fn a_key_finds_moves() {
    let by_id = Options::new().key("@id".parse().unwrap()).key("name".parse().unwrap());
    let old = "<l id='0'><i id='1' v='a'/><i id='2'/><i><name>x</name></i><g/></l>";
    let reordered = "<l id='9'><i id='2'/><i><name>x</name></i><i id='1' v='b'/><g/></l>";
    assert_eq!(
        heads(&by_id, old, reordered),
        ["changed /l/@id", "moved /l/i[1] -> /l/i[3]", "changed /l/i[3]/@v"]
    );
    assert_eq!(
        heads(&by_id.clone().ignore_order(true), old, reordered),
        ["changed /l/@id", "changed /l/i[3]/@v"]
    );

    let elsewhere = "<l id='0'><i id='3'/><i><name>x</name></i><g><i id='1' v='b'/></g></l>";
    assert_eq!(
        heads(&by_id, old, elsewhere),
        ["removed /l/i[2]", "added /l/i[1]", "moved /l/i[1] -> /l/g/i", "changed /l/g/i/@v"]
    );
}

#[test]
fn comments_can_be_left_out() {
    let options = Options::new().ignore_comments(true);
    assert_eq!(changes_by(&options, "<!--a--><a>x<!--b-->y</a>", "<a>xy</a>"), [""; 0]);
}

#[test]
fn a_change_has_its_lines_and_whole_values_and_shows_where_they_differ() {
    let parse = |end| {
        Parser::new()
            .locations(true)
            .parse(format!("<a\n\nk='{}{end}'/>", "x".repeat(500)))
            .unwrap()
    };
    let (old, new) = (parse("old"), parse("new"));
    let change = Options::new().compare(&old, &new).unwrap().next().unwrap();
    let after = change.after().unwrap();
    assert_eq!(
        (change.kind(), after.path(), after.line(), after.value().unwrap().len()),
        (Kind::Changed, "/a/@k", Some(3), 503)
    );
    let line = change.to_string();
    assert!(
        line.len() < 200 && line.contains("xold\" -> \"...x") && line.ends_with("xnew\""),
        "{line}"
    );
}

#[test]
fn depth_takes_no_stack() {
    let nested = |text| "<a>".repeat(9000) + text + &"</a>".repeat(9000);
    let compare = move || changes_by(&Options::new(), &nested("1"), &nested("2")).len();
    assert_eq!(
        std::thread::Builder::new().stack_size(128 << 10).spawn(compare).unwrap().join().unwrap(),
        1
    );
}
