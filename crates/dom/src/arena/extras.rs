//! What few documents need, kept out of the way of those that do not.

use std::sync::Arc;

use quick_sax::Location;
use quick_sax::write::EmptyElement;

use super::attr_text::AttrText;
use super::carried::Carried;
use super::{Arena, Index, Map, NameId, NodeId, RECORD_ROOT};

/// The identifiers of an Entity or a Notation.
#[derive(Debug)]
pub(crate) struct ExternalIds {
    pub(crate) public_id: Option<String>,
    pub(crate) system_id: Option<String>,
    pub(crate) notation: Option<String>,
}

/// How a node is spelled, where no range of its document's source says so.
#[derive(Clone, Default)]
pub(crate) struct OwnSpelling {
    /// The whole node, or an element's start tag. It is empty if there is none.
    pub(crate) opening: Box<str>,
    pub(crate) end_tag: Box<str>,
    /// That of the line where a start tag of several lines began.
    pub(crate) indentation: Option<Box<str>>,
}

#[derive(Clone, Default)]
pub(super) struct Extras {
    spellings: Map<Index, OwnSpelling>,
    empty_forms: Map<Index, EmptyElement>,
    attr_text: AttrText,
    carried: Carried,
    external_ids: Map<Index, Arc<ExternalIds>>,
    /// The Entity node of each name.
    entities: Map<NameId, NodeId>,
    /// What a skipped reference of each name reads as.
    stand_ins: Map<NameId, Box<str>>,
    /// Where each skipped entity was first referred to.
    first_skips: Map<Box<str>, quick_sax::Location>,
    /// Whether an attribute has ever been made with references in its value.
    has_references_in_values: bool,
    /// By index. It may be shorter than the arena.
    locations: Vec<Option<Location>>,
}

impl Extras {
    pub(super) fn forget(&mut self, index: Index) {
        self.attr_text.forget(index);
        self.carried.take(index);
        self.spellings.remove(&index);
        self.empty_forms.remove(&index);
        self.external_ids.remove(&index);
        if let Some(location) = self.locations.get_mut(index as usize) {
            *location = None;
        }
    }
}

impl Arena {
    #[inline(never)]
    fn extras_mut(&mut self) -> &mut Extras {
        self.extras.get_or_insert_default()
    }

    #[inline]
    pub(super) fn attr_text(&self) -> Option<&AttrText> {
        Some(&self.extras.as_ref()?.attr_text)
    }

    pub(super) fn attr_text_mut(&mut self) -> &mut AttrText {
        &mut self.extras_mut().attr_text
    }

    #[inline]
    pub(super) fn carried_table(&self) -> Option<&Carried> {
        Some(&self.extras.as_ref()?.carried)
    }

    pub(super) fn carried_table_mut(&mut self) -> &mut Carried {
        &mut self.extras_mut().carried
    }

    pub(super) fn stand_ins(&self) -> Option<&Map<NameId, Box<str>>> {
        Some(&self.extras.as_ref()?.stand_ins)
    }

    pub(crate) fn may_have_references_in_values(&self) -> bool {
        self.extras.as_ref().is_some_and(|extras| extras.has_references_in_values)
    }

    pub(super) fn note_references_in_values(&mut self) {
        self.extras_mut().has_references_in_values = true;
    }

    pub(crate) fn first_skip_of(&self, entity: &str) -> Option<&quick_sax::Location> {
        self.extras.as_ref()?.first_skips.get(entity)
    }

    pub(crate) fn note_skip(&mut self, entity: &str, cx: &quick_sax::Context<'_>) {
        // A location takes many times the bytes of a reference.
        const MOST_ENTITIES: usize = 1000;
        let first_skips = &mut self.extras_mut().first_skips;
        if first_skips.len() < MOST_ENTITIES && !first_skips.contains_key(entity) {
            first_skips.insert(entity.into(), cx.location());
        }
    }

    pub(super) fn stand_ins_mut(&mut self) -> &mut Map<NameId, Box<str>> {
        &mut self.extras_mut().stand_ins
    }

    #[inline]
    pub(crate) fn own_spelling(&self, index: Index) -> Option<&OwnSpelling> {
        self.extras.as_ref()?.spellings.get(&index)
    }

    pub(crate) fn set_own_spelling(&mut self, index: Index, spelling: OwnSpelling) {
        self.touch(index);
        self.extras_mut().spellings.insert(index, spelling);
    }

    pub(crate) fn has_empty_forms(&self) -> bool {
        self.extras.as_ref().is_some_and(|extras| !extras.empty_forms.is_empty())
    }

    pub(crate) fn empty_form(&self, element: Index) -> Option<EmptyElement> {
        self.extras.as_ref()?.empty_forms.get(&element).copied()
    }

    pub(crate) fn set_empty_form(&mut self, element: Index, form: EmptyElement) {
        self.touch(element);
        self.extras_mut().empty_forms.insert(element, form);
    }

    pub(crate) fn external_ids(&self, index: Index) -> Option<&Arc<ExternalIds>> {
        self.extras.as_ref()?.external_ids.get(&index)
    }

    pub(crate) fn set_external_ids(&mut self, index: Index, ids: Arc<ExternalIds>) {
        self.extras_mut().external_ids.insert(index, ids);
    }

    /// The Entity node of this name, unless it has been freed.
    pub(crate) fn entity(&self, name: &str) -> Option<Index> {
        let name = self.names.find_unresolved(name)?;
        self.find(*self.extras.as_ref()?.entities.get(&name)?)
    }

    pub(crate) fn register_entity(&mut self, entity: Index) {
        let name = self.name(entity);
        let id = self.id(entity);
        self.extras_mut().entities.insert(name, id);
    }

    #[inline]
    pub(crate) fn location(&self, index: Index) -> Option<&Location> {
        let of_record = if index == RECORD_ROOT { self.record_location.as_ref() } else { None };
        of_record.or_else(|| self.extras.as_ref()?.locations.get(index as usize)?.as_ref())
    }

    pub(crate) fn set_record_location(&mut self, location: Location) {
        self.record_location = Some(location);
    }

    pub(crate) fn locations_mut(&mut self) -> impl Iterator<Item = &mut Location> {
        let of_nodes = self.extras.iter_mut().flat_map(|extras| &mut extras.locations);
        of_nodes.chain([&mut self.record_location]).flatten()
    }

    /// Whether more nodes than a record's root may have a location.
    pub(crate) fn has_locations(&self) -> bool {
        self.extras.as_ref().is_some_and(|extras| !extras.locations.is_empty())
    }

    /// Takes the nodes' locations, by index.
    pub(crate) fn set_locations(&mut self, locations: Vec<Option<Location>>) {
        self.extras_mut().locations = locations;
    }
}
