//! The attributes of a start tag, borrowed.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::{Name, Pool, UriId};
use crate::dtd::AttributeType;
use crate::report::Assured;

/// How far a text has moved when it was copied, forwards or backwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shift(usize);

impl Shift {
    pub(crate) const NONE: Shift = Shift(0);

    /// The shift that takes one offset to another. A move backwards wraps round, and the sum in
    /// [`apply`](Self::apply) wraps back.
    #[inline]
    pub(crate) fn between(from: u64, to: u64) -> Self {
        Shift(to.wrapping_sub(from) as usize)
    }

    #[inline]
    pub(crate) fn apply(self, offset: usize) -> usize {
        offset.wrapping_add(self.0)
    }

    #[inline]
    pub(crate) fn range(self, range: &Range<usize>) -> Range<usize> {
        self.apply(range.start)..self.apply(range.end)
    }
}

/// Where one attribute lies: in the tag's own text, or in the list's copies.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub(crate) name: Range<usize>,
    pub(crate) value: Range<usize>,
    /// The offset after the closing quote in the tag's text, or [`Slot::NOT_IN_TAG`].
    pub(crate) source_end: usize,
    pub(crate) local_at: usize,
    pub(crate) uri: UriId,
    pub(crate) value_is_copy: bool,
    pub(crate) is_specified: bool,
    pub(crate) kind: AttributeType,
}

impl Slot {
    /// The `source_end` of an attribute that is not written in its tag. No written one ends there.
    pub(crate) const NOT_IN_TAG: usize = 0;

    /// Whether it is written in its tag. A default is not, and its name is a copy.
    #[inline]
    pub(crate) fn is_in_tag(&self) -> bool {
        self.source_end != Slot::NOT_IN_TAG
    }

    /// Where the attribute starts in the tag's text, or `otherwise` if it is not written there.
    pub(crate) fn start_or(&self, otherwise: usize) -> usize {
        if self.is_in_tag() { self.name.start } else { otherwise }
    }

    /// The same attribute, once its tag and its list's copies have been moved.
    #[inline]
    pub(crate) fn moved(&self, tag: Shift, copies: Shift) -> Slot {
        let of_name = if self.is_in_tag() { tag } else { copies };
        let of_value = if self.value_is_copy { copies } else { tag };
        Slot {
            name: of_name.range(&self.name),
            value: of_value.range(&self.value),
            source_end: if self.is_in_tag() {
                tag.apply(self.source_end)
            } else {
                Slot::NOT_IN_TAG
            },
            ..*self
        }
    }

    #[inline]
    pub(crate) fn name_in<'a>(&self, tag: &'a str, copies: &'a str) -> &'a str {
        let text = if self.is_in_tag() { tag } else { copies };
        text.get(self.name.clone()).assured("a name lies in its text")
    }

    #[inline]
    pub(crate) fn value_in<'a>(&self, tag: &'a str, copies: &'a str) -> &'a str {
        let text = if self.value_is_copy { copies } else { tag };
        text.get(self.value.clone()).assured("a value lies in its text")
    }
}

/// A reference in a value that could not be expanded.
#[derive(Clone, Debug)]
pub(crate) struct SkippedReference {
    /// Its offset in the list's copies. Values that have one are copies with a gap between them,
    /// so the offset tells whose it is.
    pub(crate) at: usize,
    pub(crate) name: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct AttributeList {
    pub(crate) slots: Vec<Slot>,
    pub(crate) copies: String,
    /// In rising order of offset.
    pub(crate) skipped: Vec<SkippedReference>,
}

impl AttributeList {
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.slots.clear();
        self.copies.clear();
        self.skipped.clear();
    }

    /// Takes the `xmlns` attributes out, since prefix mappings report them. One such as
    /// `xmlns:p="urn:&unread;"` stays, because a mapping cannot say that its URI lacks a part.
    pub(crate) fn hide_declarations(&mut self) {
        let mut slots = std::mem::take(&mut self.slots);
        slots.retain(|slot| slot.uri != UriId::XMLNS || !self.skipped_in(slot).is_empty());
        self.slots = slots;
    }

