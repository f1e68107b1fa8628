//! Datatypes §4.1.4, Datatype Valid: whether a text is a value of an atomic, list or union type.

use std::sync::Arc;

use quick_sax::syntax::words;

use super::facets::Facets;
use super::findings::{Checkpoint, Findings, NameRole};
use super::rejection::{Cause, Rejection};
use crate::values::{LexicalRule, Prefixes, Primitive, Value, WhiteSpace, write_text_key};
use crate::work::Work;

#[derive(Clone, Debug)]
pub(super) struct Atom {
    /// The nearest built-in type.
    pub(super) name: &'static str,
    pub(super) primitive: Primitive,
    pub(super) spelling: LexicalRule,
    pub(super) role: Option<NameRole>,
}

#[derive(Clone, Debug)]
pub(super) enum Variety {
    /// `anySimpleType`.
    Any,
    Atomic(Atom),
    List(Arc<Datatype>),
    Union(Arc<[Arc<Datatype>]>),
}

/// A simple type of XML Schema. It is `Send` and `Sync`, and a clone shares its facets.
#[derive(Clone, Debug)]
pub struct Datatype {
    pub(super) variety: Variety,
    pub(super) white_space: WhiteSpace,
    pub(super) is_white_space_fixed: bool,
    pub(super) facets: Facets,
    /// How many types a value may be tried against.
    size: u64,
    /// How many lists and unions lie inside one another here.
    pub(crate) depth: usize,
}

/// ## For a schema language
impl Datatype {
    pub(super) fn new(variety: Variety, white_space: WhiteSpace) -> Self {
        let parts = match &variety {
            Variety::Any | Variety::Atomic(_) => &[],
            Variety::List(item) => std::slice::from_ref(item),
            Variety::Union(members) => &members[..],
        };
        let size = parts.iter().map(|part| part.size).fold(1, u64::saturating_add);
        let depth = parts.iter().map(|part| part.depth + 1).max().unwrap_or(0);
        let facets = Facets::default();
        Datatype { variety, white_space, is_white_space_fixed: false, facets, size, depth }
    }

    /// As [`list_of`](Self::list_of), for an item type that is known to be [fit for it](Self::can_be_listed).
    pub fn list_unchecked(item: Arc<Datatype>) -> Self {
        Self::new(Variety::List(item), WhiteSpace::Collapse)
    }

    /// As [`union_of`](Self::union_of), for a caller that itself bounds the [`size`](Self::size) and
    /// [the nesting](crate::compiling::check_nesting). Checking a value recurses on that nesting.
    pub fn union_unchecked(members: Arc<[Arc<Datatype>]>) -> Self {
        // Each member treats white space in its own way.
        Self::new(Variety::Union(members), WhiteSpace::Preserve)
    }

    /// How many types a value may be tried against.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The most steps that checking a text takes, beyond a few passes over it and the [`Work`] of
    /// its patterns. For usual types it is zero.
    #[inline]
    pub fn cost(&self, text: &str) -> u64 {
        /// So many types can each read one byte in the time of a step.
        const TRIES_PER_STEP: u64 = 32;
        /// So many types can each refuse a short value in that time.
        const REFUSALS_PER_STEP: u64 = 8;
        /// A value of this length is short. In a list each word is a value, so no byte is free there.
        const SHORT_BYTES: usize = 128;
        let is_list = matches!(self.variety, Variety::List(_));
        let bytes = if is_list { text.len() } else { text.len().saturating_sub(SHORT_BYTES) };
        let bytes_read = (self.size / TRIES_PER_STEP).saturating_mul(bytes as u64);
        bytes_read.saturating_add(self.size / REFUSALS_PER_STEP)
    }

    /// The primitive type that it derives from, if it is atomic.
    pub fn primitive(&self) -> Option<Primitive> {
        if let Variety::Atomic(atom) = &self.variety { Some(atom.primitive) } else { None }
    }

    /// Whether it derives from `xs:ID`.
    pub fn is_id(&self) -> bool {
        matches!(&self.variety, Variety::Atomic(atom) if atom.role == Some(NameRole::Id))
    }

    /// Whether it lists its values.
    pub fn is_enumerated(&self) -> bool {
        self.facets.enumeration.is_some()
    }

    /// Whether it is atomic, or a union of such types.
    pub fn can_be_listed(&self) -> bool {
        match &self.variety {
            Variety::Atomic(_) => true,
            Variety::Any | Variety::List(_) => false,
            Variety::Union(members) => members.iter().all(|member| member.can_be_listed()),
        }
    }

