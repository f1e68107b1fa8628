//! Copies of items in a new tree.

use quick_dom::engine::{Edge, ItemKind, NodeTest, Tree};
use quick_xpath::engine::{Described, Item, Meter, Node, Outcome, Place};

use super::Content;
use super::start_tag::Known;

/// Which namespaces the copy of an element gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Namespaces {
    All,
    /// Those that its names need.
    Used,
}

impl Namespaces {
    pub(crate) fn all_if(condition: bool) -> Self {
        if condition { Namespaces::All } else { Namespaces::Used }
    }
}

impl Content {
    pub(crate) fn item(
        &mut self,
        item: &Item<'_>,
        namespaces: Namespaces,
        meter: &mut Meter,
    ) -> Outcome<()> {
        match item {
            Item::Node(node) => self.copy(node, namespaces, meter),
            Item::Atomic(_) => self.atomic(&item.string_value(meter)?, meter),
            Item::Array(members) => {
                meter.descend()?;
                for member in members.iter() {
                    meter.spend(1)?;
                    member.iter().try_for_each(|item| self.item(&item, namespaces, meter))?;
                }
                Ok(())
            }
            Item::Map(_) | Item::Function(_) => {
                Err(fault!(XTDE0450, "{} cannot be in a tree", item.described()))
            }
        }
    }

    /// Adds a node with all that is in it. For a document that is its children.
    pub(crate) fn copy(
        &mut self,
        node: &Node<'_>,
        namespaces: Namespaces,
        meter: &mut Meter,
    ) -> Outcome<()> {
        if let Some(text) = node.only_text() {
            return self.text(text, false, meter);
        }
        let tree = node.tree();
        for edge in tree.edges(node.place()) {
            match edge {
                Edge::Start(place) if tree.kind(place) == ItemKind::Element => {
                    self.start_element(tree.qualified_name(place), true, meter)?;
                    if namespaces == Namespaces::All {
                        self.copy_namespaces(&tree, place, place != node.place(), meter)?;
                    }
                    self.copy_attributes(&tree, place, meter)?;
                }
                Edge::Start(place) => self.copy_leaf(&tree, place, meter)?,
                Edge::End(place) if tree.kind(place) == ItemKind::Element => {
                    self.end_element(meter)?
                }
                Edge::End(_) => {}
            }
        }
        meter.spend(tree.steps())
    }

    /// Adds a node that is no element, and nothing that is in it.
    #[inline]
    pub(crate) fn copy_leaf(
        &mut self,
        tree: &Tree<'_>,
        place: Place,
        meter: &mut Meter,
    ) -> Outcome<()> {
        match tree.kind(place) {
            ItemKind::Text => tree
                .text_parts(place)
                .try_for_each(|(text, is_unescaped)| self.text(text, is_unescaped, meter)),
            ItemKind::Attribute => {
                self.attribute(tree.qualified_name(place), &tree.string_value(place), meter)
            }
            ItemKind::Namespace => {
                self.namespace(tree.name(place), &tree.string_value(place), meter)
            }
            ItemKind::Comment => self.comment(&tree.string_value(place), meter),
            ItemKind::Instruction => {
                self.instruction(tree.name(place), &tree.string_value(place), meter)
            }
            ItemKind::Document | ItemKind::Element => {
                self.note_document();
                Ok(())
            }
        }
    }

    /// The element that has just started must have no attribute yet.
    #[inline]
    pub(crate) fn copy_attributes(
        &mut self,
        tree: &Tree<'_>,
        element: Place,
        meter: &mut Meter,
    ) -> Outcome<()> {
        let building = self.building(meter)?;
        let any = NodeTest::node();
        for attribute in tree.attributes(&any, element) {
            let value = tree.attribute_value(attribute).unwrap_or_default();
            building.pay(value.len(), meter)?;
            building.tags.add_attribute(tree.qualified_name(attribute), value, meter)?;
        }
        Ok(())
    }

    /// Gives the element that has just started the namespaces of another. If it `is_inside` a deep copy, it also
    /// lacks those that the other has unbound.
    pub(crate) fn copy_namespaces(
        &mut self,
        tree: &Tree<'_>,
        element: Place,
        is_inside: bool,
        meter: &mut Meter,
    ) -> Outcome<()> {
        let building = self.building(meter)?;
        let tags = &mut building.tags;
        let serial = tree.document_serial();
        let parent = tree.parent(element).filter(|&parent| tree.kind(parent) == ItemKind::Element);
        let needs_only_own =
            parent.is_none_or(|parent| is_inside || tags.inherits_all(Known::Of(serial, parent)));
        let mut count = 0;
        let mut take = |(prefix, uri): (Option<&str>, &str)| {
            let prefix = prefix.unwrap_or_default();
            count += 1;
            if !uri.is_empty() || is_inside {
                tags.take_binding(prefix, uri, || (prefix.into(), uri.into()));
            }
        };
        if needs_only_own {
            tree.own_bindings(element).for_each(&mut take);
        } else {
            tree.scope(element).iter().copied().for_each(&mut take);
        }
        tags.note(Known::Of(serial, element));
        meter.spend(count)
    }
}
