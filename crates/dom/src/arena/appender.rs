//! Fills an arena in document order, which needs less linking than inserting anywhere does.

use quick_sax::error::Limit;
use quick_sax::{Attributes, Context, Error, ErrorKind, Flow, Halt, Name};

use super::names::{RecentNames, SharedNames};
use super::slot::List;
use super::text::{Data, MAX_TEXT};
use super::{Arena, DOCUMENT, Index, MAX_NODES, NONE, NameId, NodeType, Shift, Slot, flag, link};
use crate::error::{DomError, out_of_memory};

/// The length that an input is taken to have if nothing tells.
const USUAL_MESSAGE: u64 = 320;

/// How far the input has come, which tells how much room the rest will need.
pub(crate) trait Progress {
    fn bytes_read(&self) -> u64;
}

impl Progress for Context<'_> {
    fn bytes_read(&self) -> u64 {
        self.location().range().end
    }
}

/// The progress of a tree that is made of no input.
pub(crate) struct NoInput;

impl Progress for NoInput {
    fn bytes_read(&self) -> u64 {
        0
    }
}

/// The first child of an open node learns of the last only when that node closes. Until then, the
/// open nodes' lists cannot be read backwards.
pub(crate) struct Appender {
    /// The innermost open node, and its last child so far.
    open: Index,
    last: Index,
    /// The flags of new nodes.
    flags: u8,
    recent_names: RecentNames,
    /// The length of the input, which tells how much room the rest will need.
    input_len: Option<u64>,
    /// No more than this is reserved for the nodes, or for the text, ahead of need.
    most_bytes: usize,
}

/// The names of one message, for the next to start with.
#[derive(Clone)]
pub(crate) struct KeptNames {
    names: SharedNames,
    recent: RecentNames,
}

impl Appender {
    /// An appender, and the empty arena that it is for.
    #[inline]
    pub(crate) fn new(input_len: Option<u64>, kept: Option<KeptNames>) -> (Self, Arena) {
        let guess = input_len.unwrap_or(USUAL_MESSAGE).min(16 << 10) as usize;
        Self::with_room(guess, input_len, is_worth_sharing(input_len), kept)
    }

    /// As [`Self::new`], for events that are likely to be few, as those of a record are.
    pub(crate) fn for_few_events() -> (Self, Arena) {
        Self::for_few_events_with(None)
    }

    pub(crate) fn for_few_events_with(kept: Option<KeptNames>) -> (Self, Arena) {
        Self::with_room(USUAL_MESSAGE as usize, None, false, kept)
    }

    /// As [`Self::new`], for `len` bytes of a document of `whole_len`.
    pub(crate) fn for_part(len: usize, whole_len: Option<u64>) -> (Self, Arena) {
        Self::with_room(len.min(16 << 10), Some(len as u64), is_worth_sharing(whole_len), None)
    }

    #[inline]
    fn with_room(
        guess: usize,
        input_len: Option<u64>,
        shares_indentation: bool,
        kept: Option<KeptNames>,
    ) -> (Self, Arena) {
        let (names, recent_names) = match kept {
            Some(KeptNames { names, recent }) => (names, recent),
            None => Default::default(),
        };
        let mut arena = Arena::with_names(names, guess / 10 + 4, guess);
        if shares_indentation {
            arena.text.share_indentation();
        }
        (
            Appender {
                open: DOCUMENT,
                last: NONE,
                flags: 0,
                recent_names,
                input_len,
                most_bytes: usize::MAX,
            },
            arena,
        )
    }

    /// The arena's names, unless they are too many to copy for one more.
    #[inline]
    pub(crate) fn kept_names(&self, arena: &Arena) -> Option<KeptNames> {
        let kept = || KeptNames { names: arena.names.clone(), recent: self.recent_names.clone() };
        arena.names.is_small().then(kept)
    }

    pub(crate) fn set_most_bytes(&mut self, bytes: u64) {
        self.most_bytes = bytes.try_into().unwrap_or(usize::MAX);
    }

    /// Starts on an empty arena for the next record, which is likely to resemble the `last`.
    #[inline]
    pub(crate) fn start_over(&mut self, last: &Arena) -> Arena {
        self.last = NONE;
        let nodes = last.slots.len().min(1 << 10);
        let text = last.text.len().min(16 << 10);
        Arena::with_names(last.names.for_next_record(), nodes + nodes / 8, text + text / 8 + 16)
    }

