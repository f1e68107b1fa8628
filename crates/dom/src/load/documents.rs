//! A series of documents in one input, as a tree each.

use quick_sax::handler::{Filter, Filtered};
use quick_sax::reader::ProgressiveParser;
use quick_sax::{ContentHandler, Context, Error, Flow, InputSource};

use super::{Builder, HoldsTrees, Parser, Pump, TreeOptions};
use crate::document::Document;

/// An iterator over the documents of an input. [`Parser::documents`] makes it.
///
/// An error comes after the good documents before it, and ends the iteration, unless it
/// [is temporary](Error::is_temporary).
#[derive(Debug)]
pub struct Documents<'a> {
    pump: Pump<ProgressiveParser<'a, Filtered<Collector>>>,
}

impl Parser {
    /// Reads an input that holds any number of documents, such as a log, one tree at a time.
    ///
    /// Each may have its own declaration and DOCTYPE, and is complete once the next begins. On a live
    /// connection, [`records`](Self::records) with the path `/*` and
    /// [`several_documents`](Self::several_documents) give each root as soon as it ends.
    ///
    /// ```
    /// let log = "<?xml version='1.0'?><up/>\n<?xml version='1.0'?><down/>\n<up/>";
    /// let documents = quick_dom::Parser::new().documents(log)?.collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!((documents.len(), documents[1].root()?.tag_name()), (3, "down"));
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn documents<'a>(&self, input: impl Into<InputSource<'a>>) -> Result<Documents<'a>, Error> {
        let options = TreeOptions { counts_as_record: true, ..self.options.clone().effective() };
        let collector =
            Collector { builder: Builder::for_parser(options.clone(), None), options, ready: None };
        let parser = self.sax_parser().several_documents(true);
        Ok(Documents { pump: Pump::new(parser.progressive(input, Filtered::new(collector))?) })
    }
}

impl Iterator for Documents<'_> {
    type Item = Result<Document, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let Ok(item) = self.pump.next();
        item
    }
}

impl std::iter::FusedIterator for Documents<'_> {}

/// It wants a pause while a document waits.
struct Collector {
    builder: Builder,
    options: TreeOptions,
    ready: Option<Document>,
}

impl HoldsTrees for Filtered<Collector> {
    fn take_tree(&mut self) -> Option<Document> {
        self.get_mut().ready.take()
    }
}

impl Filter for Collector {
    fn downstream(&mut self) -> &mut dyn ContentHandler {
        &mut self.builder
    }

    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        self.builder.events_are_unfiltered();
        self.builder.start_document(cx)
    }

    fn end_document(&mut self, cx: &Context<'_>) -> Flow {
        self.builder.end_document(cx)?;
        let next = Builder::for_parser(self.options.clone(), None);
        self.ready = Some(std::mem::replace(&mut self.builder, next).finish()?);
        Ok(())
    }

    fn wants_pause(&mut self) -> bool {
        self.ready.is_some()
    }
}
