//! A compiled schema, and the calls that check a whole document or node.

use std::fmt;
use std::sync::Arc;

use quick_dom::events::Replay;
use quick_dom::{Node, NodeType};
use quick_sax::{ContentHandler, Error, InputSource, Parser};

use crate::validation::{Compiled, Errors, Validator};

/// A compiled XML Schema. It is `Send` and `Sync`, and a clone is one more pointer to it.
#[derive(Clone)]
pub struct Schema {
    compiled: Arc<Compiled>,
    warnings: Arc<[Error]>,
}

impl Schema {
    pub(crate) fn new(compiled: Compiled, warnings: Vec<Error>) -> Self {
        Schema { compiled: Arc::new(compiled), warnings: warnings.into() }
    }

    /// Checks a document as a stream, and gives every error in it.
    ///
    /// If it is not well-formed, cannot be read or passes a limit, that is the last error.
    pub fn validate<'a>(&self, input: impl Into<InputSource<'a>>) -> Result<(), Errors> {
        self.validate_with(&Parser::new(), input)
    }

    /// As [`validate`](Self::validate), with the settings and the limits of `parser`.
    pub fn validate_with<'a>(
        &self,
        parser: &Parser,
        input: impl Into<InputSource<'a>>,
    ) -> Result<(), Errors> {
        let mut validator = self.validator(());
        let parsed = parser.parse(input, &mut validator);
        validator.verdict(parsed)
    }

    /// Checks a `&Document`, a record or one element.
    ///
    /// An element that lies inside others is checked as their types declare it, or else by its global
    /// declaration. ID references and the keys of its ancestors need the whole document, and are not
    /// checked then. The limits are those under which the tree was read.
    ///
    /// ```
    /// # let schema = quick_schema::Schema::parse("<schema xmlns='http://www.w3.org/2001/XMLSchema'>
    /// #   <element name='age' type='int'/></schema>")?;
    /// let document = quick_schema::dom::Document::parse("<envelope><age>42</age></envelope>")?;
    /// schema.validate_node(document.root().unwrap().child("age").unwrap())?;
    /// # Ok::<(), quick_schema::Error>(())
    /// ```
    pub fn validate_node<'a>(&self, node: impl Into<Node<'a>>) -> Result<(), Errors> {
        let node = node.into();
        let check = |mut validator: Validator<()>| {
            let replayed = Replay::new(node).run(&mut validator);
            validator.verdict(replayed)
        };
        let verdict = check(self.validator(()).around(node));
        // A position costs a look at all the siblings, so only a node with errors pays for one.
        if verdict.is_ok() || is_whole_document(node) {
            return verdict;
        }
        check(self.validator(()).around(node).with_position_of(node))
    }

    /// A handler that checks events and passes them on to `handler`, which may be `()`.
    pub fn validator<H: ContentHandler>(&self, handler: H) -> Validator<H> {
        Validator::new(self.compiled.clone(), handler)
    }

    /// What the schema lacks but may lack until a document needs it: a file that could not be read, a
    /// substitution head, or the type of a global element that no content model holds.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }
}

fn is_whole_document(node: Node<'_>) -> bool {
    let owner = node.first_child().and_then(Node::owner_document);
    node.node_type() == NodeType::Document
        && owner.is_none_or(|document| document.record_ancestors().next().is_none())
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Schema").field("warnings", &self.warnings).finish_non_exhaustive()
    }
}
