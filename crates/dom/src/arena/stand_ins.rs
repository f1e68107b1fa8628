//! What a skipped reference reads as in a value, so that it does not vanish from there.

use quick_sax::Name;
use quick_sax::dtd::Dtd;

use super::{Arena, Index, NodeType};
use crate::error::DomResult;

impl Arena {
    /// Notes what references with the name of this one read as, wherever they have no children:
    /// the standard character if the DTD is known to declare it, and otherwise `&name;`.
    pub(crate) fn note_stand_in(&mut self, reference: Index, dtd: Option<&Dtd>) {
        let id = self.name(reference);
        let name = self.names.qname(id);
        let is_empty = dtd.and_then(|dtd| dtd.entity(name)?.replacement_text()) == Some("");
        if is_empty || self.stand_ins().is_some_and(|all| all.contains_key(&id)) {
            return;
        }
        let standard = dtd.and_then(|dtd| dtd.standard_entity(name));
        let text = standard.map_or_else(|| format!("&{name};"), str::to_owned);
        self.stand_ins_mut().insert(id, text.into());
    }

    pub(crate) fn has_stand_ins(&self) -> bool {
        self.stand_ins().is_some_and(|all| !all.is_empty())
    }

    /// What a node reads as, if it is a skipped reference.
    pub(crate) fn stand_in(&self, index: Index) -> Option<&str> {
        let may_be_skipped = self.kind(index) == NodeType::EntityReference
            && self.first_child(index).is_none()
            && !self.is_maybe_filtered(index);
        if !may_be_skipped {
            return None;
        }
        self.stand_ins()?.get(&self.name(index)).map(|text| &**text)
    }

    /// The text and CDATA under a node, joined, with the stand-ins of skipped references.
    pub(crate) fn text_below(&self, root: Index) -> String {
        let part = |index| self.own_text(index).or_else(|| self.stand_in(index));
        self.subtree(root).filter_map(part).collect()
    }

    /// As [`Self::text_below`] without the stand-ins, which is how events give a value.
    pub(crate) fn parsed_text_below(&self, root: Index) -> String {
        self.subtree(root).filter_map(|index| self.own_text(index)).collect()
    }

    fn own_text(&self, index: Index) -> Option<&str> {
        self.kind(index).is_text().then(|| self.data(index))
    }

    /// Sets an attribute's value to what its real children say.
    pub(crate) fn refresh_value(&mut self, attr: Index) -> DomResult<()> {
        // A declaration must go on saying the namespace that the parser gave the names.
        let value = match Name::new(self.names.qname(self.name(attr))).declared_prefix() {
            Some(_) => self.parsed_text_below(attr),
            None => self.text_below(attr),
        };
        self.set_own_data(attr, &value)
    }
}
