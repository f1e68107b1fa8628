//! The handler that keeps the next few events, in the form that a reader of values wants.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use quick_sax::syntax::is_blank;
use quick_sax::{Attributes, ContentHandler, Context, Flow, Halt, Name};

use crate::table::{NO_NAMESPACE, RowName, find_in_input, namespace_index};

/// The parser pauses once so many items wait. Only entities make more of one piece of input.
const MOST_ITEMS: usize = 16 << 10;

#[derive(Clone, Copy)]
pub(super) struct Tag<'de> {
    pub(super) qname: &'de str,
    pub(super) local_at: u32,
    /// An index into the URIs. Two tags with the same index have the same namespace.
    pub(super) namespace: u32,
}

impl<'de> Tag<'de> {
    pub(super) fn local_name(self) -> &'de str {
        &self.qname[self.local_at as usize..]
    }
}

pub(super) struct Attribute<'de> {
    pub(super) qname: Cow<'de, str>,
    pub(super) local_at: u32,
    pub(super) namespace: u32,
    pub(super) value: Cow<'de, str>,
}

pub(super) enum Item<'de> {
    Start(Tag<'de>),
    Attribute(Attribute<'de>),
    /// With the element's text, if it has no child element. White space among children makes no item.
    End(Cow<'de, str>),
    /// Text that stands beside a child element.
    MixedText,
}

#[derive(Default)]
pub(super) struct Batch<'de> {
    pub(super) items: VecDeque<Item<'de>>,
    uris: Vec<Arc<str>>,
}

impl Batch<'_> {
    #[inline]
    pub(super) fn name<'a>(&'a self, qname: &'a str, local_at: u32, namespace: u32) -> RowName<'a> {
        let uri = self.uris.get(namespace as usize).map_or("", |uri| uri);
        RowName { qname, local: &qname[local_at as usize..], uri }
    }
}

pub(super) struct Queue<'de> {
    input: &'de str,
    batch: Batch<'de>,
    /// The text since the last tag, if it stands so in the input. Otherwise it is in `copied`.
    lent: Range<usize>,
    copied: String,
    /// Whether the last tag was a start tag.
    is_leaf: bool,
    /// Under a limit on the table, how many more bytes may be copied.
    room: Option<u64>,
}

/// Ends the parse. Nobody sees the error, since the input is then read into a table.
#[cold]
fn give_up() -> Halt {
    "the input needs a table".into()
}

impl<'de> Queue<'de> {
    pub(super) fn new(input: &'de str, room: Option<u64>) -> Self {
        let items = VecDeque::with_capacity((input.len() / 16).clamp(16, 1024));
        let batch = Batch { items, uris: Vec::new() };
        Queue { input, batch, lent: 0..0, copied: String::new(), is_leaf: false, room }
    }

    #[inline]
    pub(super) fn swap_batch(&mut self, other: &mut Batch<'de>) {
        std::mem::swap(&mut self.batch, other);
    }

    #[inline]
    fn lend(&self, cx: &Context<'_>, part: &str) -> Option<&'de str> {
        let start = find_in_input(self.input, cx, part)?;
        self.input.get(start..start + part.len())
    }

    #[inline(always)]
    fn keep(&mut self, cx: &Context<'_>, part: &str) -> Result<Cow<'de, str>, Halt> {
        match self.lend(cx, part) {
            Some(lent) => Ok(Cow::Borrowed(lent)),
            None => self.copy(part).map(Cow::Owned),
        }
    }

    #[inline(never)]
    fn copy(&mut self, part: &str) -> Result<String, Halt> {
        self.charge(part).map(|()| part.to_owned())
    }

    fn charge(&mut self, copy: &str) -> Flow {
        if let Some(room) = &mut self.room {
            *room = room.checked_sub(copy.len() as u64).ok_or_else(give_up)?;
        }
        Ok(())
    }

    /// Where the local part begins, and the namespace, as a table has them.
    #[inline]
    fn split(&mut self, name: &Name<'_>) -> (u32, u32) {
        match name.namespace_uri() {
            None => (0, NO_NAMESPACE),
            Some(_) if name.qname().starts_with("xml:") => (0, NO_NAMESPACE),
            Some(uri) => {
                let shared = || name.shared_namespace().unwrap_or_default();
                let is_it = |known: &str| std::ptr::eq(known, uri);
                let local_at = name.qname().len() - name.local_name().len();
                (local_at as u32, namespace_index(&mut self.batch.uris, is_it, shared))
            }
        }
    }

    /// Ends a text that stands beside an element.
    #[inline]
    fn end_outer_text(&mut self) {
        let lent = self.input.as_bytes().get(self.lent.clone()).unwrap_or_default();
        let is_layout = lent.iter().all(u8::is_ascii_whitespace) && is_blank(&self.copied);
        if !is_layout {
            self.batch.items.push_back(Item::MixedText);
        }
        self.lent = 0..0;
        self.copied.clear();
    }

    #[inline(never)]
    fn extend_text(&mut self, start: Option<usize>, more: &str) -> Flow {
        if self.copied.is_empty() && start == Some(self.lent.end) {
            self.lent.end += more.len();
            return Ok(());
        }
        let lent = &self.input[std::mem::take(&mut self.lent)];
        self.charge(more)?;
        self.copied.reserve((lent.len() + more.len()).max(32));
        self.copied.extend([lent, more]);
        Ok(())
    }
}

impl ContentHandler for Queue<'_> {
    #[inline]
    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        // The defaults and the entities of a DTD could make a table pass its limit.
        if self.room.is_some() && cx.dtd().is_some() {
            return Err(give_up());
        }
        self.end_outer_text();
        self.is_leaf = true;
        let qname = self.lend(cx, name.qname()).ok_or_else(give_up)?;
        let (local_at, namespace) = self.split(&name);
        self.batch.items.push_back(Item::Start(Tag { qname, local_at, namespace }));
        for attribute in attributes {
            let name = attribute.name();
            let (local_at, namespace) = match name.namespace_uri() {
                None => (0, NO_NAMESPACE),
                Some(_) if name.declared_prefix().is_some() => (0, NO_NAMESPACE),
                // Whether `xsi:nil` makes a `None` depends on the siblings that follow.
                Some(_) if name.local_name() == "nil" => return Err(give_up()),
                Some(_) => self.split(&name),
            };
            let qname = self.keep(cx, name.qname())?;
            let value = self.keep(cx, attribute.value())?;
            let attribute = Attribute { qname, local_at, namespace, value };
            self.batch.items.push_back(Item::Attribute(attribute));
        }
        Ok(())
    }

    #[inline]
    fn end_element(&mut self, _: &Context<'_>, _: Name<'_>) -> Flow {
        let text = if !std::mem::take(&mut self.is_leaf) {
            self.end_outer_text();
            Cow::Borrowed("")
        } else if self.copied.is_empty() {
            Cow::Borrowed(&self.input[std::mem::take(&mut self.lent)])
        } else {
            Cow::Owned(std::mem::take(&mut self.copied))
        };
        self.batch.items.push_back(Item::End(text));
        Ok(())
    }

    #[inline]
    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        match find_in_input(self.input, cx, text) {
            Some(start) if self.lent.is_empty() && self.copied.is_empty() => {
                self.lent = start..start + text.len();
                Ok(())
            }
            start => self.extend_text(start, text),
        }
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, _: &str) -> Flow {
        // What is skipped in the DTD itself is no part of the value.
        if cx.dtd().is_some() { Err(give_up()) } else { Ok(()) }
    }

    #[inline]
    fn wants_pause(&mut self) -> bool {
        self.batch.items.len() >= MOST_ITEMS
    }
}
