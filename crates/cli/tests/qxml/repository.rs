use crate::folder::Folder;

#[test]
fn a_folder_stands_for_its_xml_files() {
    let names = [
        "b.xml",
        "a/z.csproj",
        "a/notes.txt",
        "a/other.config",
        "target/t.xml",
        ".git/g.xml",
        ".idea/i.xml",
        "a/old.xml",
        "xml",
    ];
    let folder = Folder::with(&names.map(|name| (name, "<a/>")));
    folder.write(".gitignore", "target/\n");
    folder.write("a/.ignore", "old.*\n");
    folder.output("ln -s . a/loop; ln -s b.xml link.xml; gzip -c b.xml > c.XML.gz; mkdir empty");
    for (arguments, found) in [
        (".", "./.idea/i.xml ./a/z.csproj ./b.xml ./c.XML.gz"),
        ("a target/t.xml", "a/z.csproj target/t.xml"),
        ("--glob '*.config' --glob 't.*' .", "./a/other.config"),
        ("--glob '!a' --glob '!*.gz' .", "./.idea/i.xml ./b.xml"),
        ("--glob '/*.xml' .", "./b.xml"),
    ] {
        assert_eq!(
            folder.output(&format!("qxml get -l /a {arguments}")),
            found.replace(' ', "\n") + "\n"
        );
    }
    for name in ["target/repo/.git/HEAD", "target/repo/old.xml", "target/repo/Web.Debug.config"] {
        folder.write(name, "<a/>");
    }
    folder.write("target/.gitignore", "*.xml\n");
    assert_eq!(
        folder.output("cd target/repo && qxml get -l /a ."),
        "./Web.Debug.config\n./old.xml\n"
    );
    // Stdin would fail, were it read.
    folder.expect("qxml check empty < /dev/null", 0, "no XML file");
    folder.expect("qxml check --glob '[' .", 2, "--glob");
}

#[test]
fn format_follows_editorconfig_in_a_folder_and_on_request() {
    let flat = "<a>\n <b/>\n</a>\n";
    let config =
        "root = true\n[*]\nindent_style = space\nindent_size = 4\n[*.csproj]\nindent_style = tab\n";
    let folder =
        Folder::with(&[(".editorconfig", config), ("d/a.xml", flat), ("e/b.csproj", flat)]);
    for (arguments, indent) in [
        ("d", "    "),
        ("e", "\t"),
        ("d/a.xml", " "),
        ("--editorconfig e/../d/a.xml", "    "),
        ("--no-editorconfig d", " "),
        ("--indent 2 d", "  "),
    ] {
        assert_eq!(
            folder.output(&format!("qxml format {arguments}")),
            flat.replace(' ', indent),
            "{arguments}"
        );
    }
}

#[test]
fn spaces_of_no_size_replace_only_tabs() {
    let folder = Folder::with(&[
        (".editorconfig", "root = true\n[*]\nindent_style = space\n"),
        ("a.xml", "<a>\n\t<b/>\n</a>\n"),
        ("b.xml", "<a>\n   <b/>\n</a>\n"),
    ]);
    assert_eq!(folder.expect("qxml format --check .", 3, "").stdout, "./a.xml\n");
}

const NUMBERS: &str = "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='r'><complexType>\
    <sequence><element name='n' type='int' maxOccurs='unbounded'/></sequence></complexType></element></schema>";

#[test]
fn the_errors_shown_for_one_file_are_capped() {
    let folder = Folder::with(&[
        ("n.xsd", NUMBERS),
        ("a.xml", &format!("<r>{}</r>", "<n>x</n>".repeat(200))),
    ]);
    let shown = |flags: &str| {
        let ran = folder.expect(&format!("qxml check --schema n.xsd {flags} a.xml"), 3, "");
        let all = ran.stdout + &ran.stderr;
        (all.matches("is not valid").count(), all.contains("more errors are not shown"))
    };
    assert_eq!(shown(""), (50, true));
    assert_eq!(shown("--output github --max-shown 0"), (0, true));
    assert_eq!(shown("--max-shown none"), (200, false));
    assert_eq!(shown("--json"), (200, false));
}

#[test]
fn an_annotation_cannot_be_broken_out_of() {
    let folder =
        Folder::with(&[("n.xsd", NUMBERS), ("d/a,b:100%\n.xml", "<r><n>1%\n::error::x</n></r>")]);
    let printed = folder.expect("qxml check --output github --schema n.xsd ./d", 3, "").stdout;
    assert!(printed.starts_with("::error file=d/a%2Cb%3A100%25%0A.xml,line=1,col="), "{printed}");
    assert!(printed.lines().count() == 1 && printed.contains("1%25"), "{printed}");
}

#[test]
fn check_tells_what_it_has_not_done() {
    let hinted = |schema| {
        format!(
            "<r xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:schemaLocation='u {schema}'/>"
        )
    };
    let folder = Folder::with(&[
        ("n.xsd", NUMBERS),
        ("local.xml", &hinted("n.xsd")),
        ("web.xml", &hinted("https://example.org/n.xsd")),
    ]);
    folder.expect("qxml check local.xml", 0, "--schema n.xsd");
    folder.output("qxml validate web.xml");
    folder.expect("qxml check --schema n.xsd n.xsd", 3, "checked as a document");
    folder.expect("qxml check < /dev/null", 1, "xargs");
}
