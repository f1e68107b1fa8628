//! Copies of values that borrow nothing, for a result that outlives its input.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::{Array, Atomic, Item, Map, Node, QName, Sequence, SequenceBuilder, Text};
use crate::fault::Outcome;
use crate::meter::Meter;

/// Makes such copies. It copies each borrowed document once, so nodes that were in one tree still are.
#[derive(Default)]
pub struct Detacher {
    /// By the serial numbers of their originals.
    copies: HashMap<u64, Node<'static>, RandomState>,
}

impl Text<'_> {
    pub fn detached(&self) -> Text<'static> {
        match self {
            Text::Borrowed(text) => Text::copy_of(text),
            Text::Shared(shared) => Text::Shared(shared.clone()),
        }
    }
}

impl Detacher {
    /// Spares the copy of a document that is lent from this node.
    pub fn add_owner(&mut self, owner: &Node<'static>) {
        self.copies.insert(owner.tree().document_serial(), owner.clone());
    }

    pub fn sequence(
        &mut self,
        items: &Sequence<'_>,
        meter: &mut Meter,
    ) -> Outcome<Sequence<'static>> {
        let mut copies = SequenceBuilder::default();
        for item in items.iter() {
            copies.push(self.item(&item, meter)?, meter)?;
        }
        copies.finish(meter)
    }

    fn item(&mut self, item: &Item<'_>, meter: &mut Meter) -> Outcome<Item<'static>> {
        meter.descend()?;
        Ok(match item {
            Item::Atomic(atomic) => detached(atomic, meter)?.into(),
            Item::Node(node) => node.to_static().unwrap_or_else(|| self.in_copy(node)).into(),
            Item::Map(map) => {
                let mut copy = Map::new();
                for (key, value) in map.paid_entries(meter)? {
                    copy.put(detached(key, meter)?, self.sequence(value, meter)?, meter)?;
                }
                Item::Map(copy)
            }
            Item::Array(members) => {
                let copies = members.iter().map(|member| self.sequence(member, meter));
                Item::Array(Array::new(copies.collect::<Outcome<_>>()?, meter)?)
            }
            Item::Function(function) => {
                let mut captured = Vec::new();
                for slot in function.captured() {
                    captured.push(match slot {
                        Ok(value) => Ok(self.sequence(value, meter)?),
                        Err(fault) => Err(fault.clone()),
                    });
                }
                Item::Function(function.with_captured(captured, meter)?)
            }
        })
    }

    fn in_copy(&mut self, node: &Node<'_>) -> Node<'static> {
        let copy = self.copies.entry(node.tree().document_serial());
        copy.or_insert_with(|| Node::owning_document(node.document().clone())).beside(node.place())
    }
}

fn detached(atomic: &Atomic<'_>, meter: &mut Meter) -> Outcome<Atomic<'static>> {
    meter.spend(atomic.cost())?;
    Ok(match atomic {
        Atomic::Text(text, own_type) => Atomic::Text(text.detached(), *own_type),
        Atomic::Boolean(truth) => Atomic::Boolean(*truth),
        Atomic::Exact(number, own_type) => Atomic::Exact(number.clone(), *own_type),
        Atomic::Double(number) => Atomic::Double(*number),
        Atomic::Float(number) => Atomic::Float(*number),
        Atomic::Duration(duration, own_type) => Atomic::Duration(*duration, *own_type),
        Atomic::Date(moment, own_type) => Atomic::Date(*moment, *own_type),
        Atomic::Binary(bytes, own_type) => Atomic::Binary(bytes.clone(), *own_type),
        Atomic::QName(name) => Atomic::qname(QName::new(
            name.prefix().detached(),
            name.uri().detached(),
            name.local().detached(),
        )),
    })
}
