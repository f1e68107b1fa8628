//! Completes a tag's attributes with the DTD's share (XML §3.3) and their namespaces.

use std::ops::Range;

use smallvec::SmallVec;

use super::marks::TagMarks;
use crate::dtd::{AttributeDecl, AttributeType, ElementType, needs_collapsing, push_collapsed};
use crate::event::{AttributeList, DocumentState, Namespaces, Slot, UriId, View, check_binding};
use crate::parse::dispatch::Dispatch;
use crate::parse::entities::Entities;
use crate::parse::receiver::Receiver;
use crate::report::{Assured, ErrorKind, Flow, Halt, Limit, Quoted, fault, malformed};
use crate::syntax::{NameSpan, check_qname, first_repeat, name_at};
use crate::validate::ValidityReporter;

/// A start tag whose attributes have been read as they are written.
pub(super) struct WrittenTag<'a> {
    pub(super) view: &'a View<'a>,
    pub(super) range: Range<usize>,
    pub(super) qname: &'a str,
    pub(super) list: &'a mut AttributeList,
    pub(super) marks: &'a mut TagMarks,
}

/// The room that completing a tag needs, kept from one tag to the next.
#[derive(Default)]
pub(super) struct Completion {
    collapsed: String,
    hashes: Vec<(u64, usize)>,
}

impl Completion {
    /// Adds the DTD's share, binds and resolves prefixes, and refuses duplicates.
    #[inline(never)]
    pub(super) fn complete(
        &mut self,
        mut tag: WrittenTag<'_>,
        entities: &mut Entities,
        dispatch: &mut Dispatch,
        receiver: &mut dyn Receiver,
    ) -> Flow {
        let document = dispatch.document();
        receiver.end_text_run(document)?;
        if let Some(element) = document.dtd.as_ref().and_then(|dtd| dtd.0.altering_type(tag.qname))
            && !(tag.list.slots.is_empty() && element.defaulted.is_empty())
        {
            let mut reporter = ValidityReporter::new(document, tag.view, tag.range.start, receiver);
            let reporter = dispatch.is_validating().then_some(&mut reporter);
            let written = self.apply_types(&mut tag, element, reporter)?;
            for index in
                element.defaulted.iter().filter(|index| written.binary_search(index).is_err())
            {
                add_default(&mut tag, &element.attributes[*index], entities, document)?;
            }
        }
        if tag.marks.declares() {
            bind_prefixes(&tag, dispatch)?;
        }
        let namespaces = &dispatch.document().namespaces;
        if tag.marks.has_prefixes() {
            let AttributeList { slots, copies, .. } = &mut *tag.list;
            for slot in slots.iter_mut().filter(|slot| slot.uri == UriId::UNRESOLVED) {
                let qname = slot.name_in(tag.view.text, copies);
                let at = slot.start_or(tag.range.start);
                slot.uri = resolve_prefix(namespaces, qname, slot.local_at, at)?;
            }
        }
        if tag.marks.may_repeat() {
            self.check_unique(&tag, namespaces)?;
        }
        Ok(())
    }

    /// Gives each attribute its declared type, and the normalising that goes with it (§3.3.3).
    /// Returns the indices of the declared defaults that the tag overrides, sorted.
    #[inline]
    fn apply_types(
        &mut self,
        WrittenTag { view, list, .. }: &mut WrittenTag<'_>,
        element: &ElementType,
        mut reporter: Option<&mut ValidityReporter<'_>>,
    ) -> Result<SmallVec<[usize; 16]>, Halt> {
        let mut written = SmallVec::<[usize; 16]>::new();
        for index in 0..list.slots.len() {
            let name = list.slots[index].name_in(view.text, &list.copies);
            let Some((position, _, decl)) = element.attributes.get_full(name) else { continue };
            if decl.default.is_some() {
                written.push(position);
            }
            list.slots[index].kind = decl.kind;
            let slot = &list.slots[index];
            let value = slot.value_in(view.text, &list.copies);
            // Without the whole value, there is no telling which of its spaces are extra.
            let is_whole = || list.skipped_in(slot).is_empty();
            if decl.kind != AttributeType::Cdata && needs_collapsing(value) && is_whole() {
                self.collapsed.clear();
                push_collapsed(value, &mut self.collapsed);
                list.slots[index].value = list.copy_value(&self.collapsed, std::iter::empty());
                list.slots[index].value_is_copy = true;
                if let Some(reporter) = &mut reporter {
                    reporter.normalized_by(decl)?;
                }
            }
        }
        written.sort_unstable();
        Ok(written)
    }

