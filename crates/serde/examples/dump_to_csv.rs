//! Turns the records of a dump into CSV, on several threads and with no types to declare.
//!
//! Run `cargo run -p quick-serde --features convert --example dump_to_csv -- [FILE PATH]`. With no
//! arguments it converts a built-in sample, and gives each provider the code of its country.

use std::io;

use quick_serde::convert::Table;
use quick_serde::dom::{Parser, xpath::XPath};
use quick_serde::{Error, InputSource};

const SAMPLE: &str = "<providers>
  <country code='de'>
    <provider><name>Tea, Cake &amp; Co</name><apn>web</apn><apn>mms</apn></provider>
  </country>
  <country code='fr'><provider><name>=SUM(A1)</name></provider></country>
</providers>";

fn main() -> Result<(), Error> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (table, input, path) = match &arguments[..] {
        [file, path] => (Table::new(), InputSource::from_path(file), path.as_str()),
        _ => {
            let table = Table::new()
                .column("country", XPath::new("../@code")?)
                .column("name", XPath::new("name")?)
                .column("apn", XPath::new("apn")?);
            (table, SAMPLE.into(), "provider")
        }
    };

    let mut converter = table.to(io::stdout().lock());
    converter.add_records(&Parser::new().threads(0), input, path)?;
    for note in converter.finish()? {
        eprintln!("{note}");
    }
    Ok(())
}
