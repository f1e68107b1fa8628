//! §20.1 and §18.1: the documents that a transformation reads.

use quick_dom::{Document, Parser};
use quick_sax::error::{Quoted, Remedy};
use quick_sax::{Error, ErrorKind, InputSource};
use quick_xpath::engine::{Charge, Fault, Node, Outcome, Sequence, Settings, as_url, is_reference};

use super::{Machine, Run, Scene};
use crate::code::Code;
use crate::construct::Output;
use crate::functions::StaticContext;
use crate::name::Table;
use crate::program::SourceDocument;
use crate::read::{self, Resolver, Stored};

const REMEMBERED_URLS: usize = 8;

struct Resolved {
    reference: String,
    base: String,
    url: String,
}

pub(crate) struct Documents<'a> {
    parser: Parser,
    resolver: Option<Resolver>,
    /// Those that the caller has given, each under a reference or a URL.
    given: Vec<(String, Node<'a>)>,
    collections: Vec<(String, Sequence<'a>)>,
    lists_folders: bool,
    latest_urls: Vec<Resolved>,
    /// By URL, and by the package whose rules have stripped it. Asking again must give the same nodes or the same error.
    known: Table<(String, usize), Outcome<Node<'a>>>,
    charge: Charge,
}

impl<'a> Documents<'a> {
    pub(crate) fn new(parser: Parser, resolver: Option<Resolver>) -> Self {
        Documents {
            parser,
            resolver,
            given: Vec::new(),
            collections: Vec::new(),
            lists_folders: false,
            latest_urls: Vec::new(),
            known: Table::default(),
            charge: Charge::default(),
        }
    }

    pub(crate) fn listing_folders(self, on: bool) -> Self {
        Documents { lists_folders: on, ..self }
    }

    pub(crate) fn give_collection(&mut self, reference: String, items: Sequence<'a>) {
        self.collections.push((reference, items));
    }

    pub(crate) fn give(&mut self, reference: String, document: Node<'a>) {
        self.given.push((reference, document));
    }
}

impl<'a> Run<'a> {
    pub(crate) fn lists_folders(&self) -> bool {
        self.documents.borrow().lists_folders
    }

    pub(crate) fn given_collection(&self, reference: &str, url: &str) -> Option<Sequence<'a>> {
        let documents = self.documents.borrow();
        documents
            .collections
            .iter()
            .rfind(|(own, _)| own == url || own == reference)
            .map(|(_, items)| items.clone())
    }

    /// All that have been read, for an error that is about a node of one.
    pub(crate) fn documents_read(&self) -> Vec<Node<'a>> {
        self.documents.borrow().known.values().flatten().cloned().collect()
    }
}