    /// WFC: Unique Att Spec, and Namespaces §6.3.
    fn check_unique(&mut self, tag: &WrittenTag<'_>, namespaces: &Namespaces) -> Flow {
        let AttributeList { slots, copies, .. } = &*tag.list;
        let qname = |slot: &Slot| slot.name_in(tag.view.text, copies);
        let expanded = |slot: &Slot| (&qname(slot)[slot.local_at..], namespaces.key(slot.uri));
        let repeat = first_repeat(slots.len(), |index| expanded(&slots[index]), &mut self.hashes);
        let Some(second) = repeat.map(|index| &slots[index]) else { return Ok(()) };

        let at = second.start_or(tag.range.start);
        let first = slots.iter().find(|slot| expanded(slot) == expanded(second));
        let first = Quoted(first.map(qname).assured("a repeat has an original"));
        let second = Quoted(qname(second));
        if first.0 == second.0 {
            let message = format!("duplicate attribute {second}: each may appear only once");
            return Err(malformed(at, message));
        }
        let message =
            format!("duplicate attribute: {first} and {second} have the same namespace and name");
        Err(fault(ErrorKind::Namespace, at, message))
    }
}

/// Adds an attribute that the tag leaves to the DTD (§3.3.2). It counts as growth, since a short
/// tag could otherwise bring in long defaults again and again.
fn add_default(
    WrittenTag { view, range, list, marks, .. }: &mut WrittenTag<'_>,
    decl: &AttributeDecl,
    entities: &mut Entities,
    document: &DocumentState,
) -> Flow {
    let default = decl.default_value().assured("a defaulted attribute has a value");
    let skipped_len: usize = decl.skipped.iter().map(|(_, name)| name.len() + 32).sum();
    let written_len = decl.name.len() + default.len() + r#" ="""#.len() + skipped_len;
    entities.note_progress(view, range.end);
    entities.budget().grow(written_len, range.start)?;
    if list.slots.len() >= entities.limits().max_attributes {
        return Err(entities.limits().exceeded(Limit::Attributes, range.start, "this element"));
    }
    let local_at = name_at(&decl.name, 0).local_at;
    let (local_at, uri) = marks.note(decl.name.as_bytes(), local_at, document.namespace_aware);
    let name = list.copy(&decl.name);
    let value = list.copy_value(default, decl.skipped_entities());
    list.slots.push(Slot {
        name,
        value,
        source_end: Slot::NOT_IN_TAG,
        local_at,
        uri,
        value_is_copy: true,
        is_specified: false,
        kind: decl.kind,
    });
    Ok(())
}

/// Brings the tag's declarations into scope (Namespaces §3).
///
/// ```text
/// NSAttName ::= 'xmlns:' NCName | 'xmlns'
/// ```
fn bind_prefixes(
    WrittenTag { view, range, list, .. }: &WrittenTag<'_>,
    dispatch: &mut Dispatch,
) -> Flow {
    for slot in list.slots.iter().filter(|slot| slot.uri == UriId::XMLNS) {
        let prefix = slot.name_in(view.text, &list.copies).strip_prefix("xmlns:").unwrap_or("");
        let uri = slot.value_in(view.text, &list.copies);
        check_binding(prefix, uri, dispatch.document().version).map_err(|mut message| {
            if let [skipped, ..] = list.skipped_in(slot) {
                let entity = Quoted(&skipped.name);
                message =
                    format!("the namespace name needs the entity {entity}, which was not read");
            }
            fault(ErrorKind::Namespace, slot.start_or(range.start), message)
        })?;
        if prefix != "xml" {
            dispatch.namespaces_mut().push(prefix, uri);
        }
    }
    Ok(())
}

/// The namespace of a name at `at` that has a colon. NSC: Prefix Declared.
#[inline]
pub(super) fn resolve_prefix(
    namespaces: &Namespaces,
    qname: &str,
    local_at: usize,
    at: usize,
) -> Result<UriId, Halt> {
    if local_at == NameSpan::NOT_QUALIFIED {
        check_qname(qname, at)?;
    }
    let prefix = qname.as_bytes().get(..local_at - 1).assured("the prefix lies in the name");
    namespaces.resolve(prefix).ok_or_else(|| unbound_prefix(qname, at))
}

#[cold]
fn unbound_prefix(qname: &str, at: usize) -> Halt {
    let message = match qname.split(':').next().assured("a split has a first part") {
        "xmlns" => "the prefix \"xmlns\" is reserved and cannot name an element".to_owned(),
        prefix => format!(
            "the prefix {} of {} is not declared: expected {} on this element or one around it",
            Quoted(prefix),
            Quoted(qname),
            Quoted(&format!("xmlns:{prefix}")),
        ),
    };
    fault(ErrorKind::Namespace, at, message)
}
