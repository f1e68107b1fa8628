//! Counts the records of a path in an input of any size. Memory follows the largest record.
//!
//! Run `cargo run --release -p quick-dom --example count_records -- PATH FILE`, or with `-` for
//! FILE to read standard input. With no FILE it reads a built-in sample.

use std::error::Error;
use std::io;

use quick_dom::{InputSource, Parser};

const SAMPLE: &str = "<wiki><siteinfo/><page>One</page><page>Two</page></wiki>";

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().unwrap_or_else(|| "page".to_owned());
    let input: InputSource = match arguments.next().as_deref() {
        None => SAMPLE.into(),
        Some("-") => io::stdin().into(),
        Some(file) => InputSource::from_path(file),
    };

    // `Iterator::count` would take an error for one more record.
    let mut count = 0_u64;
    for record in Parser::new().records(input, &path)? {
        record?;
        count += 1;
    }
    println!("{count}");
    Ok(())
}
