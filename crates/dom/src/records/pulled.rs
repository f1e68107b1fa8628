//! The element that a pull reader stands on, as a tree.

use quick_sax::pull::{ElementSource, PullFeed, PullInput, PullReader};
use quick_sax::{Error, ErrorKind};

use super::splitter::Splitter;
use crate::document::Document;
use crate::load::{Parser, TreeOptions};

impl Parser {
    /// A pull reader with this parser's checks, limits and resolver. Unlike that of quick-sax, it reports
    /// `xmlns` attributes among the others, since a tree has them.
    pub fn pull<I: PullInput>(&self, input: I) -> Result<PullReader<I::Reader>, Error> {
        let reader = self.sax_parser().pull(input)?;
        match self.options.resolver() {
            Some(resolver) => Ok(reader.resolver(resolver)),
            None => Ok(reader),
        }
    }

    /// As [`pull`](Self::pull), for bytes that you feed.
    pub fn pull_feed(&self) -> PullFeed {
        let feed = self.sax_parser().pull_feed();
        match self.options.resolver() {
            Some(resolver) => feed.resolver(resolver),
            None => feed,
        }
    }

    /// As [`Document::read_tree`], with this parser's options for trees. The checks and the limits
    /// are the reader's, and `preserve` does not apply.
    pub fn read_tree(&self, reader: &mut impl ElementSource) -> Result<Document, Error> {
        let options =
            TreeOptions { limits: reader.limits(), make_resolver: None, ..self.options.clone() };
        let mut splitter = Splitter::new("/*", &options)?;
        reader.send_element(&mut splitter)?;
        let missing =
            || Error::new(ErrorKind::UnexpectedEnd, "the source has sent no whole element");
        splitter.take_record().ok_or_else(missing)
    }
}

/// ## A tree from a pull reader
impl Document {
    /// Reads the element on whose start tag a [pull reader](quick_sax::pull) stands, and leaves that
    /// on the end tag. The tree's root declares the namespaces in scope and has a location. Unlike a
    /// record, it does not know the elements around it.
    ///
    /// ```
    /// let mut reader = quick_dom::sax::Parser::new().pull("<shop><item><name>Tea</name></item></shop>")?;
    /// reader.next_child(0)?;
    /// while reader.next_child(1)?.is_some() {
    ///     let item = quick_dom::Document::read_tree(&mut reader)?;
    ///     assert_eq!(item.root()?.child("name").unwrap().text_content(), "Tea");
    /// }
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn read_tree(reader: &mut impl ElementSource) -> Result<Document, Error> {
        Parser::new().read_tree(reader)
    }
}
