//! Points at each bad port number in a configuration file, by line and column.
//!
//! Run `cargo run -p quick-dom --example bad_value -- [FILE]`. With `-` it reads standard input,
//! and with no argument a built-in sample, which has two bad values.

use std::io;
use std::num::NonZeroU16;
use std::process::ExitCode;

use quick_dom::{InputSource, Node, Parser};

const SAMPLE: &str = "<servers>
  <server name='web' port='8080'/>
  <server name='mail' port='smtp'/>
  <server name='cache'>
    <port>70000</port>
  </server>
</servers>";

fn main() -> ExitCode {
    let input: InputSource = match std::env::args_os().nth(1) {
        None => InputSource::from(SAMPLE).with_system_id("servers.xml"),
        Some(path) if path == "-" => io::stdin().into(),
        Some(path) => InputSource::from_path(path),
    };
    let document = match Parser::new().locations(true).parse(input) {
        Ok(document) => document,
        Err(error) => {
            // `{:#}` adds the source line with a caret.
            eprintln!("{error:#}");
            return ExitCode::FAILURE;
        }
    };

    for server in document.as_node().descendants_named("server") {
        let attribute = server.get_attribute_node("port").map(Node::from);
        let Some(port) = attribute.or_else(|| server.child("port").map(Node::from)) else {
            report(server.into(), "the server has no port");
            continue;
        };
        let value = port.text_content();
        if let Err(error) = value.trim().parse::<NonZeroU16>() {
            report(port, &format!("{value:?} is not a port: {error}"));
        }
    }
    ExitCode::SUCCESS
}

fn report(node: Node, message: &str) {
    match node.location() {
        Some(location) => println!("{location}: {message}"),
        None => println!("{message}"),
    }
}
