//! §5.7.1: a new tree, which is filled in document order.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use quick_dom::engine::{KnownNames, Top, Tree, TreeBuilder};
use quick_sax::Name;
use quick_sax::error::{Limit, Quoted};
use quick_sax::event::{AttributesBuf, XML_NAMESPACE, XMLNS_NAMESPACE};
use quick_xpath::engine::{Charge, Fault, Meter, Node, Outcome, TextBuilder};

use super::start_tag::{Known, Tags};
use crate::name::Bindings;

/// A tree's memory is checked against the limit each time that it has grown by about so many bytes.
const UNCHECKED: usize = 4096;

/// What a node takes beside its text.
const BYTES_PER_NODE: usize = 32;

/// The names of the latest tree, with which the next begins.
#[derive(Clone, Default)]
pub(crate) struct NameCache(Rc<RefCell<Option<KnownNames>>>);

pub(crate) struct Content {
    /// As long as there is nothing but text, there is no tree.
    text: TextBuilder,
    building: Option<Box<Building>>,
    names: NameCache,
    top: Top,
    is_after_atomic: bool,
}

pub(super) struct Building {
    pub(super) tree: TreeBuilder,
    pub(super) tags: Tags,
    unchecked: usize,
    charge: Charge,
}

impl Building {
    #[inline]
    pub(super) fn pay(&mut self, text_len: usize, meter: &mut Meter) -> Outcome<()> {
        self.unchecked += BYTES_PER_NODE + text_len;
        if self.unchecked < UNCHECKED { Ok(()) } else { self.check(meter) }
    }

    #[inline(never)]
    fn check(&mut self, meter: &mut Meter) -> Outcome<()> {
        meter.spend_on_text(self.unchecked)?;
        // What is paid for is not in the tree yet.
        self.charge.add(std::mem::take(&mut self.unchecked));
        self.charge.grow_to(self.tree.size());
        meter.make_room(0)
    }

    #[inline]
    fn before_child(&mut self, text_len: usize, meter: &mut Meter) -> Outcome<&mut TreeBuilder> {
        self.pay(text_len, meter)?;
        if self.tags.is_pending() {
            self.tags.complete(&mut self.tree, meter)?;
        }
        Ok(&mut self.tree)
    }
}

impl Content {
    #[inline]
    pub(crate) fn new(top: Top, names: &NameCache) -> Self {
        Content {
            text: TextBuilder::default(),
            building: None,
            names: names.clone(),
            top,
            is_after_atomic: false,
        }
    }

    /// Whether it is a document, and no element is open in it.
    pub(crate) fn is_at_document(&self) -> bool {
        self.top == Top::Document && self.depth() == 0
    }

    #[inline]
    fn depth(&self) -> usize {
        self.building.as_ref().map_or(0, |building| building.tags.depth())
    }

    /// For anything but an atomic value.
    #[inline]
    pub(super) fn building(&mut self, meter: &mut Meter) -> Outcome<&mut Building> {
        self.is_after_atomic = false;
        if self.building.is_none() {
            self.begin_tree(meter)?;
        }
        Ok(self.building.as_mut().expect("it has just been begun"))
    }

    #[inline(never)]
    fn begin_tree(&mut self, meter: &mut Meter) -> Outcome<()> {
        meter.spend(64)?;
        let tree = TreeBuilder::new(self.names.0.borrow().clone(), meter.room() as u64);
        let mut building =
            Building { tree, tags: Tags::default(), unchecked: 0, charge: Charge::new(2048) };
        let text = std::mem::take(&mut self.text).into_string();
        if !text.is_empty() {
            building.before_child(text.len(), meter)?.text(&text, false)?;
        }
        self.building = Some(Box::new(building));
        Ok(())
    }

    #[inline]
    pub(crate) fn text(
        &mut self,
        text: &str,
        is_unescaped: bool,
        meter: &mut Meter,
    ) -> Outcome<()> {
        self.is_after_atomic = false;
        if text.is_empty() {
            Ok(())
        } else if self.building.is_none() && !is_unescaped {
            self.text.push(text, meter)
        } else {
            Ok(self.building(meter)?.before_child(text.len(), meter)?.text(text, is_unescaped)?)
        }
    }

    /// Two atomic values in a row get a space between them.
    pub(crate) fn atomic(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        if self.is_after_atomic {
            self.text(" ", false, meter)?;
        }
        self.text(text, false, meter)?;
        self.is_after_atomic = true;
        Ok(())
    }

    /// A document stands here, whose children follow or have come. It may have none.
    pub(crate) fn note_document(&mut self) {
        self.is_after_atomic = false;
    }

    #[inline]
    pub(crate) fn start_element(
        &mut self,
        name: Name<'_>,
        passes_on_namespaces: bool,
        meter: &mut Meter,
    ) -> Outcome<()> {
        let building = self.building(meter)?;
        if building.tags.depth() >= meter.limits().max_depth {
            return Err(Fault::limit(Limit::Depth, "a new tree"));
        }
        building.before_child(0, meter)?;
        building.tags.begin(name, passes_on_namespaces);
        Ok(())
    }

