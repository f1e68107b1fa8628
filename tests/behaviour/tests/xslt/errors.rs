//! What an error says.

use quick_xslt::dom::InputSource;
use quick_xslt::{ErrorKind, Options, Stylesheet};

use crate::{SHOP, code_of, module, rooted};

#[test]
fn an_error_has_its_code_its_line_its_node_and_its_chain() {
    let declarations = "\n<xsl:template match='item'><xsl:call-template name='price'/>;</xsl:template>\
        \n<xsl:template name='price'>{my:number(.)}</xsl:template>\
        \n<xsl:function name='my:number'><xsl:param name='item'/>\n<xsl:sequence select='xs:integer($item/@price)'/></xsl:function>";
    let source = InputSource::from(module("3.0", declarations)).with_system_id("prices.xsl");
    let error = Stylesheet::new(source).unwrap().transform(SHOP).unwrap_err();

    assert_eq!((code_of(&error), error.kind()), ("FORG0001".to_owned(), ErrorKind::Expression));
    let location = error.location().unwrap();
    assert_eq!((location.system_id(), location.line()), (Some("prices.xsl"), 5));
    let lines = Vec::from_iter(error.message().lines().skip(2).map(str::trim));
    assert_eq!(
        lines,
        [
            "while processing /shop/item[2]",
            "in the function my:number#1, at prices.xsl:5",
            "in the template price, at prices.xsl:3",
            "in the template for \"item\", at prices.xsl:2",
        ]
    );
}

#[test]
fn a_mistake_in_the_stylesheet_names_what_was_meant() {
    for (body, code, words) in [
        ("<xsl:valueof select='1'/>", "XTSE0010", "did you mean xsl:value-of?"),
        ("<xsl:value-of selct='1'/>", "XTSE0090", "did you mean select?"),
        ("<xsl:value-of select='1 +'/>", "XPST0003", "at its character 4"),
        ("<xsl:call-template name='missing'/>", "XTSE0650", "missing"),
        ("<xsl:value-of select='p:a'/>", "XPST0081", "is not bound\n"),
    ] {
        let error = Stylesheet::new(rooted("3.0", &format!("\n{body}"), "")).unwrap_err();
        assert_eq!((&*code_of(&error), error.location().unwrap().line()), (code, 2), "{error}");
        assert!(error.message().contains(words), "{error}");
    }
}

#[test]
fn messages_come_in_order_and_one_can_end_it_all() {
    let body = "<xsl:message>one</xsl:message><xsl:message terminate='yes' error-code='my:stop'>two {count(//item)}</xsl:message>";
    let stylesheet = Stylesheet::new(rooted("3.0", body, "")).unwrap();
    let mut log = Vec::new();
    let transformation = stylesheet
        .transformation()
        .on_message(|message| log.push((message.to_string(), message.terminates())));
    let error = transformation.source(SHOP).run().unwrap_err();
    assert_eq!(log, [("one".to_owned(), false), ("two 3".to_owned(), true)]);
    assert_eq!(code_of(&error), "stop");
}

#[test]
fn assertions_are_checked_only_on_request() {
    let stylesheet = rooted("3.0", "<xsl:assert test='//nothing'>it is missing</xsl:assert>", "");
    assert!(Stylesheet::new(&stylesheet).unwrap().transform(SHOP).is_ok());
    let error =
        Options::new().assertions(true).compile(&stylesheet).unwrap().transform(SHOP).unwrap_err();
    assert_eq!(code_of(&error), "XTMM9001");
}

#[test]
fn an_entity_that_was_not_read_is_no_empty_text() {
    let stylesheet = Stylesheet::new(module("1.0", "")).unwrap();
    let error = stylesheet.transform("<!DOCTYPE a SYSTEM 'a.dtd'><a>&name;</a>").unwrap_err();
    assert!(error.message().contains("\"name\" was not read"), "{error}");
}
