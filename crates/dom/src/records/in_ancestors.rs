//! A record inside the start tags that were around it, for queries that look upwards.

use crate::arena::{Arena, DOCUMENT, Index, SharedNames};
use crate::document::{Document, Role};
use crate::edit::Copying;
use crate::error::DomError;
use crate::view::Element;

/// ## A record among its ancestors
impl Document {
    /// A copy of this record inside its [ancestors](Self::record_ancestors), which hold nothing else.
    ///
    /// From its [`record_root`](Self::record_root), XPath's `..` and `ancestor::` reach those. An
    /// absolute path still begins at the record. The record's nodes keep the locations that
    /// [`Parser::locations`](crate::Parser::locations) gave them.
    ///
    /// ```
    /// let xml = "<shop><shelf id='7'><item>tea</item></shelf></shop>";
    /// let record = quick_dom::Parser::new().records(xml, "item")?.next().unwrap()?;
    /// let placed = record.with_ancestors()?;
    /// let item = placed.record_root()?;
    /// assert_eq!(item.select_string("concat(../@id, ' ', /item)")?, "7 tea");
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn with_ancestors(&self) -> Result<Document, DomError> {
        self.placed_with(SharedNames::default())
    }

    /// As [`with_ancestors`](Self::with_ancestors), beginning with a table of names.
    pub(super) fn placed_with(&self, names: SharedNames) -> Result<Document, DomError> {
        const ROOM_FOR_ANCESTORS: usize = 8;
        let mut whole = Document {
            arena: Arena::with_names(names, self.arena.end() as usize + ROOM_FOR_ANCESTORS, 0),
            declaration: self.declaration.clone(),
            dtd: self.dtd.clone(),
            is_namespace_aware: self.is_namespace_aware,
            limits: self.limits.clone(),
            ..Document::new()
        };
        let mut from_inside: Vec<_> =
            [self.root()?].into_iter().chain(self.record_ancestors()).collect();
        let mut parent = DOCUMENT;
        while let Some(element) = from_inside.pop() {
            let copy = whole.copy(Some(element.arena()), element.index, Copying::Exact)?;
            whole.arena.insert(parent, copy, None);
            parent = copy;
        }
        if self.arena.has_locations() {
            let mut locations = vec![None; whole.arena.end() as usize];
            let originals = with_attributes(&self.arena, self.root()?.index);
            for (original, copy) in originals.zip(with_attributes(&whole.arena, parent)) {
                locations[copy as usize] = self.arena.location(original).cloned();
            }
            whole.arena.set_locations(locations);
        }
        whole.role = Role::RecordInAncestors(whole.arena.id(parent));
        Ok(whole)
    }

    /// The record's own element in a tree from [`with_ancestors`](Self::with_ancestors). In any other,
    /// it is the [`root`](Self::root).
    pub fn record_root(&self) -> Result<Element<'_>, DomError> {
        match self.role {
            Role::RecordInAncestors(record) => self.element(record),
            _ => self.root(),
        }
    }
}

fn with_attributes(arena: &Arena, root: Index) -> impl Iterator<Item = Index> {
    arena.subtree(root).flat_map(|index| [index].into_iter().chain(arena.attributes(index)))
}
