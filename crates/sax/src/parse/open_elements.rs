//! The stack of elements whose end tags are still to come.

use smallvec::SmallVec;

use crate::event::{UriId, View};
use crate::report::{Location, Quoted};

#[derive(Clone, Copy)]
pub(super) struct Open {
    /// Where the name starts: in the current text, or among the saved names.
    pub(super) start: usize,
    pub(super) len: usize,
    pub(super) local_at: usize,
    pub(super) uri: UriId,
    /// How many namespace bindings there were before this element's own.
    pub(super) outer_bindings: usize,
}

/// Most elements end in the window where they start. Only the others have their names copied and
/// their positions counted, when that window goes.
#[derive(Default)]
pub(super) struct OpenElements {
    stack: Vec<Open>,
    saved_names: String,
    /// The line and column of the outermost elements: those whose names are saved.
    saved: SmallVec<[(u64, u64); 2]>,
    saved_len: usize,
}

impl OpenElements {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.stack.len()
    }

    #[inline]
    pub(super) fn push(&mut self, element: Open) {
        if self.stack.capacity() == 0 {
            self.stack.reserve(16);
        }
        self.stack.push(element);
    }

    /// The innermost element and its name.
    #[inline]
    pub(super) fn top<'a>(&'a self, text: &'a str) -> Option<(Open, &'a [u8])> {
        let top = *self.stack.last()?;
        let text = if self.stack.len() > self.saved_len { text } else { &self.saved_names };
        Some((top, text.as_bytes().get(top.start..top.start + top.len)?))
    }

    #[inline]
    pub(super) fn pop(&mut self) {
        if let Some(top) = self.stack.pop()
            && self.stack.len() < self.saved_len
        {
            self.saved_len -= 1;
            self.saved.pop();
            self.saved_names.truncate(top.start);
        }
    }

    /// Keeps what is needed of the elements that were opened in this window.
    pub(super) fn save(&mut self, view: &View<'_>) {
        for element in &mut self.stack[self.saved_len..] {
            let Location { line, column, .. } = view.point(element.start - 1, element.start - 1);
            self.saved.push((line, column));
            let name = &view.text[element.start..element.start + element.len];
            element.start = self.saved_names.len();
            self.saved_names.push_str(name);
        }
        self.saved_len = self.stack.len();
    }

    /// Says which end tag is due, and where its element was opened.
    #[cold]
    pub(super) fn wanted_end_tag(&self, view: &View<'_>) -> String {
        let Some((top, name)) = self.top(view.text) else { return "no end tag".to_owned() };
        let opened = match self.saved.get(self.stack.len() - 1) {
            Some(&(line, column)) => Location { line, column, ..Location::default() },
            None => view.point(top.start - 1, top.start - 1),
        };
        let tag = format!("</{}>", String::from_utf8_lossy(name));
        format!("{} to close the element opened at {}", Quoted(&tag), opened.in_words())
    }
}