    #[inline]
    pub(crate) fn copy(&mut self, text: &str) -> Range<usize> {
        let start = self.copies.len();
        self.copies.push_str(text);
        start..self.copies.len()
    }

    /// The references that were skipped in a slot's value.
    #[inline]
    pub(crate) fn skipped_in(&self, slot: &Slot) -> &[SkippedReference] {
        if self.skipped.is_empty() || !slot.value_is_copy {
            return &[];
        }
        let from =
            &self.skipped[self.skipped.partition_point(|skipped| skipped.at < slot.value.start)..];
        &from[..from.partition_point(|skipped| skipped.at <= slot.value.end)]
    }

    /// Ends the value that was appended to the copies from `start` on.
    #[inline]
    pub(crate) fn end_value(&mut self, start: usize) -> Range<usize> {
        let end = self.copies.len();
        self.copies.push(' ');
        start..end
    }

    /// Copies a value and the references that were skipped in it.
    pub(crate) fn copy_value<'a>(
        &mut self,
        value: &str,
        skipped: impl Iterator<Item = (usize, &'a str)>,
    ) -> Range<usize> {
        let start = self.copy(value).start;
        self.skipped.extend(
            skipped.map(|(at, name)| SkippedReference { at: start + at, name: name.into() }),
        );
        self.end_value(start)
    }
}

/// The attributes of a start tag, in document order and followed by the DTD's defaults.
///
/// Namespace declarations are among them only with
/// [`Feature::NamespacePrefixes`](crate::Feature::NamespacePrefixes). To keep them past the
/// callback or to change them, take a [`copy`](Self::copy).
#[doc(alias = "AttributesNS")]
#[derive(Clone, Copy)]
pub struct Attributes<'a> {
    pub(crate) slots: &'a [Slot],
    /// The list that the slots are in, or some of.
    pub(crate) list: &'a AttributeList,
    pub(crate) tag: &'a str,
    pub(crate) uris: &'a [Option<Arc<str>>],
    pub(crate) pool: Option<&'a Pool>,
}

impl<'a> Attributes<'a> {
    /// How many there are.
    #[doc(alias = "getLength")]
    #[inline]
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    /// All of them, in order.
    #[doc(alias = "items")]
    #[inline]
    pub fn iter(&self) -> AttributesIter<'a> {
        AttributesIter { attributes: *self, slots: self.slots.iter() }
    }

    /// The value of the attribute with this name as written.
    #[doc(alias = "getValue", alias = "getValueByQName")]
    #[inline]
    pub fn get(&self, qname: &str) -> Option<&'a str> {
        self.find(qname).map(|attribute| attribute.value())
    }

    /// The value of the attribute with this namespace (or `None`) and local name.
    #[inline]
    pub fn get_ns<'n>(
        &self,
        namespace: impl Into<Option<&'n str>>,
        local_name: &str,
    ) -> Option<&'a str> {
        self.find_ns(namespace, local_name).map(|attribute| attribute.value())
    }

    /// The attribute with this name as written, which also tells its type and resolved name.
    #[doc(alias = "getType", alias = "getNameByQName")]
    #[inline]
    pub fn find(&self, qname: &str) -> Option<Attribute<'a>> {
        self.iter().find(|attribute| attribute.name() == qname)
    }

    /// The attribute with this namespace (or `None`) and local name.
    #[doc(alias = "getQNameByName")]
    #[inline]
    pub fn find_ns<'n>(
        &self,
        namespace: impl Into<Option<&'n str>>,
        local_name: &str,
    ) -> Option<Attribute<'a>> {
        let namespace = namespace.into();
        self.iter().find(|attribute| attribute.name().is(namespace, local_name))
    }

    /// Whether there is an attribute with this name as written.
    pub fn contains(&self, qname: &str) -> bool {
        self.find(qname).is_some()
    }

    /// Whether there is an attribute with this namespace (or `None`) and local name.
    pub fn contains_ns<'n>(&self, namespace: impl Into<Option<&'n str>>, local_name: &str) -> bool {
        self.find_ns(namespace, local_name).is_some()
    }

    /// Whether any of them has [`skipped_entities`](Attribute::skipped_entities).
    #[inline]
    pub fn has_skipped_entities(&self) -> bool {
        !self.list.skipped.is_empty()
            && self.iter().any(|attribute| attribute.skipped_entities().len() > 0)
    }

    /// The names, in order.
    #[doc(alias = "getNames", alias = "getQNames", alias = "keys")]
    pub fn names(&self) -> impl Iterator<Item = Name<'a>> + use<'a> {
        self.iter().map(|attribute| attribute.name())
    }

    /// The values, in order.
    pub fn values(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.iter().map(|attribute| attribute.value())
    }
}

