//! Answers one short message after another, with buffers that are kept from each for the next.
//!
//! Run `cargo run -p quick-serde --example many_messages -- [FILE]` with a file that has a message on
//! each line. With no argument it reads a built-in sample.

use std::error::Error;

use serde::{Deserialize, Serialize};

const SAMPLE: &str = "<order id='1'><item>tea</item><count>2</count></order>
<order id='2'><item>salt</item><count>many</count></order>
<order id='3'><item>oats</item><count>6</count></order>";

#[derive(Deserialize)]
struct Order {
    #[serde(rename = "@id")]
    id: u32,
    item: String,
    count: u16,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Reply {
    Accepted {
        #[serde(rename = "@order")]
        order: u32,
        summary: String,
    },
    Refused(String),
}

fn main() -> Result<(), Box<dyn Error>> {
    let lines = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read_to_string(path)?,
        None => SAMPLE.to_owned(),
    };

    let mut messages = quick_serde::Options::new().for_messages();
    for line in lines.lines() {
        let reply = match messages.read_str(line) {
            Ok(Order { id, item, count }) => {
                Reply::Accepted { order: id, summary: format!("{count} of {item}") }
            }
            // A bad message leaves nothing behind that could change the next.
            Err(error) => Reply::Refused(error.to_string()),
        };
        println!("{}", messages.to_string(&reply)?);
    }
    Ok(())
}