    /// Gives the element that has just started the namespaces of a literal one.
    #[inline]
    pub(crate) fn add_literal_namespaces(
        &mut self,
        namespaces: &Bindings,
        meter: &mut Meter,
    ) -> Outcome<()> {
        if namespaces.as_slice().is_empty() {
            return Ok(());
        }
        let tags = &mut self.building(meter)?.tags;
        let known = Known::Literal(namespaces.identity());
        if !tags.inherits_all(known) {
            meter.spend(namespaces.as_slice().len() as u64)?;
            for binding in namespaces.as_slice() {
                tags.take_binding(&binding.prefix, &binding.uri, || {
                    (binding.prefix.clone(), binding.uri.clone())
                });
            }
        }
        tags.note(known);
        Ok(())
    }

    #[inline]
    pub(crate) fn end_element(&mut self, meter: &mut Meter) -> Outcome<()> {
        let building = self.building(meter)?;
        if building.tags.is_pending() {
            building.tags.complete(&mut building.tree, meter)?;
        }
        building.tree.end_element();
        building.tags.end();
        Ok(())
    }

    #[cold]
    fn misplaced(&self, what: &str, name: &str) -> Fault {
        let name = Quoted(name);
        if self.depth() == 0 {
            fault!(XTDE0420, "the {what} {name} is in no element")
        } else {
            fault!(XTDE0410, "the {what} {name} comes after a child of its element")
        }
    }

    #[inline]
    fn has_open_tag(&self) -> bool {
        self.building.as_ref().is_some_and(|building| building.tags.is_pending())
    }

    #[inline]
    pub(crate) fn attribute(
        &mut self,
        name: Name<'_>,
        value: &str,
        meter: &mut Meter,
    ) -> Outcome<()> {
        if self.has_open_tag() {
            let building = self.building(meter)?;
            building.pay(value.len(), meter)?;
            building.tags.set_attribute(name, value, meter)
        } else if self.top == Top::Node && self.building.is_none() {
            self.lone_attribute(name, value, meter)
        } else {
            Err(self.misplaced("attribute", name.qname()))
        }
    }

    #[inline(never)]
    fn lone_attribute(&mut self, name: Name<'_>, value: &str, meter: &mut Meter) -> Outcome<()> {
        let written = match (name.prefix(), name.namespace_uri()) {
            (_, Some(XML_NAMESPACE)) => format!("xml:{}", name.local_name()),
            (None, Some(_)) => format!("ns0:{}", name.local_name()),
            _ => name.qname().to_owned(),
        };
        let tree = self.building(meter)?.before_child(value.len(), meter)?;
        Ok(tree.lone_attribute(Name::with_namespace(name.namespace_uri(), &written), value)?)
    }

    pub(crate) fn namespace(&mut self, prefix: &str, uri: &str, meter: &mut Meter) -> Outcome<()> {
        if self.has_open_tag() {
            let building = self.building(meter)?;
            building.pay(128 + prefix.len() + uri.len(), meter)?;
            return building.tags.add_namespace(prefix, uri);
        }
        if self.top != Top::Node || self.building.is_some() {
            return Err(self.misplaced("namespace", prefix));
        }
        self.top = Top::Namespace;
        let mut declaration = AttributesBuf::new();
        let colon = if prefix.is_empty() { "" } else { ":" };
        declaration.push((XMLNS_NAMESPACE, &*format!("xmlns{colon}{prefix}")), uri);
        let tree = self.building(meter)?.before_child(uri.len(), meter)?;
        // The name of the element that holds it needs no binding of its own.
        tree.start_element((XML_NAMESPACE, "xml:holder").into(), &declaration.as_attributes())?;
        tree.end_element();
        Ok(())
    }

    pub(crate) fn comment(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        Ok(self.building(meter)?.before_child(text.len(), meter)?.comment(text)?)
    }

    pub(crate) fn instruction(
        &mut self,
        target: &str,
        data: &str,
        meter: &mut Meter,
    ) -> Outcome<()> {
        Ok(self.building(meter)?.before_child(data.len(), meter)?.instruction(target, data)?)
    }

    /// Gives it the IDs and the unparsed entities of the document that it is a copy of.
    pub(crate) fn take_dtd_of(&mut self, original: &Tree<'_>, meter: &mut Meter) -> Outcome<()> {
        if original.document().dtd().is_some() {
            self.building(meter)?.tree.take_dtd_of(original);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn finish(
        &mut self,
        base_uri: Option<&Arc<str>>,
        meter: &mut Meter,
    ) -> Outcome<Node<'static>> {
        let top = match self.building.take() {
            None => {
                Node::of_text(std::mem::take(&mut self.text).finish(), self.top, base_uri.cloned())?
            }
            Some(building) => self.finish_tree(building, base_uri),
        };
        meter.make_room(0).map(|()| top)
    }

    #[inline(never)]
    #[allow(clippy::boxed_local, reason = "it would take much stack in the caller, which recurses")]
    fn finish_tree(&self, building: Box<Building>, base_uri: Option<&Arc<str>>) -> Node<'static> {
        *self.names.0.borrow_mut() = building.tree.names();
        Node::of_built(building.tree.finish(self.top, base_uri.map(|uri| &**uri)))
    }
}
