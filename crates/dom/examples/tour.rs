//! Streams a document, then builds its tree and queries it.
//!
//! `cargo run --release --example tour [FILE]`

use std::collections::HashMap;
use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use quick_dom::sax::{self, Attributes, ContentHandler, Context, Flow, InputSource, Name};
use quick_dom::{Document, Element};

const SAMPLE: &str = r#"<?xml version="1.0"?>
<!DOCTYPE library [
  <!ENTITY shelley "Mary Shelley">
  <!ATTLIST book lang CDATA "en">
]>
<library xmlns="urn:example:books">
  <book year="1818"><title>Frankenstein</title><author>&shelley;</author></book>
  <book year="1813"><title>Pride &amp; Prejudice</title><author>Jane Austen</author></book>
  <book year="1862" lang="fr"><title>Les Misérables</title><author>Victor Hugo</author></book>
</library>"#;

/// A streaming handler: it sees each event once and keeps only its counts.
#[derive(Default)]
struct Census {
    elements: HashMap<String, usize>,
    attributes: usize,
    text_bytes: usize,
}

impl ContentHandler for Census {
    fn start_element(&mut self, _: &Context, name: Name, attributes: &Attributes) -> Flow {
        *self.elements.entry(name.local_name().to_owned()).or_default() += 1;
        self.attributes += attributes.len();
        Ok(())
    }

    fn characters(&mut self, _: &Context, text: &str) -> Flow {
        self.text_bytes += text.len();
        Ok(())
    }
}

fn stream(input: InputSource, out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let mut census = Census::default();
    sax::parse(input, &mut census)?;

    let Census { elements, attributes, text_bytes } = census;
    let total: usize = elements.values().sum();
    writeln!(
        out,
        "Streamed {total} elements, {attributes} attributes and {text_bytes} bytes of text."
    )?;
    let mut names: Vec<_> = elements.into_iter().collect();
    names.sort_by(|one, other| other.1.cmp(&one.1).then(one.0.cmp(&other.0)));
    for (name, count) in names.iter().take(5) {
        writeln!(out, "{count:>8} <{name}>")?;
    }
    Ok(())
}

fn build(input: InputSource, out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let document = Document::parse(input)?;
    let root = document.root()?;
    writeln!(out, "\nThe tree, in namespace {}:", root.namespace_uri().unwrap_or("(none)"))?;
    outline(root, 0, out)?;

    // The last element that has text and no children.
    let query = "(//*[not(*)][normalize-space()])[last()]";
    let found: String = document.select_string(query)?.trim().chars().take(40).collect();
    Ok(writeln!(out, "\nThe query {query} finds {found:?}.")?)
}

/// Prints the first three children on each of the first three levels.
fn outline(element: Element, depth: usize, out: &mut impl Write) -> io::Result<()> {
    let short = |text: &str| text.trim().chars().take(40).collect::<String>();
    let indent = "  ".repeat(depth);
    let children = element.child_elements().count();
    write!(out, "{indent}{}", element.tag_name())?;
    for attribute in element.attributes().take(3) {
        write!(out, " {}={:?}", attribute.name(), short(attribute.value()))?;
    }
    match element.text_content() {
        text if children == 0 && !text.is_empty() => writeln!(out, ": {:?}", short(&text))?,
        _ => writeln!(out)?,
    }
    if depth < 2 {
        element.child_elements().take(3).try_for_each(|child| outline(child, depth + 1, out))?;
        if children > 3 {
            writeln!(out, "{indent}  ... and {} more", children - 3)?;
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    let file = std::env::args_os().nth(1);
    let input = || file.as_ref().map_or(SAMPLE.into(), InputSource::from_path);
    let mut out = io::stdout().lock();
    match stream(input(), &mut out).and_then(|()| build(input(), &mut out)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error)
            if error.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            // `#` adds the source line with a caret.
            eprintln!("{error:#}");
            ExitCode::FAILURE
        }
    }
}