    #[inline]
    pub(crate) fn open_node(&self) -> Index {
        self.open
    }

    /// The last child of the open node.
    #[inline]
    pub(crate) fn last(&self) -> Option<Index> {
        link(self.last)
    }

    /// Whether the nodes from now on are read-only.
    pub(crate) fn set_read_only(&mut self, on: bool) {
        self.flags = if on { flag::READ_ONLY } else { 0 };
    }

    #[inline(always)]
    pub(crate) fn intern(&mut self, arena: &mut Arena, name: &Name<'_>) -> Result<NameId, Halt> {
        arena.names.intern_recent(name, &mut self.recent_names).map_err(|error| error.into_halt())
    }

    /// Adds the next child of the open node.
    #[inline(always)]
    pub(crate) fn append(
        &mut self,
        arena: &mut Arena,
        cx: &impl Progress,
        kind: NodeType,
        name: NameId,
        data: &str,
    ) -> Result<Index, Halt> {
        let mut slot = Slot::new(kind, name);
        slot.parent = self.open;
        slot.previous = self.last;
        slot.flags = self.flags;
        if kind.has_data() {
            let shared = if kind == NodeType::Text { arena.text.find_shared(data) } else { None };
            slot.set_data(match shared {
                Some(shared) => shared,
                None => self.push_data(arena, cx, data)?,
            });
        }
        let index = self.push_slot(arena, cx, slot)?;
        self.link_next(arena, index);
        Ok(index)
    }

    #[inline]
    fn link_next(&mut self, arena: &mut Arena, index: Index) {
        match link(self.last) {
            Some(last) => arena.slot_mut(last).next = index,
            None => *arena.slot_mut(self.open).head_mut(List::Main) = index,
        }
        self.last = index;
    }

    /// Adds the nodes of a part that ends at this offset in the input. [`Self::adopt`] links them.
    pub(crate) fn take_part(
        &self,
        arena: &mut Arena,
        part: &Arena,
        read: u64,
    ) -> Result<Shift, Halt> {
        self.make_room(arena, || read, part.slots.len(), part.text.len())?;
        arena.take(part).map_err(DomError::into_halt)
    }

    /// Makes one of a part's topmost nodes the next child of the open node.
    pub(crate) fn adopt(&mut self, arena: &mut Arena, index: Index) {
        let slot = arena.slot_mut(index);
        slot.parent = self.open;
        slot.previous = self.last;
        slot.next = NONE;
        self.link_next(arena, index);
    }

    /// Goes on where the appender of a part has stopped, once all its topmost nodes are adopted.
    pub(crate) fn go_on_from(&mut self, part: &Appender, shift: Shift) {
        if part.open != DOCUMENT {
            self.open = shift.of(part.open);
            self.last = shift.of(part.last);
        }
    }

    /// Gives the element that was just appended its attributes, of which there must be some. Their
    /// indices follow the element's.
    #[inline(always)]
    pub(crate) fn set_attributes(
        &mut self,
        arena: &mut Arena,
        cx: &impl Progress,
        attributes: &Attributes<'_>,
    ) -> Result<(), Halt> {
        let element = self.last;
        let first = arena.slots.len() as Index;
        debug_assert!(first == element + 1 && !attributes.is_empty());
        for attribute in attributes {
            let mut slot = Slot::new(NodeType::Attribute, self.intern(arena, &attribute.name())?);
            let index = arena.slots.len() as Index;
            slot.parent = element;
            slot.next = index + 1;
            slot.previous = index - 1;
            slot.flags = self.flags | if attribute.is_specified() { 0 } else { flag::DEFAULTED };
            slot.set_data(self.push_data(arena, cx, attribute.value())?);
            self.push_slot(arena, cx, slot)?;
        }
        if let [owner, list @ ..] = &mut arena.slots[element as usize..] {
            *owner.head_mut(List::Side) = first;
            list[0].previous = element + list.len() as Index;
            list[list.len() - 1].next = NONE;
        }
        Ok(())
    }

    /// Adds to the data of the last child.
    #[inline]
    pub(crate) fn extend_last(
        &mut self,
        arena: &mut Arena,
        cx: &impl Progress,
        more: &str,
    ) -> Flow {
        let data = arena.slot(self.last).data();
        let needed = more.len() + if arena.text.is_last(data) { 0 } else { data.len as usize };
        if arena.text.spare() < needed {
            self.grow(arena, cx, needed)?;
        }
        let data = arena.text.extend(data, more);
        arena.slot_mut(self.last).set_data(data);
        Ok(())
    }

