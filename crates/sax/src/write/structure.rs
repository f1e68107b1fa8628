//! Where the output stands in its document: what may come next, and the white space before it.

use super::lines::{Gap, Lines};
use super::namespaces::NamespaceScope;
use super::output::Output;
use super::{EmptyElement, WriteOptions, Written, unwritable};
use crate::report::Quoted;
use crate::syntax::is_space;

/// Past so much white space in a row, an element that was only guessed to hold markup holds text.
const MOST_HELD: usize = 4096;

/// Whether a node is copied from a source or written anew.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Spelled,
    New,
}

impl Form {
    pub(super) fn of<T>(spelling: &Option<T>) -> Self {
        if spelling.is_some() { Form::Spelled } else { Form::New }
    }
}

/// Whether the children of an element get lines of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Indenting {
    No,
    Yes,
    /// As long as no text comes. White space is held until the next node shows what it is.
    Guessed,
}

#[derive(Clone, Copy, Debug)]
struct Level {
    /// Where the element's name starts in `Structure::names`.
    name_start: usize,
    scope: NamespaceScope,
    indenting: Indenting,
}

#[derive(Clone, Copy, Debug, Default)]
struct Progress {
    has_begun: bool,
    has_root: bool,
    has_new_declaration: bool,
    /// Whether a start tag still lacks its `>` or `/>`.
    tag_is_open: bool,
    /// The node outside the root that came last, unless white space has come since.
    last_outer_node: Option<Form>,
    /// Inside a CDATA section, how many `]` it ends in.
    cdata_brackets: Option<u8>,
    gap: Gap,
    /// How much of `Structure::held` counts.
    held_len: usize,
    /// Whether the last node, white space aside, was an element that has ended.
    follows_element: bool,
}

/// What [`Structure::restore`] goes back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    progress: Progress,
    depth: usize,
    indenting: Option<Indenting>,
}

#[derive(Debug)]
pub(super) struct Structure {
    progress: Progress,
    /// The open elements, and their names end to end.
    levels: Vec<Level>,
    names: String,
    /// The white space that the source had before the open tag's `/>`, if it had such a tag.
    space_before_slash: Option<String>,
    empty_element: EmptyElement,
    held: String,
    is_fragment: bool,
    is_pretty: bool,
    splits_shared_lines: bool,
    /// Whether the white space outside the root is laid out anew too.
    replaces_outer_space: bool,
    lines: Lines,
}

impl Structure {
    pub(super) fn new(options: &WriteOptions, lines: Lines, empty_element: EmptyElement) -> Self {
        Structure {
            progress: Progress::default(),
            levels: Vec::with_capacity(16),
            names: String::with_capacity(128),
            space_before_slash: None,
            empty_element,
            held: String::new(),
            is_fragment: options.fragment,
            is_pretty: options.lays_out(),
            splits_shared_lines: options.split_shared_lines,
            replaces_outer_space: options.lays_out() && options.keep_spelling,
            lines,
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { progress: self.progress, depth: self.depth(), indenting: self.indenting() }
    }

    /// Undoes a call that failed. None fails after it has ended an element that it did not start.
    pub(super) fn restore(&mut self, mark: Mark) {
        debug_assert!(self.depth() >= mark.depth);
        if let Some(first_new) = self.levels.get(mark.depth) {
            self.names.truncate(first_new.name_start);
            self.levels.truncate(mark.depth);
        }
        self.progress = mark.progress;
        if let Some(indenting) = mark.indenting {
            self.set_indenting(indenting);
        }
    }

    #[inline(always)]
    fn indenting(&self) -> Option<Indenting> {
        self.levels.last().map(|level| level.indenting)
    }

    fn set_indenting(&mut self, indenting: Indenting) {
        if let Some(level) = self.levels.last_mut() {
            level.indenting = indenting;
        }
    }

    pub(super) fn lines(&self) -> &Lines {
        &self.lines
    }

    /// Whether the next node begins a line.
    pub(super) fn starts_line(&self) -> bool {
        self.is_pretty && self.indenting() != Some(Indenting::No)
    }

    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.levels.len()
    }

    pub(super) fn has_begun(&self) -> bool {
        self.progress.has_begun
    }

    /// Notes that the head has been written, with the declaration in this form if it has one.
    pub(super) fn begin(&mut self, declaration: Option<Form>) -> Written {
        self.lines.check()?;
        self.progress.has_begun = true;
        self.progress.has_new_declaration = declaration == Some(Form::New);
        self.progress.last_outer_node = declaration;
        Ok(())
    }

    /// Whether this is a document, and no element is open.
    #[inline]
    pub(super) fn is_outside_root(&self) -> bool {
        self.levels.is_empty() && !self.is_fragment
    }

