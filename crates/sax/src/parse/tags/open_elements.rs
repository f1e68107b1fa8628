//! The stack of elements whose end tags are still to come.

use smallvec::SmallVec;

use crate::event::{UriId, View};
use crate::report::{Position, Quoted, Seam};

#[derive(Clone, Copy)]
pub(in crate::parse) struct OpenElement {
    /// Where the name starts: in the current text, or among the saved names.
    pub(super) name_start: usize,
    pub(super) name_len: usize,
    pub(super) local_at: usize,
    pub(super) uri: UriId,
    /// How many namespace bindings there were before this element's own.
    pub(super) outer_bindings: usize,
}

/// How many elements were open when the current entity began. It cannot close those (§4.3.2).
#[derive(Clone, Copy, Default)]
pub(in crate::parse) struct Floor(usize);

/// Most elements end in the window where they start. Only the others have their names copied and
/// their positions counted, when that window goes.
#[derive(Default)]
pub(super) struct OpenElements {
    stack: Vec<OpenElement>,
    floor: Floor,
    /// While an entity is open, the floor of the outermost one.
    outermost_floor: Floor,
    /// How many of the outermost elements have been saved. `SmallVec::len` would cost a branch.
    saved_len: usize,
    saved_names: String,
    saved_positions: SmallVec<[Position; 2]>,
}

impl OpenElements {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.stack.len()
    }

    #[inline]
    pub(super) fn push(&mut self, element: OpenElement) {
        self.stack.push(element);
    }

    /// Exchanges one empty stack for another.
    #[inline]
    pub(super) fn swap_stack(&mut self, other: &mut Vec<OpenElement>) {
        debug_assert!(self.stack.is_empty() && other.is_empty());
        std::mem::swap(&mut self.stack, other);
    }

    /// The innermost element and its name, if the current text may close it.
    ///
    /// An element above the floor was opened in `text`, or in an earlier window and then saved.
    #[inline]
    pub(super) fn closable<'a>(&'a self, text: &'a str) -> Option<(OpenElement, &'a [u8])> {
        if self.len() <= self.floor.0 {
            return None;
        }
        let top = *self.stack.last()?;
        let text = if self.len() > self.saved_len { text } else { &self.saved_names };
        Some((top, &text.as_bytes()[top.name_start..top.name_start + top.name_len]))
    }

    #[inline]
    pub(super) fn pop(&mut self) {
        if let Some(top) = self.stack.pop()
            && self.stack.len() < self.saved_len
        {
            self.saved_len -= 1;
            self.saved_positions.pop();
            self.saved_names.truncate(top.name_start);
        }
    }

    /// Puts the floor under the elements that are opened next, and gives the one until now.
    pub(super) fn raise_floor(&mut self) -> Floor {
        if self.floor.0 == 0 {
            self.outermost_floor = Floor(self.stack.len());
        }
        std::mem::replace(&mut self.floor, Floor(self.stack.len()))
    }

    pub(super) fn lower_floor(&mut self, floor: Floor) {
        debug_assert_eq!(self.len(), self.floor.0, "an entity has closed what it opened");
        self.floor = floor;
    }

    /// Keeps what is needed of the elements that were opened in this window.
    ///
    /// Only after an error can an entity still be open. Its elements lie in another text.
    pub(super) fn save(&mut self, window: &View<'_>) {
        let len = self.depth_of_entity().unwrap_or(self.stack.len());
        for element in &mut self.stack[self.saved_len..len] {
            self.saved_positions.push(position_in(window, element));
            let name = &window.text[element.name_start..][..element.name_len];
            element.name_start = self.saved_names.len();
            self.saved_names.push_str(name);
        }
        self.saved_len = len;
    }

    /// If an entity is open inside the root, how many elements were open at its reference.
    pub(super) fn depth_of_entity(&self) -> Option<usize> {
        if self.floor.0 > 0 { Some(self.outermost_floor.0) } else { None }
    }

    /// Forgets all but so many of the outermost elements, and that any entity is open.
    pub(super) fn keep_only(&mut self, depth: usize) {
        self.floor = Floor::default();
        while self.len() > depth {
            self.pop();
        }
    }

    /// The name of the saved element at a level, where the root's is 0.
    pub(super) fn saved_name(&self, level: usize) -> Option<&str> {
        let element = self.stack[..self.saved_len].get(level)?;
        Some(&self.saved_names[element.name_start..][..element.name_len])
    }

    /// The elements from the innermost outwards, with their names. All must have been saved.
    pub(super) fn saved(&self) -> impl DoubleEndedIterator<Item = (&OpenElement, &str)> {
        debug_assert_eq!(self.saved_len, self.len());
        self.stack
            .iter()
            .rev()
            .map(|element| (element, &self.saved_names[element.name_start..][..element.name_len]))
    }

    /// Opens the elements that a part has left open. All, here and there, must have been saved.
    pub(super) fn append(&mut self, part: &OpenElements, seam: &Seam) {
        debug_assert_eq!((self.saved_len, part.saved_len), (self.len(), part.len()));
        let names_before = self.saved_names.len();
        let moved = |element: &OpenElement| OpenElement {
            name_start: names_before + element.name_start,
            ..*element
        };
        self.stack.extend(part.stack.iter().map(moved));
        self.saved_names.push_str(&part.saved_names);
        self.saved_positions
            .extend(part.saved_positions.iter().map(|&position| seam.corrected(position)));
        self.saved_len = self.len();
    }

    /// Says which end tag is due, and where its element was opened.
    pub(super) fn wanted_end_tag(&self, view: &View<'_>) -> Option<String> {
        let (top, name) = self.closable(view.text)?;
        let saved = self.saved_positions.get(self.len() - 1).copied();
        let opened = saved.unwrap_or_else(|| position_in(view, &top));
        // No more is shown, and a reader that skips bad records may ask again and again.
        let name = &name[..name.len().min(4 * Quoted::SHOWN)];
        let tag = format!("</{}>", String::from_utf8_lossy(name));
        Some(format!("{} to close the element opened at {opened}", Quoted(&tag)))
    }
}

/// The position of the `<` of an element that has not been saved.
fn position_in(view: &View<'_>, element: &OpenElement) -> Position {
    let tag_start = element.name_start - 1;
    view.point(tag_start, tag_start).position()
}
