//! The builder's state, and how it appends to the arena.

use std::fmt;

use quick_sax::{Context, EntityResolver, Error, ErrorKind, Halt, Limit};

use super::TreeOptions;
use super::tracking::Tracking;
use crate::arena::{
    Arena, DOCUMENT, Index, MAX_NODES, NONE, NameId, NodeType, RecentNames, Slot, link,
};
use crate::document::Document;
use crate::error::DomError;

/// The SAX handler that builds a [`Document`], so that any filter or event source can feed it.
///
/// [`Parser::builder`](crate::Parser::builder) makes one with options.
///
/// ```
/// let mut parser = quick_dom::sax::Parser::new().incremental(quick_dom::Builder::new());
/// parser.feed("<a><b/>")?;
/// parser.feed("</a>")?;
/// parser.close()?;
/// let document = parser.into_handler().finish()?;
/// assert_eq!(document.to_xml()?, "<a><b/></a>");
/// # Ok::<(), quick_dom::Error>(())
/// ```
pub struct Builder {
    pub(super) document: Document,
    pub(super) options: TreeOptions,
    /// The open node, and its last child so far. Its first child learns of the last when it closes.
    pub(super) parent: Index,
    pub(super) last: Index,
    /// The node that `characters` adds to, if it is still the last child.
    pub(super) open_text: Index,
    /// The flags of new nodes: read-only inside a kept reference.
    pub(super) flags: u8,
    pub(super) kept_references: usize,
    pub(super) recent_names: RecentNames,
    pub(super) is_fragment: bool,
    pub(super) in_dtd: bool,
    pub(super) has_root: bool,
    pub(super) has_ended: bool,
    /// The mappings of the next element. `None` if its attributes are known to include them.
    pub(super) mappings: Option<Vec<(String, String)>>,
    pub(super) tracking: Option<Box<Tracking>>,
    pub(super) resolver: Option<Box<dyn EntityResolver + Send>>,
    input_len: Option<u64>,
}

impl Default for Builder {
    fn default() -> Self {
        Self::with_options(TreeOptions::default(), None)
    }
}

