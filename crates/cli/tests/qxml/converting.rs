use crate::folder::Folder;

#[test]
fn several_files_make_one_output() {
    let folder = Folder::with(&[
        ("a.xml", "<r><i><t>1</t></i></r>"),
        ("b.xml", "<r><i k='x'><t>2</t><t>3</t></i></r>"),
        ("bad.xml", "<r>"),
    ]);
    assert_eq!(folder.output("qxml table --records i a.xml b.xml"), "t,@k\r\n1,\r\n2; 3,x\r\n");
    assert_eq!(
        folder.output("qxml json --records i a.xml b.xml"),
        "{\"t\":[\"1\"]}\n{\"@k\":\"x\",\"t\":[\"2\",\"3\"]}\n"
    );
    let ran = folder.expect("qxml table --records i --to tsv a.xml bad.xml a.xml", 1, "bad.xml:1:");
    assert_eq!(ran.stdout, "t\n1\n1\n");
}

#[test]
fn a_column_has_a_name_only_if_it_begins_with_one() {
    let folder = Folder::with(&[("a.xml", "<r><i k='x' n='3'/></r>")]);
    let table = folder.output("qxml table --records i --to tsv -c 'Full name=@k' -c '@n>=3' -c '@*[.=3]' -c \"is=@k='x'\" a.xml");
    assert_eq!(table, "Full name\t@n>=3\t@*[.=3]\tis\nx\ttrue\t3\ttrue\n");
}

#[test]
fn each_outcome_has_its_code() {
    let folder = Folder::with(&[("a.xml", "<r><item k='=1'/><item>&</item></r>")]);
    for (arguments, code, words) in [
        ("table a.xml", 2, "--records"),
        ("table --records item -c @k -c @k a.xml", 2, "two columns"),
        ("table --records item -c '@[' a.xml", 4, "XPATH:1:"),
        ("table --records item a.xml", 1, "a.xml:1:"),
        ("table --records item --skip-bad --rejects bad.txt a.xml", 0, "--raw"),
        ("table --records item --skip-bad -c q:k a.xml", 4, "not bound"),
        ("table --records item --skip-bad --where 'not(q:k)' a.xml", 4, "not bound"),
        (
            "table --records item --repair --where 'not(parent::*[name = 1])' a.xml",
            0,
            "looks beside the record",
        ),
        (
            "json --records item --repair -c 'n=count(preceding-sibling::*)' a.xml",
            0,
            "looks beside the record",
        ),
        ("table --records itme --repair a.xml", 5, "nearest name is \"item\""),
        ("json --records item --repair --where 'false()' a.xml", 5, ""),
        ("from-json a.xml", 1, "no JSON"),
    ] {
        folder.expect(&format!("qxml {arguments}"), code, words);
    }
    assert_eq!(folder.read("bad.txt"), "<item>&</item>\n");
    assert_eq!(
        folder.expect("echo '{\"a\": {\"b c\": 1}}' | qxml from-json", 1, "-:1:8: ").stdout,
        ""
    );
}

#[test]
fn threads_do_not_make_sound_input_pass_the_limit_on_growth() {
    let records = format!("<i>{}</i>\n", "y".repeat(130)).repeat(5000);
    let folder =
        Folder::with(&[("a.xml", &format!("<r k='{}'>{records}</r>", "x".repeat(20_000)))]);
    assert_eq!(folder.output("qxml table --records i -c 'name(..)' a.xml").lines().count(), 5001);
}

#[test]
fn an_endless_input_streams_until_the_reader_has_had_enough() {
    let folder = Folder::with(&[]);
    for command in ["table -c t", "table --to jsonl", "json --only-named-arrays", "json --exact"] {
        let line = format!(
            "(echo '<r>'; yes '<i><t>a</t></i>') | qxml {command} --records i | head -n 3 | wc -l"
        );
        assert_eq!(folder.output(&line).trim(), "3", "{command}");
    }
}
