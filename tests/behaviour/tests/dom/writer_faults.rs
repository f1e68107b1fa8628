//! Sinks that fail, fill up or take little at a time.

use std::io::{self, Write};

use quick_sax::{Error, ErrorKind, WriteOptions, Writer};

use crate::helpers::*;

/// Fails on every other call, and otherwise takes one byte.
#[derive(Debug)]
struct Stuttering {
    failure: io::ErrorKind,
    calls: usize,
    taken: Vec<u8>,
}

fn stuttering(failure: io::ErrorKind) -> Stuttering {
    Stuttering { failure, calls: 0, taken: Vec::new() }
}

impl Write for Stuttering {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.calls += 1;
        if self.calls % 2 == 1 { self.taken.write(&bytes[..1]) } else { Err(self.failure.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn cause(error: &Error) -> Option<io::ErrorKind> {
    error.downcast_ref::<io::Error>().map(io::Error::kind)
}

#[test]
fn short_and_interrupted_writes_lose_nothing() -> Outcome {
    let mut sink = stuttering(io::ErrorKind::Interrupted);
    parse("<a>é</a>").write_to(&mut sink, WriteOptions::new())?;
    assert_eq!(sink.taken, "<a>é</a>".as_bytes());
    Ok(())
}

#[test]
fn a_failure_keeps_its_cause_and_nothing_is_sent_after_it() -> Outcome {
    let mut sink = stuttering(io::ErrorKind::StorageFull);
    let mut writer = Writer::new(&mut sink);
    let error = writer.start("a")?.flush().unwrap_err();
    assert_eq!((error.kind(), cause(&error)), (ErrorKind::Io, Some(io::ErrorKind::StorageFull)));
    assert_eq!(writer.end().unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(writer.finish().unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(sink.taken, b"<");
    Ok(())
}

#[test]
fn a_full_sink_is_an_error_for_a_tree_and_for_a_stream() {
    let xml = "<a>text</a>";
    let mut room = [0; 10];
    let from_tree = parse(xml).write_to(&mut room[..], WriteOptions::new()).unwrap_err();
    let from_stream = quick_sax::parse(xml, Writer::new(&mut room[..])).unwrap_err();
    for error in [from_tree, from_stream] {
        assert_eq!((error.kind(), cause(&error)), (ErrorKind::Io, Some(io::ErrorKind::WriteZero)));
    }
}

#[test]
fn a_failure_in_the_last_flush_is_reported() {
    let mut room = [0; 1];
    let sink = io::BufWriter::new(&mut room[..]);
    assert_eq!(
        parse("<a/>").write_to(sink, WriteOptions::new()).unwrap_err().kind(),
        ErrorKind::Io
    );
}

#[test]
fn a_failed_call_keeps_the_mappings_of_a_held_tag() -> Result<(), Box<dyn std::error::Error>> {
    use quick_sax::{ContentHandler, EventSource};

    let mut writer = Writer::new(Vec::new());
    writer.start_prefix_mapping(&EventSource::new().context(), Some("p"), "u").unwrap();
    assert!(writer.start("a")?.comment("--").is_err());
    writer.text("p:x")?.end()?;
    assert_eq!(writer.finish()?, br#"<a xmlns:p="u">p:x</a>"#);
    Ok(())
}
