//! What takes the place of a stretch of broken text, and the notes that say why.

use std::ops::Range;

use crate::report::RepairKind;

/// A repair, at a range of the broken text.
pub(crate) struct Note {
    pub(crate) kind: RepairKind,
    pub(crate) range: Range<usize>,
    pub(crate) action: String,
}

#[derive(Default)]
pub(crate) struct Patch {
    /// How much of the broken text it stands for.
    len: usize,
    edits: Vec<(Range<usize>, String)>,
    notes: Vec<Note>,
}

impl Patch {
    pub(crate) fn replacing(len: usize, text: &str, kind: RepairKind, action: &str) -> Self {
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
        text: &str,
        kind: RepairKind,
        action: &str,
    ) {
        self.note(range.clone(), kind, action);
        self.edit(range, text);
    }

    /// A change that a note has spoken for already. Changes may not overlap.
    pub(super) fn edit(&mut self, range: Range<usize>, text: &str) {
        self.edits.push((range, text.to_owned()));
    }

    pub(super) fn note(&mut self, range: Range<usize>, kind: RepairKind, action: &str) {
        self.notes.push(Note { kind, range, action: action.to_owned() });
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn take_notes(&mut self) -> Vec<Note> {
        std::mem::take(&mut self.notes)
    }

    pub(crate) fn apply(mut self, broken: &str) -> String {
        self.edits.sort_by_key(|(range, _)| (range.start, range.end));
        let (mut text, mut done) = (String::new(), 0);
        for (range, replacement) in &self.edits {
            debug_assert!(done <= range.start, "changes do not overlap");
            text.extend([&broken[done.min(range.start)..range.start], replacement]);
            done = range.end;
        }
        text + &broken[done..self.len]
    }
}