impl<'a> Machine<'_, 'a> {
    /// The document that a reference means, where `base` is the base URI. `settings` are those of the expression.
    pub(crate) fn document_at(
        &mut self,
        reference: &str,
        base: Option<&str>,
        settings: &Settings,
    ) -> Outcome<Node<'a>> {
        let context = StaticContext::of(settings);
        let url = match base {
            Some(base) => self.url_of(reference, base),
            None if reference.is_empty() => String::new(),
            None => as_url(reference),
        };
        self.meter().spend(32 + url.len() as u64)?;
        let key = (url, context.package());
        let documents = self.run.documents.borrow();
        let given = documents.given.iter().rfind(|(own, _)| *own == key.0 || own == reference);
        if let Some(known) = given
            .map(|(_, document)| Ok(document.clone()))
            .or_else(|| documents.known.get(&key).cloned())
        {
            return known;
        }
        drop(documents);
        let read = self.read_document(reference, &key.0, context.package());
        let mut documents = self.run.documents.borrow_mut();
        documents.charge.add(512 + 2 * key.0.len());
        documents.known.insert(key, read.clone());
        self.meter().make_room(0).and(read)
    }

    /// A stylesheet asks for the same few files again and again, and `base` may be a relative path.
    fn url_of(&self, reference: &str, base: &str) -> String {
        let documents = &mut *self.run.documents.borrow_mut();
        let known = documents
            .latest_urls
            .iter()
            .find(|known| known.reference == reference && known.base == base);
        if let Some(known) = known {
            return known.url.clone();
        }
        let url = as_url(&quick_sax::resolve::resolve_uri(&as_url(base), reference));
        documents.latest_urls.truncate(REMEMBERED_URLS - 1);
        documents.latest_urls.insert(
            0,
            Resolved { reference: reference.to_owned(), base: base.to_owned(), url: url.clone() },
        );
        url
    }

    fn read_document(&mut self, reference: &str, url: &str, package: usize) -> Outcome<Node<'a>> {
        self.meter().spend(1024)?;
        let program = self.run.program;
        let (parser, mut resolver) = {
            let documents = self.run.documents.borrow();
            (
                read::with_entities(documents.parser.clone(), documents.resolver.as_ref()),
                documents.resolver.clone(),
            )
        };
        // A tree may take no more than what is left for values.
        let limits = *self.meter().limits();
        let parser = parser
            .limits(limits.max_tree_bytes(limits.max_tree_bytes.min(self.meter().room() as u64)));
        let module = program.modules.iter().find(|module| module.url().unwrap_or_default() == url);
        let input: InputSource<'_> = match (module.map(Stored::input), &mut resolver) {
            (Some(input), _) => input,
            (None, Some(resolver)) => resolver.open(reference, url, Code::FODC0002)?,
            (None, None) => return Err(read::reading_is_off(reference, Code::FODC0002)),
        };
        let mut document: Document =
            parser.parse(input).map_err(|error| unreadable(error, reference))?;
        read::check_entities(&document)?;
        if let Some(package) = program.packages.get(package) {
            package.spaces.strip(&mut document);
        }
        let node = Node::owning_document(document);
        self.meter().spend(node.tree().document_size() as u64 / 4).map(|()| node)
    }

    /// As [`Self::document_at`]. A fragment after a `#` names an element by its ID.
    pub(crate) fn node_at(
        &mut self,
        reference: &str,
        base: Option<&str>,
        settings: &Settings,
    ) -> Outcome<Option<Node<'a>>> {
        let (address, fragment) = reference
            .split_once('#')
            .map_or((reference, None), |(address, id)| (address, Some(id)));
        if fragment.is_some_and(|id| !quick_sax::syntax::is_plain_name(id)) {
            return Err(fault!(XTDE1160, "the fragment of {} is no ID", Quoted(reference)));
        }
        let document = match self.document_at(address, base, settings) {
            Ok(document) => document,
            // xsltproc only warns, and stylesheets look for files that need not be there.
            Err(fault)
                if settings.follows_1_0 && fault.remedy() != Some(Remedy::ReadForStylesheet) =>
            {
                let fault = fault.if_recoverable()?;
                return self.warn(fault.description().to_owned(), None).map(|()| None);
            }
            Err(fault) => return Err(fault),
        };
        Ok(match fragment {
            Some(id) => document.tree().element_with_id(id).map(|element| document.beside(element)),
            None => Some(document),
        })
    }

    pub(super) fn read_source_document(
        &mut self,
        href: &str,
        settings: &Settings,
        accumulators: &'a Option<Vec<usize>>,
    ) -> Outcome<Node<'a>> {
        if !is_reference(href) {
            return Err(fault!(FODC0005, "{} is no URI", Quoted(href)));
        }
        let known_before = self.run.documents.borrow().known.len();
        let node = self.node_at(href, settings.base_uri.as_deref(), settings)?;
        let node = node.ok_or_else(|| fault!(FODC0002, "there is nothing at {}", Quoted(href)))?;
        // A tree that was there before keeps the accumulators that it had, beside these.
        let is_new = self.run.documents.borrow().known.len() > known_before;
        self.run.restrict_accumulators(&node, if is_new { accumulators } else { &None });
        Ok(node)
    }

    #[inline(never)]
    pub(super) fn source_document(
        &mut self,
        source: &'a SourceDocument,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let href = self.text_of(&source.href, scene)?;
        let document =
            self.read_source_document(&href, &source.settings, &source.accumulators)?.into();
        self.run_all(&source.body, &scene.at(&document, 1, 1), output)
    }
}

fn unreadable(error: Error, reference: &str) -> Fault {
    let problem = if error.kind() == ErrorKind::Io { " cannot be read" } else { "" };
    Fault::wrapping(error, Code::FODC0002.into(), format_args!("{}{problem}", Quoted(reference)))
}
