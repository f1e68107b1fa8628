//! Prints the titles of a feed that may be broken, and what had to be done: `mend_feed [FILE]`.

use quick_dom::{InputSource, Parser};

const SAMPLE: &str = "Warning: low on tea\n<rss><item><title>Salt & pepper&hellip;</title></item><item><title>Cut of";

fn main() -> Result<(), quick_dom::Error> {
    let input = std::env::args().nth(1).map_or(SAMPLE.into(), InputSource::from_path);
    let feed = Parser::new().repair(true).parse(input)?;
    feed.repairs().iter().for_each(|repair| eprintln!("{repair}"));
    feed.select("//title")?.iter().for_each(|title| println!("{}", title.text_content()));
    Ok(())
}
