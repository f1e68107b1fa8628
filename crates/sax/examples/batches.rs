//! Takes a document's events a thousand at a time, as a program that has other work to do would.
//!
//! Usage: `cargo run --example batches [FILE]`

use quick_sax::tape::{Played, Tape};
use quick_sax::{Attributes, ContentHandler, Context, Flow, InputSource, Name, Parser};

/// A few lines that stand for ten thousand elements.
const SAMPLE: &str = "<!DOCTYPE a [<!ENTITY b '<b/><b/><b/><b/><b/><b/><b/><b/><b/><b/>'>\
    <!ENTITY c '&b;&b;&b;&b;&b;&b;&b;&b;&b;&b;'><!ENTITY d '&c;&c;&c;&c;&c;&c;&c;&c;&c;&c;'>]>\
    <a>&d;&d;&d;&d;&d;&d;&d;&d;&d;&d;</a>";

struct Elements(usize);

impl ContentHandler for Elements {
    fn start_element(&mut self, _: &Context, _: Name, _: &Attributes) -> Flow {
        self.0 += 1;
        Ok(())
    }
}

fn main() -> Result<(), quick_sax::Error> {
    let input = std::env::args_os().nth(1).map_or(SAMPLE.into(), InputSource::from_path);
    let mut parse = Parser::new().progressive(input, Tape::with_limit(1000))?;
    let mut elements = Elements(0);
    loop {
        let step = parse.step();
        let events = parse.handler().len();
        let played = parse.handler_mut().play(&mut elements)?;
        println!("{events} events; {} elements so far", elements.0);
        if played == Played::Stopped || !step? {
            return Ok(());
        }
    }
}
