//! Mending broken input.

use std::fs;
use std::sync::{Arc, Mutex};

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use quick_dom::canonical::{Method, Options};
use quick_dom::{Document, Error, ErrorKind, Limit, Limits, Parser, RepairKind, WriteOptions, sax};
use support::repairing::check_laws;

type Outcome = Result<(), Box<dyn std::error::Error>>;

#[track_caller]
fn mended(broken: impl AsRef<[u8]>) -> Document {
    let outcome = check_laws(&sax::Parser::new(), broken.as_ref());
    outcome
        .unwrap()
        .unwrap_or_else(|| panic!("{:?}", Parser::new().repair(true).parse(broken.as_ref())))
}

fn data(document: &Document) -> String {
    document.to_canonical(&Options::new().method(Method::Exclusive)).unwrap()
}

#[track_caller]
fn assert_mends<B: AsRef<[u8]>>(cases: &[(B, &str)]) {
    for (broken, meant) in cases {
        assert_eq!(
            data(&mended(broken)),
            data(&Document::parse(*meant).unwrap()),
            "{}",
            broken.as_ref().escape_ascii()
        );
    }
}

#[test]
fn each_sample_gives_what_its_sender_meant() -> Outcome {
    let mut count = 0;
    for entry in fs::read_dir(support::cases::folder().join("broken"))? {
        let path = entry?.path().to_string_lossy().into_owned();
        let Some(name) = path.strip_suffix(".repaired.xml") else { continue };
        let broken = fs::read(format!("{name}.xml"))?;
        assert_mends(&[(&broken, &fs::read_to_string(&path)?)]);
        let advice = sax::parse(&broken, ()).unwrap_err();
        assert!(format!("{advice:?}").contains("Parser::repair"), "{name}: {advice}");
        count += 1;
    }
    assert_eq!(count, 37);
    Ok(())
}

#[test]
fn characters_are_mended_in_text_and_in_values() {
    for (broken, meant) in [
        ("AT&T & co&copy=1&reg_id&x;", "AT&amp;T &amp; co&amp;copy=1&amp;reg_id&amp;x;"),
        ("caf&eacute;&nbsp5 &amp more&#X41;&#8217s", "café&#160;5 &amp; moreA’s"),
        ("&#xD83D;&#xDE00;&#55357;!&#0;&#x1B;&#x110000;", "😀\u{FFFD}!\u{FFFD}"),
        ("a<b and 1 < 2 <= 3 <me@example.org>", "a&lt;b and 1 &lt; 2 &lt;= 3 &lt;me@example.org>"),
        ("]]\u{1}>\u{B}x\u{FFFF}", "]]&gt;x"),
    ] {
        assert_mends(&[(
            format!("<r k='{broken}'>{broken}</r>"),
            &*format!("<r k='{meant}'>{meant}</r>"),
        )]);
    }
}

#[test]
fn encodings_are_found_out() {
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
    assert_mends(&[
        (b"<r k='\xE9'>\xC3\xA9 \x93a\x94 \xE2\x80</r>".to_vec(), "<r k='é'>é “a” \u{FFFD}</r>"),
        (b"<gr\xF6\xDFe>S\xC3O caf\xC3.</gr\xF6\xDFe>".to_vec(), "<größe>SÃO caf\u{FFFD}.</größe>"),
        (b"\n<!--c--><?xml version='1.0' encoding='ISO-8859-2'?><r>\xB3</r>".to_vec(), "<r>ł</r>"),
        (b"<?xml version='1.0' encoding='ansi-ish'?><r>\xE9</r>".to_vec(), "<r>é</r>"),
        ("<?xml version='1.0' encoding='us-ascii'?><r>é</r>".into(), "<r>é</r>"),
        ("<?xml version='1.0' encoding='EUC-JP'?><r>日本語</r>".into(), "<r>日本語</r>"),
        (
            b"<?xml version='1.0' encoding='Shift_JIS'?><r>\x93\xFA & \x93<b/></r>".to_vec(),
            "<r>日 &amp; \u{FFFD}<b/></r>",
        ),
        (
            [wide("\u{FEFF}\u{FEFF}<r k=é>a & b"), vec![0xD8, 0], wide("</r>")].concat(),
            "<r k='é'>a &amp; b\u{FFFD}</r>",
        ),
    ]);
}

