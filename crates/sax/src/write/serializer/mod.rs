//! Turns each event into text, by asking its parts in turn. A call that fails changes nothing.

mod copies;
mod markup;
mod short_cuts;
mod tags;
mod text;

use std::io::Write;
use std::ops::Range;

use super::charset::Charset;
use super::escape::Escaper;
use super::head::{self, Dialect};
use super::layout::{Lines, Vocabularies};
use super::namespaces::NamespaceFixer;
use super::output::Output;
use super::preserve::{Speller, Spelling};
use super::read_back::ReadBack;
use super::structure::{Form, Structure};
use super::{Quote, WriteOptions, Written, unwritable};
use crate::dtd::Dtd;
use crate::event::{Context, Hint, Name, PendingMappings, check_binding};

#[derive(Debug)]
pub(super) struct Serializer {
    options: WriteOptions,
    out: Output,
    escaper: Escaper,
    structure: Structure,
    namespaces: NamespaceFixer,
    reader: ReadBack,
    speller: Option<Speller>,
    quote: Quote,
    /// The DTD as the source of the events read it, which may be more than the DOCTYPE says.
    source_dtd: Option<Dtd>,
    /// What the root suggests to `auto_indent`.
    vocabularies: Vocabularies,
    /// Prefix mappings for the next element, after those that the current call has used.
    announced: PendingMappings,
    announced_used: usize,
    /// Whether the `plain_` short cuts may apply: no source is preserved, namespaces are on, and
    /// text needs only the usual escapes.
    has_short_cuts: bool,
}

impl Serializer {
    pub(super) fn new(options: WriteOptions) -> Self {
        let speller = if !options.lays_out() || options.keep_spelling {
            options.source.clone().map(Speller::new)
        } else {
            None
        };
        let source_encoding = speller.as_ref().map(|speller| speller.source().0.encoding);
        let charset = Charset::new(options.encoding.or(source_encoding).unwrap_or_default());
        let line_end = match options.crlf {
            Some(true) => "\r\n",
            Some(false) => "\n",
            None if options.lays_out() => {
                speller.as_ref().map_or("\n", |speller| speller.source().line_end_of_markup())
            }
            None => speller.as_ref().map_or("\n", |speller| speller.source().line_end()),
        };
        let dialect = Dialect::new(&options, None);
        let habit = if options.lays_out() {
            speller.as_ref().and_then(|speller| speller.source().indentation())
        } else {
            None
        };
        let empty_element =
            options.empty_element.or_else(|| speller.as_ref().map(Speller::empty_element));
        Serializer {
            quote: options
                .quote
                .or_else(|| speller.as_ref().map(Speller::quote))
                .unwrap_or_default(),
            source_dtd: None,
            vocabularies: Vocabularies::default(),
            out: Output::new(),
            escaper: Escaper::new(charset, line_end, dialect.version, options.forbidden),
            structure: Structure::new(
                &options,
                Lines::new(&options, line_end, habit),
                empty_element.unwrap_or_default(),
            ),
            namespaces: NamespaceFixer::new(),
            reader: ReadBack::new(dialect, None),
            speller,
            announced: PendingMappings::default(),
            announced_used: 0,
            has_short_cuts: false,
            options,
        }
    }

    pub(super) fn options(&self) -> &WriteOptions {
        &self.options
    }

    pub(super) fn structure(&self) -> &Structure {
        &self.structure
    }

    pub(super) fn namespaces(&self) -> &NamespaceFixer {
        &self.namespaces
    }

    /// How much text waits to be sent.
    #[inline]
    pub(super) fn waiting(&self) -> usize {
        self.out.len()
    }

    pub(super) fn send(&mut self, to: &mut dyn Write, is_end: bool) -> Written {
        if !self.structure.is_settled() && !is_end {
            return Ok(());
        }
        self.out.send(to, self.escaper.charset(), is_end)
    }

    /// Takes from the source of the events whatever the options leave open.
    pub(super) fn follow(&mut self, cx: &Context<'_>) {
        if !self.structure.has_begun() {
            self.reader = ReadBack::new(Dialect::new(&self.options, Some(cx)), None);
        }
    }

