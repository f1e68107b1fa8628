//! Reads a dump of ISO 639-3 languages as typed records on two threads, and counts them.
//!
//! `cargo run --example typed_dump [FILE]`

use std::collections::BTreeMap;

use quick_serde::dom::Parser;
use quick_serde::{Error, InputSource, Options};
use serde::Deserialize;

const SAMPLE: &str = "<iso_639_3_entry id='eng' name='English' scope='I'/>
<iso_639_3_entry id='nob' name='Norwegian Bokmål' scope='I'/>
<iso_639_3_entry id='zza' name='Zaza' scope='M'/>
";

#[derive(Deserialize)]
struct Language {
    #[serde(rename = "@scope")]
    scope: Scope,
}

#[derive(Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
enum Scope {
    #[serde(rename = "I")]
    Individual,
    #[serde(rename = "M")]
    Macrolanguage,
    #[serde(rename = "S")]
    Special,
}

fn main() -> Result<(), Error> {
    let sample = format!("<entries>{}</entries>", SAMPLE.repeat(10_000));
    let dump = match std::env::args_os().nth(1) {
        Some(path) => InputSource::from_path(path),
        None => InputSource::from(&sample),
    };

    let mut counts = BTreeMap::new();
    let options = Options::new().parser(Parser::new().threads(2));
    let scope_of = |record: Result<Language, Error>| record.map(|language| language.scope);
    options.map_records(dump, "iso_639_3_entry", scope_of, |scope| {
        *counts.entry(scope?).or_insert(0) += 1;
        Ok(())
    })?;
    println!("{counts:?}");
    Ok(())
}
