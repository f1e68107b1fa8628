//! Words the errors of an order for the client that sent it, and for the program's own log.
//!
//! The client gets the place, the path and the bare message. The remedy names items of this library,
//! so only the log gets that.

use quick_schema::sax::Parser;
use quick_schema::{Error, Limits, Schema};

const SCHEMA: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema">
  <element name="order"><complexType><sequence>
    <element name="count" type="positiveInteger" maxOccurs="unbounded"/>
  </sequence></complexType></element>
</schema>"#;

const REQUESTS: [&str; 3] = [
    "<order><count>2</count></order>",
    "<order>\n  <count>2</count>\n  <count>many</count>\n</order>",
    "<!DOCTYPE order><order/>",
];

fn main() -> Result<(), Error> {
    let schema = Schema::parse(SCHEMA)?;
    let parser = Parser::new().limits(Limits::untrusted()).allow_doctype(false);
    for request in REQUESTS {
        match schema.validate_with(&parser, request) {
            Ok(()) => println!("reply: accepted"),
            Err(errors) => errors.iter().for_each(tell),
        }
    }
    Ok(())
}

fn tell(error: &Error) {
    let line = error.location().map(|at| format!("line {}", at.line()));
    let place: Vec<&str> = line.as_deref().into_iter().chain(error.path()).collect();
    println!("reply: {}: {}", place.join(", "), error.bare_message());
    if let Some(remedy) = error.remedy() {
        eprintln!("log: {remedy}");
    }
}