    pub(super) fn is_in_prolog(&self) -> bool {
        !self.progress.has_root && !self.is_fragment
    }

    /// Whether the next node goes into an element, with no layout or CDATA section to mind.
    #[inline(always)]
    pub(super) fn is_in_plain_content(&self) -> bool {
        self.progress.cdata_brackets.is_none() && self.indenting() == Some(Indenting::No)
    }

    /// Whether white space here is only layout: outside the root, or between indented children.
    #[inline]
    pub(super) fn is_layout(&self, text: &str) -> bool {
        let may_be = match self.indenting() {
            None => !self.is_fragment,
            Some(Indenting::No) => false,
            Some(Indenting::Yes) => true,
            Some(Indenting::Guessed) => {
                self.progress.held_len + text.len() <= MOST_HELD && !text.contains('\r')
            }
        };
        may_be && text.bytes().all(is_space)
    }

    /// Layout outside the root is kept. Between indented children, new indentation replaces it.
    pub(super) fn layout(&mut self, out: &mut Output, space: &str) {
        if self.levels.is_empty() && !self.replaces_outer_space {
            out.push_str(space);
            self.progress.last_outer_node = None;
            return;
        }
        self.progress.gap.add(space);
        if self.indenting() == Some(Indenting::Guessed) {
            self.held.truncate(self.progress.held_len);
            self.held.push_str(space);
            self.progress.held_len = self.held.len();
        }
    }

    /// If the open element was only guessed to hold markup, notes that it holds text.
    #[inline]
    fn give_up_guess(&mut self, out: &mut Output) {
        if self.indenting() == Some(Indenting::Guessed) {
            self.set_indenting(Indenting::No);
            self.close_open_tag(out);
            let held = &self.held[..std::mem::take(&mut self.progress.held_len)];
            out.push_str(&held.replace('\n', self.lines.line_end()));
        }
    }

    /// Readies the output for an element. White space around one that `is_inline` is data.
    #[inline]
    pub(super) fn before_element(
        &mut self,
        out: &mut Output,
        form: Form,
        is_inline: bool,
    ) -> Written {
        let held = &self.held[..self.progress.held_len];
        // As in `<b>a</b> <i>b</i>`.
        let shares_line = self.progress.follows_element && !held.is_empty() && !held.contains('\n');
        if is_inline || shares_line && !self.splits_shared_lines {
            self.give_up_guess(out);
        }
        self.before_node(out, form)
    }

    pub(super) fn before_comment(&mut self, out: &mut Output, form: Form) -> Written {
        let follows_node = !self.levels.is_empty()
            || self.replaces_outer_space && self.progress.last_outer_node.is_some();
        if follows_node && self.starts_line() {
            self.close_open_tag(out);
            if self.lines.continue_line(out, self.progress.gap) {
                self.take_gap();
                return Ok(());
            }
        }
        self.before_node(out, form)
    }

    #[inline]
    fn take_gap(&mut self) -> Gap {
        self.progress.held_len = 0;
        self.progress.follows_element = false;
        std::mem::take(&mut self.progress.gap)
    }

    /// Readies the output for an element, a comment, an instruction or the DOCTYPE.
    #[inline]
    pub(super) fn before_node(&mut self, out: &mut Output, form: Form) -> Written {
        self.check_not_in_cdata()?;
        self.close_open_tag(out);
        let gap = self.take_gap();
        match self.indenting() {
            Some(Indenting::No) => {}
            Some(_) => self.lines.inner_line(out, gap, self.depth()),
            None if self.is_fragment => {}
            // Outside the root each node gets a line, unless the source had the two side by side.
            None => match (self.progress.last_outer_node.replace(form), form) {
                (None, _) => {}
                (Some(Form::Spelled), Form::Spelled) if !self.is_pretty => {}
                (Some(_), _) => self.lines.outer_line(out, gap),
            },
        }
        Ok(())
    }

    /// Readies the output for text or anything else that is data, where no space may be added.
    #[inline]
    pub(super) fn before_data(&mut self, out: &mut Output, what: &str) -> Written {
        let problem = match self.indenting() {
            Some(Indenting::Yes) => "cannot go in an element whose children are indented",
            None if !self.is_fragment => {
                "cannot stand outside the root element, except with WriteOptions::fragment"
            }
            _ => {
                self.give_up_guess(out);
                self.close_open_tag(out);
                return Ok(());
            }
        };
        Err(unwritable(format!("{what} {problem}")))
    }

    #[inline(always)]
    pub(super) fn tag_is_open(&self) -> bool {
        self.progress.tag_is_open
    }

    #[inline(always)]
    pub(super) fn close_open_tag(&mut self, out: &mut Output) {
        if std::mem::take(&mut self.progress.tag_is_open) {
            out.push('>');
        }
    }

