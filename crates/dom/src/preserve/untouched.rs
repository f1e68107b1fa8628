//! Copies what no edit has reached straight from the source, so that writing costs what has changed.
//!
//! That is right only if the source still means those nodes:
//!
//! - No filter stood before the builder, or the source could hold what that had removed.
//! - Nothing was repaired.
//! - The output has the same DTD, version and characters. The writer knows that.
//! - Each prefix means in the output what it meant in the source. An edit of an ancestor, or a move, may
//!   have changed that, so the names are checked.

use std::io::Write;
use std::ops::Range;

use quick_sax::{Error, Writer};

use super::Source;
use crate::arena::{DOCUMENT, Index, Map, NameId, NodeType};
use crate::invariant::Assured;
use crate::view::{Attr, Node};

/// Namespaces are compared again whenever the writer's scope changes, so longer ones could make that
/// quadratic. A document that has one is written node by node.
const LONGEST_URI: usize = 1024;

pub(crate) struct Copier<'a> {
    source: &'a Source,
    /// Whether no name has a namespace that would need a declaration.
    lacks_namespaces: bool,
    /// For each name, one more than the writer's scope in which its prefix last meant its namespace.
    held_in: Vec<u64>,
    /// For each name, whether it has no namespace. No scope changes the meaning of such an attribute.
    is_plain: Vec<bool>,
    /// For each prefix, and each name by its prefix, the source of the latest element that declares it
    /// inside what is being copied. Such a declaration is copied too.
    declared_prefixes: Map<Option<&'a str>, Range<usize>>,
    declared_names: Vec<Range<usize>>,
    /// The element whose declarations were noted last.
    last_declaring: Index,
    /// The untouched element whose prefixes do not hold. Checking again below it could be quadratic.
    refused: Range<Index>,
}

impl<'a> Copier<'a> {
    /// A copier for a document whose root element is written next, if that may have one.
    pub(crate) fn new<W: Write>(
        root: Node<'a>,
        source: &'a Source,
        writer: &mut Writer<W>,
    ) -> Result<Option<Self>, Error> {
        let names = root.arena().names();
        let may_copy = source.is_as_it_was_parsed()
            && names.longest_uri() <= LONGEST_URI
            && writer.reads_as_source(source.dtd(), root.document.is_namespace_aware)?;
        Ok(may_copy.then(|| Copier {
            source,
            lacks_namespaces: names.longest_uri() == 0,
            held_in: vec![0; names.len()],
            is_plain: names.ids().map(|id| names.namespace(id).is_none()).collect(),
            declared_prefixes: Map::default(),
            declared_names: vec![0..0; names.len()],
            last_declaring: DOCUMENT,
            refused: 0..0,
        }))
    }

