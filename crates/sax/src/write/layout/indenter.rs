//! Replaces the white space that comes by lines and indentation, where it is only layout.

use std::ops::Range;

use super::lines::{Lines, PendingSpace};
use crate::syntax::is_space_byte;
use crate::write::output::Output;

/// So much white space, or so many bytes of comments, can wait for the node that shows what they are.
const MOST_HELD: usize = 4096;

/// Whether the children of an element get lines of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::write) enum Indenting {
    No,
    Yes,
    /// As long as no text comes. White space is held until the next node shows what it is.
    Guessed,
}

/// What has come since the last node. A call that fails goes back to a copy of it.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::write) struct IndenterMark {
    gap: PendingSpace,
    /// How much of `Indenter::held` and of `Indenter::on_trial` counts.
    held_len: usize,
    on_trial_len: usize,
    /// Whether the last node, white space aside, was an element that has ended.
    follows_element: bool,
}

/// A line that was begun for a comment or an instruction, in an element that has shown nothing else.
///
/// In `<e><!--c--></e>` that line would become the element's value, so it is then taken back.
#[derive(Debug)]
struct LineOnTrial {
    in_output: Range<usize>,
    /// The white space that it has replaced.
    original: String,
}

#[derive(Debug)]
pub(in crate::write) struct Indenter {
    lines: Lines,
    since_node: IndenterMark,
    held: String,
    on_trial: Vec<LineOnTrial>,
}

impl Indenter {
    pub(in crate::write) fn new(lines: Lines) -> Self {
        let since_node = IndenterMark::default();
        Indenter { lines, since_node, held: String::new(), on_trial: Vec::new() }
    }

    pub(in crate::write) fn lines(&self) -> &Lines {
        &self.lines
    }

    pub(in crate::write) fn mark(&self) -> IndenterMark {
        self.since_node
    }

    pub(in crate::write) fn restore(&mut self, mark: IndenterMark) {
        self.since_node = mark;
    }

    fn held(&self) -> &str {
        &self.held[..self.since_node.held_len]
    }

    #[inline]
    pub(in crate::write) fn holds_space(&self) -> bool {
        self.since_node.held_len > 0
    }

    /// The white space that has come since an element ended, if nothing else has.
    pub(in crate::write) fn space_after_element(&self) -> Option<&str> {
        self.since_node.follows_element.then(|| self.held())
    }

    /// Whether a text would be only layout among children that are indented so.
    #[inline]
    pub(in crate::write) fn takes(&self, text: &str, indenting: Indenting) -> bool {
        let may_be_layout = match indenting {
            Indenting::No => false,
            Indenting::Yes => true,
            // A CR that has come this far was a reference, which no layout is.
            Indenting::Guessed => {
                self.since_node.held_len + text.len() <= MOST_HELD && !text.contains('\r')
            }
        };
        may_be_layout && text.bytes().all(is_space_byte)
    }

    pub(in crate::write) fn take_space(&mut self, space: &str, indenting: Option<Indenting>) {
        self.since_node.gap.add(space);
        if indenting == Some(Indenting::Guessed) {
            self.held.truncate(self.since_node.held_len);
            self.held.push_str(space);
            self.since_node.held_len = self.held.len();
        }
    }

    pub(in crate::write) fn break_line(&mut self) {
        self.since_node.gap.break_line();
    }

    /// Writes the white space as it came, since it has turned out to be data.
    pub(in crate::write) fn give_back(&mut self, out: &mut Output) {
        self.take_back_lines(out);
        out.push_str(&self.held().replace('\n', self.lines.line_end()));
        self.since_node.held_len = 0;
    }

    fn take_back_lines(&mut self, out: &mut Output) {
        let lines = &self.on_trial[..std::mem::take(&mut self.since_node.on_trial_len)];
        let Some(first) = lines.first() else { return };
        let start = first.in_output.start;
        let mut plain = out.since(start).to_owned();
        for LineOnTrial { in_output, original } in lines.iter().rev() {
            plain.replace_range(in_output.start - start..in_output.end - start, original);
        }
        out.truncate(start);
        out.push_str(&plain);
    }

    /// Whether the output has lines that may yet be taken back, and so must not be sent.
    #[inline]
    pub(in crate::write) fn has_lines_on_trial(&self) -> bool {
        self.since_node.on_trial_len > 0
    }

    /// Whether an element that ends now would hold only comments and instructions, all on one line.
    pub(in crate::write) fn ends_on_trial(&self) -> bool {
        self.has_lines_on_trial() && !self.since_node.gap.has_line_end()
    }

    /// Makes the lines on trial final.
    #[inline]
    pub(in crate::write) fn keep_lines(&mut self) {
        self.since_node.on_trial_len = 0;
    }

    /// Begins the line of a comment or an instruction in an element whose indenting is a guess.
    pub(in crate::write) fn line_on_trial(
        &mut self,
        out: &mut Output,
        is_first_child: bool,
        begin_line: impl FnOnce(&mut Self, &mut Output),
    ) {
        self.on_trial.truncate(self.since_node.on_trial_len);
        let start = out.len();
        let is_open = match self.on_trial.first() {
            Some(first) => start - first.in_output.start <= MOST_HELD,
            None => is_first_child,
        };
        let is_on_trial = is_open && !self.since_node.gap.has_line_end();
        let original = self.held().to_owned();
        begin_line(self, out);
        if is_on_trial {
            self.on_trial.push(LineOnTrial { in_output: start..out.len(), original });
            self.since_node.on_trial_len = self.on_trial.len();
        } else {
            self.keep_lines();
        }
    }

    #[inline]
    fn take_gap(&mut self) -> PendingSpace {
        self.since_node.held_len = 0;
        self.since_node.follows_element = false;
        std::mem::take(&mut self.since_node.gap)
    }

    /// Drops the white space that has come, before a node that gets no line.
    #[inline]
    pub(in crate::write) fn no_line(&mut self) {
        self.take_gap();
    }

    /// Begins the line of a node or an end tag inside the root.
    pub(in crate::write) fn inner_line(&mut self, out: &mut Output, depth: usize) {
        let gap = self.take_gap();
        self.lines.inner_line(out, gap, depth);
    }

    pub(in crate::write) fn outer_line(&mut self, out: &mut Output) {
        let gap = self.take_gap();
        self.lines.outer_line(out, gap);
    }

    /// Writes the space before a comment that stays on its line, and gives whether this one does.
    pub(in crate::write) fn continue_line(&mut self, out: &mut Output) -> bool {
        let stays = self.lines.continue_line(out, self.since_node.gap);
        if stays {
            self.take_gap();
        }
        stays
    }

    pub(in crate::write) fn element_has_ended(&mut self) {
        self.since_node = IndenterMark { follows_element: true, ..IndenterMark::default() };
    }
}