    /// Opens the last child.
    #[inline]
    pub(crate) fn descend(&mut self) {
        self.open = self.last;
        self.last = NONE;
    }

    /// Closes the open node, which is not the document.
    #[inline]
    pub(crate) fn ascend(&mut self, arena: &mut Arena) {
        let parent = arena.slot_mut(self.open).parent;
        debug_assert_ne!(parent, NONE, "the document stays open");
        self.link_ends(arena);
        self.last = self.open;
        self.open = parent;
    }

    /// Ends the work, once only the document is open.
    pub(crate) fn finish(&self, arena: &mut Arena) {
        debug_assert_eq!(self.open, DOCUMENT);
        self.link_ends(arena);
        arena.note_built_in_order();
    }

    /// As [`Self::finish`], but the document's only child leaves it, and so is the top of its tree.
    pub(crate) fn finish_without_document(&self, arena: &mut Arena) {
        self.finish(arena);
        debug_assert_eq!(self.last, DOCUMENT + 1, "there is just one child");
        *arena.slot_mut(DOCUMENT).head_mut(List::Main) = NONE;
        let top = arena.slot_mut(self.last);
        top.parent = NONE;
        top.previous = NONE;
    }

    #[inline]
    fn link_ends(&self, arena: &mut Arena) {
        if let Some(first) = arena.slot_mut(self.open).head(List::Main) {
            arena.slot_mut(first).previous = self.last;
        }
    }

    #[inline]
    fn push_data(&self, arena: &mut Arena, cx: &impl Progress, data: &str) -> Result<Data, Halt> {
        if arena.text.spare() < data.len() {
            self.grow(arena, cx, data.len())?;
        }
        Ok(arena.text.push(data))
    }

    #[inline]
    fn push_slot(&self, arena: &mut Arena, cx: &impl Progress, slot: Slot) -> Result<Index, Halt> {
        if arena.slots.len() == arena.slots.capacity() {
            self.grow(arena, cx, 0)?;
        }
        let index = arena.slots.len() as Index;
        arena.slots.push(slot);
        Ok(index)
    }

    /// Grows the node list if it is full, and the text by at least `text_len`.
    #[cold]
    fn grow(&self, arena: &mut Arena, cx: &impl Progress, text_len: usize) -> Flow {
        self.make_room(arena, || cx.bytes_read(), 1, text_len)
    }

    /// Neither capacity ever passes what an index can address, so the hot path need not check that.
    fn make_room(
        &self,
        Arena { slots, text, .. }: &mut Arena,
        read: impl FnOnce() -> u64,
        nodes: usize,
        text_len: usize,
    ) -> Flow {
        let share_read = self.input_len.map(|len| read() as f64 / len as f64);
        if nodes > MAX_NODES - slots.len() || text_len > MAX_TEXT - text.len() {
            let message = "the document is too large for a tree, which holds 2^31 - 1 nodes and 4 GiB \
                of text; stream it, or read it by record";
            return Err(Error::new(ErrorKind::Limit(Limit::Capacity), message).into());
        }
        if slots.capacity() - slots.len() < nodes {
            let allowed = self.most_bytes / size_of::<Slot>();
            let more = nodes + growth(slots.len() + nodes, share_read, allowed);
            slots.try_reserve_exact(more.min(MAX_NODES - slots.len())).map_err(out_of_memory)?;
        }
        if text.spare() < text_len {
            text.reserve(text_len + growth(text.len() + text_len, share_read, self.most_bytes))
                .map_err(out_of_memory)?;
        }
        Ok(())
    }
}

fn is_worth_sharing(input_len: Option<u64>) -> bool {
    input_len.is_none_or(|len| len > 1 << 10)
}

/// How much to add to a buffer of `len`. Doubling would leave a third of a large tree unused, so
/// this aims at what the rest of the input should need, and nears that in a few steps.
fn growth(len: usize, share_read: Option<f64>, allowed: usize) -> usize {
    let factor = match share_read.filter(|share| (0.0..=1.0).contains(share)).map(f64::recip) {
        Some(expected) if expected > 1.3 => (0.3 + expected * 0.7).min(8.0),
        Some(expected) => (expected * 1.005).max(1.03),
        None => 1.5,
    };
    ((len as f64 * (factor - 1.0)) as usize).min(allowed.saturating_sub(len)) + 32
}
