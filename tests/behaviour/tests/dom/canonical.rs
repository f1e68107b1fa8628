//! Canonical XML, where the outside suite does not reach.

use quick_dom::canonical::{Canonicalizer, Method, Options};
use quick_dom::{Parser, sax};

use crate::helpers::*;

const XML: &str = "<a xmlns='urn:a' xmlns:p='urn:p' xml:lang='en' xml:id='i' xml:base='x/'><b xml:base='y' p:k='1'><!--c--><s/>t</b></a>";

#[test]
fn a_node_takes_from_its_ancestors_what_its_method_says() -> Outcome {
    let document = parse(XML);
    let subset = document.select(
        "(//. | //@* | //namespace::*)[ancestor-or-self::b and not(ancestor-or-self::s)]",
    )?;
    for (method, attributes) in [
        (Method::V1_0, r#"xml:base="y" xml:id="i" xml:lang="en""#),
        (Method::V1_1, r#"xml:base="x/y" xml:lang="en""#),
        (Method::Exclusive, r#"xml:base="y""#),
    ] {
        let options = Options::new().method(method).comments(true);
        let mut by_node = Vec::new();
        let mut by_subset = Vec::new();
        find(&document, "b").write_canonical_without(
            find(&document, "s"),
            &mut by_node,
            &options,
        )?;
        subset.write_canonical(&mut by_subset, &options)?;
        let expected =
            format!(r#"<b xmlns="urn:a" xmlns:p="urn:p" {attributes} p:k="1"><!--c-->t</b>"#);
        assert_eq!(
            (str::from_utf8(&by_node)?, str::from_utf8(&by_subset)?),
            (&*expected, &*expected)
        );
    }
    Ok(())
}

#[test]
fn a_signatures_algorithm_and_prefix_list_are_understood() -> Outcome {
    let options =
        Options::from_algorithm("http://www.w3.org/2001/10/xml-exc-c14n#").ok_or("unknown")?;
    let document = parse(XML);
    assert_eq!(find(&document, "s").to_canonical(&options)?, r#"<s xmlns="urn:a"></s>"#);
    assert_eq!(
        find(&document, "s").to_canonical(&options.inclusive_prefixes("p"))?,
        r#"<s xmlns="urn:a" xmlns:p="urn:p"></s>"#
    );
    assert_eq!(
        Options::from_algorithm("http://www.w3.org/2006/12/xml-c14n11#WithComments"),
        Some(Options::new().method(Method::V1_1).comments(true))
    );
    assert_eq!(Options::from_algorithm("http://www.w3.org/2006/12/xml-c14n11x"), None);
    Ok(())
}

#[test]
fn namespace_processing_makes_no_difference() -> Outcome {
    let mut streamed = Canonicalizer::new(Vec::new(), &Options::new());
    sax::Parser::new().namespaces(false).parse(XML, &mut streamed)?;
    let expected = parse(XML).to_canonical(&Options::new())?;
    assert_eq!(streamed.finish()?, expected.as_bytes());
    assert_eq!(
        Parser::new().namespaces(false).parse(XML)?.to_canonical(&Options::new())?,
        expected
    );
    Ok(())
}

#[test]
fn what_could_not_be_read_or_written_is_an_error() -> Outcome {
    for xml in [
        "<!DOCTYPE a SYSTEM 'a'><a>&e;</a>",
        "<!DOCTYPE a SYSTEM 'a'><a k='&e;'/>",
        "<?xml version='1.1'?><a>&#1;</a>",
    ] {
        assert_unwritable(sax::parse(xml, Canonicalizer::new(Vec::new(), &Options::new())));
        assert_unwritable(parse(xml).to_canonical(&Options::new()));
    }
    let mut document = parse("<a><!--c--></a>");
    document.set_text_content(first_child(&document, id(&document, "a")), "--><b/><!--")?;
    assert_unwritable(document.to_canonical(&Options::new().comments(true)));
    Ok(())
}