#[test]
fn tags_are_mended() {
    assert_mends(&[
        (
            r#"<r><a t="<a href="/x">y</a>" u='it's' v=/a/b?c&d w/></r>"#,
            r#"<r><a t='&lt;a href="/x">y&lt;/a>' u="it's" v='/a/b?c&amp;d' w=''/></r>"#,
        ),
        (r#"<r><a href="x>t</a><b k="1"/></r>"#, r#"<r><a href="x">t</a><b k="1"/></r>"#),
        (
            r#"<r><a k="1" <b/></a><c k="1", l= m="2"/></r>"#,
            r#"<r><a k="1"><b/></a><c k="1" l="" m="2"/></r>"#,
        ),
        (
            "<r xmlns:a='u' xmlns:b='u' a:k='1' b:k='2' xmlns:c=''><x:y:z></x:y:z></r>",
            "<r xmlns:a='u' a:k='1'><x:y_z xmlns:x='urn:undeclared:x'/></r>",
        ),
        ("<r><Item>1</item><a>2</b><c>3</ c></r>", "<r><Item>1</Item><a>2</a><c>3</c></r>"),
        (
            "<r><ul><li>a<li>b<ul><li>c</ul><li>d</li></ul>e<hr><img src=x>f</r>",
            "<r><ul><li>a</li><li>b<ul><li>c</li></ul></li><li>d</li></ul>e<hr/><img src='x'/>f</r>",
        ),
        (
            "<t><tr><td>1<td>2<tr><td>3</t>",
            "<t><tr><td>1</td><td>2</td></tr><tr><td>3</td></tr></t>",
        ),
        (
            "<r><link k='1'>a<b/></link><p><p>b</p></p>&</r>",
            "<r><link k='1'>a<b/></link><p><p>b</p></p>&amp;</r>",
        ),
        (
            "<r>a<b and c>d<![cdata[<]]><!-- x -><b/><?bad</r>",
            "<r>a&lt;b and c>d&lt;<b/>&lt;?bad</r>",
        ),
    ]);
}

#[test]
fn what_stands_around_the_root_is_mended() {
    let warning = "<br />\n<b>Warning</b>:  x & y in <b>/a.php</b> on line <b>3</b><br />\n";
    assert_mends(&[
        (&*format!("{warning}<?xml version='1.0'?><r/>"), "<r/>"),
        (&format!("{warning}<r/>"), "<r/>"),
        ("<?xml version=1.0?><?xml version='1.0'?>junk</x><r/>\0\0junk", "<r/>"),
        ("<!DOCTYPE r PUBLIC 'only one id'><r>&eacute;</r>", "<r>é</r>"),
        ("<!DOCTYPE r [<!ELEMENT r - - ANY><!ENTITY e 'x'>]><r>&e;<!DOCTYPE r></r>", "<r>x</r>"),
    ]);
    for empty in ["", "no element", "<!-- c -->", "<?xml version='1.0'?>\n", "<ro"] {
        assert!(Parser::new().repair(true).parse(empty).is_err());
    }
}

#[test]
fn one_slip_does_not_cost_the_rest_of_the_data() {
    assert_mends(&[
        (
            "<?xml version='1.0'?>\n<br />\n<b>Warning</b>: x<br />\n<rss><t>1</t></rss>",
            "<rss><t>1</t></rss>",
        ),
        ("<r/><r>\r\n\r\n</r>", "<r/>"),
        ("<t h=><td a=''><td a='<>", "<t h=''><td a=''/><td a=''>&lt;></td></t>"),
        ("<r><?a:b c?><?d&e?></r>", "<r><?a_b c?>&lt;?d&amp;e?></r>"),
        ("<p>Deprecated: x</p>\n<rss><t>1</t></rss>", "<rss><t>1</t></rss>"),
        ("Warning: expected <int> got\n<?xml version='1.0'?><rss>1</rss>", "<rss>1</rss>"),
        (
            "<r t=Top 10><i t=“x y”>a</i><i t=a + b>b</i></r>",
            "<r t='Top 10'><i t='“x y”'>a</i><i t='a' b=''>b</i></r>",
        ),
        ("<list><i>1</list><i>2</list></i></list>", "<list><i>1</i><i>2</i></list>"),
        ("<!DOCTYPE r [<!ENTITY e 'v'>]\n<r>&e;</r>", "<r>v</r>"),
        ("<!DOCTYPE r [<!ENTITY e 'v'><r>&e;</r>", "<r>v</r>"),
        ("<r><a>x<!-- y</a><b>z</b><!-- c --><d/></r>", "<r><a>x</a><b>z</b><d/></r>"),
    ]);
}

const WHOLE: &str = "<?xml version='1.0'?>\r\n<!DOCTYPE r [<!ENTITY e 'x'>]><r xmlns:p='u' k=\"a&amp;é\">t&#233;&e;<!--c-->\
    <p:a l='1'/><![CDATA[日]]><?p d?><br>b</br><li><li/></li></r>\n";

#[test]
fn input_that_is_cut_at_any_byte_says_so() {
    for len in WHOLE.find("<r ").unwrap() + 3..WHOLE.len() - 1 {
        let document = mended(&WHOLE.as_bytes()[..len]);
        assert!(
            document.repairs().iter().any(|repair| repair.kind() == RepairKind::Truncated),
            "{len}"
        );
    }
}

#[test]
fn the_laws_hold_for_any_damage() {
    let pieces = &[
        "", "<", ">", "&", "\"", "'", "</r>", "<br>", "<li>", "</x>", "\0", "]]>", "--", "=", " ",
        "<q:b>", "\r", ":",
    ];
    let damage = prop::collection::vec((any::<Index>(), 0..3_usize, select(pieces)), 0..4);
    let config = Config {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let results = std::cell::Cell::new(0);
    let run = TestRunner::new(config).run(&damage, |damage| {
        let mut bytes = WHOLE.as_bytes().to_vec();
        for (at, dropped, piece) in damage {
            let at = at.index(bytes.len() - 2);
            bytes.splice(at..at + dropped, piece.bytes());
        }
        let document = check_laws(&sax::Parser::new(), &bytes)
            .map_err(|why| TestCaseError::fail(format!("{}: {why}", bytes.escape_ascii())))?;
        results.set(results.get() + usize::from(document.is_some()));
        Ok(())
    });
    run.unwrap();
    assert!(results.get() > 480, "{} gave a tree", results.get());
}

#[test]
fn each_repair_has_its_place_in_the_input() -> Outcome {
    let document = Parser::new()
        .repair(true)
        .locations(true)
        .parse(&b"<r>\xE9&hellip;\n<a k=1/>\x01<b/></r><r>2</r>"[..])?;
    let listed: Vec<_> = document
        .repairs()
        .iter()
        .map(|repair| {
            (repair.kind().as_str(), repair.location().to_string(), repair.location().range())
        })
        .collect();
    let expected = [
        ("stray-byte", "1:4", 3..4),
        ("entity", "1:5", 4..12),
        ("quotes", "2:6", 18..19),
        ("control", "2:9", 21..22),
        ("second-root", "2:18", 30..38),
    ];
    assert_eq!(listed, expected.map(|(kind, at, range)| (kind, at.to_owned(), range)));
    assert_eq!(document.repairs()[4].found(), "<r>2</r>");
    assert_eq!(
        document.root()?.required_child("b")?.location().map(|location| location.range()),
        Some(22..26)
    );
    Ok(())
}

#[test]
fn with_preserve_only_the_mended_places_differ() -> Outcome {
    let file = |value: &[u8], text: &[u8]| {
        [
            b"<?xml version='1.0' encoding='latin1'?>\r\n<r  a = '&#65;' b=",
            value,
            b" >\xE9 ",
            text,
            b" &#66;<e></e></r>",
        ]
        .concat()
    };
    let mut written = Vec::new();
    Parser::new()
        .repair(true)
        .preserve(true)
        .parse(file(b"1", b"&"))?
        .write_to(&mut written, WriteOptions::new())?;
    assert_eq!(written, file(b"\"1\"", b"&amp;"));
    Ok(())
}

#[test]
fn a_repair_can_be_refused_and_limits_stay_fatal() {
    let picky = Parser::new().on_repair(|repair| {
        if repair.kind() == RepairKind::Truncated { Err("cut".into()) } else { Ok(()) }
    });
    assert!(picky.parse("<r>&</r>").is_ok());
    assert_eq!(picky.parse("<r>&").unwrap_err().to_string(), "1:5: cut");
    let limited = Parser::new().repair(true).limits(Limits::untrusted());
    for (xml, limit) in [
        ("<a>".repeat(300), Limit::Depth),
        (format!("<a>{}", "&".repeat(2000)), Limit::Repairs),
        (format!("<a k=\"{}", "x".repeat(2 << 20)), Limit::TokenBytes),
    ] {
        assert_eq!(limited.parse(&xml).unwrap_err().kind(), ErrorKind::Limit(limit));
    }
}

#[test]
fn records_structs_series_and_threads_are_mended_too() -> Outcome {
    let feed = format!("<rss>&{}<item n=2><t>b<br></t", "<item n='1'><t>a</t></item>".repeat(5000));
    let parser = Parser::new().repair(true).threads(2);
    let counts = parser
        .records(&feed, "item")?
        .map(|record| Ok(record?.repairs().len()))
        .collect::<Result<Vec<_>, Error>>()?;
    assert_eq!((counts.len(), counts[0], counts[5000]), (5001, 0, 4));
    assert_eq!(parser.parse(&feed)?.repairs().len(), 5);
    let mut fed = parser.record_feed("item")?;
    fed.feed(&feed)?;
    fed.close()?;
    assert_eq!(
        std::iter::from_fn(|| fed.next_record()).last().map(|record| record.repairs().len()),
        Some(4)
    );

    #[derive(serde::Deserialize)]
    struct Post {
        body: quick_serde::Markup,
    }
    let seen = Arc::new(Mutex::new(Vec::new()));
    let observer = {
        let seen = seen.clone();
        move |repair: &sax::Repair| {
            seen.lock().unwrap().push(repair.kind());
            Ok(())
        }
    };
    let post: Post = quick_serde::Options::new()
        .parser(Parser::new().on_repair(observer))
        .read_str("<p><body>a\u{1}b<i/></body></p>")?;
    assert_eq!((&*post.body.0, &seen.lock().unwrap()[..]), ("ab<i/>", &[RepairKind::Control][..]));

    let series = parser
        .documents("<a>&</a>\n<?xml version='1.0'?><b k=1>")?
        .map(|document| Ok(data(&document?)))
        .collect::<Result<Vec<_>, Error>>()?;
    assert_eq!(series, ["<a>&amp;</a>", "<b k=\"1\"></b>"]);
    Ok(())
}

#[test]
fn a_slip_in_one_record_costs_no_later_one() {
    assert_mends(&[
        (
            "<rss><item><t>a</t><item><t>b</t></item><item><t>c</t></item></rss>",
            "<rss><item><t>a</t></item><item><t>b</t></item><item><t>c</t></item></rss>",
        ),
        (
            "<d><x><t/></x><y><t/></y><x><t/><y><t/></y><y><t/></y></d>",
            "<d><x><t/></x><y><t/></y><x><t/></x><y><t/></y><y><t/></y></d>",
        ),
        ("<l><e>a</e><e>b<e>c</e><e>d</e>", "<l><e>a</e><e>b</e><e>c</e><e>d</e></l>"),
        ("<d><e><d>1</d></e></d><e><d>2</d></e></d>", "<d><e><d>1</d></e><e><d>2</d></e></d>"),
        ("<d><e>1</d><e><d/><d>2</d></e></d>", "<d><e>1</e><e><d/><d>2</d></e></d>"),
        ("<r><e><![CDATA[a <e>x</e><e>2</e></r>", "<r><e>a &lt;e>x</e><e>2</e></r>"),
        ("<r><e><d><![CDATA[1</e><e><d>2</d></e></r>", "<r><e><d>1</d></e><e><d>2</d></e></r>"),
        ("<l><e>1</e></l></l><e>2</e></l>", "<l><e>1</e><e>2</e></l>"),
        ("<l><e><!-- x></e><e>2</e></l><e>3</e></l>", "<l><e/><e>2</e><e>3</e></l>"),
        ("<r><p>1</p></r><p>2</p></r>", "<r><p>1</p><p>2</p></r>"),
        ("<r><d><![CDATA[one]]</d><d>two</d></r>", "<r><d>one</d><d>two</d></r>"),
        ("<r><d><![CDATA[one</d><d>two</d></r>", "<r><d>one</d><d>two</d></r>"),
    ]);
}

#[test]
fn a_section_inside_another_is_text() {
    for text in ["<script><![CDATA[x]]></script>", "a ]]> b"] {
        let document = mended(format!("<r><d><![CDATA[{text}]]></d></r>"));
        assert_eq!(document.root().unwrap().text_content(), text);
    }
}

#[test]
fn odd_spaces_and_prefixes_are_mended() {
    assert_mends(&[
        ("<a><b></b\u{85}></a>", "<a><b/></a>"),
        ("<a><b></b\u{2028}></a>", "<a><b/></a>"),
        ("<a\u{A0}b='1'/>", "<a b='1'/>"),
    ]);
    for broken in [
        "<a xmlns:p:q=''/>",
        "<!DOCTYPE r [<!ATTLIST r p:d CDATA 'v'>]><r/>",
        "<!<!DOCTYPE r[<!ENTITY t ''><!ENTITY m ><r/>",
    ] {
        assert!(!mended(broken).repairs().is_empty(), "{broken}");
    }
}

#[test]
fn sound_input_with_an_unusual_head_gets_no_repair() {
    let prefixed_default = r#"<!DOCTYPE svg [<!ATTLIST a xlink:type CDATA "s"><!ENTITY e "x<!--c-->y">]><svg>&e;</svg>"#;
    let long_declaration = format!("<?xml version='1.0'{}?><svg>xy</svg>", " ".repeat(70_000));
    for sound in [prefixed_default, &long_declaration] {
        let document = mended(sound);
        assert_eq!(document.repairs(), []);
        assert_eq!(document.root().unwrap().text_content(), "xy");
    }
}

#[test]
fn a_root_that_is_named_like_a_warning_stays() -> Outcome {
    let inputs: [&[u8]; 5] = [
        b"<?xml version='1.1'?><b><b>&#1;</b><c/></b>",
        b"<?xml version='1.1'?><br>&#1;<c/></br>",
        b"<?xml version='1.1'?><?p <br>?><a>&#1;<c/></a>",
        b"<?xml version='1.0' encoding='Shift_JIS'?><br>\x83]]><c/></br>",
        b"<?xml version='1.0' encoding='ISO-2022-JP'?><br>\x1b$B$\"\x1b(B<c/></br>",
    ];
    for input in inputs {
        let document = mended(input);
        assert!(document.repairs().is_empty());
        assert_eq!(document.to_xml()?, Document::parse(input)?.to_xml()?);
    }
    assert_eq!(mended("<b>x&nbsp;& y<c/></b>").root()?.tag_name(), "b");
    Ok(())
}

#[test]
fn a_sound_series_stays_whole_in_any_encodings() -> Outcome {
    let encoded = |text: &str, width: usize, is_big_endian: bool| -> Vec<u8> {
        let unit = |letter: char| {
            let mut bytes = u32::from(letter).to_le_bytes()[..width].to_vec();
            if is_big_endian {
                bytes.reverse();
            }
            bytes
        };
        text.chars().flat_map(unit).collect()
    };
    let mut documents = vec![
        b"<b></b>".to_vec(),
        b"<?l <b?><a></a>".to_vec(),
        b"<!DOCTYPE c [<!ENTITY t '</'>]><c></c>".to_vec(),
    ];
    for (width, is_big_endian) in [(2, false), (2, true), (4, false), (4, true)] {
        documents.push(encoded("\u{FEFF}<wide/>", width, is_big_endian));
    }
    let roots = |input: &[u8], repair: bool| -> Result<Vec<String>, Error> {
        let documents = Parser::new().repair(repair).documents(input)?;
        documents.map(|document| Ok(document?.root()?.tag_name().to_owned())).collect()
    };
    let mut compared = 0;
    for first in &documents {
        for second in &documents {
            let input = [&first[..], second].concat();
            if let Ok(strict) = roots(&input, false) {
                assert_eq!(roots(&input, true)?, strict, "{}", input.escape_ascii());
                compared += 1;
            }
        }
    }
    assert!(compared >= 40, "{compared}");
    assert_eq!(roots(b"<a/>\0<c/>\0\0\0<d/>\0", true)?, ["a", "c", "d"]);
    Ok(())
}
