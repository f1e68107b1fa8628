//! Collects the text of each `title` element, with the parser as the target of `io::copy`.
//!
//! Run `cargo run -p quick-sax --example titles -- [FILE]`. With `-` it reads standard input, as
//! from a decompressor, and with no argument a built-in sample.

use std::error::Error;
use std::fs::File;
use std::io::{self, Read};

use quick_sax::{Attributes, ContentHandler, Context, Flow, Name, Parser};

const SAMPLE: &str = "<feed>
  <entry><title>Fish &amp; chips</title><summary>Not a title</summary></entry>
  <entry><title>Why <![CDATA[1 < 2]]><!-- still one run --> holds</title></entry>
</feed>";

/// Gathers the titles that hold plain text.
#[derive(Default)]
struct Titles {
    in_title: bool,
    found: Vec<String>,
}

impl ContentHandler for Titles {
    fn start_element(&mut self, _: &Context, name: Name, _: &Attributes) -> Flow {
        self.in_title = name.local_name() == "title";
        Ok(())
    }

    fn end_element(&mut self, _: &Context, _: Name) -> Flow {
        self.in_title = false;
        Ok(())
    }

    // With `whole_text`, one call brings the whole run, wherever the input was cut.
    fn characters(&mut self, _: &Context, text: &str) -> Flow {
        if self.in_title {
            self.found.push(text.to_owned());
        }
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut input: Box<dyn Read> = match std::env::args_os().nth(1) {
        None => Box::new(SAMPLE.as_bytes()),
        Some(path) if path == "-" => Box::new(io::stdin()),
        Some(path) => Box::new(File::open(path)?),
    };

    let mut parser = Parser::new().whole_text(true).incremental(Titles::default());
    io::copy(&mut input, &mut parser)?;
    parser.close()?;
    for title in parser.into_handler().found {
        println!("{title}");
    }
    Ok(())
}
