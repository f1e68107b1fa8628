//! The parser's options, and parsing piece by piece.

use std::io::{self, Write};

use quick_sax::{Error, ErrorKind, Feature, Halt, IncrementalParser, Parser, ProgressiveParser};

use crate::log::{Log, on_start};

fn events(parser: Parser, xml: &str) -> String {
    let mut log = Log::default();
    parser.parse(xml, &mut log).unwrap();
    log.0.join(";")
}

#[test]
fn features_are_set_by_name_and_by_uri() -> Result<(), Error> {
    for (feature, name) in [
        (Feature::Namespaces, "namespaces"),
        (Feature::NamespacePrefixes, "namespace-prefixes"),
        (Feature::StringInterning, "string-interning"),
        (Feature::Validation, "validation"),
        (Feature::ExternalGeneralEntities, "external-general-entities"),
        (Feature::ExternalParameterEntities, "external-parameter-entities"),
    ] {
        let uri = format!("http://xml.org/sax/features/{name}");
        assert_eq!((feature.uri(), Feature::from_uri(&uri)?), (uri.as_str(), feature));
        assert!(Feature::ALL.contains(&feature));
        let mut parser = Parser::default();
        assert_eq!(parser.feature(feature), feature == Feature::Namespaces);
        parser.set_feature(feature, true);
        assert!(parser.feature_by_uri(&uri)?);
        parser.set_feature_by_uri(&uri, false)?;
        assert!(!parser.feature(feature));
    }
    Parser::new().set_locale("en_GB.UTF-8")?;
    assert_eq!(Parser::new().set_locale("tlh").unwrap_err().kind(), ErrorKind::NotSupported);
    Ok(())
}

#[test]
fn options_change_the_events() {
    assert_eq!(events(Parser::new().namespaces(false), "<p:a/>"), "start;<p:a>;</p:a>;end");
    assert!(
        events(Parser::new().namespace_prefixes(true), "<a xmlns='u'/>").contains("<a xmlns=u>")
    );
    assert!(events(Parser::new().whole_text(true), "<a>1&lt;2</a>").contains(";1<2;"));
    assert!(events(Parser::new().entity("e", "text"), "<a k='&e;'/>").contains("<a k=text>"));
}

#[test]
fn interned_names_have_one_address() -> Result<(), Error> {
    let mut addresses = Vec::new();
    let keep = on_start(|_, name, _| {
        addresses.push(name.qname().as_ptr());
        Ok(())
    });
    Parser::new().string_interning(true).parse("<a><a/></a>", keep)?;
    assert_eq!(addresses[0], addresses[1]);
    Ok(())
}

#[test]
fn bytes_are_fed_as_they_arrive() -> Result<(), Error> {
    let mut parser: IncrementalParser<Log> = Parser::new().incremental(Log::default());
    parser.set_feature(Feature::Namespaces, false)?;
    parser.set_system_id("a.xml")?;
    parser.set_encoding("latin1")?;
    parser.feed("<p:a><b")?;
    assert_eq!(parser.handler().0, ["start", "<p:a>"]);
    assert!(parser.set_feature(Feature::Namespaces, true).is_err());
    assert!(!parser.feature(Feature::Namespaces) && !parser.is_stopped());
    parser.handler_mut().0.clear();
    io::copy(&mut &b" k='\xA3'/>"[..], &mut parser)?;
    parser.flush()?;
    assert_eq!(parser.handler().0, ["<b k=£>", "</b>"]);
    assert_eq!(parser.close().unwrap_err().location().unwrap().system_id(), Some("a.xml"));

    parser.reset();
    parser.handler_mut().0.clear();
    parser.feed(b"<c/>")?;
    parser.close()?;
    assert_eq!(parser.into_handler().0, ["start", "<c>", "</c>", "end"]);
    Ok(())
}

#[test]
fn a_stopped_parser_ignores_further_bytes() -> Result<(), Error> {
    let mut parser = Parser::new().incremental(on_start(|_, _, _| Err(Halt::stop())));
    parser.feed("<root>")?;
    assert!(parser.is_stopped());
    parser.feed("<<<")
}

#[test]
fn a_parse_goes_step_by_step() -> Result<(), Error> {
    let mut parser: ProgressiveParser<Log> = Parser::new().progressive("<a/>", Log::default())?;
    let mut events = Vec::new();
    while parser.step()? {
        events.append(&mut parser.handler_mut().0);
    }
    events.extend(parser.into_handler().0);
    assert_eq!(events, ["start", "<a>", "</a>", "end"]);
    Ok(())
}
