//! A start tag that may still get attributes.

use std::sync::Arc;

use super::Written;
use super::serializer::Serializer;
use crate::event::{Attributes, AttributesBuf, Name};

/// Whether a tag is held, and what is known of its namespace.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum HeldName {
    #[default]
    NoTag,
    /// The name means whatever its prefix means where it is written.
    Unresolved,
    Resolved,
}

/// It keeps its memory from one tag to the next.
#[derive(Default)]
pub(super) struct HeldTag {
    state: HeldName,
    qname: String,
    namespace: Option<Arc<str>>,
    attributes: AttributesBuf,
    indents: bool,
}

impl HeldTag {
    #[inline]
    pub(super) fn is_held(&self) -> bool {
        self.state != HeldName::NoTag
    }

    pub(super) fn begin(&mut self, name: Name<'_>) {
        self.state = if name.is_resolved() { HeldName::Resolved } else { HeldName::Unresolved };
        name.qname.clone_into(&mut self.qname);
        self.namespace = name.shared_namespace();
    }

    pub(super) fn attributes(&self) -> Attributes<'_> {
        self.attributes.as_attributes()
    }

    pub(super) fn add_attribute(&mut self, name: Name<'_>, value: &str) {
        self.attributes.push(name, value);
    }

    pub(super) fn indent_children(&mut self) {
        self.indents = true;
    }

    /// Writes the tag, if there is one.
    #[inline]
    pub(super) fn write(&self, to: &mut Serializer) -> Written {
        let name = match (self.state, &self.namespace) {
            (HeldName::NoTag, _) => return Ok(()),
            (HeldName::Unresolved, _) => Name::new(&self.qname),
            (HeldName::Resolved, Some(namespace)) => {
                Name::with_shared_namespace(namespace, &self.qname)
            }
            (HeldName::Resolved, None) => Name::with_namespace(None, &self.qname),
        };
        to.start_tag(name, &self.attributes(), None)?;
        if self.indents { to.indent_children() } else { Ok(()) }
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.state = HeldName::NoTag;
        self.attributes.clear();
        self.indents = false;
    }
}
