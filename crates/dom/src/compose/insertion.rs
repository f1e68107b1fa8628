//! Adding elements, XML and nodes, with the white space of their neighbours.

use quick_sax::{Error, Name};

use super::indenting::Relayout;
use super::place::{InsertionPoint, Layout, indent_unit, namesake_is_one_line};
use super::{ElementMut, Place};
use crate::arena::{DOCUMENT, Index, NodeId, NodeType};
use crate::document::Document;
use crate::error::{DomError, DomResult};
use crate::load::Parser;

/// Whether a node is new text, whose inside may be spread over lines, or was in a tree before.
#[derive(PartialEq, Eq)]
enum Arrival {
    Typed,
    /// With the indentation of the line that it has left.
    Tree(Option<String>),
}

/// ## Adding, with the layout
impl Document {
    /// Adds an element, on a line of its own if its neighbours have one, and gives it to go on with.
    ///
    /// A name such as `"a"` or `"p:a"` means what it would mean if it were written there. A pair of a
    /// namespace and a name takes a prefix that is in scope, or else declares its own.
    ///
    /// ```
    /// let mut list = quick_dom::Document::parse("<list>\n  <item/>\n</list>")?;
    /// list.add_element(list.root()?.id(), "item")?.attribute("count", 2)?.text("tea")?;
    /// assert_eq!(list.to_xml()?, "<list>\n  <item/>\n  <item count=\"2\">tea</item>\n</list>");
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn add_element<'n>(
        &mut self,
        place: impl Into<Place>,
        name: impl Into<Name<'n>>,
    ) -> Result<ElementMut<'_>, DomError> {
        let place = place.into();
        let element = self.create_for(place.position(self)?.0.index, name.into(), false)?;
        self.put(place, element, Arrival::Typed).inspect_err(|_| self.arena.free_tree(element))?;
        Ok(ElementMut::of_new(self, element))
    }

    /// Adds a piece of XML, read with the namespaces in scope there, and gives the ids of its top nodes.
    ///
    /// It takes its neighbours' indentation at every level. Mixed content stays as it is given.
    pub fn add_xml(&mut self, place: impl Into<Place>, xml: &str) -> Result<Vec<NodeId>, Error> {
        self.add_xml_with_prefixes(place, xml, &[])
    }

    /// As [`add_xml`](Self::add_xml), with prefixes that mean these namespaces whatever is in scope.
    ///
    /// ```
    /// let mut list = quick_dom::Document::parse("<list/>")?;
    /// list.add_xml_with_prefixes(list.root()?.id(), "<p:item/>", &[("p", "urn:p")])?;
    /// assert_eq!(list.to_xml()?, r#"<list><p:item xmlns:p="urn:p"/></list>"#);
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn add_xml_with_prefixes(
        &mut self,
        place: impl Into<Place>,
        xml: &str,
        prefixes: &[(&str, &str)],
    ) -> Result<Vec<NodeId>, Error> {
        let place = place.into();
        let context = place.position(self)?.0.id();
        let fragment = Parser::new().parse_fragment_with(self, context, xml.into(), prefixes)?;
        let added = self.put(place, self.arena.resolve(fragment)?, Arrival::Typed);
        self.unlink(fragment)?;
        Ok(added?.into_iter().map(|index| self.arena.id(index)).collect())
    }

    /// Adds or moves a node of this document, such as a clone, as [`add_xml`](Self::add_xml) would. If
    /// it had a line of its own, that goes with it.
    pub fn add_node(&mut self, place: impl Into<Place>, node: NodeId) -> Result<(), DomError> {
        let place = place.into();
        let index = self.arena.resolve(node)?;
        if matches!(place, Place::Before(sibling) | Place::After(sibling) if sibling == node) {
            return Ok(());
        }
        let place = place.beside_markup(self, self.view(index))?;
        // In text, the place may be said by white space that tidying the hole would free.
        let anchor = self.arena.resolve(place.anchor())?;
        let hole = self.hole_of(index).filter(|hole| !hole.borders_on_space(anchor, self));
        // Moving it there at once shows that it may go there, before anything else changes.
        let (parent, next) = place.position(self)?;
        if self.arena.kind(index) != NodeType::DocumentFragment && hole.is_some() {
            let parent = parent.id();
            let was_at = self.view(index).indentation().map(String::from);
            self.check_defaults_fit(index, self.node(parent)?)?;
            self.insert_before(parent, node, next.map(|sibling| sibling.id()))?;
            self.remove_child(parent, node)?;
            hole.map(|hole| self.close(hole)).transpose()?;
            return self.put(place, index, Arrival::Tree(was_at)).map(drop);
        }
        self.put(place, index, Arrival::Tree(None)).map(drop)
    }

    /// Replaces the content of an element by a piece of XML, just as it is given.
    pub fn set_inner_xml(&mut self, element: NodeId, xml: &str) -> Result<(), Error> {
        self.editable_element(element)?;
        let fragment = self.parse_fragment(element, xml)?;
        self.set_text_content(element, "")?;
        self.append_child(element, fragment)?;
        Ok(self.unlink(fragment)?)
    }

    /// Puts a node that has no parent, or the children of a fragment, at a place.
    fn put(&mut self, place: Place, node: Index, origin: Arrival) -> DomResult<Vec<Index>> {
        let is_fragment = self.arena.kind(node) == NodeType::DocumentFragment;
        let all: Vec<_> =
            if is_fragment { self.arena.children(node).collect() } else { vec![node] };
        let InsertionPoint { parent, next, layout } = place.insertion_point(self, &all)?;
        let keeps_space = matches!(layout, Layout::AsGiven) && parent != DOCUMENT || !is_fragment;
        let (nodes, spaces): (Vec<_>, Vec<_>) =
            all.iter().partition(|&&node| keeps_space || self.view(node).as_blank().is_none());
        let was_at: Vec<_> =
            nodes.iter().map(|&node| self.former_indentation(node, &origin)).collect();
        self.check_insertion(parent, node, &nodes, next)?;
        self.check_defaults_fit(node, self.view(parent))?;
        spaces.into_iter().for_each(|space| self.discard(space));
        self.insert_before(
            self.arena.id(parent),
            self.arena.id(node),
            next.map(|sibling| self.arena.id(sibling)),
        )?;
        nodes.iter().try_for_each(|&node| self.resolve_defaults(node))?;
        let (separator, indentation, closing) = match layout {
            Layout::AsGiven => return Ok(nodes),
            Layout::InLine { separator } => (separator, None, None),
            Layout::Lines { indentation, separator, closing } => {
                (separator, Some(indentation), closing)
            }
        };
        let unit = indent_unit(self.view(parent));
        let after_last =
            if separator.leads && indentation.is_some() && !nodes.is_empty() { next } else { None };
        let mut trailing =
            after_last.map(|sibling| self.take_trailing_spaces(sibling)).transpose()?;
        for (&node, was_at) in nodes.iter().zip(was_at) {
            self.add_space(
                parent,
                &(trailing.take().unwrap_or_default() + &separator.space),
                if separator.leads { Some(node) } else { self.arena.next(node) },
            )?;
            let is_spread = origin == Arrival::Typed && !namesake_is_one_line(self.view(node));
            let how = match indentation.as_deref() {
                Some(indentation) if is_spread => Relayout::Spread { indentation, unit: &unit },
                Some(indentation) => Relayout::Shift { indentation },
                None => Relayout::Join,
            };
            self.relayout(node, &was_at, how)?;
        }
        if !nodes.is_empty()
            && let Some(closing) = closing
        {
            self.add_space(parent, &closing, None)?;
        }
        Ok(nodes)
    }

    /// Takes the spaces at the end of a line from the white space after it, so that they can stay on that line.
    fn take_trailing_spaces(&mut self, next: Index) -> DomResult<String> {
        let spaces = self
            .view(next)
            .as_blank()
            .and_then(|blank| blank.split_once('\n'))
            .map_or("", |(before, _)| before)
            .to_owned();
        if !spaces.is_empty() {
            self.arena.splice(next, 0..spaces.len(), "")?;
        }
        Ok(spaces)
    }

    /// Where a node's first line began before it came here.
    fn former_indentation(&self, index: Index, origin: &Arrival) -> String {
        let of_original = || self.arena.own_spelling(index)?.indentation.as_deref();
        match origin {
            Arrival::Tree(Some(indentation)) => indentation,
            _ => self.view(index).indentation().or_else(of_original).unwrap_or_default(),
        }
        .to_owned()
    }
}
