//! Reads records on one thread and counts their words on another.
//!
//! Run `cargo run --release -p quick-dom --example parallel_records -- PATH FILE`, or with `-` for
//! FILE to read standard input. With no FILE it reads a built-in sample.

use std::error::Error;
use std::sync::mpsc;
use std::{io, thread};

use quick_dom::{Document, InputSource, Parser};

const SAMPLE: &str = "<wiki><page>One small page</page><page>And another</page></wiki>";

/// Records travel in batches, since waking a thread costs more than reading a small record.
const BATCH_SIZE: usize = 256;
/// The reader waits when this many batches do, which bounds the memory.
const WAITING_BATCHES: usize = 4;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().unwrap_or_else(|| "page".to_owned());
    let input: InputSource = match arguments.next().as_deref() {
        None => SAMPLE.into(),
        Some("-") => io::stdin().into(),
        Some(file) => InputSource::from_path(file),
    };
    let mut records = Parser::new().records(input, &path)?;

    let (sender, receiver) = mpsc::sync_channel::<Vec<Document>>(WAITING_BATCHES);
    let worker = thread::spawn(move || {
        let (mut count, mut words) = (0_u64, 0_u64);
        for record in receiver.into_iter().flatten() {
            count += 1;
            words += record.as_node().text_content().split_whitespace().count() as u64;
        }
        (count, words)
    });

    loop {
        let batch = records.by_ref().take(BATCH_SIZE).collect::<Result<Vec<_>, _>>()?;
        if batch.is_empty() {
            break;
        }
        sender.send(batch)?;
    }
    drop(sender);

    let (count, words) = worker.join().map_err(|_| "the worker panicked")?;
    println!("{words} words in {count} records");
    Ok(())
}
