//! Counts the words of a file's records on all the processors.
//!
//! Run `cargo run --release -p quick-dom --example parallel_records -- PATH FILE`, or with `-` for
//! FILE to read standard input. With no FILE it reads a built-in sample.

use quick_dom::{Document, Error, InputSource, Parser};

const SAMPLE: &str = "<wiki><page>One small page</page><page>And another</page></wiki>";

fn words_in(record: Document) -> u64 {
    record.as_node().text_content().split_whitespace().count() as u64
}

fn main() -> Result<(), Error> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().unwrap_or_else(|| "page".to_owned());
    let input: InputSource = match arguments.next().as_deref() {
        None => SAMPLE.into(),
        Some("-") => std::io::stdin().into(),
        Some(file) => InputSource::from_path(file),
    };

    let mut records = 0_u64;
    let mut words = 0;
    Parser::new().threads(0).map_records(input, &path, words_in, |count| {
        records += 1;
        words += count;
        Ok(())
    })?;
    println!("{words} words in {records} records");
    Ok(())
}
