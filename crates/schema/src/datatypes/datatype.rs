//! Datatypes §4.1.4, Datatype Valid: whether a text is a value of an atomic, list or union type.

use quick_sax::syntax::words;
use std::sync::Arc;

use super::facets::Facets;
use super::primitive::{Prefixes, Primitive, Value, write_text_key};
use super::rejection::{Cause, Rejection};
use super::spelling::Spelling;
use super::white_space::WhiteSpace;
use super::work::Work;

/// What a name means to the document as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Id,
    IdReference,
    Entity,
}

/// What checking a value has found out about it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    /// A text that equal values share, if it was asked for.
    pub(crate) key: String,
    /// Each name after the digit of its role, and before a space. A list may have millions.
    mentions: String,
    /// The patterns add to it, and whoever has asked for the check pays.
    pub(crate) work: Work,
}

impl Reading {
    pub(crate) fn mentions(&self) -> impl Iterator<Item = (Role, &str)> {
        const ROLES: [Role; 3] = [Role::Id, Role::IdReference, Role::Entity];
        words(&self.mentions).map(|it| (ROLES[usize::from(it.as_bytes()[0] - b'0')], &it[1..]))
    }

    pub(crate) fn has_mentions(&self) -> bool {
        !self.mentions.is_empty()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Atom {
    /// The nearest built-in type.
    pub(super) name: &'static str,
    pub(super) primitive: Primitive,
    pub(super) spelling: Spelling,
    pub(super) role: Option<Role>,
}

#[derive(Clone, Debug)]
pub(super) enum Variety {
    /// `anySimpleType`.
    Any,
    Atomic(Atom),
    List(Arc<Datatype>),
    Union(Arc<[Arc<Datatype>]>),
}

#[derive(Clone, Debug)]
pub(crate) struct Datatype {
    pub(super) variety: Variety,
    pub(super) white_space: WhiteSpace,
    pub(super) is_white_space_fixed: bool,
    pub(super) facets: Facets,
    /// How many types a value may be tried against.
    size: u64,
}

impl Datatype {
    pub(super) fn new(variety: Variety, white_space: WhiteSpace) -> Self {
        let parts = match &variety {
            Variety::Any | Variety::Atomic(_) => &[],
            Variety::List(item) => std::slice::from_ref(item),
            Variety::Union(members) => &members[..],
        };
        let size = 1 + parts.iter().map(|part| part.size).sum::<u64>();
        let facets = Facets::default();
        Datatype { variety, white_space, is_white_space_fixed: false, facets, size }
    }

    pub(crate) fn list_of(item: Arc<Datatype>) -> Self {
        Self::new(Variety::List(item), WhiteSpace::Collapse)
    }

    /// Each member treats white space in its own way.
    pub(crate) fn union_of(members: Arc<[Arc<Datatype>]>) -> Self {
        Self::new(Variety::Union(members), WhiteSpace::Preserve)
    }

    pub(crate) fn size(&self) -> u64 {
        self.size
    }

    /// The most steps that checking a text takes, beyond a few passes over it and the [`Work`] of its
    /// patterns. For usual types it is zero.
    pub(crate) fn cost(&self, text: &str) -> u64 {
        /// So many types can each read one byte in the time of a step.
        const TRIES_PER_STEP: u64 = 32;
        /// So many types can each refuse a short value in that time.
        const REFUSALS_PER_STEP: u64 = 8;
        /// A value of this length is short. In a list each word is a value, so no byte is free there.
        const SHORT_BYTES: usize = 128;
        let is_list = matches!(self.variety, Variety::List(_));
        let bytes = if is_list { text.len() } else { text.len().saturating_sub(SHORT_BYTES) };
        let reading = (self.size / TRIES_PER_STEP).saturating_mul(bytes as u64);
        reading.saturating_add(self.size / REFUSALS_PER_STEP)
    }

    pub(crate) fn primitive(&self) -> Option<Primitive> {
        if let Variety::Atomic(atom) = &self.variety { Some(atom.primitive) } else { None }
    }

    pub(crate) fn is_id(&self) -> bool {
        matches!(&self.variety, Variety::Atomic(atom) if atom.role == Some(Role::Id))
    }

    pub(crate) fn is_enumerated(&self) -> bool {
        self.facets.enumeration.is_some()
    }

    /// Whether it is atomic, or a union of such types.
    pub(crate) fn can_be_listed(&self) -> bool {
        match &self.variety {
            Variety::Atomic(_) => true,
            Variety::Any | Variety::List(_) => false,
            Variety::Union(members) => members.iter().all(|member| member.can_be_listed()),
        }
    }

    /// Whether every text is valid, so that none need be kept to be checked.
    pub(crate) fn accepts_anything(&self) -> bool {
        let Facets { bounds, patterns, enumeration } = &self.facets;
        let is_text = match &self.variety {
            Variety::Atomic(Atom { primitive, spelling: Spelling::Any, .. }) => {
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

    /// Checks `text`, and overwrites `reading`.
    pub(crate) fn check(
        &self,
        text: &str,
        prefixes: &dyn Prefixes,
        wants_key: bool,
        reading: &mut Reading,
    ) -> Result<(), Rejection<'_>> {
        reading.key.clear();
        reading.mentions.clear();
        self.read(text, prefixes, wants_key, reading).map(drop).map_err(Rejection)
    }

    /// Adds to `reading`, and gives the treatment of white space that applied.
    fn read(
        &self,
        text: &str,
        prefixes: &dyn Prefixes,
        wants_key: bool,
        reading: &mut Reading,
    ) -> Result<WhiteSpace, Cause<'_>> {
        let (wants_key, key_start) = (wants_key || self.is_enumerated(), reading.key.len());
        let mut white_space = self.white_space;
        match &self.variety {
            Variety::Any if wants_key => write_text_key(text, &mut reading.key),
            Variety::Any => {}
            Variety::Atomic(atom) => self.read_atom(atom, text, prefixes, wants_key, reading)?,
            Variety::List(item_type) => {
                for item in words(text) {
                    let read = item_type.read(item, prefixes, wants_key, reading);
                    read.map_err(|cause| Cause::Item(item.to_owned(), Box::new(cause)))?;
                }
                self.facets.check_item_count(words(text).count())?;
            }
            Variety::Union(members) => {
                white_space = Self::read_member(members, text, prefixes, wants_key, reading)?;
            }
        }
        self.facets.check_enumeration(&reading.key[key_start..])?;
        if !self.facets.patterns.is_empty() {
            self.facets.check_patterns(&white_space.apply(text), &mut reading.work)?;
        }
        Ok(white_space)
    }

    fn read_atom(
        &self,
        atom: &Atom,
        text: &str,
        prefixes: &dyn Prefixes,
        wants_key: bool,
        reading: &mut Reading,
    ) -> Result<(), Cause<'_>> {
        let text = match atom.primitive {
            Primitive::Base64Binary => text.into(),
            _ => self.white_space.apply(text),
        };
        let value = atom.primitive.read(&text, prefixes).filter(|_| atom.spelling.allows(&text));
        let value = value.ok_or(Cause::Spelling(self))?;
        self.facets.check_value(&value)?;
        if wants_key {
            if let Value::Name { namespace, .. } = &value
                && !reading.work.charge_namespace(namespace)
            {
                return Err(Cause::Spelling(self));
            }
            atom.primitive.write_key(&value, &mut reading.key);
        }
        if let Some(role) = atom.role {
            reading.mentions.push(char::from(b'0' + role as u8));
            reading.mentions.extend([&text, " "]);
        }
        Ok(())
    }

    /// The first member that accepts the text gives the value.
    fn read_member<'t>(
        members: &'t [Arc<Datatype>],
        text: &str,
        prefixes: &dyn Prefixes,
        wants_key: bool,
        reading: &mut Reading,
    ) -> Result<WhiteSpace, Cause<'t>> {
        let (key_len, mentions_len) = (reading.key.len(), reading.mentions.len());
        let mut causes = Vec::new();
        for member in members {
            match member.read(text, prefixes, wants_key, reading) {
                Ok(white_space) => return Ok(white_space),
                Err(cause) => causes.push(cause),
            }
            reading.key.truncate(key_len);
            reading.mentions.truncate(mentions_len);
        }
        Err(Cause::Members(causes))
    }
}