    /// Runs one call of the writer. This is the one place that undoes a call that fails.
    #[inline]
    pub(super) fn atomically(&mut self, write: impl FnOnce(&mut Self) -> Written) -> Written {
        let len = self.out.len();
        let mark = self.structure.mark();
        let scope = self.namespaces.here();
        let begun = if self.structure.has_begun() { Ok(()) } else { self.begin() };
        let written = begun.and_then(|()| write(self));
        let used = std::mem::take(&mut self.announced_used);
        if written.is_err() {
            self.out.truncate(len);
            self.structure.restore(mark);
            self.namespaces.end_element(scope);
        } else if used > 0 {
            self.announced.take_first(used);
        }
        written
    }

    /// Fixes the dialect, and writes the byte order mark and the declaration.
    fn begin(&mut self) -> Written {
        let mut dialect = self.reader.dialect();
        self.speller.take_if(|speller| !speller.suits(dialect.version));
        let options = &self.options;
        let speller = self.speller.as_ref();
        let charset = self.escaper.charset_mut();
        self.out.set_splicer(speller.and_then(|speller| speller.splicer(charset)));

        let is_as_in_source = !options.fragment
            && (options.version, options.declaration, options.standalone) == (None, None, None);
        let kept =
            if is_as_in_source { speller.and_then(|speller| speller.head(charset)) } else { None };
        let declaration = match kept {
            Some(head) => {
                self.out.push_str(head);
                let form = head.ends_with('>').then_some(Form::Spelled);
                self.speller.iter_mut().for_each(|speller| speller.fit_to_label(charset));
                form
            }
            None if head::write(&mut self.out, options, dialect, charset.encoding())? => {
                Some(Form::New)
            }
            None => {
                dialect.standalone = None;
                None
            }
        };
        let speller = self.speller.as_ref();
        self.escaper.set_version(dialect.version);
        self.has_short_cuts = self.escaper.leaves_text_alone()
            && speller.is_none()
            && dialect.namespaces
            && self.quote == Quote::Double;
        self.reader = ReadBack::new(dialect, speller.map(Speller::source));
        self.structure.begin(declaration)
    }

    pub(super) fn finish(&mut self) -> Written {
        self.structure.finish(&mut self.out)
    }

    /// The spelling that a hint gives, which may or may not still mean its event's data.
    #[inline]
    pub(super) fn spelling<'a>(&mut self, hint: Hint<'a>) -> Option<Spelling<'a>> {
        self.speller.as_ref()?.find(hint, self.escaper.charset_mut())
    }

    pub(super) fn is_preserving(&self) -> bool {
        self.speller.is_some()
    }

    /// Where an event stands in the source that is preserved.
    pub(super) fn source_range(&self, cx: &Context<'_>) -> Option<Range<usize>> {
        self.speller.as_ref()?.range_of(cx.hint()?)
    }

    pub(super) fn announce(&mut self, prefix: Option<&str>, uri: &str) {
        self.announced.announce(prefix, uri);
    }

    pub(super) fn withdraw(&mut self, prefix: Option<&str>) {
        self.announced.withdraw(prefix);
    }

    /// Checks a name and a text without writing them.
    pub(super) fn check_writable(&mut self, qname: &str, text: &str) -> Written {
        self.reader.check_name(qname)?;
        let len = self.out.len();
        let named = self.escaper.name(&mut self.out, qname);
        let checked = named.and_then(|()| self.escaper.escape(&mut self.out, text, None));
        self.out.truncate(len);
        checked
    }

    /// Checks what can be checked of an attribute without the rest of its tag.
    pub(super) fn check_attribute(&mut self, name: Name<'_>, value: &str) -> Written {
        self.check_writable(name.qname, value)?;
        let Dialect { namespaces, version, .. } = self.reader.dialect();
        let declared = if namespaces { name.declared_prefix() } else { None };
        match declared {
            Some(prefix) => {
                check_binding(prefix.unwrap_or_default(), value, version).map_err(unwritable)
            }
            None => Ok(()),
        }
    }
}
