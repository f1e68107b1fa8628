//! Reading and writing documents: §14.6 and §14.7. Nothing is read but through the caller's resolver.

use quick_sax::error::{Quoted, Remedy};
use quick_sax::syntax::is_space;
use quick_sax::{InputSource, Limits, SchemaReference};

use super::Call;
use super::uris::{as_url, is_reference};
use crate::code::Code;
use crate::evaluate::Given;
use crate::fault::{Fault, Outcome, attempt};
use crate::serialize::{self, Parameters};
use crate::values::{Atomic, Item, Node, Sequence, Text};

functions! {
    "doc(xs:string?) as document-node()?" => doc(uri),
    "doc-available(xs:string?) as xs:boolean" => doc_available(uri),
    "collection([xs:string?]) as item()*" => collection(uri),
    "uri-collection([xs:string?]) as xs:anyURI*" => uri_collection(uri),
    "parse-xml(xs:string?) as document-node(element(*))?" => parse_xml(text),
    "parse-xml-fragment(xs:string?) as document-node()?" => parse_xml_fragment(text),
    "serialize(item()*, [item()?]) as xs:string" => serialize(items, parameters),
}

impl<'a> Call<'_, 'a> {
    /// The evaluation's limits, but a tree may take no more than what is left for values.
    fn parser(&mut self) -> quick_dom::Parser {
        let limits: Limits = *self.meter().limits();
        let room = self.meter().room() as u64;
        let parser = self.evaluator.world.given().parser.clone().unwrap_or_default();
        parser.limits(limits.max_tree_bytes(limits.max_tree_bytes.min(room)))
    }

    /// Pays for a tree that has been read.
    fn owned(&mut self, node: Node<'a>) -> Outcome<Node<'a>> {
        self.meter().spend(256 + node.tree().document_size() as u64 / 4).map(|()| node)
    }
}

/// Asks the resolver. Whatever goes wrong gets this code.
pub(super) fn open<'g>(
    given: &'g mut Given<'_>,
    reference: &str,
    uri: &str,
    code: Code,
) -> Outcome<InputSource<'g>> {
    let doing = format!("{} cannot be read", Quoted(reference));
    let Some(resolver) = &mut given.resolver else {
        return Err(Fault::new(code, format!("{doing}, since reading is off"))
            .with_remedy(Remedy::ReadResources));
    };
    let input = SchemaReference::of_expression(reference, uri).resolve(Some(&mut **resolver));
    let input = input.map_err(|error| Fault::wrapping(error, code, &doing))?;
    input.ok_or_else(|| Fault::new(code, format!("{doing}, since the resolver has skipped it")))
}

fn doc<'a>(call: &mut Call<'_, 'a>, reference: Option<Text<'a>>) -> Outcome<Sequence<'a>> {
    let Some(reference) = reference else { return Ok(Sequence::EMPTY) };
    if !is_reference(&reference) {
        return Err(fault!(FODC0005, "{} is no URI", Quoted(&reference)));
    }
    let uri = call.settings().absolute(&reference);
    if let Some(known) = call.evaluator.world.known().documents.get(&uri) {
        return known.clone();
    }
    call.meter().spend(1024)?;
    let document = read_document(call, &reference, &uri);
    call.evaluator.world.known().charge.add(256 + 2 * uri.len());
    call.evaluator.world.known().documents.insert(uri, document.clone());
    document
}

fn read_document<'a>(call: &mut Call<'_, 'a>, reference: &str, uri: &str) -> Outcome<Sequence<'a>> {
    let url = as_url(uri);
    let documents = &call.evaluator.world.given().documents;
    if let Some((_, given)) =
        documents.iter().rfind(|(own, _)| [reference, uri, &url].contains(&&**own))
    {
        return Ok(given.clone());
    }
    // Another spelling of the same address must give the same nodes.
    if let Some(known) = call.evaluator.world.known().documents.get(&url) {
        return known.clone();
    }
    if let Some(given) = call.evaluator.world.document_with_uri(|own| as_url(own) == url) {
        return Ok(given.into());
    }
    let cache = call.evaluator.world.given().cache.clone().unwrap_or_default();
    if let Some(cached) = cache.get(&url) {
        return Ok(cached.into());
    }
    let parser = call.parser();
    let input = open(call.evaluator.world.given(), reference, uri, Code::FODC0002)?;
    let document = parser
        .parse(input)
        .map_err(|error| Fault::wrapping(error, Code::FODC0002, Quoted(reference)))?;
    check_entities(&document, Code::FODC0002)?;
    let node = Node::owning_document(document);
    cache.insert(url.clone(), &node);
    let node = Sequence::from(call.owned(node)?);
    call.evaluator.world.known().documents.insert(url, Ok(node.clone()));
    Ok(node)
}

