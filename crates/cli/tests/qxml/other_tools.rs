//! What qxml writes is read by other programs, and what they write by qxml. CI installs them.

use crate::folder::Folder;
use crate::manual::run_manual;

const VALUES: [&str; 12] = [
    "007",
    "1.10",
    "a,b",
    "say \"hi\"",
    "two\nlines",
    "cr\rhere",
    "tab\there",
    "back\\slash",
    "\u{E9}\u{1F375}\u{2028}",
    " padded ",
    "=1+1",
    "",
];

/// Prints the values that Python finds in each file, as one JSON list a line.
const READER: &str = "
import csv, json
for name, dialect in [('t.csv', 'excel'), ('t.tsv', 'excel-tab')]:
    rows = csv.DictReader(open(name, newline='', encoding='utf-8'), dialect=dialect, strict=True)
    print(json.dumps([row['@v'] for row in rows]))
for name in ['t.jsonl', 'records.json']:
    print(json.dumps([json.loads(line)['@v'] for line in open(name, encoding='utf-8')]))
print(json.dumps([item['@v'] for item in json.load(open('whole.json', encoding='utf-8'))['r']['i']]))
print(json.dumps([item[1]['v'] for item in json.load(open('exact.json', encoding='utf-8'))[1:]]))
";

#[test]
#[ignore = "needs python3"]
fn python_reads_back_each_value() {
    let mut writer = quick_sax::Writer::new(Vec::new());
    writer.start("r").unwrap();
    for value in VALUES {
        writer.start_with("i", [("v", value)]).unwrap().end().unwrap();
    }
    writer.end().unwrap();
    let folder = Folder::with(&[("reader.py", READER)]);
    folder.write("a.xml", writer.finish().unwrap());
    folder.output(
        "for to in csv tsv jsonl; do qxml table --records i --raw --to $to a.xml > t.$to; done",
    );
    folder.output("qxml json --records i a.xml > records.json; qxml json a.xml > whole.json; qxml json --exact a.xml > exact.json");
    let printed = folder.output("python3 reader.py");
    assert_eq!(printed.lines().count(), 6);
    for line in printed.lines() {
        assert_eq!(serde_json::from_str::<Vec<String>>(line).unwrap(), VALUES);
    }
}

#[test]
#[ignore = "needs gzip, bzip2, xz, zstd, zip, unzip and patch"]
fn the_usual_tools_agree_on_each_format() {
    let folder = Folder::with(&[(
        "a.xml",
        &format!("<a>\r\n{}<v>1</v></a>", "<b>text</b>\r\n".repeat(30_000)),
    )]);
    for tool in ["gzip", "bzip2", "xz", "zstd -q", "pzstd -q -c"] {
        folder.output(&format!(
            "(head -c 1000 a.xml | {tool}; tail -c +1001 a.xml | {tool}) > packed"
        ));
        folder.output(&format!("qxml set -i //v 2 packed && {tool} -d < packed > unpacked && qxml set //v 2 a.xml | cmp - unpacked"));
    }
    folder.output("zip -q x.zip a.xml packed && qxml set -i //v 2 x.zip:a.xml && unzip -p x.zip a.xml | cmp - unpacked");
    folder.output("unzip -p x.zip packed | cmp - packed");
    folder.output("qxml set --diff //v 2 a.xml | patch --binary -s -p0 && cmp a.xml unpacked");
}

#[test]
#[ignore = "needs zip and unzip"]
fn an_archive_keeps_all_but_the_member_that_is_edited() {
    // With ZIP64's fields, with the sizes after the data, and with a script before the archive.
    for (zip, finish) in [
        ("zip -qy x.zip", "true"),
        ("zip -qy -fz x.zip", "true"),
        ("zip -qy x.zip", "zip -q -fd x.zip a.xml"),
        (
            "zip -qy x.zip",
            "(echo '#!/bin/sh'; cat x.zip) > y.zip && mv y.zip x.zip && zip -qA x.zip",
        ),
    ] {
        let folder = Folder::with(&[
            ("first", "1"),
            ("a.xml", &format!("<a>{}</a>", "long ".repeat(50))),
            ("secret", &"text ".repeat(50)),
        ]);
        folder.output(&format!("ln -s first link && {zip} -P word secret && {zip} first a.xml link && {finish} && cp x.zip old.zip"));
        folder.output("qxml set -i /a short x.zip:a.xml && unzip -P word -tq x.zip");
        assert_eq!(folder.output("unzip -p x.zip a.xml"), "<a>short</a>");
        let others = |name| {
            folder.output(&format!(
                "head -c 100 {name} | od -c; unzip -Z -l {name} secret first link"
            ))
        };
        assert_eq!(others("x.zip"), others("old.zip"), "{zip}");
    }
}

#[test]
#[ignore = "needs patch"]
fn patch_applies_a_diff_in_any_name_and_legacy_encoding() {
    let folder = Folder::with(&[]);
    folder.write("my file.xml", b"<?xml version='1.0' encoding='latin1'?>\n<a k='\xE9'>\r<b/></a>");
    folder.output("qxml set //b 1 my* > expected; qxml set --diff //b 1 my* | patch -s -p0 && cmp my* expected");
}

#[test]
#[ignore = "needs pre-commit"]
fn the_recipe_for_pre_commit_works() {
    let config = run_manual().read(".pre-commit-config.yaml");
    let folder = Folder::with(&[
        ("r/.pre-commit-config.yaml", &config),
        ("r/.editorconfig", "[*]\nindent_size = 3\n"),
        ("r/a.xml", "<a><b></a>"),
    ]);
    folder.output("cd r && git init -q -b main && pre-commit install");
    let commit =
        "cd r && git add . && git -c user.name=A -c user.email=a@example.org commit -qm first";
    folder.expect(commit, 1, "a.xml:1:7: ");
    folder.write("r/a.xml", "<a><b/></a>");
    folder.expect(commit, 1, "files were modified");
    assert_eq!(folder.read("r/a.xml"), "<a>\n   <b/>\n</a>\n");
    folder.expect(commit, 0, "Passed");
}

#[test]
#[ignore = "needs GNU time"]
fn records_stream_in_under_32_mb() {
    let folder = Folder::with(&[]);
    let record = "<item id=\"1\"><name>Part</name><price currency=\"EUR\">1.50</price></item>";
    // A build for tests is larger than a release, which takes under 8 MB before it has read anything.
    folder.output("echo '<r/>' | env time -o idle -f %M qxml check");
    let most = folder.read("idle").trim().parse::<u32>().unwrap() + 24_000;
    for command in ["table", "json"] {
        let input = format!("(echo '<r>'; yes '{record}' | head -n 600000; echo '</r>')");
        let printed = folder.output(&format!(
            "{input} | env time -o peak -f %M qxml {command} --records item | wc -l"
        ));
        assert!(printed.trim().parse::<u32>().unwrap() >= 600_000);
        assert!(
            folder.read("peak").trim().parse::<u32>().unwrap() < most,
            "{command}: {}",
            folder.read("peak")
        );
    }
}
