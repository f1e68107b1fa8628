//! A large input is cut into windows inside the parser, which must change nothing.

use quick_sax::{ErrorKind, Handlers, MemoryResolver, Parser};
use support::{Transcript, check_chunking};

#[test]
fn a_token_may_cross_the_edge_of_a_window_anywhere() {
    let tokens = "<b k='1>2' l=\"'/>&e;\"/>é\r\n<c m='>'>]]&gt;<![CDATA[']]><!--\"--><?p '?></c>";
    let start = "<!DOCTYPE a [<!ENTITY e 'x'>]><a>";
    for edge in [16 << 10, 64 << 10] {
        for before_edge in 0..=tokens.len() {
            let padding = "t".repeat(edge - before_edge - start.len());
            let xml = format!("{start}{padding}{tokens}</a>");
            let whole = check_chunking(&Parser::new(), xml.as_bytes(), "a.xml", &[5000]).unwrap();
            assert!(whole.failure.is_none(), "{:?}", whole.failure);
            assert!(whole.lines.contains(&r#"start b k="1>2" l="'/>x""#.to_owned()));
        }
    }
}

#[test]
fn a_tag_that_is_read_again_is_charged_for_its_entities_once() {
    let mut limits = quick_sax::Limits::default();
    limits.growth_allowance = 150;
    limits.max_growth_factor = 0;
    let xml = format!("<!DOCTYPE a [<!ENTITY e '{}'>]><a k='&e;' l='>>>>'/>", "x".repeat(100));
    let sizes: Vec<_> = (1..xml.len()).collect();
    let whole = check_chunking(&Parser::new().limits(limits), xml.as_bytes(), "a.xml", &sizes);
    assert!(whole.unwrap().failure.is_none());
}

#[test]
fn an_external_entity_reports_its_first_fault() {
    let first_fault = |entity: &[u8]| {
        let mut transcript = Transcript::default();
        let mut handlers = Handlers::new();
        handlers.set_content_handler(&mut transcript);
        handlers.set_entity_resolver(MemoryResolver::new().with("e", entity));
        let xml = "<!DOCTYPE r [<!ENTITY e SYSTEM 'e'>]><r>&e;</r>";
        let error = Parser::new().external_entities(true).parse(xml, handlers).unwrap_err();
        (error.kind(), error.location().unwrap().column())
    };
    assert_eq!(first_fault(b"<a></b>\xFF"), (ErrorKind::Syntax, 4));
    assert_eq!(first_fault(b"<a k='v\xFF'/>"), (ErrorKind::Encoding, 8));
    assert_eq!(first_fault(b"<a>\xFF</a>"), (ErrorKind::Encoding, 4));
}
