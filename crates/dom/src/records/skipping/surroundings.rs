//! Which tags can follow a bad stretch, by the elements that are open around it.

use quick_sax::IncrementalParser;

use crate::records::landmark::Root;
use crate::records::path::MatchBy;
use crate::records::splitter::Splitter;

/// A tag is compared with the root and with so many of the nearest elements around the stretch.
const NEAREST_ANCESTORS: usize = 16;

/// Where the parser stands once it has passed over a stretch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// With so many elements open. With none, it is after the root.
    Inside(usize),
    /// In a group whose start tag is the stretch, and which has so many elements around it.
    InGroup(usize),
    /// At the start of another root or document.
    NewRoot,
    /// In the root that has ended too soon, as in `<list><item/></list><item/></list>`.
    InRootAgain,
}

#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    pub(super) parser: &'a IncrementalParser<Splitter>,
    /// The latest root.
    pub(super) root: Option<&'a Root>,
    pub(super) is_series: bool,
}

impl Surroundings<'_> {
    /// Where the parser would stand at a start tag that ends a stretch, if one of this name can. `depth`
    /// is how many elements are around that stretch.
    pub(super) fn place_of(&self, name: &str, depth: usize) -> Option<Place> {
        let splitter = self.parser.handler();
        if splitter.has_name_of_record(depth, name) && (depth > 0 || self.is_series) {
            return Some(sibling_at(depth));
        }
        if depth > 0 {
            // After a cut, the input may go on with the next group of records.
            let (path, _) = splitter.settings();
            let starts_group = path.names_group(splitter.matched_at(depth), name);
            return self.level_of(name, depth).or(starts_group.then_some(depth)).map(sibling_at);
        }
        let root = self.root?;
        if name == root.name {
            return Some(Place::NewRoot);
        }
        let (path, _) = splitter.settings();
        let would_be_record = !path.is_complete(root.matched)
            && path.could_match(Some(root.matched), name, MatchBy::NameOrWildcard);
        if would_be_record && !self.is_series { Some(Place::InRootAgain) } else { None }
    }

    /// Whether an element of this name is no record, but may hold some.
    pub(super) fn may_be_group(&self, name: &str, depth: usize) -> bool {
        let splitter = self.parser.handler();
        let (path, _) = splitter.settings();
        path.could_hold_records(splitter.matched_at(depth), name)
    }

    /// The level of the nearest element of this name around a stretch, where the root's is 0.
    pub(super) fn level_of(&self, name: &str, depth: usize) -> Option<usize> {
        let nearest = (0..depth).rev().take(NEAREST_ANCESTORS);
        let root = if depth > NEAREST_ANCESTORS { Some(0) } else { None };
        nearest.chain(root).find(|&level| self.parser.open_name(level) == Some(name))
    }
}

/// The place of a start tag that has so many elements around it.
pub(super) fn sibling_at(depth: usize) -> Place {
    if depth == 0 { Place::NewRoot } else { Place::Inside(depth) }
}
