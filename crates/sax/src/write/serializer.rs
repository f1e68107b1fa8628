//! The state of the document being written, its start and end, and where a node may go.

use super::bindings::Bindings;
use super::doctype::DoctypeParts;
use super::output::Output;
use super::{WriteOptions, Written, unwritable};
use crate::decode::{Encoding, XmlDeclaration};
use crate::dtd::Dtd;
use crate::event::{Context, Label};
use crate::report::Quoted;
use crate::syntax::{Version, is_space};

/// Indentation stops growing here, or a deep document would give quadratic output.
const DEEPEST_INDENT: usize = 200;

#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    /// Where its name starts in `Serializer::names`.
    pub(super) name_start: usize,
    pub(super) outer_bindings: usize,
    pub(super) indents: bool,
}

/// The small state that a failed call must put back.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Progress {
    pub(super) has_begun: bool,
    pub(super) has_root: bool,
    pub(super) has_declaration: bool,
    /// Whether a start tag still lacks its `>` or `/>`.
    pub(super) tag_is_open: bool,
    /// Whether a node outside the root came last, and whether it had a spelling of its own.
    pub(super) last_outer_node: Option<bool>,
    /// Inside a CDATA section, how many `]` it ends in.
    pub(super) cdata_brackets: Option<u8>,
}

#[derive(Debug)]
pub(super) struct Serializer {
    pub(super) options: WriteOptions,
    pub(super) out: Output,
    pub(super) progress: Progress,
    pub(super) version: Version,
    pub(super) standalone: Option<bool>,
    pub(super) namespace_aware: bool,
    pub(super) line_end: &'static str,
    /// Whether text needs only the usual escapes: XML 1.0, in Unicode.
    pub(super) is_simple: bool,
    /// Whether, besides, no source is preserved, lines end in LF and namespaces apply.
    pub(super) is_plain: bool,
    source_declaration: Option<XmlDeclaration>,
    pub(super) levels: Vec<Level>,
    pub(super) names: String,
    /// The white space that the source had before the open tag's `/>`.
    pub(super) space_before_slash: String,
    pub(super) bindings: Bindings,
    /// The DOCTYPE that has been written, as a reader will see it.
    pub(super) dtd: Option<Dtd>,
    pub(super) doctype: Option<DoctypeParts>,
}

impl Serializer {
    pub(super) fn new(options: WriteOptions) -> Self {
        let source = options.source.clone().filter(|_| !options.pretty);
        let encoding =
            options.encoding.or(source.as_ref().map(|it| it.0.encoding)).unwrap_or_default();
        let line_end = match options.crlf {
            Some(crlf) => {
                if crlf {
                    "\r\n"
                } else {
                    "\n"
                }
            }
            None => source.as_ref().map_or("\n", |source| first_line_end(source.as_str())),
        };
        Serializer {
            out: Output::new(encoding, source),
            progress: Progress::default(),
            version: options.version.unwrap_or_default(),
            standalone: options.standalone,
            namespace_aware: options.namespaces.unwrap_or(true),
            line_end,
            is_simple: false,
            is_plain: false,
            source_declaration: None,
            levels: Vec::with_capacity(16),
            names: String::with_capacity(128),
            space_before_slash: String::new(),
            bindings: Bindings::default(),
            dtd: None,
            doctype: None,
            options,
        }
    }

    /// Takes from the source of the events whatever the options leave open.
    pub(super) fn follow(&mut self, cx: &Context<'_>) {
        if !self.progress.has_begun {
            self.source_declaration = cx.declaration().cloned();
            self.version = self.options.version.unwrap_or(cx.version());
            self.standalone =
                self.options.standalone.or(cx.declaration().and_then(|it| it.standalone));
            self.namespace_aware = self.options.namespaces.unwrap_or(cx.is_namespace_aware());
        }
    }

    /// Runs one call of the writer, so that if it fails nothing has changed.
    #[inline]
    pub(super) fn atomically(&mut self, write: impl FnOnce(&mut Self) -> Written) -> Written {
        let (len, progress) = (self.out.text.len(), self.progress);
        let written =
            if progress.has_begun { Ok(()) } else { self.begin() }.and_then(|()| write(self));
        if written.is_err() {
            self.out.truncate(len);
            self.progress = progress;
        }
        written
    }

