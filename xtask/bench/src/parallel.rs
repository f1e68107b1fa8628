//! What a second thread gains when one reads a large file's records and the other works on them.

use std::io::Write;
use std::sync::mpsc::{self, TrySendError};
use std::thread;
use std::time::Instant;

use quick_dom::{Document, Error, Parser};

use crate::{Fallible, inputs};

/// Records cross the channel in batches, since waking a thread costs more than a small record.
const BATCH: usize = 64;

/// The work on a batch: pretty printing each record, `effort` times.
fn work(batch: &[Document], effort: usize) -> usize {
    let records = batch.iter().flat_map(|record| std::iter::repeat_n(record, effort));
    records.map(|record| record.to_pretty_xml().map_or(0, |xml| xml.len())).sum()
}

fn one_thread(xml: &str, effort: usize) -> Result<usize, Error> {
    Parser::new().records(xml, "item")?.map(|record| Ok(work(&[record?], effort))).sum()
}

fn two_threads(xml: &str, effort: usize) -> Result<usize, Error> {
    let (to_worker, batches) = mpsc::sync_channel::<Vec<Document>>(4);
    let (to_reader, finished) = mpsc::channel();
    thread::scope(|scope| {
        // Batches go back to be dropped, since freeing is cheapest on the thread that allocated.
        let worker = scope.spawn(move || {
            let finish = |batch: Vec<Document>| (work(&batch, effort), to_reader.send(batch)).0;
            batches.into_iter().map(finish).sum::<usize>()
        });
        let (mut records, mut own) = (Parser::new().records(xml, "item")?, 0);
        loop {
            let batch: Vec<Document> = records.by_ref().take(BATCH).collect::<Result<_, _>>()?;
            if batch.is_empty() {
                break;
            }
            // When the worker is behind, the reader works too.
            if let Err(TrySendError::Full(batch) | TrySendError::Disconnected(batch)) =
                to_worker.try_send(batch)
            {
                own += work(&batch, effort);
            }
            finished.try_iter().for_each(drop);
        }
        drop(to_worker);
        Ok(own + worker.join().unwrap_or_default())
    })
}

pub fn print(out: &mut dyn Write) -> Fallible<()> {
    let xml = inputs::record_list(150_000);
    let megabytes = xml.len() as f64 / 1e6;
    writeln!(out, "\n## Records of a generated file of {megabytes:.0} MB, in MB/s\n")?;
    for (effort, name) in [(1, "each pretty printed once"), (8, "each pretty printed 8 times")] {
        let mut best = [(0.0, 0); 2];
        for _ in 0..3 {
            for (run, (speed, checksum)) in [one_thread, two_threads].iter().zip(&mut best) {
                let start = Instant::now();
                *checksum = run(&xml, effort)?;
                *speed = f64::max(*speed, megabytes / start.elapsed().as_secs_f64());
            }
        }
        let [(one, first_sum), (two, second_sum)] = best;
        if first_sum != second_sum {
            return Err("one thread and two give different checksums".into());
        }
        writeln!(
            out,
            "{name:<30}one thread {one:>4.0}   two threads {two:>4.0}   gain {:.2}",
            two / one
        )?;
    }
    Ok(())
}
