//! What takes the place of a stretch of broken text, and the notes that say why.

use std::borrow::Cow;
use std::ops::Range;

use crate::report::RepairKind;

/// A fixed text, which needs no copy, or one that was made for the case.
pub(crate) trait Text: Into<Cow<'static, str>> {}

impl Text for &'static str {}
impl Text for String {}

/// A repair, at a range of the broken text.
pub(crate) struct RepairNote {
    pub(crate) kind: RepairKind,
    pub(crate) range: Range<usize>,
    pub(crate) action: Cow<'static, str>,
}

pub(crate) struct Patch {
    /// How much of the broken text it stands for.
    len: usize,
    edits: Vec<(Range<usize>, Cow<'static, str>)>,
    notes: Vec<RepairNote>,
    /// With more notes than this, the parse ends at the limit on repairs, and the patch is never read.
    most_notes: usize,
}

impl Default for Patch {
    fn default() -> Self {
        Patch::with_room(usize::MAX)
    }
}

impl Patch {
    /// A patch that stops growing once it has one note more than `most_notes`.
    pub(super) fn with_room(most_notes: usize) -> Self {
        Patch { len: 0, edits: Vec::new(), notes: Vec::new(), most_notes }
    }

    pub(crate) fn replacing(
        len: usize,
        text: impl Text,
        kind: RepairKind,
        action: impl Text,
    ) -> Self {
        let mut patch = Patch::default().of_len(len);
        patch.replace(0..len, text, kind, action);
        patch
    }

    pub(super) fn of_len(self, len: usize) -> Self {
        Patch { len, ..self }
    }

    pub(super) fn replace(
        &mut self,
        range: Range<usize>,
        text: impl Text,
        kind: RepairKind,
        action: impl Text,
    ) {
        self.note(range.clone(), kind, action);
        self.edit(range, text);
    }

    fn has_room(&self) -> bool {
        self.notes.len() <= self.most_notes
    }

    /// A change that a note has spoken for already. Changes may not overlap.
    pub(super) fn edit(&mut self, range: Range<usize>, text: impl Text) {
        if self.has_room() {
            self.edits.push((range, text.into()));
        }
    }

    pub(super) fn note(&mut self, range: Range<usize>, kind: RepairKind, action: impl Text) {
        if self.has_room() {
            self.notes.push(RepairNote { kind, range, action: action.into() });
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// In the order of their places.
    pub(crate) fn take_notes(&mut self) -> Vec<RepairNote> {
        self.notes.sort_by_key(|note| note.range.start);
        std::mem::take(&mut self.notes)
    }

    pub(crate) fn apply(mut self, broken: &str) -> String {
        self.edits.sort_by_key(|(range, _)| (range.start, range.end));
        let mut text = String::new();
        let mut done = 0;
        for (range, replacement) in &self.edits {
            debug_assert!(done <= range.start, "changes do not overlap");
            text.extend([&broken[done.min(range.start)..range.start], &**replacement]);
            done = range.end;
        }
        text + &broken[done..self.len]
    }
}
