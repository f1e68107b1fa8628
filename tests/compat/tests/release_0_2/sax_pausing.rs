//! Handlers that pause a parse, tapes of events, and documents that are read in parts.

use quick_sax::parts::{Part, PartParser, RawInput, Seam};
use quick_sax::{
    Attributes, Chunk, ContentHandler, Context, Error, Filter, Filtered, Flow, Halt, Location,
    Name, Parser, Played, Tape, Writer, parse,
};

/// Notes where each element starts, and wants a pause while it holds `room` of them.
#[derive(Default)]
struct Starts {
    seen: Vec<Location>,
    room: Option<usize>,
    is_unfiltered: bool,
}

impl ContentHandler for Starts {
    fn start_element(&mut self, cx: &Context, name: Name, _: &Attributes) -> Flow {
        self.seen.push(cx.location());
        if name == "stop" { Err(Halt::stop()) } else { Ok(()) }
    }
    fn wants_pause(&mut self) -> bool {
        self.room.is_some_and(|room| self.seen.len() >= room)
    }
    fn events_are_unfiltered(&mut self) {
        self.is_unfiltered = true;
    }
}

#[test]
fn a_paused_parser_resumes() -> Result<(), Error> {
    let mut parser = Parser::new().incremental(Starts { room: Some(2), ..Starts::default() });
    parser.feed("<a><b/><c/><d/></a>")?;
    assert!(parser.is_paused() && !parser.has_root_closed());
    assert_eq!(parser.handler().seen.len(), 2);
    parser.handler_mut().room = None;
    parser.resume()?;
    assert!(!parser.is_paused() && parser.has_root_closed() && parser.handler().is_unfiltered);
    assert_eq!(parser.handler().seen.len(), 4);
    assert_eq!(Chunk::size(&"é"), 2);
    Ok(())
}

#[test]
fn a_filter_passes_on_a_pause_but_no_promise() -> Result<(), Error> {
    struct Pass(Starts);
    impl Filter for Pass {
        fn downstream(&mut self) -> &mut dyn ContentHandler {
            &mut self.0
        }
    }

    let mut filtered = Filtered::new(Pass(Starts { room: Some(1), ..Starts::default() }));
    assert!(!Filter::wants_pause(filtered.get_mut()));
    parse("<a><b/></a>", &mut filtered)?;
    assert!(Filter::wants_pause(filtered.get_mut()));
    assert_eq!((filtered.get_ref().0.seen.len(), filtered.get_ref().0.is_unfiltered), (2, false));
    Ok(())
}

#[test]
fn a_tape_plays_until_its_handler_has_enough() -> Result<(), Error> {
    let mut tape = Tape::new();
    parse("<a>\n<b/><stop/></a>", &mut tape)?;
    assert!(!tape.is_empty() && tape.size() > 0);
    let mut starts = Starts { room: Some(2), ..Starts::default() };
    assert_eq!(tape.play(&mut starts)?, Played::Paused);
    assert_eq!(starts.seen.iter().map(Location::line).collect::<Vec<_>>(), [1, 2]);
    starts.room = None;
    assert_eq!(tape.play(&mut starts)?, Played::Stopped);
    Ok(())
}

#[test]
fn a_tape_with_a_limit_stays_short() -> Result<(), Error> {
    let xml = format!("<a>{}</a>", "<b/><!--c-->".repeat(20));
    let mut parser = Parser::new().progressive(&xml, Tape::with_limit(4))?;
    let mut writer = Writer::new(Vec::new());
    loop {
        let goes_on = parser.step()?;
        assert!(parser.handler().len() < 8);
        assert_eq!(parser.handler_mut().play(&mut writer)?, Played::All);
        if !goes_on {
            break;
        }
    }
    assert_eq!(writer.finish()?, xml.as_bytes());
    Ok(())
}

#[test]
fn a_later_part_is_read_ahead() -> Result<(), Error> {
    let xml = "<list>\n<a/><b/></list>";
    let (mut input, mut whole): (RawInput, _) = Parser::new().in_parts(xml, ())?;
    assert_eq!(input.in_memory(), Some(xml.as_bytes()));
    let mut bytes = Vec::new();
    while let piece @ [_, ..] = input.read()? {
        bytes.extend_from_slice(piece);
    }

    whole.feed(&bytes[..11])?;
    let ahead: PartParser = whole.part_parser().unwrap();
    assert!(ahead.parse(b"<cut", ()).is_none());
    let mut starts = Starts::default();
    let part: Part = ahead.parse(&bytes[11..15], &mut starts).unwrap();
    let seam: Seam = whole.join(&part).unwrap();
    seam.correct(&mut starts.seen[0]);
    assert_eq!((starts.seen[0].line(), starts.seen[0].column()), (2, 5));
    whole.feed(&bytes[15..])?;
    whole.close()?;
    Ok(())
}
