//! Prints what an XPath expression selects: `query [XPATH FILE]`.

use quick_dom::xpath::{Options, Value};
use quick_dom::{Document, InputSource};

const SAMPLE: &str =
    "<feed xmlns='http://www.w3.org/2005/Atom'><entry><title>Tea</title></entry></feed>";

fn main() -> Result<(), quick_dom::Error> {
    let mut arguments = std::env::args().skip(1);
    let expression = arguments.next().unwrap_or("//entry/title".into());
    let document = Document::parse(arguments.next().map_or(SAMPLE.into(), InputSource::from_path))?;
    match Options::new().document_names(true).compile(&expression)?.evaluate(&document)? {
        Value::Nodes(nodes) => {
            nodes.iter().for_each(|node| println!("{}: {}", node.path(), node.text_content()))
        }
        other => println!("{other}"),
    }
    Ok(())
}
