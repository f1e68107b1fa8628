//! What a second thread gains when one reads a large file's records and the other works on them.

use std::io::Write;
use std::sync::mpsc;
use std::thread;
use std::time::Instant;

use quick_dom::{Document, Error, Parser};

use crate::{Fallible, inputs};

/// Records cross the channel in batches, since waking a thread costs more than a small record.
const BATCH: usize = 256;

/// The work on each record: pretty printing it.
fn work(record: &Document) -> usize {
    record.to_pretty_xml().map_or(0, |xml| xml.len())
}

fn one_thread(xml: &str) -> Result<usize, Error> {
    Parser::new().records(xml, "item")?.map(|record| record.map(|record| work(&record))).sum()
}

fn two_threads(xml: &str) -> Result<usize, Error> {
    let (to_worker, batches) = mpsc::sync_channel::<Vec<Document>>(4);
    let (to_reader, finished) = mpsc::channel();
    thread::scope(|scope| {
        // Batches go back to be dropped, since freeing is cheapest on the thread that allocated.
        let worker = scope.spawn(move || {
            let finish = |batch: Vec<Document>| {
                (batch.iter().map(work).sum::<usize>(), to_reader.send(batch)).0
            };
            batches.into_iter().map(finish).sum()
        });
        let mut records = Parser::new().records(xml, "item")?;
        loop {
            let batch: Vec<Document> = records.by_ref().take(BATCH).collect::<Result<_, _>>()?;
            if batch.is_empty() || to_worker.send(batch).is_err() {
                break;
            }
            finished.try_iter().for_each(drop);
        }
        drop(to_worker);
        Ok(worker.join().unwrap_or_default())
    })
}

pub fn print(out: &mut dyn Write) -> Fallible<()> {
    let xml = inputs::record_list(250_000);
    let megabytes = xml.len() as f64 / 1e6;
    writeln!(out, "\n## Records of a generated file of {megabytes:.0} MB, each pretty printed\n")?;
    let mut best = [(0.0, 0); 2];
    for _ in 0..5 {
        for (run, (speed, checksum)) in [one_thread, two_threads].iter().zip(&mut best) {
            let start = Instant::now();
            *checksum = run(&xml)?;
            *speed = f64::max(*speed, megabytes / start.elapsed().as_secs_f64());
        }
    }
    for (name, (speed, checksum)) in ["one thread", "two threads"].iter().zip(best) {
        writeln!(
            out,
            "{name:<12}{speed:>6.0} MB/s{:>6.2} times   checksum {checksum}",
            speed / best[0].0
        )?;
    }
    Ok(())
}