    /// Copies an element with all in it, if it is untouched, and gives the last node that was copied.
    /// `with_siblings` takes along those that follow it here as they did in the source.
    pub(crate) fn copy_elements<W: Write>(
        &mut self,
        first: Node<'a>,
        with_siblings: bool,
        writer: &mut Writer<W>,
    ) -> Result<Option<Node<'a>>, Error> {
        let Some((_, mut range)) = self.untouched_element(first, writer) else { return Ok(None) };
        if !self.subtree_holds(first, writer) {
            return Ok(None);
        }
        let mut last = first;
        if with_siblings && first.arena().owner_of(first.index) != Some(DOCUMENT) {
            (last, range.end) = self.end_of_run(first, range.end, writer);
        }
        writer.copy_elements(first.qname(), &self.source.text().as_str()[range])?;
        Ok(Some(last))
    }

    /// The last element of the untouched siblings from `first` on, and where it ends in the source.
    fn end_of_run<W: Write>(
        &mut self,
        first: Node<'a>,
        first_end: usize,
        writer: &Writer<W>,
    ) -> (Node<'a>, usize) {
        let mut last = (first, first_end);
        let mut covered = first_end;
        for sibling in first.following_siblings() {
            match self.source.untouched_range(sibling) {
                Some(range) if range.start == covered => covered = range.end,
                _ => break,
            }
            if sibling.node_type() == NodeType::Element {
                if !self.subtree_holds(sibling, writer) {
                    break;
                }
                last = (sibling, covered);
            }
        }
        last
    }

    /// Copies only the start tag of an untouched element that has children, and gives whether it could.
    pub(crate) fn copy_start_tag<W: Write>(
        &mut self,
        element: Node<'a>,
        writer: &mut Writer<W>,
    ) -> Result<bool, Error> {
        let Some((tag, _)) = self.untouched_element(element, writer) else { return Ok(false) };
        let declares =
            element.attributes().into_iter().flatten().any(|attr| attr.declared_prefix().is_some());
        let indices = element.arena().untouched_tag(element.index);
        if declares || !self.names_hold(element, indices, writer) {
            return Ok(false);
        }
        writer.copy_start_tag(element.qname(), &tag[..tag.len() - ">".len()])?;
        Ok(true)
    }

    /// The start tag and the range of an element that is untouched, and whose tag layout leaves alone.
    #[inline]
    fn untouched_element<W: Write>(
        &self,
        element: Node<'a>,
        writer: &Writer<W>,
    ) -> Option<(&'a str, Range<usize>)> {
        let range = self.source.untouched_range(element)?;
        let tag = self.source.start_tag(element.index);
        let is_free = !self.refused.contains(&element.index)
            && writer.keeps_start_tag(range.start..range.start + tag.len());
        is_free.then_some((tag, range))
    }

    fn subtree_holds<W: Write>(&mut self, element: Node<'a>, writer: &Writer<W>) -> bool {
        if self.lacks_namespaces && writer.scope_serial() == 0 {
            return true;
        }
        let indices = element.arena().untouched_subtree(element.index);
        let holds = self.names_hold(element, indices.clone(), writer);
        if !holds {
            self.refused = indices;
        }
        holds
    }

    /// Whether each name at these indices will have its namespace in the copy.
    #[inline]
    fn names_hold<W: Write>(
        &mut self,
        node: Node<'a>,
        indices: Range<Index>,
        writer: &Writer<W>,
    ) -> bool {
        if !node.document.is_namespace_aware || self.lacks_namespaces && writer.scope_serial() == 0
        {
            return true;
        }
        let scope = writer.scope_serial() + 1;
        node.arena().stretch(indices).all(|(index, kind, name)| match kind {
            NodeType::Attribute if self.is_plain[name.index()] => true,
            NodeType::Element | NodeType::Attribute => {
                self.held_in[name.index()] == scope || self.name_holds(node.at(index), name, writer)
            }
            _ => true,
        })
    }

    fn name_holds<W: Write>(&mut self, node: Node<'a>, id: NameId, writer: &Writer<W>) -> bool {
        let arena = node.arena();
        let mut element = node;
        if let Some(attr) = node.as_attr() {
            element =
                node.at(arena.owner_of(node.index).assured("a parsed attribute has an owner"));
            if attr.declared_prefix().is_some() {
                self.note_declarations(element);
                return true;
            }
        }
        // An element inside an entity has an empty range. It declares nothing for others then, and at
        // worst the copy is refused.
        let offset = self.source.range_of(element.index).start;
        if self.declared_names[id.index()].contains(&offset) {
            return true;
        }
        if writer.lookup_namespace_uri(node.prefix()) == node.namespace_uri() {
            self.held_in[id.index()] = writer.scope_serial() + 1;
            return true;
        }
        self.note_declarations(element);
        let declaring = self.declared_prefixes.get(&node.prefix()).cloned().unwrap_or_default();
        let is_declared = declaring.contains(&offset);
        self.declared_names[id.index()] = declaring;
        is_declared
    }

    fn note_declarations(&mut self, element: Node<'a>) {
        if std::mem::replace(&mut self.last_declaring, element.index) == element.index {
            return;
        }
        let range = self.source.range_of(element.index);
        for prefix in element.attributes().into_iter().flatten().filter_map(Attr::declared_prefix) {
            let declaring = self.declared_prefixes.entry(prefix).or_default();
            if !declaring.contains(&range.start) {
                *declaring = range.clone();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use quick_sax::WriteOptions;

    use super::*;
    use crate::Parser;

    #[test]
    fn untouched_siblings_go_out_as_one_copy() -> Result<(), Error> {
        let xml = "<r><a/> <p:b xmlns:p='urn:p'><p:c/></p:b><edited/><d/></r>";
        let mut document = Parser::new().preserve(true).parse(xml)?;
        let edited = document.root()?.child("edited").unwrap().id();
        document.set_attribute(edited, "k", "v")?;

        let source = document.source.as_deref().unwrap();
        let root = *document.root()?;
        let options = WriteOptions::new().preserve(source.text().clone());
        let mut writer = Writer::with_options(Vec::new(), options);
        let mut copier = Copier::new(root, source, &mut writer)?.unwrap();
        assert_eq!(copier.copy_elements(root, true, &mut writer)?, None);
        writer.start("r")?.comment("open")?;
        let last = copier.copy_elements(root.first_child().unwrap(), true, &mut writer)?;
        assert_eq!(last.map(Node::qname), Some("p:b"));
        Ok(())
    }
}
