//! Where the output stands in its document, and so what may come next.

use super::layout::{Indenter, IndenterMark, Indenting, LayoutRules, Lines};
use super::namespaces::NamespaceScope;
use super::output::Output;
use super::{EmptyElement, WriteOptions, Written, unwritable};
use crate::report::{Quoted, Remedy};
use crate::syntax::is_space_byte;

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

#[derive(Clone, Copy, Debug)]
struct OpenLevel {
    /// Where the element's name starts in `Structure::names`.
    name_start: usize,
    scope: NamespaceScope,
    indenting: Indenting,
}

#[derive(Clone, Copy, Debug, Default)]
struct OutputState {
    has_begun: bool,
    has_root: bool,
    has_new_declaration: bool,
    /// Whether a start tag still lacks its `>` or `/>`.
    tag_is_open: bool,
    /// The node outside the root that came last, unless white space has come since.
    last_outer_node: Option<Form>,
    /// Inside a CDATA section, how many `]` it ends in.
    cdata_brackets: Option<u8>,
}

/// What [`Structure::restore`] goes back to.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    progress: OutputState,
    indenter: IndenterMark,
    depth: usize,
    indenting: Option<Indenting>,
}

#[derive(Debug)]
pub(super) struct Structure {
    progress: OutputState,
    /// The open elements, and their names end to end.
    levels: Vec<OpenLevel>,
    names: String,
    /// The white space that the source had before the open tag's `/>`, if it had such a tag.
    space_before_slash: Option<String>,
    empty_element: EmptyElement,
    is_fragment: bool,
    is_pretty: bool,
    /// Whether the white space outside the root is laid out anew too.
    replaces_outer_space: bool,
    indenter: Indenter,
}

impl Structure {
    pub(super) fn new(options: &WriteOptions, lines: Lines, empty_element: EmptyElement) -> Self {
        Structure {
            progress: OutputState::default(),
            levels: Vec::with_capacity(16),
            names: String::with_capacity(128),
            space_before_slash: None,
            empty_element,
            is_fragment: options.fragment,
            is_pretty: options.lays_out(),
            replaces_outer_space: options.lays_out() && options.keep_spelling,
            indenter: Indenter::new(lines),
        }
    }

    pub(super) fn mark(&self) -> Checkpoint {
        Checkpoint {
            progress: self.progress,
            indenter: self.indenter.mark(),
            depth: self.depth(),
            indenting: self.indenting(),
        }
    }

    /// Undoes a call that failed. None fails after it has ended an element that it did not start.
    pub(super) fn restore(&mut self, mark: Checkpoint) {
        debug_assert!(self.depth() >= mark.depth);
        if let Some(first_new) = self.levels.get(mark.depth) {
            self.names.truncate(first_new.name_start);
            self.levels.truncate(mark.depth);
        }
        self.progress = mark.progress;
        self.indenter.restore(mark.indenter);
        if let Some(indenting) = mark.indenting {
            self.set_indenting(indenting);
        }
    }

    #[inline]
    fn indenting(&self) -> Option<Indenting> {
        self.levels.last().map(|level| level.indenting)
    }

    fn set_indenting(&mut self, indenting: Indenting) {
        if let Some(level) = self.levels.last_mut() {
            level.indenting = indenting;
        }
    }

