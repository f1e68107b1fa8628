//! What a second thread gains on the records of a large file.

use std::io::Write;
use std::time::Instant;

use quick_dom::{Document, Error, InputSource, Parser};

use crate::{Fallible, inputs, ours};

const TARGET: f64 = 1.6;

type Work = fn(Document) -> Option<usize>;

/// The speed in MB/s, and the checksum.
fn run(xml: &str, threads: usize, work: Work) -> Result<(f64, usize), Error> {
    let start = Instant::now();
    let mut sum = 0;
    let input = InputSource::from_reader(xml.as_bytes());
    Parser::new().threads(threads).map_records(input, "item", work, |result| {
        sum += result.ok_or("a record could not be read")?;
        Ok(())
    })?;
    Ok((xml.len() as f64 / 1e6 / start.elapsed().as_secs_f64(), sum))
}

pub fn print(out: &mut dyn Write) -> Fallible<()> {
    let xml = inputs::record_list(620_000);
    writeln!(out, "\n## Records of a generated file of {} MB, in MB/s\n", xml.len() / 1_000_000)?;
    let works: [(&str, Work); 2] = [
        ("each walked", |record| ours::walk(&record)),
        ("each pretty printed", |record| record.to_pretty_xml().ok().map(|xml| xml.len())),
    ];
    for (name, work) in works {
        let [mut one, mut two] = [0.0_f64; 2];
        for _ in 0..5 {
            let alone = run(&xml, 1, work)?;
            let together = run(&xml, 2, work)?;
            if alone.1 != together.1 {
                return Err("one thread and two give different checksums".into());
            }
            one = one.max(alone.0);
            two = two.max(together.0);
        }
        let gain = two / one;
        let verdict = if two / one >= TARGET { "met" } else { "MISSED" };
        let speeds = format!("one thread {one:>4.0}   two threads {two:>4.0}");
        writeln!(out, "{name:<22}{speeds}   gain {gain:.2}  at least {TARGET} {verdict}")?;
    }
    Ok(())
}
