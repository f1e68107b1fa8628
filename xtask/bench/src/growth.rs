//! How the work grows when one feature of the input grows ten times. Linear cost gives about 10.

use std::hint::black_box;
use std::io::Write;
use std::time::Instant;

use quick_dom::Document;
use quick_sax::{Attributes, ContentHandler, Context, Error, Flow, Limits, Name, Parser};

use crate::Fallible;

/// The smaller size of each input. Ten times this stays under the default limits, depth aside.
const SMALL: usize = 9_000;

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Plain,
    Validating,
    InSmallPieces,
    AskingPositions,
}

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

type Shape = (&'static str, Way, fn(usize) -> String);

const SHAPES: [Shape; 14] = [
    ("one name in many namespaces", Way::Plain, |n| {
        format!("<a>{}</a>", each(n, |i| format!("<b xmlns='{i}'/>")))
    }),
    ("attributes on one element", Way::Plain, |n| {
        format!("<a{}/>", each(n, |i| format!(" a{i}='v'")))
    }),
    ("namespace declarations in scope", Way::Plain, |n| {
        format!(
            "<a{}>{}</a>",
            each(n, |i| format!(" xmlns:p{i}='urn:{i}'")),
            each(n, |i| format!("<p{i}:b/>"))
        )
    }),
    ("a long namespace name, used often", Way::Plain, |n| {
        format!("<a xmlns:p='{}'>{}</a>", "u".repeat(20 * n), "<p:b p:c='' p:d=''/>".repeat(n))
    }),
    ("declared attributes and elements", Way::Validating, |n| {
        let declared = each(n, |i| format!(" a{i} NMTOKEN #IMPLIED"));
        let dtd = format!("<!ELEMENT a (b*)><!ELEMENT b EMPTY><!ATTLIST b{declared}>");
        format!("<!DOCTYPE a [{dtd}]><a>{}</a>", each(n, |i| format!("<b a{i}='v'/>")))
    }),
    ("distinct names", Way::Plain, |n| {
        format!("<a>{}</a>", each(n, |i| format!("<n{i} a{i}=''/>")))
    }),
    ("siblings", Way::Plain, |n| format!("<a>{}</a>", "<b/>t".repeat(n))),
    ("depth", Way::Plain, |n| "<a>".repeat(n) + &"</a>".repeat(n)),
    ("declarations in a DTD", Way::Validating, |n| {
        let dtd = each(n, |i| {
            format!("<!ELEMENT e{i} (a?)><!ATTLIST e{i} k CDATA 'v'><!ENTITY t{i} '<a/>'>")
        });
        format!("<!DOCTYPE a [<!ELEMENT a EMPTY>{dtd}]><a/>")
    }),
    ("alternatives in a content model", Way::Validating, |n| {
        let (model, declared) =
            (each(n, |i| format!("|e{i}")), each(n, |i| format!("<!ELEMENT e{i} EMPTY>")));
        format!(
            "<!DOCTYPE a [<!ELEMENT a (a{model})*>{declared}]><a>{}</a>",
            each(n, |i| format!("<e{i}/>"))
        )
    }),
    ("IDs and IDREFs", Way::Validating, |n| {
        let dtd =
            "<!ELEMENT a (b*)><!ELEMENT b EMPTY><!ATTLIST b id ID #REQUIRED to IDREF #REQUIRED>";
        format!(
            "<!DOCTYPE a [{dtd}]><a>{}</a>",
            each(n, |i| format!("<b id='i{i}' to='i{}'/>", n - 1 - i))
        )
    }),
    ("references in one text", Way::Plain, |n| {
        format!("<!DOCTYPE a [<!ENTITY e 'x'>]><a>{}</a>", "&amp;&#65;&e;".repeat(n))
    }),
    ("one token, fed 16 bytes at a time", Way::InSmallPieces, |n| {
        format!("<a b='{0}'><!--{0}--></a>", "x>".repeat(10 * n))
    }),
    ("positions on one long line", Way::AskingPositions, |n| {
        format!("<a>{}</a>", "<b c='é'/>".repeat(n))
    }),
];

struct AskPositions;

impl ContentHandler for AskPositions {
    fn start_element(&mut self, cx: &Context, name: Name, _: &Attributes) -> Flow {
        self.end_element(cx, name)
    }

    fn end_element(&mut self, cx: &Context, _: Name) -> Flow {
        black_box(cx.location());
        Ok(())
    }
}

fn send(parser: Parser, xml: &str, way: Way, handler: impl ContentHandler) -> Result<(), Error> {
    if way != Way::InSmallPieces {
        return parser.parse(xml, handler);
    }
    let mut incremental = parser.incremental(handler);
    xml.as_bytes().chunks(16).try_for_each(|piece| incremental.feed(piece))?;
    incremental.close()
}

fn best_seconds(work: impl Fn() -> Result<(), Error>) -> Result<f64, Error> {
    (0..7).try_fold(f64::MAX, |best, _| {
        let start = Instant::now();
        work().map(|()| best.min(start.elapsed().as_secs_f64()))
    })
}

/// The times to stream the input, to build its tree, and to write that.
fn times(xml: &str, way: Way) -> Result<[f64; 3], Error> {
    let mut limits = Limits::default();
    limits.max_depth = usize::MAX;
    let sax = Parser::new().limits(limits).validation(way == Way::Validating);
    let trees = quick_dom::Parser::from(sax.clone()).locations(way == Way::AskingPositions);
    let stream = || match way {
        Way::AskingPositions => send(sax.clone(), xml, way, AskPositions),
        _ => send(sax.clone(), xml, way, ()),
    };
    let build = || -> Result<Document, Error> {
        let mut builder = trees.builder();
        send(trees.sax_parser(), xml, way, &mut builder).and_then(|()| builder.finish())
    };
    let document = build()?;
    Ok([
        best_seconds(stream)?,
        best_seconds(|| build().map(drop))?,
        best_seconds(|| document.to_xml().map(drop))?,
    ])
}

pub fn print(out: &mut dyn Write) -> Fallible<()> {
    writeln!(
        out,
        "\n## Growth: the time for ten times the input\n\n{:<36}{:>8}{:>8}{:>8}",
        "", "stream", "tree", "write"
    )?;
    for (name, way, generate) in SHAPES {
        let (small, large) = (times(&generate(SMALL), way)?, times(&generate(10 * SMALL), way)?);
        let ratios: String = large
            .iter()
            .zip(small)
            .map(|(large, small)| format!("{:>8.1}", large / small))
            .collect();
        writeln!(out, "{name:<36}{ratios}")?;
    }
    Ok(())
}
