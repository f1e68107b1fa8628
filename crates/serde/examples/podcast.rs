//! Lists the episodes of an RSS feed, read into structs.
//!
//! Run `cargo run -p quick-serde --example podcast -- [FILE]`. With no argument it reads a built-in
//! sample.

use serde::Deserialize;

const SAMPLE: &str = r#"<rss xmlns:atom="http://www.w3.org/2005/Atom"
    xmlns:it="http://www.itunes.com/dtds/podcast-1.0.dtd"><channel>
  <title>Fish &amp; chips</title>
  <atom:link href="https://example.org/feed" rel="self"/>
  <link>https://example.org/</link>
  <item><title>Batter</title><it:title>1</it:title><it:episode>1</it:episode></item>
  <ttl>60</ttl>
  <item><title><![CDATA[Salt <or> vinegar]]></title><it:episode/></item>
</channel></rss>"#;

#[derive(Deserialize)]
struct Rss {
    channel: Channel,
}

#[derive(Deserialize)]
struct Channel {
    title: String,
    link: String,
    #[serde(rename = "item")]
    episodes: Vec<Episode>,
}

#[derive(Deserialize)]
struct Episode {
    title: String,
    #[serde(rename = "{http://www.itunes.com/dtds/podcast-1.0.dtd}episode")]
    number: Option<u32>,
}

fn main() -> Result<(), quick_serde::Error> {
    let Rss { channel } = match std::env::args_os().nth(1) {
        Some(path) => quick_serde::from_path(path)?,
        None => quick_serde::from_str(SAMPLE)?,
    };
    println!("{} <{}>", channel.title, channel.link);
    for Episode { title, number } in channel.episodes {
        println!("{:>4} {title}", number.map_or("-".to_owned(), |number| number.to_string()));
    }
    Ok(())
}
