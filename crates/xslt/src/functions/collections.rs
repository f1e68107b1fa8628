//! Collections: those that the caller gives, and folders. XPath's own functions know no folders.

use quick_sax::error::{Quoted, Remedy};
use quick_xpath::engine::{
    Atomic, Call, Item, Outcome, Sequence, SequenceBuilder, Text, as_url, is_reference,
};

use crate::read::Listing;
use crate::run::{Machine, Run};

functions! {
    Nothing "collection([xs:string?]) as item()*" => collection(reference),
    Nothing "uri-collection([xs:string?]) as xs:anyURI*" => uri_collection(reference),
}

enum Collection<'a> {
    Given(Sequence<'a>),
    Folder(Listing),
}

fn find<'a>(run: &Run<'a>, call: &Call<'_, 'a>, reference: &str) -> Outcome<Collection<'a>> {
    let address = reference.split('?').next().unwrap_or_default();
    if !is_reference(address) {
        return Err(fault!(FODC0004, "{} is no URI", Quoted(reference)));
    }
    let url =
        if reference.is_empty() { String::new() } else { call.settings().absolute(reference) };
    if let Some(items) = run.given_collection(reference, &url) {
        return Ok(Collection::Given(items));
    }
    if reference.is_empty() {
        return Err(fault!(FODC0002, "the caller has given no default collection"));
    }
    if !run.lists_folders() {
        let fault = fault!(FODC0002, "the caller has given no collection {}", Quoted(reference));
        return Err(fault.with_remedy(Remedy::ListFolders));
    }
    Listing::read(&url).map(Collection::Folder)
}

fn collection<'a>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    reference: Text<'a>,
) -> Outcome<Sequence<'a>> {
    let listing = match find(run, call, &reference)? {
        Collection::Given(items) => return Ok(items),
        Collection::Folder(listing) => listing,
    };
    let settings = call.settings();
    let mut documents = SequenceBuilder::default();
    for url in listing.urls(call.meter())? {
        let mut machine = Machine::new(run, call.evaluator());
        match machine.document_at(&url, None, settings) {
            Ok(document) => documents.push(Item::Node(document), call.meter())?,
            Err(fault) if listing.skips_unreadable() => {
                machine.warn(fault.if_recoverable()?.description().to_owned(), None)?
            }
            Err(fault) => return Err(fault),
        }
    }
    documents.finish(call.meter())
}

fn uri_collection<'a>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    reference: Text<'a>,
) -> Outcome<Sequence<'a>> {
    let urls = match find(run, call, &reference)? {
        Collection::Given(items) => items
            .iter()
            .filter_map(|item| item.as_node()?.document().document_uri().map(as_url))
            .collect(),
        Collection::Folder(listing) => listing.urls(call.meter())?,
    };
    Sequence::collect(urls.into_iter().map(Atomic::uri), call.meter())
}
