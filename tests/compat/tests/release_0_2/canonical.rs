//! Canonical XML, of streams, trees and subsets.

use quick_dom::Document;
use quick_sax::canonical::{Canonicalizer, Method, Options, Presence, Subset, TagPart};
use quick_sax::{Context, Error, parse};

#[test]
fn a_stream_and_a_tree_have_one_form() -> Result<(), Error> {
    let xml = "<?xml version='1.0'?><a z='1'  b='2'><!--c--><e/></a>";
    let mut canonical = Canonicalizer::new(Vec::new(), &Options::new());
    parse(xml, &mut canonical)?;
    let (document, mut bytes) = (Document::parse(xml)?, Vec::new());
    document.write_canonical(&mut bytes, &quick_dom::canonical::Options::default())?;
    assert_eq!(bytes, br#"<a b="2" z="1"><e></e></a>"#);
    assert_eq!(canonical.finish()?, bytes);
    let commented = document.to_canonical(&Options::new().comments(true))?;
    assert_eq!(commented, r#"<a b="2" z="1"><!--c--><e></e></a>"#);
    Ok(())
}

#[test]
fn each_method_gives_a_part_its_own_inheritance() -> Result<(), Error> {
    let document = Document::parse("<a xmlns:p='urn:p' xml:id='i'><b/></a>")?;
    let b = document.root()?.required_child("b")?;
    let by = |method| Options::new().method(method);
    assert_eq!(b.to_canonical(&by(Method::V1_0))?, r#"<b xmlns:p="urn:p" xml:id="i"></b>"#);
    assert_eq!(b.to_canonical(&by(Method::V1_1))?, r#"<b xmlns:p="urn:p"></b>"#);
    assert_eq!(b.to_canonical(&by(Method::Exclusive))?, "<b></b>");
    let mut bytes = Vec::new();
    b.write_canonical(&mut bytes, &by(Method::Exclusive).inclusive_prefixes("p #default"))?;
    assert_eq!(bytes, br#"<b xmlns:p="urn:p"></b>"#);

    let named = Options::from_algorithm("http://www.w3.org/2001/10/xml-exc-c14n#WithComments");
    assert_eq!(named, Some(by(Method::Exclusive).comments(true)));
    assert_eq!(Options::from_algorithm("urn:other"), None);
    Ok(())
}

#[test]
fn a_signature_is_left_out() -> Result<(), Error> {
    let document = Document::parse("<a k='v'>t<Signature>s</Signature></a>")?;
    let (root, mut bytes) = (document.root()?, Vec::new());
    root.write_canonical_without(root.required_child("Signature")?, &mut bytes, &Options::new())?;
    assert_eq!(bytes, br#"<a k="v">t</a>"#);

    bytes.clear();
    document.select("/a | //Signature/text()")?.write_canonical(&mut bytes, &Options::new())?;
    assert_eq!(bytes, b"<a>s</a>");
    Ok(())
}

#[test]
fn a_subset_of_our_own() -> Result<(), Error> {
    struct ByLine;
    impl Subset for ByLine {
        fn presence(&mut self, cx: &Context) -> Presence {
            match cx.location().line() {
                1 => Presence::Partial,
                2 => Presence::Absent,
                _ => Presence::Whole,
            }
        }
        fn has(&mut self, _: &Context, part: TagPart) -> bool {
            match part {
                TagPart::Node => true,
                TagPart::Attribute(name) => name == "k",
                TagPart::Namespace(prefix) => prefix == Some("p"),
                _ => false,
            }
        }
    }

    let mut canonical = Canonicalizer::of_subset(Vec::new(), &Options::new(), ByLine);
    parse("<a xmlns:p='urn:p' k='1' l='2'>\n<b>t</b>\n<c l='3'/></a>", &mut canonical)?;
    assert_eq!(canonical.finish()?, b"<a xmlns:p=\"urn:p\" k=\"1\">\nt\n<c l=\"3\"></c></a>");
    Ok(())
}
