//! Where the output stands in its document: what may come next, and the white space before it.

use super::namespaces::NamespaceScope;
use super::output::Output;
use super::{WriteOptions, Written, unwritable};
use crate::report::Quoted;
use crate::syntax::is_space;

/// Indentation stops growing here, or a deep document would give quadratic output.
const DEEPEST_INDENT: usize = 200;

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
struct Level {
    /// Where the element's name starts in `Structure::names`.
    name_start: usize,
    scope: NamespaceScope,
    indents: bool,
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
}

/// What [`Structure::restore`] goes back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    progress: Progress,
    depth: usize,
}

#[derive(Debug)]
pub(super) struct Structure {
    progress: Progress,
    /// The open elements, and their names end to end.
    levels: Vec<Level>,
    names: String,
    /// The white space that the source had before the open tag's `/>`.
    space_before_slash: String,
    is_fragment: bool,
    is_pretty: bool,
    indent: Option<String>,
    line_end: &'static str,
}

impl Structure {
    pub(super) fn new(options: &WriteOptions, line_end: &'static str) -> Self {
        Structure {
            progress: Progress::default(),
            levels: Vec::with_capacity(16),
            names: String::with_capacity(128),
            space_before_slash: String::new(),
            is_fragment: options.fragment,
            is_pretty: options.pretty,
            indent: options.indent.clone(),
            line_end,
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { progress: self.progress, depth: self.depth() }
    }

    /// Undoes a call that failed. None fails after it has ended an element that it did not start.
    pub(super) fn restore(&mut self, mark: Mark) {
        debug_assert!(self.depth() >= mark.depth);
        if let Some(first_new) = self.levels.get(mark.depth) {
            self.names.truncate(first_new.name_start);
            self.levels.truncate(mark.depth);
        }
        self.progress = mark.progress;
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
        if self.indent.as_ref().is_some_and(|it| !it.bytes().all(|b| matches!(b, b' ' | b'\t'))) {
            return Err(unwritable("the indent must be made of spaces or tabs"));
        }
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
        self.progress.cdata_brackets.is_none() && self.levels.last().is_some_and(|it| !it.indents)
    }

    /// Whether white space here is only layout: outside the root, or between indented children.
    #[inline]
    pub(super) fn is_layout(&self, text: &str) -> bool {
        self.levels.last().map_or(!self.is_fragment, |parent| parent.indents)
            && text.bytes().all(is_space)
    }

    /// Layout outside the root is kept. Between indented children, new indentation replaces it.
    pub(super) fn layout(&mut self, out: &mut Output, space: &str) {
        if self.levels.is_empty() {
            out.push_str(space);
            self.progress.last_outer_node = None;
        }
    }

    /// Readies the output for an element, a comment, an instruction or the DOCTYPE.
    #[inline]
    pub(super) fn before_node(&mut self, out: &mut Output, form: Form) -> Written {
        self.check_not_in_cdata()?;
        self.close_open_tag(out);
        match self.levels.last() {
            Some(parent) if parent.indents => self.new_line(out, self.depth()),
            Some(_) => {}
            None if self.is_fragment => {}
            // Outside the root each node gets a line, unless the source had the two side by side.
            None => match (self.progress.last_outer_node.replace(form), form) {
                (None, _) | (Some(Form::Spelled), Form::Spelled) => {}
                (Some(_), _) => self.new_line(out, 0),
            },
        }
        Ok(())
    }

    /// Readies the output for text or anything else that is data, where no space may be added.
    #[inline]
    pub(super) fn before_data(&mut self, out: &mut Output, what: &str) -> Written {
        let problem = match self.levels.last() {
            Some(parent) if parent.indents => "cannot go in an element whose children are indented",
            None if !self.is_fragment => {
                "cannot stand outside the root element, except with WriteOptions::fragment"
            }
            _ => {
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

    fn new_line(&self, out: &mut Output, depth: usize) {
        out.push_str(self.line_end);
        for _ in 0..depth.min(DEEPEST_INDENT) {
            out.push_str(self.indent.as_deref().unwrap_or("  "));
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
        self.levels.push(Level { name_start: self.names.len(), scope, indents: false });
        self.names.push_str(qname);
        self.progress.has_root = true;
        self.progress.tag_is_open = true;
    }

    pub(super) fn set_space_before_slash(&mut self, space: &str) {
        space.clone_into(&mut self.space_before_slash);
    }

    pub(super) fn indent_children(&mut self) -> Written {
        let Some(level) = self.levels.last_mut().filter(|_| self.progress.tag_is_open) else {
            return Err(unwritable("indent_children must come right after the element's start"));
        };
        level.indents = self.is_pretty;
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
    pub(super) fn write_end(&mut self, out: &mut Output) {
        let Some(level) = self.levels.last() else { return };
        if std::mem::take(&mut self.progress.tag_is_open) {
            if !self.space_before_slash.is_empty() {
                out.push_str(&self.space_before_slash);
            }
            out.push_str("/>");
            return;
        }
        if level.indents {
            self.new_line(out, self.depth() - 1);
        }
        out.push_str("</");
        out.push_str(&self.names[level.name_start..]);
        out.push('>');
    }

    /// Notes that the innermost open element has ended, and gives its scope.
    #[inline(always)]
    pub(super) fn leave(&mut self) -> Option<NamespaceScope> {
        let level = self.levels.pop()?;
        self.names.truncate(level.name_start);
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
            self.new_line(out, 0);
        }
        Ok(())
    }
}
