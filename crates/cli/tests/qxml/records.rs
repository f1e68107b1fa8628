//! Reading by record, past bad ones.

use crate::folder::Folder;

const DUMP: &str = "<l>\n<i>1</i>\n<i>a & b</i>\n<i>3\n<i>4</i>\n</l>";

#[test]
fn skip_bad_warns_of_each_bad_record_and_keeps_its_bytes_on_request() {
    let folder = Folder::with(&[("d.xml", DUMP)]);
    let strict = folder.run("qxml get --records i . d.xml");
    assert_eq!((strict.code, &*strict.stdout), (1, "1\n"));

    let ran = folder.run("qxml get --records i --skip-bad --rejects bad.txt . d.xml");
    assert_eq!((ran.code, &*ran.stdout), (0, "1\n4\n"));
    assert!(ran.stderr.contains("skipped 12 bytes from line 3, offset 13"), "{ran:?}");
    assert!(ran.stderr.contains("skipped 4 bytes from line 4"), "{ran:?}");
    assert_eq!(folder.read("bad.txt"), "<i>a & b</i>\n<i>3\n");
}

#[test]
fn a_cut_dump_fails_all_the_same() {
    let folder = Folder::with(&[("d.xml", DUMP.trim_end_matches("</l>"))]);
    let ran = folder.run("qxml get --records i --skip-bad . d.xml");
    assert_eq!((ran.code, &*ran.stdout), (1, "1\n4\n"));
}

#[test]
fn the_rejects_never_replace_an_input() {
    let folder = Folder::with(&[("d.xml", DUMP)]);
    for input in ["d.xml", "< d.xml"] {
        let ran =
            folder.run(&format!("qxml get --records i --skip-bad --rejects ./d.xml . {input}"));
        assert_eq!((ran.code, &*folder.read("d.xml")), (2, DUMP), "{input}");
    }
}

#[test]
fn a_path_that_matches_nothing_is_told_from_an_empty_dump() {
    let folder = Folder::with(&[("d.xml", "<wiki><page/></wiki>"), ("empty.xml", "<wiki/>")]);
    let misspelt = folder.run("qxml get --records pgae . d.xml");
    assert!(misspelt.code == 5 && misspelt.stderr.contains("\"/wiki/page\""), "{misspelt:?}");
    let empty = folder.run("qxml get --records page . empty.xml");
    assert!(empty.code == 5 && !empty.stderr.contains("nearest"), "{empty:?}");
}

#[test]
fn references_to_controls_are_advised_read_and_written_back() {
    let folder = Folder::with(&[("s3.xml", "<l><Key v='&#x2;'>a&#x1;b</Key></l>")]);
    assert!(folder.run("qxml get //Key s3.xml").stderr.contains("--control-references"));
    assert_eq!(folder.run("qxml get --control-references //Key s3.xml").stdout, "a\u{1}b\n");
    let edited = folder.run("qxml set --control-references /l/Key/@k 1 s3.xml");
    assert_eq!(edited.stdout, "<l><Key v='&#x2;' k='1'>a&#x1;b</Key></l>");
}
