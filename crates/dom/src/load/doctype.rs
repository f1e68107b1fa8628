//! Makes the Entity and Notation nodes of a DTD.

use std::sync::Arc;

use quick_sax::dtd::{Dtd, EntityDecl};
use quick_sax::error::Limit;
use quick_sax::reader::FragmentContext;
use quick_sax::{Error, ErrorKind, Writer};

use super::TreeOptions;
use super::fragment::read_fragment;
use crate::arena::{DOCUMENT, ExternalIds, Index, NameId, NodeType};
use crate::document::Document;
use crate::edit::Copying;
use crate::error::DomResult;

fn has_markup(entity: &EntityDecl) -> bool {
    entity.replacement_text().is_some_and(|text| text.contains(['<', '&', ']']))
}

impl Document {
    pub(super) fn fill_doctype(
        &mut self,
        doctype: Index,
        dtd: &Dtd,
        options: &TreeOptions,
    ) -> DomResult<()> {
        self.dtd = Some(dtd.clone());
        for decl in dtd.notations() {
            self.add_declared(
                doctype,
                NodeType::Notation,
                decl.name(),
                [decl.public_id(), decl.system_id(), None],
            )?;
        }
        // No document asked for these children, so all entities share one allowance for growth.
        // One that needs more than its share doubles it from a common reserve.
        let sharers = dtd.entities().filter(|entity| has_markup(entity)).count();
        let mut reserve = options.limits.growth_allowance;
        let share = reserve / sharers.max(1) as u64;
        for decl in dtd.entities() {
            let ids = [decl.public_id(), decl.system_id(), decl.notation_name()];
            let entity = self.add_declared(doctype, NodeType::Entity, decl.name(), ids)?;
            self.arena.register_entity(entity);
            match decl.replacement_text() {
                Some(text) if has_markup(decl) => {
                    let mut allowance = share.saturating_add(4 * text.len() as u64 + 64);
                    while self.parse_entity(entity, dtd, allowance, options)?
                        && allowance <= reserve / 4
                    {
                        allowance *= 2;
                        reserve -= allowance;
                    }
                }
                None | Some("") => {}
                Some(text) => {
                    let child = self.arena.add(NodeType::Text, NameId::NONE, text)?;
                    self.arena.set_read_only(child, true);
                    self.arena.insert(entity, child, None);
                }
            }
        }
        Ok(())
    }

    fn add_declared(
        &mut self,
        doctype: Index,
        kind: NodeType,
        name: &str,
        ids: [Option<&str>; 3],
    ) -> DomResult<Index> {
        let index = self.add_named(kind, &name.into(), "")?;
        self.arena.insert(doctype, index, None);
        if ids != [None; 3] {
            let [public_id, system_id, notation] = ids.map(|id| id.map(str::to_owned));
            let ids = Arc::new(ExternalIds { public_id, system_id, notation });
            self.arena.set_external_ids(index, ids);
        }
        Ok(index)
    }

    /// Gives an entity its parsed text as children, if that is well-formed and small enough.
    /// Gives whether it needs a larger allowance.
    fn parse_entity(
        &mut self,
        entity: Index,
        dtd: &Dtd,
        allowance: u64,
        options: &TreeOptions,
    ) -> DomResult<bool> {
        let mut limits = options.limits;
        limits.growth_allowance = allowance;
        limits.max_growth_factor = 0;
        let reference = format!("&{};", self.view(entity).qname());
        let context = FragmentContext::new().with_dtd(dtd.clone()).with_version(self.version());
        let read = |namespaces| {
            let parser = quick_sax::Parser::new().namespaces(namespaces).limits(limits);
            read_fragment(&parser, options, (&reference).into(), &context, None)
        };
        // Its prefixes may be bound only where it is used.
        let parsed = match read(self.is_namespace_aware) {
            Err(error) if error.kind() == ErrorKind::Namespace => read(false),
            parsed => parsed,
        };
        let parsed = match parsed {
            Ok(parsed) => parsed,
            Err(error) => return Ok(error.kind() == ErrorKind::Limit(Limit::Growth)),
        };
        let kept_reference =
            if options.keeps_entity_references { parsed.arena.first_child(DOCUMENT) } else { None };
        for child in parsed.arena.children(kept_reference.unwrap_or(DOCUMENT)) {
            let copy = self.copy(Some(&parsed.arena), child, Copying::ReadOnly)?;
            self.arena.insert(entity, copy, None);
        }
        Ok(false)
    }
}

pub(super) type FilteredDtd = fn(&Dtd, Option<&str>, &Dtd) -> Result<Option<Dtd>, Error>;

/// The DTD that a DOCTYPE's events spell out, if that is not the `parsed` one: a filter has changed
/// them. `started` has the name and the ids.
pub(super) fn filtered_dtd(
    started: &Dtd,
    subset: Option<&str>,
    parsed: &Dtd,
) -> Result<Option<Dtd>, Error> {
    let name = started.name();
    let public_id = started.public_id();
    let system_id = started.system_id();
    let subset = subset.filter(|text| !text.is_empty());
    if (name, public_id, system_id, subset)
        == (parsed.name(), parsed.public_id(), parsed.system_id(), parsed.internal_subset())
    {
        return Ok(None);
    }
    if subset.is_none() {
        return Ok(Some(started.clone()));
    }
    let mut writer = Writer::new(Vec::new());
    writer.doctype(name, public_id, system_id, subset)?.text_element("root", "")?;
    Ok(Document::parse(writer.finish()?)?.dtd)
}
