//! Inputs in which one feature can grow, to show that the work grows no faster.

use std::hint::black_box;

use quick_dom::Document;
use quick_sax::{Attributes, ContentHandler, Context, Error, Flow, Limits, Name, Parser};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    Plain,
    Validating,
    InSmallPieces,
    AskingPositions,
}

/// A kind of input, and the way in which it is read.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    name: &'static str,
    way: Way,
    generate: fn(usize) -> String,
}

impl Shape {
    const fn new(name: &'static str, way: Way, generate: fn(usize) -> String) -> Self {
        Shape { name, way, generate }
    }

    /// What grows.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// An input that has `count` of it.
    pub fn input(&self, count: usize) -> String {
        (self.generate)(count)
    }

    /// Reads an input as events.
    pub fn stream(&self, xml: &str) -> Result<(), Error> {
        match self.way {
            Way::AskingPositions => self.send(self.parser(), xml, AskPositions),
            _ => self.send(self.parser(), xml, ()),
        }
    }

    /// Reads an input as a tree.
    pub fn build(&self, xml: &str) -> Result<Document, Error> {
        let trees =
            quick_dom::Parser::from(self.parser()).locations(self.way == Way::AskingPositions);
        let mut builder = trees.builder();
        self.send(trees.sax_parser(), xml, &mut builder)?;
        builder.finish()
    }

    fn parser(&self) -> Parser {
        let mut limits = Limits::default();
        limits.max_depth = usize::MAX;
        Parser::new().limits(limits).validation(self.way == Way::Validating)
    }

    fn send(&self, parser: Parser, xml: &str, handler: impl ContentHandler) -> Result<(), Error> {
        if self.way != Way::InSmallPieces {
            return parser.parse(xml, handler);
        }
        let mut incremental = parser.incremental(handler);
        xml.as_bytes().chunks(16).try_for_each(|piece| incremental.feed(piece))?;
        incremental.close()
    }
}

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

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

/// Every shape.
pub const SHAPES: [Shape; 15] = [
    Shape::new("one name in many namespaces", Way::Plain, |n| {
        format!("<a>{}</a>", each(n, |i| format!("<b xmlns='{i}'/>")))
    }),
    Shape::new("attributes on one element", Way::Plain, |n| {
        format!("<a{}/>", each(n, |i| format!(" a{i}='v'")))
    }),
    Shape::new("namespace declarations in scope", Way::Plain, |n| {
        format!(
            "<a{}>{}</a>",
            each(n, |i| format!(" xmlns:p{i}='urn:{i}'")),
            each(n, |i| format!("<p{i}:b/>"))
        )
    }),
    Shape::new("a long namespace name, used often", Way::Plain, |n| {
        format!("<a xmlns:p='{}'>{}</a>", "u".repeat(20 * n), "<p:b p:c='' p:d=''/>".repeat(n))
    }),
    Shape::new("declared attributes and elements", Way::Validating, |n| {
        let declared = each(n, |i| format!(" a{i} NMTOKEN #IMPLIED"));
        let dtd = format!("<!ELEMENT a (b*)><!ELEMENT b EMPTY><!ATTLIST b{declared}>");
        format!("<!DOCTYPE a [{dtd}]><a>{}</a>", each(n, |i| format!("<b a{i}='v'/>")))
    }),
    Shape::new("distinct names", Way::Plain, |n| {
        format!("<a>{}</a>", each(n, |i| format!("<n{i} a{i}=''/>")))
    }),
    Shape::new("siblings", Way::Plain, |n| format!("<a>{}</a>", "<b/>t".repeat(n))),
    Shape::new("depth", Way::Plain, |n| "<a>".repeat(n) + &"</a>".repeat(n)),
    Shape::new("declarations in a DTD", Way::Validating, |n| {
        let dtd = each(n, |i| {
            format!("<!ELEMENT e{i} (a?)><!ATTLIST e{i} k CDATA 'v'><!ENTITY t{i} '<a/>'>")
        });
        format!("<!DOCTYPE a [<!ELEMENT a EMPTY>{dtd}]><a/>")
    }),
    Shape::new("alternatives in a content model", Way::Validating, |n| {
        let model = each(n, |i| format!("|e{i}"));
        let declared = each(n, |i| format!("<!ELEMENT e{i} EMPTY>"));
        format!(
            "<!DOCTYPE a [<!ELEMENT a (a{model})*>{declared}]><a>{}</a>",
            each(n, |i| format!("<e{i}/>"))
        )
    }),
    Shape::new("repeats in a repeated choice", Way::Validating, |n| {
        let model = each(n, |i| format!("|e{i}+"));
        let declared = each(n, |i| format!("<!ELEMENT e{i} EMPTY>"));
        format!(
            "<!DOCTYPE a [<!ELEMENT a (a*{model})*>{declared}]><a>{}</a>",
            each(n, |i| format!("<e{i}/>"))
        )
    }),
    Shape::new("IDs and IDREFs", Way::Validating, |n| {
        let dtd =
            "<!ELEMENT a (b*)><!ELEMENT b EMPTY><!ATTLIST b id ID #REQUIRED to IDREF #REQUIRED>";
        format!(
            "<!DOCTYPE a [{dtd}]><a>{}</a>",
            each(n, |i| format!("<b id='i{i}' to='i{}'/>", n - 1 - i))
        )
    }),
    Shape::new("references in one text", Way::Plain, |n| {
        format!("<!DOCTYPE a [<!ENTITY e 'x'>]><a>{}</a>", "&amp;&#65;&e;".repeat(n))
    }),
    Shape::new("one token, fed 16 bytes at a time", Way::InSmallPieces, |n| {
        format!("<a b='{0}'><!--{0}--></a>", "x>".repeat(10 * n))
    }),
    Shape::new("positions on one long line", Way::AskingPositions, |n| {
        format!("<a>{}</a>", "<b c='é'/>".repeat(n))
    }),
];