    /// Writes the byte order mark and the declaration.
    fn begin(&mut self) -> Written {
        let (encoding, options) = (self.out.charset.encoding, &self.options);
        if options.indent.as_ref().is_some_and(|it| !it.bytes().all(|b| matches!(b, b' ' | b'\t')))
        {
            return Err(unwritable("the indent must be made of spaces or tabs"));
        }
        self.progress.has_begun = true;
        // The same spelling can mean something else in another version.
        self.out.source.take_if(|source| source.0.version != self.version);
        self.is_simple = self.version == Version::V1_0 && self.out.charset.has_all;
        self.is_plain = self.is_simple
            && self.out.source.is_none()
            && self.line_end == "\n"
            && self.namespace_aware;
        let as_in_source =
            (options.version, options.declaration, options.standalone) == (None, None, None);
        if let Some(source) = self
            .out
            .same_encoded_source()
            .filter(|it| as_in_source && !options.fragment && it.label != Label::Wrong)
        {
            let head = source.text[..source.head_len].to_owned();
            self.out.text.push_str(&head);
            self.progress.last_outer_node = head.ends_with('>').then_some(true);
            return Ok(());
        }
        let is_needed =
            !encoding.is_unicode() || self.version != Version::V1_0 || options.standalone.is_some();
        let is_usual = encoding != Encoding::UTF_8 || self.source_declaration.is_some();
        if encoding.unit_len() > 1 {
            self.out.text.push('\u{FEFF}');
        }
        match options.declaration.unwrap_or(!options.fragment && (is_needed || is_usual)) {
            true => self.declaration(encoding),
            false if is_needed && !options.fragment => {
                return Err(unwritable(
                    "this encoding, version or standalone flag needs a declaration",
                ));
            }
            false => self.standalone = None,
        }
        Ok(())
    }

    fn declaration(&mut self, encoding: Encoding) {
        // The byte order mark tells the byte order, so the name must not.
        let name = if encoding.unit_len() > 1 { &encoding.name()[..6] } else { encoding.name() };
        let standalone = match self.standalone.filter(|_| !self.options.fragment) {
            Some(true) => r#" standalone="yes""#,
            Some(false) => r#" standalone="no""#,
            None => "",
        };
        let version = self.version.as_str();
        self.out.text += &format!(r#"<?xml version="{version}" encoding="{name}"{standalone}?>"#);
        (self.progress.has_declaration, self.progress.last_outer_node) = (true, Some(false));
    }

    /// Readies the output for an element, a comment, an instruction or the DOCTYPE.
    #[inline]
    pub(super) fn before_node(&mut self, is_spelled: bool) -> Written {
        self.check_not_in_cdata()?;
        self.close_open_tag();
        match self.levels.last() {
            Some(parent) if parent.indents => self.new_line(self.levels.len()),
            Some(_) => {}
            None if self.options.fragment => {}
            None => {
                let last = self.progress.last_outer_node.replace(is_spelled);
                if last.is_some_and(|last_is_spelled| !(last_is_spelled && is_spelled)) {
                    self.new_line(0);
                }
            }
        }
        Ok(())
    }

    /// Readies the output for text or anything else that is data, where no space may be added.
    #[inline]
    pub(super) fn before_data(&mut self, what: &str) -> Written {
        match self.levels.last() {
            Some(parent) if parent.indents => Err(unwritable(format!(
                "{what} cannot go in an element whose children are indented"
            ))),
            None if !self.options.fragment => Err(unwritable(format!(
                "{what} cannot stand outside the root element, except with WriteOptions::fragment"
            ))),
            _ => {
                self.close_open_tag();
                Ok(())
            }
        }
    }

    #[inline]
    pub(super) fn check_not_in_cdata(&self) -> Written {
        match self.progress.cdata_brackets {
            Some(_) => Err(unwritable("a CDATA section can only hold text")),
            None => Ok(()),
        }
    }

    #[inline]
    pub(super) fn close_open_tag(&mut self) {
        if std::mem::take(&mut self.progress.tag_is_open) {
            self.out.text.push('>');
        }
    }

    pub(super) fn new_line(&mut self, depth: usize) {
        self.out.text.push_str(self.line_end);
        let indent = self.options.indent.as_deref().unwrap_or("  ");
        (0..depth.min(DEEPEST_INDENT)).for_each(|_| self.out.text.push_str(indent));
    }

    pub(super) fn indent_children(&mut self) -> Written {
        match self.levels.last_mut() {
            Some(level) if self.progress.tag_is_open => level.indents = self.options.pretty,
            _ => {
                return Err(unwritable(
                    "indent_children must come right after the element's start",
                ));
            }
        }
        Ok(())
    }

    /// Whether white space here is only layout: outside the root, or between indented children.
    #[inline]
    pub(super) fn is_layout(&self, text: &str) -> bool {
        self.levels.last().map_or(!self.options.fragment, |parent| parent.indents)
            && text.bytes().all(is_space)
    }

    pub(super) fn finish(&mut self) -> Written {
        self.check_not_in_cdata()?;
        if let Some(level) = self.levels.last() {
            let name = Quoted(&self.names[level.name_start..]);
            return Err(unwritable(format!("the element {name} has not been ended")));
        }
        if !self.options.fragment && !self.progress.has_root {
            return Err(unwritable("a document needs a root element"));
        }
        let wants_line_end = self.options.pretty || self.progress.has_declaration;
        if wants_line_end && self.progress.last_outer_node.is_some() && !self.options.fragment {
            self.new_line(0);
        }
        Ok(())
    }
}

fn first_line_end(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}
