//! Turns the good pages of a dirty dump into lines of text, and sets the bad ones aside.
//!
//! ```sh
//! cargo run --example dirty_dump [FILE]
//! ```

use std::io::Write;
use std::path::Path;

use quick_serde::dom::Parser;
use quick_serde::{BadRecord, InputSource, Limits, Options};
use serde::Deserialize;

const SAMPLE: &str = "<wiki>
  <page><id>1</id><title>Tea</title></page>
  <page><id>2</id><title>Fish & chips</title></page>
  <page><id>three</id><title>Milk</title></page>
  <page><id>4</id><title>Jam</title>
  <page><id>5</id><title>Bread</title></page>
</wiki>";

#[derive(Deserialize)]
struct Page {
    id: u64,
    title: String,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = std::env::args_os().nth(1);
    let input = match &file {
        Some(file) => InputSource::from(Path::new(file)),
        None => InputSource::from(SAMPLE),
    };
    let limits = Limits::default().max_record_bytes(8 << 20);
    let parser = Parser::new().limits(limits).require_records(true);
    let options = Options::new().parser(parser).skip_bad_records(true);

    let mut output = std::io::stdout().lock();
    let mut pages = options.records::<Page>(input, "page")?;
    for page in &mut pages {
        match page {
            Ok(page) => writeln!(output, "{}\t{}", page.id, page.title)?,
            Err(error) => match BadRecord::of(&error) {
                Some(bad) => eprintln!("{error}\n    {}", String::from_utf8_lossy(bad.bytes())),
                // The rest of the dump could not be read.
                None => return Err(error.into()),
            },
        }
    }
    eprintln!("read {} bytes", pages.bytes_read());
    Ok(())
}