    pub(super) fn cdata_brackets(&self) -> Option<u8> {
        self.progress.cdata_brackets
    }

    /// With `Some`, a CDATA section is open from now on. With `None`, none is.
    pub(super) fn set_cdata_brackets(&mut self, brackets: Option<u8>) {
        self.progress.cdata_brackets = brackets;
    }

    #[inline]
    pub(super) fn check_not_in_cdata(&self) -> Written {
        match self.progress.cdata_brackets {
            Some(_) => Err(unwritable("a CDATA section can only hold text")),
            None => Ok(()),
        }
    }

    #[inline]
    pub(super) fn check_new_element(&self, qname: &str) -> Written {
        if self.is_outside_root() && self.progress.has_root {
            return Err(unwritable(format!("{} would be a second root element", Quoted(qname))));
        }
        Ok(())
    }

    /// Notes that all of a start tag but its `>` or `/>` has been written.
    #[inline(always)]
    pub(super) fn enter(&mut self, qname: &str, scope: NamespaceScope) {
        self.levels.push(Level { name_start: self.names.len(), scope, indenting: Indenting::No });
        self.names.push_str(qname);
        self.progress.has_root = true;
        self.progress.tag_is_open = true;
    }

    pub(super) fn set_space_before_slash(&mut self, space: Option<&str>) {
        self.space_before_slash = space.map(String::from);
    }

    /// Indents the children of the element that has just started, for as long as no text comes.
    pub(super) fn guess_indenting(&mut self) {
        self.set_indenting(Indenting::Guessed);
    }

    /// Takes back a guess, for a caller who knows better.
    pub(super) fn stop_indenting(&mut self) {
        self.set_indenting(Indenting::No);
    }

    pub(super) fn indent_children(&mut self) -> Written {
        let Some(level) = self.levels.last_mut().filter(|_| self.progress.tag_is_open) else {
            return Err(unwritable("indent_children must come right after the element's start"));
        };
        level.indenting = if self.is_pretty { Indenting::Yes } else { Indenting::No };
        Ok(())
    }

    /// The name of the innermost open element.
    #[inline(always)]
    pub(super) fn open_name(&self) -> Option<&str> {
        Some(&self.names[self.levels.last()?.name_start..])
    }

    /// Writes `/>` or the end tag of the innermost open element.
    ///
    /// ```text
    /// ETag ::= '</' Name S? '>'
    /// ```
    #[inline(always)]
    pub(super) fn write_end(&mut self, out: &mut Output, form: Option<EmptyElement>) {
        // White space that is all of the content is data.
        if self.progress.tag_is_open && self.progress.held_len == 0 {
            let space = match (form, self.space_before_slash.as_deref()) {
                (None, Some(spelled)) => Some(spelled),
                _ => match form.unwrap_or(self.empty_element) {
                    EmptyElement::Slash => Some(""),
                    EmptyElement::SpaceSlash => Some(" "),
                    EmptyElement::EndTag => None,
                },
            };
            if let Some(space) = space {
                self.progress.tag_is_open = false;
                out.push_str(space);
                out.push_str("/>");
                return;
            }
        }
        self.before_end_tag(out);
        let Some(level) = self.levels.last() else { return };
        out.push_str("</");
        out.push_str(&self.names[level.name_start..]);
        out.push('>');
    }

    #[inline(always)]
    pub(super) fn before_end_tag(&mut self, out: &mut Output) {
        if self.progress.tag_is_open {
            self.give_up_guess(out);
            self.close_open_tag(out);
        } else if self.indenting() != Some(Indenting::No) {
            self.lines.inner_line(out, self.progress.gap, self.depth() - 1);
        }
    }

    /// Notes that the innermost open element has ended, and gives its scope.
    #[inline(always)]
    pub(super) fn leave(&mut self) -> Option<NamespaceScope> {
        let level = self.levels.pop()?;
        self.names.truncate(level.name_start);
        if self.is_pretty {
            self.take_gap();
            self.progress.follows_element = true;
        }
        Some(level.scope)
    }

    pub(super) fn finish(&mut self, out: &mut Output) -> Written {
        self.check_not_in_cdata()?;
        if let Some(name) = self.open_name() {
            return Err(unwritable(format!("the element {} has not been ended", Quoted(name))));
        }
        if self.is_in_prolog() {
            return Err(unwritable("a document needs a root element"));
        }
        let wants_line_end = self.is_pretty || self.progress.has_new_declaration;
        if wants_line_end && self.progress.last_outer_node.is_some() && !self.is_fragment {
            out.push_str(self.lines.line_end());
        }
        Ok(())
    }
}
