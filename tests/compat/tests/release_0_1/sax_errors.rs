//! Errors, early stops and limits.

use std::error::Error as _;
use std::io;
use std::num::ParseIntError;

use quick_sax::{Error, ErrorKind, Halt, InputSource, Limit, Limits, Parser, parse};

use crate::log::on_start;

#[test]
fn malformed_input_has_a_kind() {
    for (xml, kind) in [
        (&b"<a></b>"[..], ErrorKind::Syntax),
        (b"<a>", ErrorKind::UnexpectedEnd),
        (b"<p:a/>", ErrorKind::Namespace),
        (b"<a>\xFF</a>", ErrorKind::Encoding),
    ] {
        assert_eq!(parse(xml, ()).unwrap_err().kind(), kind);
        assert!(kind.is_malformed());
    }
    assert!(!ErrorKind::Invalid.is_malformed());
}

#[test]
fn an_error_has_a_place() {
    let error =
        parse(InputSource::from("<a>\n  <b></c>\n</a>").with_system_id("a.xml"), ()).unwrap_err();
    let location = error.location().unwrap();
    assert_eq!((location.line(), location.column()), (2, 6));
    assert_eq!(error.to_string(), format!("a.xml:2:6: {}", error.message()));
    assert!(
        error.excerpt().unwrap().contains("<b></c>") && format!("{error:#}").contains("<b></c>")
    );

    let own = Error::new(ErrorKind::Handler, "ours");
    assert_eq!((own.message(), own.location()), ("ours", None));
    assert!(own.source().is_none());
    assert_eq!(own.with_location(location.clone()).location(), Some(location));
}

#[test]
fn a_handler_gets_its_own_error_back() {
    let count = on_start(|_, name, _| {
        name.qname().parse::<u8>()?;
        Ok(())
    });
    let error = parse("<a/>", count).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Handler);
    assert!(error.downcast_ref::<ParseIntError>().is_some());
    let error = error.downcast::<io::Error>().unwrap_err();
    assert_eq!(error.downcast::<ParseIntError>().ok(), "a".parse::<u8>().err());
}

#[test]
fn a_handler_stops_early() {
    assert!(parse("<a></b>", on_start(|_, _, _| Err(Halt::stop()))).is_ok());
    assert!(Halt::stop().into_error().is_none());
    assert_eq!(Halt::from("ours").into_error().unwrap().kind(), ErrorKind::Handler);
    let halt = Halt::from(Error::new(ErrorKind::Invalid, "ours"));
    assert_eq!(halt.into_error().unwrap().kind(), ErrorKind::Invalid);
}

#[test]
fn errors_convert_to_and_from_io_errors() {
    let error = Error::from(io::Error::from(io::ErrorKind::TimedOut));
    assert_eq!(error.kind(), ErrorKind::Io);
    assert_eq!(error.downcast_ref::<io::Error>().unwrap().kind(), io::ErrorKind::TimedOut);
    let wrapped = io::Error::from(parse("<a></b>", ()).unwrap_err());
    assert_eq!(Error::from(wrapped).kind(), ErrorKind::Syntax);
}

#[test]
fn each_limit_is_named_when_it_is_passed() {
    let xml = "<!DOCTYPE a [<!ENTITY i 'text'><!ENTITY o '&i;'>]><a k='' l=''><b>&o;</b></a>";
    let passed = |change: fn(&mut Limits)| {
        let mut limits = Limits::default();
        change(&mut limits);
        let parser = Parser::new().limits(limits);
        assert_eq!(parser.current_limits(), limits);
        match parser.parse(xml, ()).map_err(|error| error.kind()) {
            Err(ErrorKind::Limit(limit)) => Some(limit),
            _ => None,
        }
    };
    assert_eq!(passed(|limits| limits.max_depth = 1), Some(Limit::Depth));
    assert_eq!(passed(|limits| limits.max_token_bytes = 8), Some(Limit::TokenBytes));
    assert_eq!(passed(|limits| limits.max_attributes = 1), Some(Limit::Attributes));
    assert_eq!(passed(|limits| limits.max_nesting = 1), Some(Limit::Nesting));
    let growth = passed(|limits| (limits.growth_allowance, limits.max_growth_factor) = (1, 0));
    assert_eq!(growth, Some(Limit::Growth));
    assert_eq!(passed(|limits| *limits = Limits::none()), None);
    assert!(!ErrorKind::Limit(Limit::Capacity).is_malformed());
    assert!(
        Limits::none().allows_growth(1 << 40, 1) && !Limits::default().allows_growth(1 << 40, 1)
    );
}
