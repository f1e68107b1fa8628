//! XPath 3.1, wherever there is an XPATH.

use crate::folder::Folder;

const SHOP: &str = "<shop xmlns='urn:shop' xmlns:p='urn:p'>
  <item id='b2' p:on='2027-03-01'><name>Green tea</name><price>0.10</price></item>
  <item id='a10'><name>jam</name><price>2000000.20</price></item>
</shop>
";

fn shop() -> Folder {
    Folder::with(&[("s.xml", SHOP), ("codes.xml", "<codes><code id='b2'>drink</code></codes>")])
}

#[test]
fn get_prints_each_item_on_a_line() {
    let folder = shop();
    for (arguments, printed) in [
        ("'//item[matches(name, \"^g\", \"i\")]/@id'", "b2\n"),
        ("'reverse(//*:name)'", "jam\nGreen tea\n"),
        ("'//name ! tokenize(.)'", "Green\ntea\njam\n"),
        ("'max(//price)'", "2000000.2\n"),
        ("--xpath 3.1 'max(//price)'", "2.0000002E6\n"),
        ("'0.1 + 0.2'", "0.30000000000000004\n"),
        ("--xpath 3.1 '0.1 + 0.2'", "0.3\n"),
        ("'year-from-date(//@p:on)'", "2027\n"),
        (
            "'//item ! map { \"id\": @id, \"sizes\": [1, ()] }' --first",
            "{\"id\":\"b2\",\"sizes\":[1,null]}\n",
        ),
        ("-c '1 to 5'", "5\n"),
        ("--xpath 3.1 --var n=02 --number m=3 '$n + 1, $n = \"02\", 1 to $m - 2'", "3\ntrue\n1\n"),
        ("--xml 'parse-xml(\"<a>1</a>\")/*'", "<a>1</a>\n"),
        ("--records item --where 'name ! matches(., \" \")' 'name(..) || @id'", "shopb2\n"),
        ("--line '//price, 7'", "2:0.10\n3:2000000.20\n1:7\n"),
        (
            "--json --xpath 3.1 '12345678901234567890.5, [true()]'",
            "{\"file\":\"s.xml\",\"line\":1,\"path\":\"/\",\"value\":12345678901234567890.5}\n\
             {\"file\":\"s.xml\",\"line\":1,\"path\":\"/\",\"value\":[true]}\n",
        ),
    ] {
        assert_eq!(folder.output(&format!("qxml get {arguments} s.xml")), printed, "{arguments}");
    }
    assert_eq!(folder.output("TZ=XYZ-2 qxml get 'implicit-timezone()' s.xml"), "PT2H\n");
}

#[test]
fn the_exit_code_tells_no_match_from_an_error() {
    let folder = shop();
    folder.expect("qxml get '()' s.xml", 5, "");
    folder.expect("qxml get -e 'matches(/, \"milk\")' s.xml", 5, "");
    folder.expect(
        "qxml get 'matchs(., 1)' missing.xml",
        4,
        "XPATH:1:1: XPST0017: there is no function matchs(); did you mean matches()?",
    );
    folder.expect("qxml get -e '//price ! (. < 0)' s.xml", 5, "");
    folder.expect("qxml get '//Name ! .' s.xml", 5, "did you mean \"name\"");
    folder.expect(
        "qxml get '//item ! xs:date(@id)' s.xml",
        4,
        "found \"b2\", at /shop/item[1] in s.xml",
    );
    for command in
        ["get --records item --where '* ! (. = 1)' .", "table --records item --where '* ! (. = 1)'"]
    {
        folder.expect(&format!("qxml {command} s.xml"), 4, "FORG0006");
    }
    folder.expect(
        "qxml get --records item 'count(../item) || 1' s.xml",
        0,
        "looks beside the record",
    );
    folder.expect("qxml get 'xs:decimal((//price)[1]) * 3' s.xml", 0, "--xpath 3.1 keeps decimals");
    folder.expect("qxml get 'abs($n)' missing.xml", 4, "XPST0008");
    folder.expect("qxml get 'xs:integer(//name)' s.xml", 4, "XPATH:1:1: XPTY0004");
    folder.expect("qxml get --xpath 3.1 'string-length(//name)' s.xml", 4, "XPTY0004");
    folder.expect("qxml get '//z:a ! .' s.xml", 4, "-n PREFIX=URI");
    folder.expect("qxml get '//z:a ! .' s.xml codes.xml", 4, "is not bound anywhere");
    folder.expect("qxml get --limit max_steps=1000 'sum(1 to 9999)' s.xml", 1, "XPATH:1:");
}

#[test]
fn deep_recursion_can_be_given_more_stack() {
    let folder = shop();
    let deep = "'let $f := function($f, $n) { if ($n) then 1 + $f($f, $n - 1) else 0 } return $f($f, 5000)'";
    folder.expect(&format!("qxml get {deep} s.xml"), 1, "--limit max_stack_bytes=N");
    assert_eq!(
        folder
            .output(&format!("qxml get --limit max_stack_bytes=100000000 {deep} s.xml codes.xml")),
        "5000\n5000\n"
    );
}

#[test]
fn other_files_are_read_only_under_external() {
    let folder = shop();
    let lookup = "'let $id := @id return doc(\"codes.xml\")//code[@id = $id]'";
    folder.expect(&format!("qxml get --records item {lookup} s.xml"), 4, "--external");
    assert_eq!(
        folder
            .output(&format!("qxml table --external --records item -c @id -c kind={lookup} s.xml")),
        "@id,kind\r\nb2,drink\r\na10,\r\n"
    );
}

#[test]
fn edits_take_it_too() {
    let folder = shop();
    let after = |command: &str, question: &str| {
        folder.output(&format!("qxml {command} s.xml | qxml get '{question}'"))
    };
    assert_eq!(
        after("set --xpath 3.1 --expr //price 'xs:decimal(.) * 3'", "//price"),
        "0.3\n6000000.6\n"
    );
    assert_eq!(after("set '//item[matches(@id, \"\\d\")]/@p:on' soon", "//@p:on"), "soon\nsoon\n");
    assert_eq!(after("remove '(//price, //name) except //item[1]/*'", "count(//item/*)"), "2\n");
    assert_eq!(
        after("sort --numeric --reverse --by 'replace(@id, \"\\D\", \"\")' '//*:item'", "//@id"),
        "a10\nb2\n"
    );
    assert_eq!(after("merge --root all '//item[name => contains(\" \")]'", "//@id"), "b2\n");
    folder.expect("qxml remove '1 to 2' s.xml", 4, "must select nodes");
    folder.expect("qxml set --create '/*:shop/new' 1 s.xml", 4, "XPath 1.0");
    folder.write("t.xml", SHOP.replace("jam", "honey"));
    assert!(
        folder
            .expect("qxml diff --key '@id ! upper-case(.)' s.xml t.xml", 3, "")
            .stdout
            .contains("honey")
    );
}
