//! Entity and notation declarations (XML §4.2 and §4.7).

use std::sync::Arc;

use crate::report::EntityIds;

/// A declared entity: internal, external or unparsed.
#[derive(Clone, Debug, Default)]
pub struct EntityDecl {
    /// With a leading `%` for a parameter entity.
    pub(crate) name: Arc<str>,
    pub(crate) text: Option<Arc<str>>,
    pub(crate) public_id: Option<Arc<str>>,
    pub(crate) system_id: Option<Arc<str>>,
    pub(crate) notation: Option<String>,
    /// The entity that held the declaration, which a relative system id starts from.
    pub(crate) base: Option<Arc<EntityIds>>,
    /// Whether this is an external markup declaration (§2.9).
    pub(crate) is_external: bool,
    /// Whether `text` is character data alone, which needs no tokeniser.
    pub(crate) is_plain: bool,
}

impl EntityDecl {
    /// The ids are shared, since each reference to a parameter entity clones its declaration.
    pub(crate) fn set_ids(&mut self, (public_id, system_id): (Option<String>, Option<String>)) {
        self.public_id = public_id.map(Arc::from);
        self.system_id = system_id.map(Arc::from);
    }

    /// Whether it is neither a parameter entity, `%name`, nor the external subset, `[dtd]`.
    pub(crate) fn is_general(&self) -> bool {
        !self.name.starts_with(['%', '['])
    }

    /// The replacement text, if that is character data alone.
    pub(crate) fn plain_text(&self) -> Option<&str> {
        if self.is_plain { self.replacement_text() } else { None }
    }

    /// The entity's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The replacement text of an internal entity.
    pub fn replacement_text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// The public identifier of an external entity.
    pub fn public_id(&self) -> Option<&str> {
        self.public_id.as_deref()
    }

    /// The system identifier of an external entity, as written.
    pub fn system_id(&self) -> Option<&str> {
        self.system_id.as_deref()
    }

    /// The notation of an unparsed entity.
    pub fn notation_name(&self) -> Option<&str> {
        self.notation.as_deref()
    }
}

/// A declared notation.
#[derive(Clone, Debug)]
pub struct NotationDecl {
    pub(crate) name: String,
    pub(crate) public_id: Option<String>,
    pub(crate) system_id: Option<String>,
}

impl NotationDecl {
    /// The notation's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The public identifier.
    pub fn public_id(&self) -> Option<&str> {
        self.public_id.as_deref()
    }

    /// The system identifier, as written.
    pub fn system_id(&self) -> Option<&str> {
        self.system_id.as_deref()
    }
}
