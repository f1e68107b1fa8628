//! The method `adaptive`, which can write any value: §10 of Serialization.

use quick_dom::engine::ItemKind;

use super::parameters::Run;
use super::{Method, Parameters};
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::namespaces;
use crate::values::{Atomic, Item, Node, Sequence, Text, TextBuilder};

struct Adaptive<'w> {
    parameters: &'w Parameters,
    output: TextBuilder,
    meter: &'w mut Meter,
}

pub(super) fn write(
    items: &Sequence<'_>,
    parameters: &Parameters,
    meter: &mut Meter,
) -> Outcome<Text<'static>> {
    let mut adaptive = Adaptive { parameters, output: TextBuilder::default(), meter };
    adaptive.items(items, parameters.item_separator.as_deref().unwrap_or("\n"))?;
    Ok(adaptive.output.finish())
}

impl Adaptive<'_> {
    fn push(&mut self, text: &str) -> Outcome<()> {
        self.output.push(text, self.meter)
    }

    fn items(&mut self, items: &Sequence<'_>, separator: &str) -> Outcome<()> {
        for (index, item) in items.iter().enumerate() {
            self.push(if index > 0 { separator } else { "" })?;
            self.item(&item)?;
        }
        Ok(())
    }

    /// The value of an entry or a member, which is in brackets unless it is one item.
    fn inner(&mut self, value: &Sequence<'_>) -> Outcome<()> {
        if let Some(item) = value.only() {
            return self.item(item);
        }
        self.push("(")?;
        self.items(value, ",")?;
        self.push(")")
    }

    fn item(&mut self, item: &Item<'_>) -> Outcome<()> {
        self.meter.descend()?;
        match item {
            Item::Atomic(atomic) => self.atomic(atomic),
            Item::Node(node) => self.node(node),
            Item::Map(map) => {
                self.push("map{")?;
                for (index, (key, value)) in map.paid_entries(self.meter)?.enumerate() {
                    self.push(if index > 0 { "," } else { "" })?;
                    self.atomic(key)?;
                    self.push(":")?;
                    self.inner(value)?;
                }
                self.push("}")
            }
            Item::Array(members) => {
                self.push("[")?;
                for (index, member) in members.iter().enumerate() {
                    self.push(if index > 0 { "," } else { "" })?;
                    self.inner(member)?;
                }
                self.push("]")
            }
            Item::Function(function) => {
                let name = function.name().map(|name| match namespaces::usual_prefix(name.uri()) {
                    Some(prefix) => format!("{prefix}:{}", name.local()),
                    None => format!("Q{{{}}}{}", name.uri(), name.local()),
                });
                self.push(&format!(
                    "{}#{}",
                    name.as_deref().unwrap_or("(anonymous-function)"),
                    function.signature().parameters().len()
                ))
            }
        }
    }

    #[inline(never)]
    fn atomic(&mut self, atomic: &Atomic<'_>) -> Outcome<()> {
        self.meter.spend(atomic.cost())?;
        let text = atomic.to_text();
        if matches!(atomic, Atomic::Text(..)) {
            self.push("\"")?;
            self.parameters.for_each_run(&text, self.meter, |run, meter| match run {
                Run::Plain(text) => self.output.push(&text.replace('"', "\"\""), meter),
                Run::Mapped(text) => self.output.push(text, meter),
            })?;
            return self.push("\"");
        }
        self.push(&match atomic {
            Atomic::Boolean(_) => format!("{text}()"),
            Atomic::Exact(..) => text.to_string(),
            Atomic::Double(number) if number.is_finite() => {
                let written = format!("{number:e}");
                if written.contains('.') { written } else { written.replace('e', ".0e") }
            }
            Atomic::Double(_) => text.to_string(),
            Atomic::QName(name) => format!("Q{{{}}}{}", name.uri(), name.local()),
            _ => format!("{}(\"{text}\")", atomic.own_type().primitive()),
        })
    }

    #[inline(never)]
    fn node(&mut self, node: &Node<'_>) -> Outcome<()> {
        let name = node.name(self.meter)?;
        let name = match node.kind() {
            ItemKind::Attribute => name.to_string(),
            ItemKind::Namespace if name.is_empty() => "xmlns".to_owned(),
            ItemKind::Namespace => format!("xmlns:{name}"),
            _ => {
                self.meter.spend(self.parameters.character_map.len() as u64)?;
                let xml = super::to_text(
                    &node.clone().into(),
                    &Parameters {
                        character_map: self.parameters.character_map.clone(),
                        ..self.parameters.for_node(Method::Xml)
                    },
                    self.meter,
                )?;
                return self.push(&xml);
            }
        };
        let value = node
            .string_value(self.meter)?
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('"', "&quot;");
        self.push(&format!("{name}=\"{value}\""))
    }
}
