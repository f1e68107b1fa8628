//! Copies the records that have some attribute value into a new file, one record at a time.
//!
//! Run `cargo run -p quick-dom --example filter_records -- [FILE [ATTRIBUTE=VALUE [OUTPUT]]]`.
//! With `-` it reads standard input, and with no FILE a built-in sample. By default it keeps the
//! extinct languages of iso-639-3.xml (`type=E`), and prints them.

use std::error::Error;
use std::fs::File;
use std::io::{self, Write};

use quick_dom::sax::Writer;
use quick_dom::{InputSource, Parser, WriteOptions};

const SAMPLE: &str = "<iso_639_3_entries>
  <iso_639_3_entry id='aaa' type='L' name='Ghotuo'/>
  <iso_639_3_entry id='aaq' type='E' name='Abnaki, Eastern'/>
  <iso_639_3_entry id='abj' type='E' name='Aka-Bea'/>
</iso_639_3_entries>";

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let input: InputSource = match arguments.next().as_deref() {
        None => SAMPLE.into(),
        Some("-") => io::stdin().into(),
        Some(path) => InputSource::from_path(path),
    };
    let test = arguments.next().unwrap_or_else(|| "type=E".to_owned());
    let (attribute, value) = test.split_once('=').ok_or("expected ATTRIBUTE=VALUE")?;
    let records = Parser::new().records(input, "/*/*")?;
    let output: Box<dyn Write> = match arguments.next() {
        Some(path) => Box::new(File::create_new(path)?),
        None => Box::new(io::stdout().lock()),
    };

    let mut writer = Writer::with_options(output, WriteOptions::new().pretty(true));
    writer.start("records")?.indent_children()?;
    for record in records {
        let record = record?;
        let entry = record.root()?;
        if entry.get_attribute(attribute) == value {
            entry.write_into(&mut writer)?;
        }
    }
    writer.end()?;
    writer.finish()?;
    Ok(())
}
