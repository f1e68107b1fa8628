//! What a reference may refer to (XML §4.1), and the one budget for all expansion.

use std::collections::HashSet;

use foldhash::fast::RandomState;

use super::Settings;
use crate::dtd::{EntityDecl, Tables};
use crate::event::{DocumentState, SuppliedEntities, View};
use crate::report::{Flow, Halt, Limit, Limits, Quoted, malformed};
use crate::syntax::{Version, check_no_colon};

/// What a reference costs beyond its text once the allowance is spent, since it takes time.
const REFERENCE_COST: u64 = 20;

#[derive(Debug, Default)]
pub(crate) struct Expansion {
    added: u64,
    references: u64,
    document_read: u64,
    external_read: u64,
    /// The entities being expanded, by index.
    open: Option<HashSet<usize, RandomState>>,
    /// The external entities that have been read once. Reading one again is growth, not input.
    seen: Option<HashSet<String, RandomState>>,
}

impl Expansion {
    pub(super) fn note_progress(&mut self, view: &View<'_>, at: usize) {
        let offset = view.tracker.text_offset + view.in_host(at..at).end as u64;
        // A token that is read again must meet the same budget, so the document itself sets the mark.
        self.document_read =
            if view.entity.is_none() { offset } else { self.document_read.max(offset) };
    }

    #[inline]
    pub(super) fn spent(&self) -> (u64, u64) {
        (self.added, self.references)
    }

    /// Takes back the cost of a token that will be read again.
    pub(super) fn restore(&mut self, spent: (u64, u64)) {
        (self.added, self.references) = spent;
    }

    pub(super) fn grow(&mut self, len: usize, limits: &Limits, at: usize) -> Flow {
        self.added = self.added.saturating_add(len as u64);
        let cost = self.added.saturating_add(self.references.saturating_mul(REFERENCE_COST));
        if self.added <= limits.growth_allowance
            || limits.allows_growth(cost, self.document_read + self.external_read)
        {
            return Ok(());
        }
        Err(limits.exceeded(Limit::Growth, at, "the expansion of entities and attribute defaults"))
    }

    /// Accounts for an entity that holds no references.
    pub(super) fn add_leaf(&mut self, len: usize, limits: &Limits, at: usize) -> Flow {
        if self.open.as_ref().map_or(0, HashSet::len) >= limits.max_nesting {
            return Err(limits.exceeded(Limit::Nesting, at, "the nesting of entities"));
        }
        self.references += 1;
        self.grow(len, limits, at)
    }

    pub(super) fn add_external(
        &mut self,
        id: &str,
        len: usize,
        limits: &Limits,
        at: usize,
    ) -> Flow {
        if self.seen.get_or_insert_default().insert(id.to_owned()) {
            self.external_read += len as u64;
            return Ok(());
        }
        // Opening a file costs about as much as parsing a kilobyte.
        self.grow(len + 1024, limits, at)
    }

    pub(super) fn enter(
        &mut self,
        index: usize,
        decl: &EntityDecl,
        limits: &Limits,
        at: usize,
    ) -> Flow {
        // WFC: No Recursion.
        if self.open.as_ref().is_some_and(|open| open.contains(&index)) {
            let name = Quoted(&decl.name);
            return Err(malformed(
                at,
                format!("the entity {name} refers to itself: recursion never ends"),
            ));
        }
        self.add_leaf(decl.replacement_text().map_or(0, str::len), limits, at)?;
        self.open.get_or_insert_default().insert(index);
        Ok(())
    }

    pub(super) fn leave(&mut self, index: usize) {
        if let Some(open) = &mut self.open {
            open.remove(&index);
        }
    }
}

pub(super) enum Target<'a> {
    Declared(usize, &'a EntityDecl),
    Supplied(&'a str),
    /// Not declared in what was read, which is no fatal error here.
    Unknown,
}

/// The general entities that a reference can see, and the rules where it stands.
#[derive(Clone, Copy)]
pub(crate) struct EntityScope<'a> {
    pub(crate) tables: Option<&'a Tables>,
    pub(crate) supplied: &'a SuppliedEntities,
    pub(crate) limits: &'a Limits,
    pub(crate) version: Version,
    pub(crate) is_standalone: bool,
    pub(crate) namespaces: bool,
    /// Whether the reference is in the external subset or a parameter entity.
    pub(crate) in_external_markup: bool,
}

impl<'a> EntityScope<'a> {
    pub(crate) fn new(
        tables: Option<&'a Tables>,
        document: &DocumentState,
        settings: &'a Settings,
    ) -> Self {
        EntityScope {
            tables,
            supplied: &settings.supplied,
            limits: &settings.limits,
            version: document.version,
            is_standalone: document.is_standalone,
            namespaces: settings.namespaces,
            in_external_markup: false,
        }
    }

    /// Checks a reference without expanding it.
    pub(crate) fn check(&self, name: &str) -> Flow {
        self.find(name, 0).map(drop)
    }

    /// Applies WFC: Entity Declared and WFC: Parsed Entity.
    pub(super) fn find(&self, name: &str, at: usize) -> Result<Target<'a>, Halt> {
        let must_be_internal = self.is_standalone && !self.in_external_markup;
        let quoted = Quoted(name);
        let message = match self.tables.and_then(|tables| tables.entities.get_full(name)) {
            Some((_, _, decl)) if decl.notation.is_some() => {
                format!("the entity {quoted} is unparsed, so it can only be named in an attribute")
            }
            Some((_, _, decl)) if decl.is_external && must_be_internal => {
                format!(
                    "the document is standalone, but the entity {quoted} is declared outside it"
                )
            }
            Some((index, _, decl)) => return Ok(Target::Declared(index, decl)),
            None => match self.supplied.as_ref().and_then(|supplied| supplied.get(name)) {
                Some(text) => return Ok(Target::Supplied(text)),
                None if !must_be_internal && self.tables.is_some_and(|it| it.is_open_ended) => {
                    if self.namespaces {
                        check_no_colon(name, at, "the entity name")?;
                    }
                    return Ok(Target::Unknown);
                }
                None => undeclared(name),
            },
        };
        Err(malformed(at, message))
    }
}

fn undeclared(name: &str) -> String {
    let example = if name == "nbsp" { "&#160; for it" } else { "the character or its number" };
    format!(
        "the entity {} is not declared; XML predefines only &amp; &lt; &gt; &quot; and &apos;, so \
        write {example}, declare it in a DTD, or supply it with Parser::entity",
        Quoted(name)
    )
}
