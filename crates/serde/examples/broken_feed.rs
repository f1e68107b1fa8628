//! Reads a broken RSS feed into structs, and lists the repairs.
//!
//! `cargo run --example broken_feed [FILE]`

use quick_serde::{Options, dom::Parser};
use serde::Deserialize;

const SAMPLE: &str = "
<?xml version='1.0'?>
<rss version=2.0><channel><title>Salt & pepper</title>
<item><title>Caf&eacute; notes</title><link>https://example.org/?id=1&lang=en</link></item>
<item><title>The download ends he";

#[derive(Deserialize)]
struct Rss {
    channel: Channel,
}

#[derive(Deserialize)]
struct Channel {
    title: Option<String>,
    #[serde(rename = "item")]
    items: Vec<Item>,
}

#[derive(Deserialize)]
struct Item {
    title: Option<String>,
    link: Option<String>,
}

fn main() -> Result<(), quick_serde::Error> {
    let options = Options::new().parser(Parser::new().on_repair(|repair| {
        eprintln!("repaired {repair}");
        Ok(())
    }));
    let Rss { channel } = match std::env::args_os().nth(1) {
        Some(path) => options.read_path(path)?,
        None => options.read_str(SAMPLE)?,
    };

    println!("{}", channel.title.as_deref().unwrap_or("(no title)"));
    for item in channel.items {
        println!("- {} <{}>", item.title.unwrap_or_default(), item.link.unwrap_or_default());
    }
    Ok(())
}
