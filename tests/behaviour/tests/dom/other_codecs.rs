//! What is written in a legacy encoding means the same to readers who keep to its label.

use std::io::Write;
use std::process::{Command, Stdio};

use quick_dom::{Document, Encoding, InputSource, Parser, WriteOptions};

use crate::helpers::*;

/// A preserved file with this label, after its text is set.
fn edited(label: &str, text: &str) -> Vec<u8> {
    let xml = format!("<?xml version='1.0' encoding='{label}'?><a></a>");
    let mut document = Parser::new().preserve(true).parse(xml.as_bytes()).unwrap();
    document.set_text_content(id(&document, "a"), text).unwrap();
    bytes(&document, WriteOptions::new()).unwrap()
}

#[test]
fn a_vendors_character_is_a_reference_under_the_narrower_label() -> Outcome {
    for (narrow, wide, text) in [
        ("Shift_JIS", "windows-31j", "①"),
        ("Shift_JIS", "cp932", "～"),
        ("Shift_JIS", "cp932", "\\"),
        ("EUC-KR", "x-windows-949", "똠"),
        ("GB2312", "GBK", "镕"),
        ("GB2312", "gb18030", "€"),
        ("KOI8-U", "KOI8-RU", "ў"),
        ("windows-1252", "ISO-8859-1", "\u{81}"),
    ] {
        let reference = format!("&#{};</a>", u32::from(text.chars().next().unwrap()));
        assert!(edited(narrow, text).ends_with(reference.as_bytes()), "{text} in {narrow}");
        assert!(!edited(wide, text).ends_with(reference.as_bytes()), "{text} in {wide}");
        assert_eq!(Document::parse(edited(wide, text))?.root()?.text_content(), text);
    }
    let shift_jis = || WriteOptions::new().encoding(Encoding::for_label("cp932").unwrap());
    assert!(bytes(&parse("<a>①</a>"), shift_jis())?.ends_with(b"<a>&#9312;</a>\n"));
    assert_unwritable(bytes(&parse("<a><!--①--></a>"), shift_jis()));
    assert!(bytes(&parse("<a><!--C:\\--></a>"), shift_jis()).is_ok());
    Ok(())
}

#[test]
fn a_preserved_file_reads_back_without_the_callers_label() -> Outcome {
    let utf16: Vec<u8> = "\n<a  k='é'/>".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (label, input) in [
        ("latin1", &b"<a  k='\xE9'/>"[..]),
        ("latin1", b"<a  k='e'/>"),
        ("latin1", b"<?xml version='1.0' encoding='UTF-8'?><a  k='\xE9'/>"),
        ("koi8-r", b"<?xml version='1.0' encoding='latin1'?><a  k='\xC1'/>"),
        ("shift_jis", b"<a  k='\x93\xFA'/>"),
        ("iso-2022-jp", b"<a  k='\x1B(Je\x1B(B'/>"),
        ("utf-16le", &utf16),
    ] {
        let mut document =
            Parser::new().preserve(true).parse(InputSource::from(input).with_encoding(label))?;
        for _ in 0..2 {
            let read_back =
                Parser::new().preserve(true).parse(bytes(&document, WriteOptions::new())?)?;
            assert_eq!(read_back, document, "{label}");
            assert!(read_back.to_xml()?.contains("<a  k='"));
            document.set_text_content(id(&document, "a"), "é")?;
        }
    }
    Ok(())
}

fn decoded_by(program: &mut Command, bytes: &[u8]) -> String {
    let mut child = program.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(bytes));
        child.wait_with_output().unwrap()
    });
    assert!(output.status.success(), "{program:?} refuses the bytes");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs glibc's iconv and Python; .ci/run runs it"]
fn iconv_and_python_read_every_character_of_every_encoding_as_we_do() {
    const LABELS: &str = "Shift_JIS cp932 EUC-JP ISO-2022-JP EUC-KR cp949 GB2312 GBK gb18030 Big5 \
        Big5-HKSCS cp950 KOI8-R KOI8-U IBM437 IBM850 IBM852 IBM866 macintosh mac-cyrillic TIS-620 \
        cp874 US-ASCII";
    let iso = (1..=16).filter(|&part| part != 12).map(|part| format!("ISO-8859-{part}"));
    let windows = (1250..=1258).map(|page| format!("windows-{page}"));
    // Each character comes after letters that a mark might be joined with.
    let marks = ('\u{300}'..='\u{5C7}').flat_map(|mark| ['a', mark, 'ש', mark, 'א', mark]);
    let all = (' '..='\u{FFFD}').chain('\u{20000}'..='\u{2FA1D}');
    let text: String = all.chain(marks).collect();
    for label in LABELS.split(' ').map(String::from).chain(iso).chain(windows) {
        let bytes = edited(&label, &text);
        let script = "import sys; sys.stdout.buffer.write(sys.stdin.buffer.read().decode(sys.argv[1]).encode())";
        for program in [
            Command::new("iconv").args(["-f", &label, "-t", "UTF-8"]),
            Command::new("python3").args(["-c", script, &label]),
        ] {
            let document = parse(&decoded_by(program, &bytes));
            let read = find(&document, "a").text_content();
            let difference = read.chars().zip(text.chars()).find(|(a, b)| a != b);
            assert_eq!((difference, read.len()), (None, text.len()), "{program:?}");
        }
    }
}

#[test]
fn a_vendors_character_is_not_kept_under_the_label_that_the_file_gains() -> Outcome {
    let input = InputSource::from(b"<a  k='1'>\x87\x40</a>").with_encoding("windows-31j");
    let written = bytes(&Parser::new().preserve(true).parse(input)?, Default::default())?;
    assert!(written.trim_ascii().ends_with(b"<a  k='1'>&#9312;</a>"), "{}", written.escape_ascii());
    Ok(())
}
