//! Attributes that own their text.

use std::fmt;
use std::sync::Arc;

use super::{Attribute, AttributeList, Attributes, Name, SkippedReference, Slot, Uri, UriId};
use crate::dtd::AttributeType;

/// Owned attributes, to keep past a callback or to change before passing them on.
///
/// ```
/// use quick_sax::event::AttributesBuf;
///
/// let mut owned: AttributesBuf = [("id", "7"), ("lang", "en")].into_iter().collect();
/// owned.set("id", "8");
/// owned.remove("lang");
/// assert_eq!(owned.as_attributes().values().collect::<Vec<_>>(), ["8"]);
/// ```
#[doc(alias = "AttributesImpl", alias = "AttributesNSImpl")]
#[derive(Clone, Default)]
pub struct AttributesBuf {
    list: AttributeList,
    uris: Vec<Option<Arc<str>>>,
}

impl AttributesBuf {
    /// No attributes yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The view for reading, and for passing to a handler.
    #[inline]
    pub fn as_attributes(&self) -> Attributes<'_> {
        Attributes {
            slots: &self.list.slots,
            list: &self.list,
            tag: "",
            uris: &self.uris,
            pool: None,
        }
    }

    /// Adds an attribute at the end, without looking for one of the same name.
    #[inline]
    pub fn push<'n>(&mut self, name: impl Into<Name<'n>>, value: &str) {
        self.push_declared(name.into(), value, AttributeType::Cdata, true);
    }

    /// As [`push`](Self::push), with the type and whether the tag or the DTD supplied the value.
    #[inline]
    pub fn push_declared(
        &mut self,
        name: Name<'_>,
        value: &str,
        kind: AttributeType,
        specified: bool,
    ) {
        let uri = match name.uri {
            Uri::Unresolved => UriId::UNRESOLVED,
            Uri::Absent => UriId::ABSENT,
            Uri::Text(_) | Uri::Shared(_) => {
                self.uris.push(name.shared_namespace());
                UriId(self.uris.len() - 1)
            }
        };
        let name_range = self.list.copy(name.qname);
        let start = self.list.copy(value).start;
        let value = self.list.end_value(start);
        self.list.slots.push(Slot {
            name: name_range,
            value,
            source_end: Slot::NOT_IN_TAG,
            local_at: name.local_at,
            uri,
            value_is_copy: true,
            is_specified: specified,
            kind,
        });
    }

    /// Records that a reference to `entity` was skipped at a byte offset in the last attribute's
    /// value. It is ignored if the offset is not a character boundary of that value.
    #[doc(hidden)]
    pub fn push_skipped_entity(&mut self, offset: usize, entity: &str) {
        let Some(slot) = self.list.slots.last() else { return };
        if slot.value_in("", &self.list.copies).is_char_boundary(offset) {
            let at = slot.value.start + offset;
            let index = self.list.skipped.partition_point(|earlier| earlier.at <= at);
            self.list.skipped.insert(index, SkippedReference { at, name: entity.to_owned() });
        }
    }

    /// Sets the value of the attribute with this name, keeping its place, or adds it.
    pub fn set<'n>(&mut self, name: impl Into<Name<'n>>, value: &str) {
        let name = name.into();
        let Some(index) = self.position(name) else { return self.push(name, value) };
        let value = self.list.copy_value(value, std::iter::empty());
        let slot = &mut self.list.slots[index];
        slot.value = value;
        slot.is_specified = true;
    }

    /// Removes the attribute with this name, and tells whether there was one.
    pub fn remove<'n>(&mut self, name: impl Into<Name<'n>>) -> bool {
        self.position(name.into()).map(|index| self.list.slots.remove(index)).is_some()
    }

    /// Removes all attributes, and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        self.list.clear();
        self.uris.clear();
    }

    fn position(&self, wanted: Name<'_>) -> Option<usize> {
        self.as_attributes().names().position(|name| match wanted.namespace_uri() {
            Some(uri) => name.is(uri, wanted.local_name()),
            None => name == wanted.qname,
        })
    }
}

impl Attributes<'_> {
    /// An owned copy.
    pub fn copy(&self) -> AttributesBuf {
        self.iter().collect()
    }
}

impl<'a> Extend<Attribute<'a>> for AttributesBuf {
    fn extend<I: IntoIterator<Item = Attribute<'a>>>(&mut self, attributes: I) {
        for attribute in attributes {
            self.push_declared(
                attribute.name(),
                attribute.value(),
                attribute.kind(),
                attribute.is_specified(),
            );
            attribute
                .skipped_entities()
                .for_each(|(offset, entity)| self.push_skipped_entity(offset, entity));
        }
    }
}

impl<'a> FromIterator<Attribute<'a>> for AttributesBuf {
    fn from_iter<I: IntoIterator<Item = Attribute<'a>>>(attributes: I) -> Self {
        let mut owned = Self::new();
        owned.extend(attributes);
        owned
    }
}

impl<'a, N: Into<Name<'a>>, V: AsRef<str>> FromIterator<(N, V)> for AttributesBuf {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        let mut owned = Self::new();
        pairs.into_iter().for_each(|(name, value)| owned.push(name, value.as_ref()));
        owned
    }
}

impl fmt::Debug for AttributesBuf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_attributes().fmt(f)
    }
}