    pub(super) fn lines(&self) -> &Lines {
        self.indenter.lines()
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
        self.lines().check()?;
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
    #[inline]
    pub(super) fn is_in_plain_content(&self) -> bool {
        self.progress.cdata_brackets.is_none() && self.indenting() == Some(Indenting::No)
    }

    /// Whether the next node goes on an indented line of its own, for sure.
    #[inline]
    pub(super) fn is_in_indented_content(&self) -> bool {
        self.indenting() == Some(Indenting::Yes)
    }

    /// Whether white space here is only layout: outside the root, or between indented children.
    #[inline]
    pub(super) fn is_layout(&self, text: &str) -> bool {
        match self.indenting() {
            Some(indenting) => self.indenter.takes(text, indenting),
            None => !self.is_fragment && text.bytes().all(is_space_byte),
        }
    }

    /// Layout outside the root is kept. Between indented children, new indentation replaces it.
    pub(super) fn layout(&mut self, out: &mut Output, space: &str) {
        if self.levels.is_empty() && !self.replaces_outer_space {
            out.push_str(space);
            self.progress.last_outer_node = None;
        } else {
            self.indenter.take_space(space, self.indenting());
        }
    }

    pub(super) fn break_line(&mut self) {
        self.indenter.break_line();
    }

    /// Whether all of the output is final.
    #[inline]
    pub(super) fn is_settled(&self) -> bool {
        !self.indenter.has_lines_on_trial()
    }

    /// Completes an open start tag, and makes all of the output final.
    pub(super) fn settle(&mut self, out: &mut Output) {
        self.close_open_tag(out);
        self.indenter.keep_lines();
    }

    /// If the open element was only guessed to hold markup, notes that it holds text.
    #[inline]
    fn give_up_guess(&mut self, out: &mut Output) {
        if self.indenting() == Some(Indenting::Guessed) {
            self.set_indenting(Indenting::No);
            self.close_open_tag(out);
            self.indenter.give_back(out);
        }
    }

    /// With `auto_indent`, asks the rules about an element that is to start.
    pub(super) fn expect_element(
        &mut self,
        out: &mut Output,
        is_inline: bool,
        rules: LayoutRules<'_>,
    ) {
        let space = self.indenter.space_after_element();
        // Only the guess ends here. Lines that are on trial stay, as the call may yet fail.
        if is_inline || space.is_some_and(|space| rules.parts_words(space)) {
            self.indenter.keep_lines();
            self.give_up_guess(out);
        }
    }

    pub(super) fn before_comment(&mut self, out: &mut Output, form: Form) -> Written {
        let follows_node = !self.levels.is_empty()
            || self.replaces_outer_space && self.progress.last_outer_node.is_some();
        self.before_aside(out, form, follows_node && self.starts_line())
    }

    pub(super) fn before_instruction(&mut self, out: &mut Output, form: Form) -> Written {
        self.before_aside(out, form, false)
    }

    /// Readies the output for a comment or an instruction, which `may_trail` the node before it.
    fn before_aside(&mut self, out: &mut Output, form: Form, may_trail: bool) -> Written {
        self.check_not_in_cdata()?;
        let is_first_child = self.tag_is_open();
        self.close_open_tag(out);
        if self.indenting() == Some(Indenting::Guessed) {
            let depth = self.depth();
            self.indenter.line_on_trial(out, is_first_child, |indenter, out| {
                if !(may_trail && indenter.continue_line(out)) {
                    indenter.inner_line(out, depth);
                }
            });
            return Ok(());
        }
        if may_trail && self.indenter.continue_line(out) {
            return Ok(());
        }
        self.before_node(out, form)
    }

    /// Readies the output for an element, the DOCTYPE, or another node that is no text.
    #[inline]
    pub(super) fn before_node(&mut self, out: &mut Output, form: Form) -> Written {
        self.check_not_in_cdata()?;
        self.settle(out);
        match self.indenting() {
            Some(Indenting::No) => self.indenter.no_line(),
            Some(_) => self.indenter.inner_line(out, self.levels.len()),
            None if self.is_fragment => self.indenter.no_line(),
            // Outside the root each node gets a line, unless the source had the two side by side.
            None => match (self.progress.last_outer_node.replace(form), form) {
                (None, _) => self.indenter.no_line(),
                (Some(Form::Spelled), Form::Spelled) if !self.is_pretty => self.indenter.no_line(),
                (Some(_), _) => self.indenter.outer_line(out),
            },
        }
        Ok(())
    }

    /// Readies the output for text or anything else that is data, where no space may be added.
    #[inline]
    pub(super) fn before_data(&mut self, out: &mut Output, what: &str) -> Written {
        match self.indenting() {
            Some(Indenting::Yes) => Err(unwritable(format!(
                "{what} cannot go in an element whose children are indented"
            ))),
            None if !self.is_fragment => {
                let message = format!("{what} cannot stand outside the root element");
                Err(unwritable(message).with_remedy(Remedy::WriteFragment))
            }
            _ => {
                // Lines that are on trial stay, since the data may yet be refused.
                self.indenter.keep_lines();
                self.give_up_guess(out);
                self.close_open_tag(out);
                Ok(())
            }
        }
    }

    #[inline]
    pub(super) fn tag_is_open(&self) -> bool {
        self.progress.tag_is_open
    }

    #[inline]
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
        self.levels.push(OpenLevel {
            name_start: self.names.len(),
            scope,
            indenting: Indenting::No,
        });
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
        let level = if self.progress.tag_is_open { self.levels.last_mut() } else { None };
        let Some(level) = level else {
            return Err(unwritable("indent_children must come right after the element's start"));
        };
        level.indenting = if self.is_pretty { Indenting::Yes } else { Indenting::No };
        Ok(())
    }

    /// The name of the innermost open element.
    #[inline]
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
        if self.progress.tag_is_open && !self.indenter.holds_space() {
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
        if self.progress.tag_is_open || self.indenter.ends_on_trial() {
            self.give_up_guess(out);
            self.close_open_tag(out);
        } else if self.indenting() != Some(Indenting::No) {
            self.indenter.inner_line(out, self.levels.len() - 1);
        }
    }

    /// Notes that the innermost open element has ended, and gives its scope.
    #[inline]
    pub(super) fn leave(&mut self) -> Option<NamespaceScope> {
        let level = self.levels.pop()?;
        self.names.truncate(level.name_start);
        if self.is_pretty {
            self.indenter.element_has_ended();
        }
        Some(level.scope)
    }

    /// Notes that an element has been written from its start to its end.
    #[inline]
    pub(super) fn note_whole_element(&mut self) {
        self.progress.has_root = true;
        if self.is_pretty {
            self.indenter.element_has_ended();
        }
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
            out.push_str(self.lines().line_end());
        }
        Ok(())
    }
}
