//! The trees that an engine makes. They follow XPath's data model, which allows more than the DOM does: a document
//! may have text and several elements as its children, and any node may lack a parent.

use std::fmt;

use quick_sax::{Attributes, Error, ErrorKind, Halt, Name};

use super::{Item, Tree, text};
use crate::arena::{Appender, DOCUMENT, KeptNames, NameId, NoInput, NodeType};
use crate::document::{Document, Role};

/// What the top of a new tree is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Top {
    /// A document around all that was added.
    Document,
    /// The one node that was added outside any element.
    Node,
    /// The one namespace that this node declares.
    Namespace,
}

/// The names of an earlier tree. A tree that begins with them is much cheaper to make and to search.
#[derive(Clone)]
pub struct KnownNames(KeptNames);

/// Fills a tree in document order. It checks nothing, so the engine must give it sound names and namespaces.
pub struct TreeBuilder {
    document: Document,
    appender: Appender,
}

fn refusal(halt: Halt) -> Error {
    let error = halt.into_error();
    debug_assert!(error.is_some(), "an arena halts only by an error");
    error.unwrap_or_else(|| Error::new(ErrorKind::Handler, "the tree was not built"))
}

impl TreeBuilder {
    /// It reserves no more than `most_bytes` ahead of need.
    #[inline]
    pub fn new(names: Option<KnownNames>, most_bytes: u64) -> Self {
        let (mut appender, arena) = Appender::for_few_events_with(names.map(|names| names.0));
        appender.set_most_bytes(most_bytes);
        TreeBuilder { document: Document::with_arena(arena), appender }
    }

    #[inline]
    fn add(&mut self, kind: NodeType, name: Option<Name<'_>>, data: &str) -> Result<(), Error> {
        let arena = &mut self.document.arena;
        let name = match name {
            Some(name) => self.appender.intern(arena, &name).map_err(refusal)?,
            None => NameId::NONE,
        };
        self.appender.append(arena, &NoInput, kind, name, data).map(drop).map_err(refusal)
    }

    /// Starts an element. Its declarations are among the attributes.
    pub fn start_element(
        &mut self,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Result<(), Error> {
        self.add(NodeType::Element, Some(name), "")?;
        if !attributes.is_empty() {
            let arena = &mut self.document.arena;
            self.appender.set_attributes(arena, &NoInput, attributes).map_err(refusal)?;
        }
        self.appender.descend();
        Ok(())
    }

    /// Ends the innermost open element.
    #[inline]
    pub fn end_element(&mut self) {
        self.appender.ascend(&mut self.document.arena);
    }

    /// Adds text, which joins any text before it.
    pub fn text(&mut self, text: &str, is_unescaped: bool) -> Result<(), Error> {
        let arena = &mut self.document.arena;
        let goes_on =
            |last| arena.kind(last) == NodeType::Text && arena.is_unescaped(last) == is_unescaped;
        if self.appender.last().is_some_and(goes_on) {
            return self.appender.extend_last(arena, &NoInput, text).map_err(refusal);
        }
        let index = self
            .appender
            .append(arena, &NoInput, NodeType::Text, NameId::NONE, text)
            .map_err(refusal)?;
        if is_unescaped {
            arena.mark_as_unescaped(index);
        }
        Ok(())
    }

    /// Adds a comment.
    pub fn comment(&mut self, text: &str) -> Result<(), Error> {
        self.add(NodeType::Comment, None, text)
    }

    /// Adds a processing instruction.
    pub fn instruction(&mut self, target: &str, data: &str) -> Result<(), Error> {
        self.add(NodeType::ProcessingInstruction, Some(Name::new(target)), data)
    }

    /// Adds an attribute that is to be the whole tree.
    pub fn lone_attribute(&mut self, name: Name<'_>, value: &str) -> Result<(), Error> {
        self.add(NodeType::Attribute, Some(name), value)
    }

    /// Gives the tree the IDs and the unparsed entities of the document that it is a copy of.
    pub fn take_dtd_of(&mut self, original: &Tree<'_>) {
        self.document.dtd = original.document().dtd().cloned();
    }

    /// About how many bytes the tree takes so far.
    #[inline]
    pub fn size(&self) -> usize {
        self.document.arena.used_size()
    }

    /// The names for the next tree, unless they have become too many.
    pub fn names(&self) -> Option<KnownNames> {
        self.appender.kept_names(&self.document.arena).map(KnownNames)
    }

    /// The tree with its top. All elements must have ended.
    pub fn finish(mut self, top: Top, base_uri: Option<&str>) -> (Document, Item) {
        let Document { arena, role, uri, .. } = &mut self.document;
        *uri = base_uri.map(Box::from);
        let item = match top {
            Top::Document => {
                self.appender.finish(arena);
                Item::of(DOCUMENT)
            }
            Top::Node => {
                self.appender.finish_without_document(arena);
                *role = Role::LoneNode;
                Item::FIRST_BUILT
            }
            Top::Namespace => {
                self.appender.finish_without_document(arena);
                *role = Role::LoneNamespace;
                // Each scope begins with the prefix `xml`, so the last binding is the one that is meant.
                let len =
                    Tree::around(self.document.as_node(), u64::MAX).scope(Item::FIRST_BUILT).len();
                Item::namespace_of(Item::FIRST_BUILT.index(), len - 1)
            }
        };
        (self.document, item)
    }
}

/// Takes text nodes out of what XPath sees of a document. All its other items stay what they are.
pub fn remove_texts(document: &mut Document, texts: &[Item]) {
    let arena = &mut document.arena;
    let mut parts = Vec::new();
    for item in texts {
        parts.extend(text::run_from(arena, item.index()).map(|(index, _)| index));
        for part in parts.drain(..) {
            if arena.kind(part).is_text() {
                arena.clear_text(part);
            }
        }
    }
}

impl fmt::Debug for KnownNames {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KnownNames").finish_non_exhaustive()
    }
}

impl fmt::Debug for TreeBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TreeBuilder").field("size", &self.size()).finish_non_exhaustive()
    }
}