fn doc_available<'a>(call: &mut Call<'_, 'a>, reference: Option<Text<'a>>) -> Outcome<bool> {
    Ok(attempt(doc(call, reference))?.is_some_and(|document| !document.is_empty()))
}

fn collection<'a>(call: &mut Call<'_, 'a>, reference: Text<'a>) -> Outcome<Sequence<'a>> {
    if !is_reference(&reference) {
        return Err(fault!(FODC0004, "{} is no URI", Quoted(&reference)));
    }
    let uri =
        if reference.is_empty() { String::new() } else { call.settings().absolute(&reference) };
    let collections = &call.evaluator.world.given().collections;
    match collections.iter().rfind(|(own, _)| *own == uri || **own == *reference) {
        Some((_, items)) => Ok(items.clone()),
        None => Err(fault!(FODC0002, "the caller has given no collection {}", Quoted(&reference))),
    }
}

fn uri_collection<'a>(call: &mut Call<'_, 'a>, reference: Text<'a>) -> Outcome<Sequence<'a>> {
    let items = collection(call, reference)?;
    let uris =
        items.iter().filter_map(|item| item.as_node()?.document().document_uri().map(as_url));
    Sequence::collect(uris.map(Atomic::uri), call.meter())
}

/// An expression could not tell a reference that was skipped from text, and nobody would be told.
fn check_entities(document: &quick_dom::Document, code: Code) -> Outcome<()> {
    let Some(reference) = document.skipped_references().next() else { return Ok(()) };
    let message = format!("the entity {} was not read", Quoted(reference.node_name()));
    Err(Fault::new(code, message).with_remedy(Remedy::ReadEntity))
}

fn not_xml(error: quick_sax::Error) -> Fault {
    Fault::wrapping(error, Code::FODC0006, "the string is not well-formed XML")
}

fn parse_xml<'a>(call: &mut Call<'_, 'a>, text: Option<Text<'a>>) -> Outcome<Option<Node<'a>>> {
    let Some(text) = text else { return Ok(None) };
    // Entities may expand to nothing, which takes time but does not show in the tree.
    let growth = if text.contains("<!ENTITY") {
        call.meter().limits().growth_allowance.min(1 << 20)
    } else {
        0
    };
    call.meter().spend((text.len() as u64 + growth) / 2)?;
    let mut input = InputSource::from(&*text);
    if let Some(base) = &call.settings().base_uri {
        input = input.with_system_id(base);
    }
    let document = call.parser().parse(input).map_err(not_xml)?;
    check_entities(&document, Code::FODC0006)?;
    let top = document.id();
    call.owned(Node::of_parsed_text(document, top)?).map(Some)
}

fn parse_xml_fragment<'a>(
    call: &mut Call<'_, 'a>,
    text: Option<Text<'a>>,
) -> Outcome<Option<Node<'a>>> {
    let Some(text) = text else { return Ok(None) };
    // The fragment is read in the place of this element, which gives it its base URI.
    let mut holder = InputSource::from("<holder/>");
    if let Some(base) = &call.settings().base_uri {
        holder = holder.with_system_id(base);
    }
    let parser = call.parser();
    let mut document = parser.parse(holder)?;
    let holder = document.root().map_err(quick_sax::Error::from)?.id();
    let fragment = parser
        .parse_fragment(&mut document, holder, after_text_declaration(&text)?)
        .map_err(not_xml)?;
    call.owned(Node::of_parsed_text(document, fragment)?).map(Some)
}

/// An external entity may begin with `<?xml encoding="..."?>`, where the version is optional.
fn after_text_declaration(text: &str) -> Outcome<&str> {
    let declaration = text
        .strip_prefix("<?xml")
        .filter(|rest| rest.starts_with(is_space))
        .and_then(|rest| rest.split_once("?>"));
    let Some((fields, content)) = declaration else { return Ok(text) };
    let version = if fields.contains("version") { "" } else { " version='1.0'" };
    let document =
        quick_dom::Document::parse(format!("<?xml{version}{fields}?><a/>")).map_err(not_xml)?;
    if !fields.contains("encoding")
        || fields.contains("standalone")
        || document.declaration().is_none()
    {
        return Err(fault!(
            FODC0006,
            "the declaration of a fragment needs an encoding, and cannot say standalone"
        ));
    }
    Ok(content)
}

fn serialize<'a>(
    call: &mut Call<'_, 'a>,
    items: Sequence<'a>,
    parameters: Option<Item<'a>>,
) -> Outcome<Text<'a>> {
    let parameters = match &parameters {
        Some(given) => Parameters::read(given, call.meter())?,
        None => Parameters::default(),
    };
    serialize::to_text(&items, &parameters, call.meter())
}
