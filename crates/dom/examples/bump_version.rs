//! Changes the version of a Maven project, and no other byte of its pom.
//!
//! Run `cargo run -p quick-dom --example bump_version -- VERSION FILE` to change FILE in place.
//! With `-` it reads standard input, and with no FILE a built-in sample; both print the result.

use std::error::Error;
use std::io;
use std::path::Path;

use quick_dom::{InputSource, Parser, WriteOptions};

const SAMPLE: &str = "<?xml version='1.0' encoding='UTF-8'?>
<project  xmlns='http://maven.apache.org/POM/4.0.0' >
  <parent><version>7</version></parent>
  <!-- Only the next line changes. -->
  <version>1.0.0</version>
  <name>Fish &#38; chips</name>
  <dependencies></dependencies>
</project>
";

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let new_version = arguments.next().unwrap_or_else(|| "1.1.0".to_owned());
    let file = arguments.next();
    let input: InputSource = match file.as_deref() {
        None => SAMPLE.into(),
        Some("-") => io::stdin().into(),
        Some(path) => Path::new(path).into(),
    };

    let mut pom = Parser::new().preserve(true).parse(input)?;
    let version = pom.document_element().and_then(|project| project.child("version"));
    let version = version.ok_or("the project has no version of its own")?.id();
    pom.set_text_content(version, &new_version)?;

    match file.as_deref() {
        None | Some("-") => pom.write_to(io::stdout().lock(), WriteOptions::new())?,
        Some(path) => pom.save(path)?,
    }
    Ok(())
}
