//! How modules and documents are found and read. Nothing is read but through the caller's resolver.

mod folders;
mod resolver;
mod spaces;

use std::io::Read;
use std::sync::Arc;

use quick_dom::{Document, Parser};
use quick_sax::error::{Limit, Quoted, Remedy};
use quick_sax::{Error, InputSource, Limits};
use quick_xpath::engine::{Fault, Outcome};

pub(crate) use self::folders::Listing;
pub(crate) use self::resolver::{LocalFiles, Resolver};
pub(crate) use self::spaces::{SpaceRule, Spaces};
use crate::code::Code;

/// The bytes of a module. They are kept, since `document('')` asks for the module itself.
#[derive(Clone)]
pub(crate) struct Stored {
    bytes: Arc<Vec<u8>>,
    is_text: bool,
    encoding: Option<String>,
    system_id: Option<String>,
    url: Option<String>,
}

impl Stored {
    pub(crate) fn read(input: InputSource<'_>, limits: &Limits) -> Result<Self, Error> {
        let is_text = input.is_text();
        let encoding = input.encoding().map(str::to_owned);
        let system_id = input.system_id().map(str::to_owned);
        let url = input.url();
        let (most, limit) = if limits.max_input_bytes < limits.max_value_bytes {
            (limits.max_input_bytes, Limit::InputBytes)
        } else {
            (limits.max_value_bytes, Limit::ValueBytes)
        };
        let mut bytes =
            Vec::with_capacity(input.size_hint().unwrap_or(0).min(most).min(1 << 24) as usize + 1);
        let reading = input.into_reader()?.take(most.saturating_add(1)).read_to_end(&mut bytes);
        reading.map_err(|cause| {
            Error::of_input(system_id.as_deref().unwrap_or("the stylesheet"), cause)
        })?;
        if bytes.len() as u64 > most {
            return Err(limits.error(limit, "the stylesheet"));
        }
        Ok(Stored { bytes: Arc::new(bytes), is_text, encoding, system_id, url })
    }

    pub(crate) fn len(&self) -> usize {
        self.bytes.len()
    }

    pub(crate) fn url(&self) -> Option<&str> {
        self.url.as_deref()
    }

    pub(crate) fn input(&self) -> InputSource<'_> {
        let text = if self.is_text { std::str::from_utf8(&self.bytes).ok() } else { None };
        let mut input = text.map_or_else(|| InputSource::from(&self.bytes[..]), InputSource::from);
        if let Some(label) = &self.encoding {
            input = input.with_encoding(label);
        }
        match &self.system_id {
            Some(system_id) => input.with_system_id(system_id),
            None => input,
        }
    }
}

pub(crate) fn reading_is_off(reference: &str, code: Code) -> Fault {
    let message = format!("{} cannot be read, since reading is off", Quoted(reference));
    Fault::new(code.into(), message).with_remedy(Remedy::ReadForStylesheet)
}

/// The same parser, which also reads DTDs and entities if there is a resolver for them.
pub(crate) fn with_entities(parser: Parser, resolver: Option<&Resolver>) -> Parser {
    match resolver {
        Some(resolver) => parser.external_entities(true).resolver(resolver.clone()),
        None => parser,
    }
}

/// A stylesheet could not tell a reference that was skipped from text, and nobody would be told.
pub(crate) fn check_entities(document: &Document) -> Outcome<()> {
    // Under the public id of XHTML or DocBook, a standard entity reads as its character.
    let is_unknown =
        |reference: &quick_dom::Node<'_>| reference.text_content().contains(reference.node_name());
    let Some(reference) = document.skipped_references().find(is_unknown) else { return Ok(()) };
    Err(fault!(FODC0002, "the entity {} was not read", Quoted(reference.node_name()))
        .with_remedy(Remedy::ReadEntity))
}