    /// Whether every text is valid, so that none need be kept to be checked.
    #[inline]
    pub fn accepts_anything(&self) -> bool {
        let Facets { bounds, patterns, enumeration } = &self.facets;
        let is_text = match &self.variety {
            Variety::Atomic(Atom { primitive, spelling: LexicalRule::Any, .. }) => {
                *primitive == Primitive::String
            }
            variety => matches!(variety, Variety::Any),
        };
        is_text && bounds.is_empty() && patterns.is_empty() && enumeration.is_none()
    }

    pub(super) fn describe(&self) -> String {
        let Variety::Atomic(atom) = &self.variety else { return "a value".to_owned() };
        match atom.primitive.example() {
            Some(example) => format!("an xs:{} ({example})", atom.name),
            None => format!("an xs:{}", atom.name),
        }
    }

    /// Checks a text whose characters XML allows, and overwrites `findings`. With `wants_key`, those
    /// get a [key](Findings::key).
    ///
    /// The caller counts the work against its own limit, as [`checking`](crate::checking) shows. If the
    /// [steps](Findings::steps) have passed that limit, the result is no verdict.
    pub fn check(
        &self,
        text: &str,
        prefixes: &dyn Prefixes,
        wants_key: bool,
        work: Work,
        findings: &mut Findings,
    ) -> Result<(), Rejection<'_>> {
        findings.work = work;
        findings.go_back_to(Checkpoint::default());
        self.read(text, prefixes, wants_key, findings).map(drop).map_err(Rejection)
    }

    /// Adds to `findings`, and gives the treatment of white space that applied.
    fn read(
        &self,
        text: &str,
        prefixes: &dyn Prefixes,
        wants_key: bool,
        findings: &mut Findings,
    ) -> Result<WhiteSpace, Cause<'_>> {
        let wants_key = wants_key || self.is_enumerated();
        let key_start = findings.key.len();
        let mut white_space = self.white_space;
        match &self.variety {
            Variety::Any if wants_key => write_text_key(text, &mut findings.key),
            Variety::Any => {}
            Variety::Atomic(atom) => self.read_atom(atom, text, prefixes, wants_key, findings)?,
            Variety::List(item_type) => {
                for item in words(text) {
                    let read = item_type.read(item, prefixes, wants_key, findings);
                    read.map_err(|cause| Cause::Item(item.to_owned(), Box::new(cause)))?;
                }
                self.facets.check_item_count(words(text).count())?;
            }
            Variety::Union(members) => {
                white_space = Self::read_member(members, text, prefixes, wants_key, findings)?;
            }
        }
        self.facets.check_enumeration(&findings.key[key_start..])?;
        if !self.facets.patterns.is_empty() {
            self.facets.check_patterns(&white_space.apply(text), &mut findings.work)?;
        }
        Ok(white_space)
    }

    fn read_atom(
        &self,
        atom: &Atom,
        text: &str,
        prefixes: &dyn Prefixes,
        wants_key: bool,
        findings: &mut Findings,
    ) -> Result<(), Cause<'_>> {
        let text = match atom.primitive {
            Primitive::Base64Binary => text.into(),
            _ => self.white_space.apply(text),
        };
        let value = match atom.primitive.read(&text, prefixes) {
            Some(value) if atom.spelling.allows(&text) => value,
            _ => return Err(Cause::Spelling(self)),
        };
        self.facets.check_value(&value)?;
        if wants_key {
            if let Value::Name { namespace, .. } = &value
                && !findings.work.charge_namespace(namespace)
            {
                return Err(Cause::Spelling(self));
            }
            atom.primitive.write_key(&value, &mut findings.key);
        }
        if let Some(role) = atom.role {
            findings.add_name(role, &text);
        }
        Ok(())
    }

    /// The first member that accepts the text gives the value.
    fn read_member<'t>(
        members: &'t [Arc<Datatype>],
        text: &str,
        prefixes: &dyn Prefixes,
        wants_key: bool,
        findings: &mut Findings,
    ) -> Result<WhiteSpace, Cause<'t>> {
        let before = findings.checkpoint();
        let mut causes = Vec::new();
        for member in members {
            match member.read(text, prefixes, wants_key, findings) {
                Ok(white_space) => return Ok(white_space),
                Err(cause) => causes.push(cause),
            }
            findings.go_back_to(before);
        }
        Err(Cause::Members(causes))
    }
}
