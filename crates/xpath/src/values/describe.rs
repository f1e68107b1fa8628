//! A value as a message shows it.

use quick_dom::engine::ItemKind;
use quick_sax::error::Quoted;

use super::{Atomic, Item, Node, Sequence};

pub trait Described {
    /// It is short whatever the value, and has its type in it.
    fn described(&self) -> String;
}

impl Described for Atomic<'_> {
    fn described(&self) -> String {
        match self {
            _ if self.digits_on_heap() > 1000 => {
                format!("an {} of over 1,000 digits", self.own_type())
            }
            Atomic::Text(text, _) if self.is_untyped() => format!("the untyped {}", Quoted(text)),
            Atomic::Text(..) | Atomic::Binary(..) | Atomic::QName(_) => {
                format!("the {} {}", self.own_type(), Quoted(&self.to_text()))
            }
            _ => format!("the {} {}", self.own_type(), self.to_text()),
        }
    }
}

impl Described for Node<'_> {
    fn described(&self) -> String {
        let tree = self.tree();
        let name = Quoted(tree.name(self.place()));
        match self.kind() {
            ItemKind::Document => "a document".to_owned(),
            ItemKind::Element => format!("the element {name}"),
            ItemKind::Attribute => format!("the attribute {name}"),
            ItemKind::Namespace => format!("the namespace node {name}"),
            ItemKind::Text => format!("the text node {}", Quoted(&tree.string_value(self.place()))),
            ItemKind::Comment => "a comment".to_owned(),
            ItemKind::Instruction => format!("the instruction {name}"),
        }
    }
}

impl Described for Item<'_> {
    fn described(&self) -> String {
        match self {
            Item::Atomic(atomic) => atomic.described(),
            Item::Node(node) => node.described(),
            Item::Map(map) => format!("a map of size {}", map.len()),
            Item::Array(members) => format!("an array of size {}", members.len()),
            Item::Function(function) => {
                let arity = function.signature().parameters().len();
                match function.name() {
                    Some(name) => format!("the function {name}#{arity}"),
                    None => format!("a function of arity {arity}"),
                }
            }
        }
    }
}

impl Described for Sequence<'_> {
    fn described(&self) -> String {
        match (self.get(0), self.len()) {
            (None, _) => "an empty sequence".to_owned(),
            (Some(only), 1) => only.described(),
            (Some(first), len) => {
                format!("{len} items, of which the first is {}", first.described())
            }
        }
    }
}
