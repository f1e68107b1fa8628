//! The line ends and the indentation that a writer adds.

use crate::write::output::Output;
use crate::write::{WriteOptions, Written, unwritable};

/// Indentation stops growing here, or a deep document would give quadratic output.
pub const DEEPEST_INDENT: usize = 200;

/// A source that seems to indent by more bytes than this for each level has no habit worth following.
/// Each line would repeat it, so a small file could grow to gigabytes.
const WIDEST_HABIT: usize = 32;

/// A tab counts as this many columns.
const TAB_WIDTH: usize = 4;

/// The white space that came since the last node, and that indentation replaces.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PendingSpace {
    line_ends: u8,
    /// What stood before the first line end.
    spaces: u8,
    tabs: u8,
}

impl PendingSpace {
    /// A source's own spelling may have any kind of line end.
    pub(super) fn add(&mut self, space: &str) {
        // The usual case: a line end, and then indentation that counts for nothing.
        if let [b'\n', indentation @ ..] = space.as_bytes()
            && indentation.iter().all(|byte| matches!(byte, b' ' | b'\t'))
        {
            self.line_ends = self.line_ends.saturating_add(1);
            return;
        }
        let mut follows_cr = false;
        for letter in space.chars() {
            let completes_line_end = follows_cr && matches!(letter, '\n' | '\u{85}');
            follows_cr = letter == '\r';
            let count = match letter {
                _ if completes_line_end => continue,
                '\n' | '\r' | '\u{85}' | '\u{2028}' => &mut self.line_ends,
                ' ' if self.line_ends == 0 => &mut self.spaces,
                '\t' if self.line_ends == 0 => &mut self.tabs,
                _ => continue,
            };
            *count = count.saturating_add(1);
        }
    }

    pub(super) fn has_line_end(self) -> bool {
        self.line_ends > 0
    }

    pub(super) fn break_line(&mut self) {
        self.line_ends = self.line_ends.max(1);
    }
}

#[derive(Debug)]
pub(in crate::write) struct Lines {
    line_end: &'static str,
    indent: Option<String>,
    is_compact: bool,
    keeps_blank_lines: bool,
    keeps_trailing_comments: bool,
}

impl Lines {
    /// `habit` is the indentation of a source that is preserved.
    pub(in crate::write) fn new(
        options: &WriteOptions,
        line_end: &'static str,
        habit: Option<&str>,
    ) -> Self {
        let habit = habit.filter(|habit| habit.len() <= WIDEST_HABIT);
        Lines {
            line_end,
            indent: options.indent.as_deref().or(habit).map(String::from),
            is_compact: options.compact,
            keeps_blank_lines: options.keep_blank_lines,
            keeps_trailing_comments: options.keep_trailing_comments,
        }
    }

    pub(in crate::write) fn check(&self) -> Written {
        if self.unit().bytes().all(|byte| matches!(byte, b' ' | b'\t')) {
            Ok(())
        } else {
            Err(unwritable("the indent must be made of spaces or tabs"))
        }
    }

    fn unit(&self) -> &str {
        if self.is_compact { "" } else { self.indent.as_deref().unwrap_or("  ") }
    }

    pub(in crate::write) fn indentation(&self, depth: usize) -> String {
        self.unit().repeat(depth.min(DEEPEST_INDENT))
    }

    pub(in crate::write) fn columns(&self, depth: usize) -> usize {
        self.indentation(depth).bytes().map(|byte| if byte == b'\t' { TAB_WIDTH } else { 1 }).sum()
    }

    pub(in crate::write) fn line_end(&self) -> &'static str {
        self.line_end
    }

    /// Begins the line of a node or an end tag inside the root.
    pub(super) fn inner_line(&self, out: &mut Output, gap: PendingSpace, depth: usize) {
        if !self.is_compact {
            self.outer_line(out, gap);
            (0..depth.min(DEEPEST_INDENT)).for_each(|_| out.push_str(self.unit()));
        }
    }

    pub(super) fn outer_line(&self, out: &mut Output, gap: PendingSpace) {
        out.push_str(self.line_end);
        if self.keeps_blank_lines && gap.line_ends > 1 && !self.is_compact {
            out.push_str(self.line_end);
        }
    }

    /// Writes the space before a comment that stays on its line, and gives whether this one does.
    pub(super) fn continue_line(&self, out: &mut Output, gap: PendingSpace) -> bool {
        let stays = self.keeps_trailing_comments && gap.line_ends == 0 && !self.is_compact;
        if stays {
            out.push_str(&("\t".repeat(gap.tabs.into()) + &" ".repeat(gap.spaces.into())));
        }
        stays
    }
}
