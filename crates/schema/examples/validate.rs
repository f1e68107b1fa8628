//! Checks files against a schema, and shows every error.
//!
//! `cargo run --example validate [SCHEMA FILE...]`

use std::path::PathBuf;

use quick_schema::{Error, Schema};

const ORDER_SCHEMA: &str = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
  <xs:element name="order"><xs:complexType><xs:sequence>
    <xs:element name="date" type="xs:date"/>
    <xs:element name="quantity" type="xs:positiveInteger"/>
  </xs:sequence></xs:complexType></xs:element>
</xs:schema>"#;

const ORDER: &str = "<order>\n  <date>24.12.2026</date>\n  <quantiy>2</quantiy>\n</order>";

fn main() -> Result<(), Error> {
    let mut paths = std::env::args_os().skip(1).map(PathBuf::from);
    let Some(schema) = paths.next() else {
        if let Err(errors) = Schema::parse(ORDER_SCHEMA)?.validate(ORDER) {
            println!("{errors:#}");
        }
        return Ok(());
    };
    let schema = Schema::parse(schema)?;
    for path in paths {
        match schema.validate(&path) {
            Ok(()) => println!("{}: valid", path.display()),
            Err(errors) => println!("{errors:#}"),
        }
    }
    Ok(())
}
