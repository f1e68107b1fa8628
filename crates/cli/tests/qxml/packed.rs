use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;

use crate::folder::Folder;

pub(crate) fn zipped(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.set_raw_comment(b"kept"[..].into()).unwrap();
    for (name, text) in members {
        let method = if *name == "mimetype" {
            zip::CompressionMethod::Stored
        } else {
            zip::CompressionMethod::Deflated
        };
        archive.start_file(*name, SimpleFileOptions::default().compression_method(method)).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Each member's name and its bytes as they are packed.
fn packed_members(archive: Vec<u8>) -> Vec<(String, Vec<u8>)> {
    let mut archive = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
    assert_eq!(archive.comment(), b"kept");
    let read = |index| {
        let mut member = archive.by_index_raw(index).unwrap();
        let mut bytes = Vec::new();
        member.read_to_end(&mut bytes).unwrap();
        (member.name().to_owned(), bytes)
    };
    (0..4).map(read).collect()
}

type Packer = fn(&[u8]) -> Vec<u8>;

const PACKERS: [Packer; 4] = [
    |bytes| {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        packer.write_all(bytes).unwrap();
        packer.finish().unwrap()
    },
    |bytes| {
        let mut packer = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
        packer.write_all(bytes).unwrap();
        packer.finish().unwrap()
    },
    |bytes| {
        let mut packer =
            lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
        packer.write_all(bytes).unwrap();
        packer.finish().unwrap()
    },
    |bytes| ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest),
];

#[test]
fn each_format_is_read_across_its_members_and_edited_in_place() {
    for pack in PACKERS {
        let folder = Folder::with(&[]);
        let packed = [pack(b"<a><b>te"), pack(b""), pack(b"a</b></a>")].concat();
        folder.write("data", &packed);
        assert_eq!(folder.output("qxml get //b data; qxml get //b < data"), "tea\ntea\n");
        assert_eq!(folder.output("qxml set //b jam data"), "<a><b>jam</b></a>");

        assert_eq!(folder.output("qxml set -i --list-changed //b tea data"), "");
        assert_eq!(folder.output("qxml set -i //b jam data; qxml get //b data"), "jam\n");
        assert_eq!(std::fs::read(folder.path("data")).unwrap()[..2], packed[..2]);
    }
}

#[test]
fn a_packed_file_that_is_cut_or_damaged_is_an_error_even_under_repair() {
    for pack in PACKERS {
        let folder = Folder::with(&[]);
        let packed = pack(b"<a>some text that is long enough</a>");
        let mut damaged = packed.clone();
        damaged[packed.len() - 3] ^= 0x55;
        for bytes in
            [&packed[..7], &packed[..packed.len() / 2], &packed[..packed.len() - 1], &damaged]
        {
            folder.write("data", bytes);
            for command in ["check", "check --repair", "table --records a --skip-bad", "repair -i"]
            {
                folder.expect(&format!("qxml {command} data"), 2, "cut short or damaged");
            }
        }
    }
}

#[test]
fn the_limits_count_unpacked_bytes() {
    let xml = format!("<a>{}</a>", " ".repeat(100_000));
    let folder = Folder::with(&[]);
    folder.write("a.zip", zipped(&[("a.xml", &xml)]));
    folder.expect("qxml check --limit max_input_bytes=50000 a.zip:a.xml", 1, "50000 bytes");
    for pack in PACKERS {
        folder.write("data", pack(xml.as_bytes()));
        folder.expect("qxml check --limit max_input_bytes=50000 data", 1, "50000 bytes");
    }
}

#[test]
fn members_are_edited_and_the_others_stay_as_they_were_packed() {
    let members =
        [("mimetype", "text"), ("a.xml", "<a>1</a>"), ("d/b.xml", "<a>2</a>"), ("d/c.xml", "<c/>")];
    let folder = Folder::with(&[]);
    folder.write("x.odt", zipped(&members));
    let changed = folder
        .output("qxml set -i --if-present --list-changed --expr /a '. * 10' x.odt: ./x.odt:a.xml");
    assert_eq!(changed, "x.odt:a.xml\nx.odt:d/b.xml\n");
    assert_eq!(
        folder.output("qxml get -H /a x.odt:a.xml x.odt:d/"),
        "x.odt:a.xml:10\nx.odt:d/b.xml:20\n"
    );

    let before = packed_members(zipped(&members));
    let after = packed_members(std::fs::read(folder.path("x.odt")).unwrap());
    let is_same: Vec<_> = before.iter().zip(&after).map(|(one, other)| one == other).collect();
    assert_eq!(is_same, [true, false, false, true]);
}

#[test]
fn a_mistake_about_an_archive_is_explained() {
    let folder = Folder::with(&[("a:b.xml", "<plain/>"), ("a", "")]);
    let archive = zipped(&[("mimetype", "<a>text</a>"), ("m.xml", "<a/>")]);
    folder.write("x.zip", &archive);
    assert_eq!(folder.output("qxml get 'name(*)' a:b.xml"), "plain\n");
    folder.expect("qxml check x.zip", 1, "x.zip:m.xml");
    folder.expect("qxml set -i /a 1 x.zip:m.xml x.zip:no.xml", 2, "no such member");
    assert_eq!(std::fs::read(folder.path("x.zip")).unwrap(), archive);

    folder.write("cut.zip", &archive[..archive.len() - 30]);
    folder.expect("qxml check cut.zip:m.xml", 2, "cut short or damaged");
    let text = archive.windows(4).position(|bytes| bytes == b"text").unwrap();
    folder.write("bad.zip", [&archive[..text], b"T", &archive[text + 1..]].concat());
    folder.expect("qxml check bad.zip:mimetype", 2, "cut short or damaged");
}

/// Each command with arguments under which it reads `in.xml`.
const COMMANDS: [&str; 16] = [
    "check",
    "get /a",
    "table --records a",
    "json",
    "json --records a",
    "set /a/@k 1",
    "add /a '<b/>'",
    "remove '/a/text()'",
    "rename /a b",
    "edit --set /a/@k 1",
    "sort --by . /a",
    "merge --root r /a",
    "format",
    "c14n",
    "outline",
    "split --records a --size 1 --output p",
];

#[test]
fn every_command_takes_the_flags_for_reading() {
    let folder = Folder::with(&[]);
    for (flag, bytes) in [
        ("--repair", &b"<a>R & D</a>"[..]),
        ("--encoding latin1", b"<a>\xE9</a>"),
        ("--several-documents", b"<a>1</a>\n<a>2</a>"),
    ] {
        folder.write("in.xml", bytes);
        for command in COMMANDS.iter().chain(&["diff in.xml"]) {
            assert_eq!(folder.run(&format!("qxml {command} in.xml")).code, 1, "{command}");
            let told = if flag == "--repair" { "in.xml:1:6: " } else { "" };
            folder.expect(&format!("qxml {command} {flag} in.xml"), 0, told);
        }
    }
    folder.expect("qxml check --encoding klingon in.xml", 2, "expected an encoding");
}

#[test]
fn a_series_is_edited_as_one_file() {
    let log = "<?xml version='1.0'?>\r\n<a>1</a>\r\n<b/>\r\n<?xml version='1.0'?><a>2</a>";
    let folder = Folder::with(&[("log.xml", log)]);
    folder.output("qxml set -i --several-documents --expr /a '. + 2' log.xml");
    assert_eq!(folder.read("log.xml"), log.replace(">1<", ">3<").replace(">2<", ">4<"));
    assert_eq!(
        folder.expect("qxml remove --several-documents //c log.xml", 5, "nothing matches").stdout,
        ""
    );
    assert_eq!(
        folder.output("qxml c14n --several-documents log.xml"),
        "<a>3</a>\n<b></b>\n<a>4</a>\n"
    );
    folder.expect("qxml set -i --repair /a 1 log.xml", 1, "another document");
}
