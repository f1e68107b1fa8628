//! `xml-to-json`.

use std::collections::HashSet;

use foldhash::fast::RandomState;
use quick_datatypes::checking::read_boolean;
use quick_dom::engine::{Axis, ItemKind, NodeTest, Tree};
use quick_sax::error::Quoted;
use quick_sax::syntax::{is_blank, trimmed};

use super::strings::{characters, normalized};
use super::{JsonWriter, escape_into};
use crate::fault::{Fault, Outcome};
use crate::meter::Meter;
use crate::namespaces;
use crate::operators::cast::read_float;
use crate::values::{Atomic, Node, Place, Text};

struct Converter<'c> {
    tree: &'c Tree<'c>,
    json: JsonWriter,
    meter: &'c mut Meter,
}

/// The attributes of an element.
#[derive(Default)]
struct Marks<'t> {
    key: Option<&'t str>,
    is_key_escaped: bool,
    is_escaped: bool,
}

pub(crate) fn from_tree(
    node: &Node<'_>,
    indents: bool,
    meter: &mut Meter,
) -> Outcome<Text<'static>> {
    let tree = node.tree();
    let mut converter = Converter { tree: &tree, json: JsonWriter::new(indents), meter };
    let top = match tree.kind(node.place()) {
        ItemKind::Element => vec![node.place()],
        ItemKind::Document => converter.elements_in(node.place())?,
        _ => Vec::new(),
    };
    let [top] = top[..] else {
        return Err(fault!(FOJS0006, "expected an element, or a document with one"));
    };
    converter.value(top)?;
    converter.meter.spend(tree.steps()).map(|()| converter.json.finish())
}

/// A string in its quotes. One that `is_escaped` keeps the escapes that it has.
fn quoted(text: &str, is_escaped: bool) -> Outcome<String> {
    let mut string = String::from('"');
    let add = |string: &mut String, character| {
        if character == '/' { string.push_str("\\/") } else { escape_into(string, character) }
    };
    if is_escaped {
        for (character, spelling) in characters(text) {
            match character {
                _ if spelling == "\\" => {
                    return Err(fault!(
                        FOJS0007,
                        "{} has a backslash that begins no escape",
                        Quoted(text)
                    ));
                }
                Some(character) if !spelling.starts_with('\\') => add(&mut string, character),
                _ => string += spelling,
            }
        }
    } else {
        text.chars().for_each(|character| add(&mut string, character));
    }
    Ok(string + "\"")
}

impl<'c> Converter<'c> {
    fn wrong(&self, element: Place, why: impl std::fmt::Display) -> Fault {
        fault!(FOJS0006, "the element {} {why}", Quoted(self.tree.name(element)))
    }

    fn children(&self, parent: Place) -> Outcome<Vec<Place>> {
        let mut children = Vec::new();
        self.tree.for_each(Axis::Child, &NodeTest::node(), parent, |child| children.push(child))?;
        Ok(children)
    }

    fn elements_in(&self, parent: Place) -> Outcome<Vec<Place>> {
        let mut children = self.children(parent)?;
        if children.iter().any(|&child| {
            self.tree.kind(child) == ItemKind::Text && !is_blank(&self.tree.string_value(child))
        }) {
            return Err(self.wrong(parent, "has text among its members"));
        }
        children.retain(|&child| self.tree.kind(child) == ItemKind::Element);
        Ok(children)
    }

    fn marks(&self, element: Place) -> Outcome<Marks<'c>> {
        let mut marks = Marks::default();
        for attribute in self.tree.attributes(&NodeTest::node(), element) {
            let value = self.tree.attribute_value(attribute).unwrap_or_default();
            let truth = || {
                read_boolean(trimmed(value)).ok_or_else(|| {
                    self.wrong(element, format_args!("has {} for a boolean", Quoted(value)))
                })
            };
            match (self.tree.namespace_uri(attribute), self.tree.local_name(attribute)) {
                ("", "key") => marks.key = Some(value),
                ("", "escaped-key") => marks.is_key_escaped = truth()?,
                ("", "escaped") => marks.is_escaped = truth()?,
                ("" | namespaces::FUNCTIONS, name) => {
                    return Err(self.wrong(
                        element,
                        format_args!("cannot have the attribute {}", Quoted(name)),
                    ));
                }
                _ => {}
            }
        }
        Ok(marks)
    }

    fn value(&mut self, element: Place) -> Outcome<()> {
        self.meter.descend()?;
        if self.tree.namespace_uri(element) != namespaces::FUNCTIONS {
            return Err(self.wrong(
                element,
                format_args!("is not in the namespace {}", namespaces::FUNCTIONS),
            ));
        }
        match self.tree.local_name(element) {
            "map" => self.object(element),
            "array" => {
                self.json.open("[", self.meter)?;
                for member in self.elements_in(element)? {
                    self.json.member(None, self.meter)?;
                    self.value(member)?;
                }
                self.json.close("]", self.meter)
            }
            _ => self.json.value(&self.simple_value(element)?, self.meter),
        }
    }

    fn object(&mut self, element: Place) -> Outcome<()> {
        self.marks(element)?;
        let mut keys = HashSet::<String, RandomState>::default();
        self.json.open("{", self.meter)?;
        for member in self.elements_in(element)? {
            let marks = self.marks(member)?;
            let key =
                marks.key.ok_or_else(|| self.wrong(member, "is in a map, so it needs a key"))?;
            let written = quoted(key, marks.is_key_escaped)?;
            if !keys.insert(normalized(&written)) {
                return Err(self.wrong(element, format_args!("has the key {} twice", Quoted(key))));
            }
            self.json.member(Some(&written), self.meter)?;
            self.value(member)?;
        }
        self.json.close("}", self.meter)
    }

    #[inline(never)]
    fn simple_value(&self, element: Place) -> Outcome<String> {
        if self.children(element)?.iter().any(|&child| self.tree.kind(child) == ItemKind::Element) {
            return Err(self.wrong(element, "cannot have elements in it"));
        }
        let marks = self.marks(element)?;
        let text = self.tree.string_value(element);
        let written = match self.tree.local_name(element) {
            "string" => return quoted(&text, marks.is_escaped),
            "number" => {
                let number = read_float::<f64>(trimmed(&text)).filter(|number| number.is_finite());
                number.map(|number| Atomic::Double(number).to_text().to_string())
            }
            "boolean" => read_boolean(trimmed(&text)).map(|truth| truth.to_string()),
            "null" => is_blank(&text).then(|| "null".to_owned()),
            _ => {
                return Err(
                    self.wrong(element, "is none of map, array, string, number, boolean and null")
                );
            }
        };
        written.ok_or_else(|| {
            self.wrong(element, format_args!("cannot have the text {}", Quoted(&text)))
        })
    }
}
