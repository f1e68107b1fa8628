//! Completes a tag's attributes with the DTD's share (XML §3.3) and their namespaces.

use std::ops::Range;

use super::attributes::TagMarks;
use super::engine::Engine;
use crate::dtd::{AttributeType, ElementType, needs_collapsing, push_collapsed};
use crate::event::{Slot, UriId, View, check_binding};
use crate::handler::ContentHandler;
use crate::report::{Assured, ErrorKind, Flow, Halt, Limit, Quoted, fault, malformed};
use crate::syntax::{NameSpan, check_qname, first_repeat, name_at};
use crate::validate::Reporter;

#[cold]
pub(super) fn unbound_prefix(qname: &str, at: usize) -> Halt {
    let message = match qname.split(':').next().unwrap_or_default() {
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

impl Engine {
    /// Adds the DTD's share, binds and resolves prefixes, and refuses duplicates.
    #[inline(never)]
    pub(super) fn complete_attributes(
        &mut self,
        view: &View<'_>,
        tag: Range<usize>,
        qname: &str,
        marks: &mut TagMarks,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        self.end_text_run(view, tag.start, handler)?;
        if let Some(dtd) = &self.document.dtd
            && let Some((index, element)) = dtd.0.altering_type(qname)
            && !(self.attributes.slots.is_empty() && element.defaulted.is_empty())
        {
            self.apply_declarations(index, view, tag.clone(), marks, handler)?;
        }
        if marks.declares() {
            self.bind_prefixes(view.text, tag.start)?;
        }
        if marks.has_prefixes() {
            self.resolve_prefixes(view.text, tag.start)?;
        }
        if marks.may_repeat() {
            self.check_unique(view.text, tag.start)?;
        }
        Ok(())
    }

    fn apply_declarations(
        &mut self,
        element_index: usize,
        view: &View<'_>,
        tag: Range<usize>,
        marks: &mut TagMarks,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        let Some(dtd) = &self.document.dtd else { return Ok(()) };
        let element: &ElementType = &dtd.0.elements[element_index];
        let (list, limits) = (&mut self.attributes, &self.settings.limits);
        let mut written = smallvec::SmallVec::<[usize; 16]>::new();
        for index in 0..list.slots.len() {
            let name = list.slots[index].name_in(view.text, "");
            let Some((position, _, decl)) = element.attributes.get_full(name) else { continue };
            written.extend(decl.default.is_some().then_some(position));
            list.slots[index].kind = decl.kind;
            let slot = &list.slots[index];
            let value = slot.value_in(view.text, &list.copies);
            // Without the whole value, there is no telling which of its spaces are extra.
            let is_whole = || list.skipped_in(slot).is_empty();
            if decl.kind != AttributeType::Cdata && needs_collapsing(value) && is_whole() {
                self.scratch.clear();
                push_collapsed(value, &mut self.scratch);
                let value = list.copy_value(&self.scratch, std::iter::empty());
                (list.slots[index].value, list.slots[index].value_is_copy) = (value, true);
                if self.validator.is_some() {
                    Reporter::new(&self.document, view, tag.start, handler).normalized_by(decl)?;
                }
            }
        }
        written.sort_unstable();
        for position in element.defaulted.iter().filter(|it| written.binary_search(it).is_err()) {
            let decl = &element.attributes[*position];
            let default = decl.default_value().assured("a defaulted attribute has a value");
            let skipped_len: usize = decl.skipped.iter().map(|(_, name)| name.len() + 32).sum();
            let written_len = decl.name.len() + default.len() + r#" ="""#.len() + skipped_len;
            self.expansion.note_progress(view, tag.end);
            self.expansion.grow(written_len, limits, tag.start)?;
            if list.slots.len() >= limits.max_attributes {
                return Err(limits.exceeded(Limit::Attributes, tag.start, "this element"));
            }
            let local_at = name_at(&decl.name, 0).local_at;
            let (local_at, uri) =
                marks.note(decl.name.as_bytes(), local_at, self.settings.namespaces);
            let name = list.copy(&decl.name);
            let value =
                list.copy_value(default, decl.skipped.iter().map(|(at, name)| (*at, &**name)));
            list.slots.push(Slot {
                name,
                value,
                source_end: 0,
                local_at,
                uri,
                value_is_copy: true,
                is_specified: false,
                kind: decl.kind,
            });
        }
        Ok(())
    }

    fn bind_prefixes(&mut self, text: &str, tag_start: usize) -> Flow {
        let list = &self.attributes;
        for slot in list.slots.iter().filter(|slot| slot.uri == UriId::XMLNS) {
            let prefix = slot.name_in(text, &list.copies).get("xmlns:".len()..).unwrap_or_default();
            let uri = slot.value_in(text, &list.copies);
            check_binding(prefix, uri, self.document.version).map_err(|mut message| {
                if let [skipped, ..] = list.skipped_in(slot) {
                    message = format!(
                        "the namespace name needs the entity {}, which was not read",
                        Quoted(&skipped.name)
                    );
                }
                fault(ErrorKind::Namespace, slot.start_or(tag_start), message)
            })?;
            if prefix != "xml" {
                self.document.namespaces.push(prefix, uri);
            }
        }
        Ok(())
    }

    fn resolve_prefixes(&mut self, text: &str, tag_start: usize) -> Flow {
        let list = &mut self.attributes;
        for slot in list.slots.iter_mut().filter(|slot| slot.uri == UriId::UNRESOLVED) {
            let (qname, at) = (slot.name_in(text, &list.copies), slot.start_or(tag_start));
            if slot.local_at == NameSpan::NOT_QUALIFIED {
                check_qname(qname, at)?;
            }
            let prefix =
                qname.as_bytes().get(..slot.local_at - 1).assured("the prefix lies in the name");
            slot.uri = self
                .document
                .namespaces
                .resolve(prefix)
                .ok_or_else(|| unbound_prefix(qname, at))?;
        }
        Ok(())
    }

    /// WFC: Unique Att Spec, and Namespaces §6.3.
    fn check_unique(&mut self, text: &str, tag_start: usize) -> Flow {
        let (slots, copies) = (&self.attributes.slots, &self.attributes.copies);
        let local_name = |slot: &Slot| &slot.name_in(text, copies)[slot.local_at..];
        // Equal URIs share their address, so a long one costs no more than a short one.
        let uri =
            |slot: &Slot| slot.uri.get(&self.document.namespaces.uris).as_str().map(str::as_ptr);
        let key = |slot: &Slot| (local_name(slot), uri(slot));
        let Some(second) = first_repeat(slots.len(), |index| key(&slots[index]), &mut self.hashes)
            .map(|index| &slots[index])
        else {
            return Ok(());
        };
        let first = slots.iter().find(|it| key(it) == key(second)).unwrap_or(second);
        let first = first.name_in(text, copies);
        let (at, second) = (second.start_or(tag_start), second.name_in(text, copies));
        if first == second {
            let name = Quoted(second);
            return Err(malformed(
                at,
                format!("duplicate attribute {name}: each may appear only once"),
            ));
        }
        let (first, second) = (Quoted(first), Quoted(second));
        let message =
            format!("duplicate attribute: {first} and {second} have the same namespace and name");
        Err(fault(ErrorKind::Namespace, at, message))
    }
}