impl Builder {
    /// A builder with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn with_options(options: TreeOptions, input_len: Option<u64>) -> Self {
        let guess = input_len.unwrap_or(320).min(16 << 10) as usize;
        let mut arena = Arena::with_capacity(guess / 10 + 4, guess);
        if guess > 1 << 10 {
            arena.share_indentation();
        }
        Builder {
            document: Document::with_arena(arena),
            parent: DOCUMENT,
            last: NONE,
            open_text: NONE,
            flags: 0,
            kept_references: 0,
            recent_names: RecentNames::default(),
            is_fragment: false,
            in_dtd: false,
            has_root: false,
            has_ended: false,
            mappings: Some(Vec::new()),
            tracking: Tracking::new(&options),
            resolver: options.resolver(),
            input_len,
            options,
        }
    }

    /// The document. It is an error if the events did not run to `end_document`, so that a part of
    /// a tree is never taken for the whole.
    pub fn finish(self) -> Result<Document, Error> {
        match self.has_ended {
            true => Ok(self.document),
            false => Err(Error::new(
                ErrorKind::UnexpectedEnd,
                "the document has not been read to its end",
            )),
        }
    }

    /// Adds a node that is not linked from any other yet.
    #[inline(always)]
    pub(super) fn push(
        &mut self,
        cx: &Context<'_>,
        mut slot: Slot,
        data: Option<&str>,
    ) -> Result<Index, Halt> {
        if let Some(data) = data {
            let shared = if slot.kind == NodeType::Text {
                self.document.arena.find_shared(data)
            } else {
                None
            };
            (slot.first, slot.second) =
                (shared.unwrap_or(self.document.arena.text.len() as u32), data.len() as u32);
            if shared.is_none() {
                self.push_text(cx, data)?;
            }
        }
        let slots = &self.document.arena.slots;
        if slots.len() == slots.capacity() {
            self.make_room(cx, 0)?;
        }
        let slots = &mut self.document.arena.slots;
        let index = slots.len() as Index;
        slots.push(slot);
        Ok(index)
    }

    /// Adds to the data of the node that was made last.
    #[inline(never)]
    pub(super) fn extend_text(
        &mut self,
        cx: &Context<'_>,
        index: Index,
        more: &str,
    ) -> Result<(), Halt> {
        let arena = &mut self.document.arena;
        if (arena.get(index).first as usize) < arena.shared_len {
            let (Slot { first, second, .. }, end) = (arena.get(index), arena.text.len());
            if arena.text.capacity() - end < second as usize {
                self.make_room(cx, second as usize)?;
            }
            self.document.arena.text.extend_from_within(first as usize..(first + second) as usize);
            self.document.arena.slot_mut(index).first = end as u32;
        }
        self.push_text(cx, more)?;
        self.document.arena.slot_mut(index).second += more.len() as u32;
        if let Some(tracking) = &mut self.tracking {
            tracking.extend(index, cx);
        }
        Ok(())
    }

    #[inline(always)]
    fn push_text(&mut self, cx: &Context<'_>, data: &str) -> Result<(), Halt> {
        let text = &self.document.arena.text;
        if text.capacity() - text.len() < data.len() {
            self.make_room(cx, data.len())?;
        }
        self.document.arena.text.push_str(data);
        Ok(())
    }

    /// Adds the next child of the open node.
    #[inline(always)]
    pub(super) fn append(
        &mut self,
        cx: &Context<'_>,
        kind: NodeType,
        name: NameId,
        data: &str,
    ) -> Result<Index, Halt> {
        let slot = Slot {
            parent: self.parent,
            previous: self.last,
            flags: self.flags,
            ..Slot::new(kind, name)
        };
        let index = self.push(cx, slot, kind.has_data().then_some(data))?;
        let arena = &mut self.document.arena;
        match link(self.last) {
            Some(last) => arena.slot_mut(last).next = index,
            None => arena.slot_mut(self.parent).first = index,
        }
        (self.last, self.open_text) = (index, NONE);
        if let Some(tracking) = &mut self.tracking {
            tracking.open(index, cx);
        }
        Ok(index)
    }

    #[inline(always)]
    pub(super) fn descend(&mut self) {
        (self.parent, self.last) = (self.last, NONE);
    }

    /// Closes the open node.
    #[inline(always)]
    pub(super) fn ascend(&mut self) {
        let arena = &mut self.document.arena;
        let Slot { parent, first, .. } = *arena.slot_mut(self.parent);
        if let Some(first) = link(first) {
            arena.slot_mut(first).previous = self.last;
        }
        (self.last, self.parent, self.open_text) = (self.parent, parent, NONE);
    }

    /// Grows the node list if it is full, and the text by at least `text_len`. Neither's capacity
    /// ever passes what an index can address, so the hot path need not check that.
    #[cold]
    fn make_room(&mut self, cx: &Context<'_>, text_len: usize) -> Result<(), Halt> {
        let share_read = self.input_len.map(|len| cx.location().range().end as f64 / len as f64);
        let Arena { slots, text, .. } = &mut self.document.arena;
        if slots.len() >= MAX_NODES || text_len > Arena::MAX_TEXT - text.len() {
            let message = "the document is too large for a tree, which holds 2^31 - 1 nodes and 4 GiB \
                of text; stream it, or read it by record";
            return Err(Error::new(ErrorKind::Limit(Limit::Capacity), message).into());
        }
        let out_of_memory =
            |_| Error::new(ErrorKind::Limit(Limit::Capacity), "the tree does not fit in memory");
        if slots.len() == slots.capacity() {
            let more = growth(slots.len(), share_read).min(MAX_NODES - slots.len());
            slots.try_reserve_exact(more).map_err(out_of_memory)?;
            self.tracking
                .iter_mut()
                .try_for_each(|it| it.reserve(slots.capacity()))
                .map_err(out_of_memory)?;
        }
        if text.capacity() - text.len() < text_len {
            let more = text_len + growth(text.len() + text_len, share_read);
            text.try_reserve_exact(more.min(Arena::MAX_TEXT - text.len()))
                .map_err(out_of_memory)?;
        }
        Ok(())
    }
}

/// How much to add to a buffer of `len`. Doubling would leave a third of a large tree unused, so
/// this aims at what the rest of the input should need, and nears that in a few steps.
fn growth(len: usize, share_read: Option<f64>) -> usize {
    let factor = match share_read.filter(|share| (0.0..=1.0).contains(share)).map(f64::recip) {
        Some(expected) if expected > 1.3 => (0.3 + expected * 0.7).min(8.0),
        Some(expected) => (expected * 1.005).max(1.03),
        None => 1.5,
    };
    (len as f64 * (factor - 1.0)) as usize + 32
}

#[cold]
pub(super) fn too_large(error: DomError) -> Halt {
    Error::from(error).into()
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("options", &self.options).finish_non_exhaustive()
    }
}
