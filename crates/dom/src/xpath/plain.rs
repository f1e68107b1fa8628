//! A short cut for paths such as `price/@currency`, which most columns of a table are.
//!
//! An evaluation first looks each name up in the document. That pays in a large tree, but in a record of
//! a few nodes it costs more than comparing the names themselves.

use super::XPath;
use super::syntax::{Expr, NameTest, Start, WrittenTest};
use crate::arena::NodeType;
use crate::engine::Axis;
use crate::view::{Element, Node};

/// A path of children and perhaps an attribute, with no prefix, wildcard or predicate.
#[derive(Clone, Debug)]
pub struct PlainPath {
    elements: Vec<Box<str>>,
    attribute: Option<Box<str>>,
    /// Whether `a` finds `<a xmlns="...">` too.
    goes_by_spelling: bool,
}

/// What a [`PlainPath`] finds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Found<N> {
    /// The expression selects no node.
    Nothing,
    /// It selects just this node.
    One(N),
    /// There are several, or namespaces or entities have a say. Only an evaluation can tell.
    Undecided,
}

impl PlainPath {
    /// It is `None` for any other expression, and for one whose steps must be counted.
    pub fn of(xpath: &XPath) -> Option<Self> {
        let options = xpath.options();
        if options.uri_of(None).is_some() || options.step_limit() != u64::MAX {
            return None;
        }
        let program = xpath.program()?;
        let tests = match &program.body {
            Expr::Attribute(test) => vec![*test],
            Expr::Path(path)
                if matches!(path.start, Start::Context)
                    && path.steps.iter().all(|step| {
                        matches!(step.axis, Axis::Child | Axis::Attribute)
                            && step.predicates.is_empty()
                    }) =>
            {
                path.steps.iter().map(|step| step.test).collect()
            }
            _ => return None,
        };
        let mut plain = PlainPath {
            elements: Vec::new(),
            attribute: None,
            goes_by_spelling: options.uses_document_names(),
        };
        for test in tests {
            let WrittenTest::Name(NameTest { axis, prefix: None, local: Some(name) }) =
                &program.tests[test]
            else {
                return None;
            };
            // Nothing lies below an attribute, and for XPath `xmlns` is none.
            if plain.attribute.is_some() || &**name == "xmlns" {
                return None;
            }
            if *axis == Axis::Attribute {
                plain.attribute = Some(name.clone());
            } else {
                plain.elements.push(name.clone());
            }
        }
        Some(plain)
    }

    /// Follows the path from an element.
    pub fn find<'a>(&self, mut element: Element<'a>) -> Found<Node<'a>> {
        for name in &self.elements {
            match self.child(element, name) {
                Found::One(child) => element = child,
                Found::Nothing => return Found::Nothing,
                Found::Undecided => return Found::Undecided,
            }
        }
        match &self.attribute {
            Some(name) => attribute(element, name),
            None => Found::One(element.into()),
        }
    }

    fn child<'a>(&self, parent: Element<'a>, name: &str) -> Found<Element<'a>> {
        let mut found = Found::Nothing;
        for node in parent.child_nodes() {
            if node.node_type() == NodeType::EntityReference {
                return Found::Undecided;
            }
            let Some(child) = node.as_element() else { continue };
            let Some(prefix) = child.tag_name().strip_suffix(name) else { continue };
            // `<p:a>` is an `a` too, if `p` stands for the default namespace.
            if prefix.ends_with(':') {
                return Found::Undecided;
            }
            if prefix.is_empty() {
                let is_sure = self.goes_by_spelling
                    || node.local_name().is_some() && node.namespace_uri().is_none();
                if !is_sure || found != Found::Nothing {
                    return Found::Undecided;
                }
                found = Found::One(child);
            }
        }
        found
    }
}

fn attribute<'a>(element: Element<'a>, name: &str) -> Found<Node<'a>> {
    let mut found = Found::Nothing;
    for attribute in element.attributes().filter(|attribute| attribute.name() == name) {
        if attribute.namespace_uri().is_some() || found != Found::Nothing {
            return Found::Undecided;
        }
        found = Found::One(attribute.into());
    }
    found
}
