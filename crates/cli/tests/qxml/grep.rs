use crate::folder::Folder;

const SHOP: &str = "<s xmlns:p='urn:p'>\n<g n='1'>\n<i>a</i>\n</g>\n<g n='2'>\n<i>b</i>\n<i\n k='x'>c<!---->d</i>\n<p:Total/></g>\n</s>";

#[test]
fn results_have_their_places() {
    let folder = Folder::with(&[("s.xml", SHOP), ("e.xml", "<s/>")]);
    for (arguments, printed) in [
        ("-H --line '//i[. = \"b\"] | //@k' s.xml e.xml", "s.xml:6:b\ns.xml:8:x\n"),
        ("--line --records i 'concat(../@n, .)' s.xml", "3:1a\n6:2b\n7:2cd\n"),
        ("-H 'count(//i)' s.xml - < e.xml", "s.xml:3\n-:0\n"),
        ("-c -H //i s.xml e.xml", "s.xml:3\ne.xml:0\n"),
        ("-c --records i --where '../@n = 2' . s.xml", "2\n"),
        ("-l //i e.xml s.xml", "s.xml\n"),
        ("-q //i s.xml", ""),
        ("--first //i s.xml", "a\n"),
        ("--xml --pretty '//g[1]' s.xml", "<g n=\"1\">\n  <i>a</i>\n</g>\n"),
    ] {
        assert_eq!(folder.output(&format!("qxml get {arguments}")), printed, "{arguments}");
    }
    // The rest of the input is not read.
    assert_eq!(
        folder.output("(echo '<r>'; yes '<i>a</i>') | qxml get --first --records i ."),
        "a\n"
    );
}

#[test]
fn json_has_a_path_that_finds_the_result_again() {
    let folder = Folder::with(&[("s.xml", SHOP)]);
    for arguments in ["'//i/text() | //@*'", "--records i 'text()[../../@n = 2]'", "--records i @k"]
    {
        for line in folder.output(&format!("qxml get --json {arguments} s.xml")).lines() {
            let result: serde_json::Value = serde_json::from_str(line).unwrap();
            let path = result["path"].as_str().unwrap();
            let again = folder.output(&format!("qxml get -H --line --first '{path}' s.xml"));
            assert_eq!(
                again,
                format!("s.xml:{}:{}\n", result["line"], result["value"].as_str().unwrap())
            );
        }
    }
    assert!(folder.output("qxml get --json 'count(//i)' s.xml").ends_with("\"value\":3}\n"));
}

#[test]
fn false_and_the_empty_string_fail_only_on_request() {
    let folder = Folder::with(&[("s.xml", SHOP)]);
    for (expression, code) in
        [("boolean(//x)", 5), ("string(//x)", 5), ("count(//x)", 0), ("boolean(//i)", 0)]
    {
        assert_eq!(
            folder.run(&format!("qxml get -e '{expression}' s.xml")).code,
            code,
            "{expression}"
        );
        folder.output(&format!("qxml get '{expression}' s.xml"));
    }
}

#[test]
fn a_near_miss_is_named_only_if_there_is_one() {
    let folder = Folder::with(&[("s.xml", SHOP)]);
    folder.expect("qxml get //Total s.xml", 5, "did you mean \"p:Total\"");
    folder.expect("qxml get -n p=urn:other //p:Total s.xml", 5, "in the namespace \"urn:p\"");
    folder.expect("qxml get /s/i s.xml", 5, "\"i\" is at \"/s/g[1]/i\"");
    for arguments in ["//elephant", "'//i[@k = 1]'", "-q //Total"] {
        assert_eq!(folder.expect(&format!("qxml get {arguments} s.xml"), 5, "").stderr, "");
    }
}

#[test]
fn outline_describes_what_it_has_read() {
    let folder = Folder::with(&[("s.xml", SHOP)]);
    let outline = folder.output("qxml outline --samples --namespaces --occurs s.xml");
    for line in [
        "/s/g/i\t3\trepeats\t\t\"a\"",
        "/s/g/i/@k\t1\toptional\t\t\"x\"",
        "/s/g/p:Total\t1\toptional\turn:p\t",
    ] {
        assert!(outline.lines().any(|printed| printed == line), "{outline}");
    }
    // The second `g` is cut before it could show whether it has an `i`.
    let cut = folder.expect("head -n 5 s.xml | qxml outline --occurs", 1, "unexpected end").stdout;
    assert!(cut.ends_with("/s/g/i\t1\tonce\n"), "{cut}");
}

#[test]
fn c14n_takes_inclusive_prefixes() {
    let folder = Folder::with(&[("s.xml", SHOP)]);
    let line = "qxml c14n --select '//i[. = \"a\"]' --prefixes 'p #default' s.xml";
    assert_eq!(folder.output(&format!("{line} --method exclusive")), "<i xmlns:p=\"urn:p\">a</i>");
    folder.expect(line, 2, "--method exclusive");
}
