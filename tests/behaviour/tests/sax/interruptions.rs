//! A parse or an output that was interrupted never passes for a whole one.

use std::io::{self, BufWriter, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use quick_sax::{ContentHandler, Error, ErrorKind, InputSource, Parser, Tape, Writer};
use support::Transcript;

use crate::common::*;

fn panicking_at_b() -> impl ContentHandler {
    on_start(|_, name, _| if name == "b" { panic!("on purpose") } else { Ok(()) })
}

#[track_caller]
fn assert_panics<T>(call: impl FnOnce() -> T) {
    assert!(catch_unwind(AssertUnwindSafe(call)).is_err());
}

#[test]
fn after_a_panic_a_parser_fails_until_it_is_reset() -> Result<(), Error> {
    let mut parser = Parser::new().incremental(panicking_at_b());
    assert_panics(|| parser.feed("<a><b/><lost/>"));
    assert_eq!(parser.feed("</a>").unwrap_err().kind(), ErrorKind::Handler);
    assert!(parser.close().is_err());
    parser.reset();
    parser.feed("<a/>")?;
    parser.close()?;

    let mut parse = Parser::new().progressive("<a><b/><lost/></a>", panicking_at_b())?;
    assert_panics(|| parse.step());
    assert_says(&parse.step().unwrap_err(), "panic");
    Ok(())
}

#[test]
fn after_a_panic_a_tape_says_that_events_are_lost() -> Result<(), Error> {
    let mut tape = Tape::new();
    let mut rest = Transcript::default();
    quick_sax::parse("<a><b/></a>", &mut tape)?;
    assert_panics(|| tape.play(panicking_at_b()));
    assert!(tape.play(&mut rest).unwrap_err().message().contains("panic"));
    assert!(rest.lines.is_empty());
    Ok(())
}

struct FullDisk;

impl Write for FullDisk {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::ErrorKind::StorageFull.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_writer_as_a_handler_flushes_at_the_end() {
    let error = quick_sax::parse("<a/>", Writer::new(BufWriter::new(FullDisk))).unwrap_err();
    assert_eq!(error.downcast_ref::<io::Error>().unwrap().kind(), io::ErrorKind::StorageFull);
}

/// Fails before every byte that it gives.
struct Hesitant(&'static [u8], io::ErrorKind, bool);

impl Read for Hesitant {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.2 = !self.2;
        if self.2 { Err(self.1.into()) } else { self.0.read(&mut buffer[..1]) }
    }
}

#[test]
fn a_progressive_parse_goes_on_after_its_input_had_nothing() -> Result<(), Error> {
    let xml = "<a>é<b/></a>";
    for kind in [io::ErrorKind::WouldBlock, io::ErrorKind::TimedOut] {
        let input = || InputSource::from_reader(Hesitant(xml.as_bytes(), kind, false));
        let mut parse = Parser::new().progressive(input(), Transcript::default())?;
        while parse.step().unwrap_or_else(|error| error.is_temporary()) {}
        assert_eq!(inner_events(parse.into_handler()), events(&Parser::new(), xml));

        let records = quick_dom::Parser::new().records(input(), "b")?;
        assert_eq!(
            records.filter(|record| !record.as_ref().is_err_and(Error::is_temporary)).count(),
            1
        );
    }
    let broken = Hesitant(b"<a/>", io::ErrorKind::BrokenPipe, false);
    assert!(!failure(InputSource::from_reader(broken)).is_temporary());
    Ok(())
}

#[test]
fn a_string_is_never_decoded_again() -> Result<(), Error> {
    enum Fed {
        Text(&'static str),
        Bytes(&'static [u8]),
    }
    use Fed::{Bytes, Text};
    let text_of = |label: Option<&str>, chunks: &[Fed]| {
        let mut parser = Parser::new().incremental(Transcript::default());
        label.map_or(Ok(()), |label| parser.set_encoding(label))?;
        for chunk in chunks {
            match chunk {
                Text(text) => parser.feed(text)?,
                Bytes(bytes) => parser.feed(bytes)?,
            }
        }
        parser.close()?;
        Ok::<_, Error>(inner_events(parser.into_handler()).remove(1))
    };
    let latin1 = Some("latin1");
    assert_eq!(text_of(latin1, &[Text("<a>é日</a>")])?, "text é日");
    assert_eq!(text_of(latin1, &[Text("<a>日"), Bytes(b"\xE9"), Text("é</a>")])?, "text 日éé");
    assert_eq!(text_of(latin1, &[Bytes(b"<a>\xE9"), Text("é</a>")])?, "text éé");
    let declared = [Bytes(b"<?xml version='1.0' "), Text("encoding='koi8-r'?><a>я</a>")];
    assert_eq!(text_of(None, &declared)?, "text я");
    let lacking = text_of(latin1, &[Bytes(b"<a>"), Text("日</a>")]);
    assert_eq!(lacking.unwrap_err().kind(), ErrorKind::Encoding);
    Ok(())
}