/// No attributes.
impl Default for Attributes<'_> {
    fn default() -> Self {
        static NONE: AttributeList =
            AttributeList { slots: Vec::new(), copies: String::new(), skipped: Vec::new() };
        Attributes { slots: &[], list: &NONE, tag: "", uris: &[], pool: None }
    }
}

impl<'a> IntoIterator for &Attributes<'a> {
    type Item = Attribute<'a>;
    type IntoIter = AttributesIter<'a>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a> IntoIterator for Attributes<'a> {
    type Item = Attribute<'a>;
    type IntoIter = AttributesIter<'a>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Debug for Attributes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.names().zip(self.values())).finish()
    }
}

/// The iterator of [`Attributes::iter`].
#[derive(Clone, Debug)]
pub struct AttributesIter<'a> {
    attributes: Attributes<'a>,
    slots: std::slice::Iter<'a, Slot>,
}

impl<'a> Iterator for AttributesIter<'a> {
    type Item = Attribute<'a>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.slots.next().map(|slot| Attribute { owner: self.attributes, slot })
    }

    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        self.slots.nth(n).map(|slot| Attribute { owner: self.attributes, slot })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.slots.size_hint()
    }
}

impl ExactSizeIterator for AttributesIter<'_> {}

/// One of the [`Attributes`].
#[derive(Clone, Copy)]
pub struct Attribute<'a> {
    owner: Attributes<'a>,
    pub(crate) slot: &'a Slot,
}

impl<'a> Attribute<'a> {
    /// The name. Without a prefix it is in no namespace, whatever the default namespace.
    #[inline]
    pub fn name(&self) -> Name<'a> {
        let Attributes { list, tag, uris, pool, .. } = self.owner;
        let qname = self.slot.name_in(tag, &list.copies);
        Name { qname, local_at: self.slot.local_at, uri: self.slot.uri.get(uris), pool }
    }

    /// The value, with references expanded and white space normalised.
    #[inline]
    pub fn value(&self) -> &'a str {
        self.slot.value_in(self.owner.tag, &self.owner.list.copies)
    }

    /// The declared type, else CDATA.
    #[inline]
    pub fn kind(&self) -> AttributeType {
        self.slot.kind
    }

    /// Whether the tag has the attribute, rather than the DTD supplying it.
    #[inline]
    pub fn is_specified(&self) -> bool {
        self.slot.is_specified
    }

    /// The references that the value lacks because their entities are unknown: for each, the byte
    /// offset in the value where it stood, and its name.
    #[inline]
    pub fn skipped_entities(&self) -> impl ExactSizeIterator<Item = (usize, &'a str)> + use<'a> {
        let own = self.owner.list.skipped_in(self.slot);
        let start = self.slot.value.start;
        own.iter().map(move |skipped| (skipped.at - start, skipped.name.as_str()))
    }
}

impl fmt::Debug for Attribute<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}={:?}", self.name(), self.value())
    }
}
