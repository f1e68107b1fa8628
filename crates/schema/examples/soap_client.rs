//! Builds a SOAP message, validates its payload, and prints its canonical body.
//!
//! `cargo run --example soap_client [SCHEMA PAYLOAD]`

use std::path::PathBuf;

use quick_schema::Schema;
use quick_schema::dom::Document;
use quick_schema::dom::canonical::{Method, Options};

const SOAP: &str = "http://schemas.xmlsoap.org/soap/envelope/";
const SCHEMA: &str = "<schema xmlns='http://www.w3.org/2001/XMLSchema'
    targetNamespace='urn:shop' elementFormDefault='qualified'>
  <element name='order'><complexType>
    <sequence><element name='item' type='string'/><element name='quantity' type='positiveInteger'/></sequence>
    <attribute name='id' type='int' use='required'/>
  </complexType></element>
</schema>";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut message = Document::new();
    let envelope = message.add_element(message.as_node().id(), (SOAP, "soap:Envelope"))?.id();
    let body = message.add_element(envelope, "soap:Body")?.id();

    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let (schema, payload) = match paths.as_slice() {
        [] => {
            let order = message.add_element(body, ("urn:shop", "order"))?.attribute("id", 7)?;
            (
                Schema::parse(SCHEMA)?,
                order.text_child("item", "Fish & chips")?.text_child("quantity", 2)?.id(),
            )
        }
        [schema, payload] => {
            let payload = message.copy_node(Document::parse(payload)?.root()?)?;
            message.add_node(body, payload)?;
            (Schema::parse(schema)?, payload)
        }
        _ => return Err("usage: soap_client [SCHEMA PAYLOAD]".into()),
    };

    schema.validate_node(message.node(payload)?)?;
    println!("{}", message.node(body)?.to_canonical(&Options::new().method(Method::Exclusive))?);
    Ok(())
}
