//! Turns each event into text, by asking its parts in turn. A call that fails changes nothing.

use std::io::Write;
use std::ops::Range;

use super::charset::Charset;
use super::doctype::DoctypeParts;
use super::escape::Escaper;
use super::head::{self, Dialect};
use super::layout::{LayoutRules, Lines, Vocabularies};
use super::namespaces::NamespaceFixer;
use super::output::Output;
use super::plain::{self, does_not_apply, is_plain, plain_name};
use super::preserve::{SpelledTag, Speller, Spelling};
use super::read_back::ReadBack;
use super::start_tag::{Spacing, StartTag, TagWriter};
use super::structure::{Form, Structure};
use super::tag_names::NameCheck;
use super::{EmptyElement, Quote, WriteOptions, Written, unwritable};
use crate::dtd::Dtd;
use crate::event::{Attributes, Context, Hint, Name, PendingMappings, check_binding};
use crate::report::Quoted;
use crate::syntax::{LineEnds, is_space, local_part};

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
        let speller = options
            .source
            .clone()
            .filter(|_| !options.lays_out() || options.keep_spelling)
            .map(Speller::new);
        let source_encoding = speller.as_ref().map(|it| it.source().0.encoding);
        let charset = Charset::new(options.encoding.or(source_encoding).unwrap_or_default());
        let line_end = match options.crlf {
            Some(true) => "\r\n",
            Some(false) => "\n",
            None if options.lays_out() => {
                speller.as_ref().map_or("\n", |speller| speller.source().line_end_of_markup())
            }
            None => speller.as_ref().map_or("\n", |it| it.source().line_end()),
        };
        let dialect = Dialect::new(&options, None);
        let habit = speller
            .as_ref()
            .filter(|_| options.lays_out())
            .and_then(|it| it.source().indentation());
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
    #[inline(always)]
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
        let (len, mark, scope) = (self.out.len(), self.structure.mark(), self.namespaces.here());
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
        let (options, speller) = (&self.options, self.speller.as_ref());
        let charset = self.escaper.charset_mut();
        self.out.set_splicer(speller.and_then(|it| it.splicer(charset)));

        let is_as_in_source = !options.fragment
            && (options.version, options.declaration, options.standalone) == (None, None, None);
        let kept = speller.filter(|_| is_as_in_source).and_then(|it| it.head(charset));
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
        match name.declared_prefix().filter(|_| namespaces) {
            Some(prefix) => {
                check_binding(prefix.unwrap_or_default(), value, version).map_err(unwritable)
            }
            None => Ok(()),
        }
    }

    #[inline]
    pub(super) fn start_tag(
        &mut self,
        name: Name<'_>,
        attributes: &Attributes<'_>,
        spelling: Option<Spelling<'_>>,
    ) -> Written {
        self.structure.check_new_element(name.qname)?;
        let scope = self.namespaces.here();
        let element = self.reader.altering_type(name.qname);
        let check = NameCheck {
            reader: &self.reader,
            namespaces: &mut self.namespaces,
            announced: &self.announced.as_slice()[self.announced_used..],
            drops_namespaces: self.options.namespaces == Some(false),
        };
        let names = check.run(name, attributes, element)?;
        // A DTD goes by names as they are written, so another prefix would bring other defaults.
        if let Some(other) = names.element()
            && (element.is_some() || self.reader.altering_type(other).is_some())
        {
            let name = Quoted(name.qname);
            return Err(unwritable(format!("{name} needs another prefix than its DTD knows")));
        }
        let qname = names.element().unwrap_or(name.qname);
        let spelled = spelling.and_then(SpelledTag::split);
        if self.options.auto_indent {
            if self.structure.depth() == 0 {
                let dtd = self.source_dtd.as_ref().or(self.reader.dtd());
                self.vocabularies = Vocabularies::of_root(name.qname, dtd);
            }
            let is_inline = self.layout_rules().is_inline(self.resolved(name));
            self.structure.expect_element(&mut self.out, is_inline, self.options.layout_rules());
        }
        self.structure.before_node(&mut self.out, Form::of(&spelled))?;

        let starts_line = self.structure.starts_line();
        let spacing = self.spacing_of(spelling);
        let tag = StartTag {
            qname,
            attributes,
            names: &names,
            element,
            spelled: spelled.as_ref(),
            is_model: spelling.is_some_and(Spelling::is_model),
            spacing: &spacing,
            quote: self.quote.byte(),
        };
        let start = self.out.len();
        TagWriter::new(&mut self.out, &mut self.escaper, &self.reader)
            .write(&tag, &self.namespaces)?;
        if let Some(wrapped) = self.wrapping_of(&tag, start) {
            // Only the written tag shows its width, so one that is too wide is written twice.
            self.out.truncate(start);
            let tag = StartTag { spacing: &wrapped, ..tag };
            TagWriter::new(&mut self.out, &mut self.escaper, &self.reader)
                .write(&tag, &self.namespaces)?;
        }

        let space = spelled.as_ref().and_then(SpelledTag::space_before_slash);
        self.structure.set_space_before_slash(space.map(|space| spacing.shifted(space)).as_deref());
        self.structure.enter(qname, scope);
        if self.options.auto_indent && starts_line && self.may_hold_layout(name, attributes) {
            self.structure.guess_indenting();
        }
        self.announced_used = self.announced.as_slice().len();
        Ok(())
    }

    /// The further lines of a preserved tag move with its first one.
    #[inline]
    fn spacing_of(&self, spelling: Option<Spelling<'_>>) -> Spacing {
        let mut spacing = Spacing { wrap: None, shift: None };
        if self.structure.starts_line()
            && let (Some(speller), Some(spelling)) = (&self.speller, spelling)
            && let Some(old) = speller.indentation_of(spelling)
        {
            let new = self.structure.lines().indentation(self.structure.depth());
            spacing.shift = Some((old.to_owned(), new));
        }
        spacing
    }

    /// The spacing with one attribute a line, if the tag that was written from `start` on needs it.
    #[inline]
    fn wrapping_of(&self, tag: &StartTag<'_>, start: usize) -> Option<Spacing> {
        let most_columns = self.options.max_tag_width?;
        if !self.structure.starts_line() || self.options.compact {
            return None;
        }
        let lines = self.structure.lines();
        let depth = self.structure.depth();
        let columns = lines.columns(depth) + self.out.since(start).chars().count() + ">".len();
        let count = tag.attributes.len() + self.namespaces.declared(tag.names.unwritten()).count();
        if columns <= most_columns || count <= 1 || tag.spelled.is_some_and(SpelledTag::is_wrapped)
        {
            return None;
        }
        let wrap = lines.line_end().to_owned() + &lines.indentation(depth + 1);
        Some(Spacing { wrap: Some(wrap), shift: tag.spacing.shift.clone() })
    }

    /// The name with the namespace that it has in the output.
    fn resolved<'n>(&'n self, name: Name<'n>) -> Name<'n> {
        let prefix = name.qname.split_once(':').map_or("", |(prefix, _)| prefix);
        if name.is_resolved() {
            name
        } else {
            Name::with_namespace(self.namespaces.uri_of(prefix), name.qname)
        }
    }

    fn layout_rules(&self) -> LayoutRules<'_> {
        let dtd = self.source_dtd.as_ref().or(self.reader.dtd());
        let rules = self.options.layout_rules().in_document(self.vocabularies, dtd);
        rules.standalone(self.reader.dialect().standalone)
    }

    fn may_hold_layout(&self, name: Name<'_>, attributes: &Attributes<'_>) -> bool {
        let xml_space = attributes.get("xml:space");
        self.layout_rules().reason_in_tag(self.resolved(name), xml_space).is_none()
    }

    pub(super) fn break_line(&mut self) {
        self.structure.break_line();
    }

    pub(super) fn stop_indenting(&mut self) {
        self.structure.stop_indenting();
    }

    pub(super) fn indent_children(&mut self) -> Written {
        self.structure.indent_children()
    }

    pub(super) fn settle(&mut self) {
        self.structure.settle(&mut self.out);
    }

    /// Ends the innermost open element, which must be `name` if that is given.
    #[inline]
    pub(super) fn end_tag(
        &mut self,
        name: Option<&str>,
        spelling: Option<Spelling<'_>>,
        form: Option<EmptyElement>,
    ) -> Written {
        self.structure.check_not_in_cdata()?;
        let open = self.structure.open_name();
        let open = open.ok_or_else(|| unwritable("there is no open element to end"))?;
        // The start tag may have taken another prefix.
        if let Some(name) =
            name.filter(|&name| name != open && local_part(name) != local_part(open))
        {
            let (name, open) = (Quoted(name), Quoted(open));
            return Err(unwritable(format!("cannot end {name} while {open} is open")));
        }
        match spelling.and_then(Spelling::as_end_tag) {
            Some((opening, rest)) => {
                let renamed = (&opening.text()["</".len()..] != open).then(|| format!("</{open}"));
                self.structure.before_end_tag(&mut self.out);
                match renamed {
                    Some(opening) => self.out.push_str(&opening),
                    None => self.out.copy(opening),
                }
                self.out.copy(rest);
            }
            None => self.structure.write_end(&mut self.out, form),
        }
        self.leave();
        Ok(())
    }

    #[inline(always)]
    fn leave(&mut self) {
        if let Some(scope) = self.structure.leave() {
            self.namespaces.end_element(scope);
        }
    }

    #[inline]
    pub(super) fn text(&mut self, text: &str, spelling: Option<Spelling<'_>>) -> Written {
        let Serializer { out, escaper, structure, .. } = self;
        let text = &*escaper.cleaned(text);
        if text.is_empty() {
            return Ok(());
        }
        if structure.is_layout(text) {
            structure.layout(out, text);
            return Ok(());
        }
        structure.before_data(out, "text")?;
        let brackets = structure.cdata_brackets();
        let still_fits = |it: &Spelling<'_>| {
            it.is_text(text, brackets.is_some()) && !out.could_end_cdata(it.text())
        };
        if let Some(spelling) = spelling.filter(still_fits) {
            escaper.separate_line_ends(out, spelling.text());
            out.copy(spelling);
            // One `]` may follow another from before, so it counts as two to be safe.
            let ends_in = if spelling.text().ends_with(']') { 2 } else { 0 };
            structure.set_cdata_brackets(brackets.and(Some(ends_in)));
            return Ok(());
        }
        if escaper.line_end() == "\n" {
            escaper.separate_line_ends(out, text);
        }
        match brackets {
            Some(brackets) => {
                structure.set_cdata_brackets(Some(escaper.write_in_cdata(out, text, brackets)?))
            }
            None => escaper.escape(out, text, None)?,
        }
        Ok(())
    }

    pub(super) fn start_cdata(&mut self) -> Written {
        self.structure.check_not_in_cdata()?;
        self.structure.before_data(&mut self.out, "a CDATA section")?;
        self.out.push_str("<![CDATA[");
        self.structure.set_cdata_brackets(Some(0));
        Ok(())
    }

    pub(super) fn end_cdata(&mut self) -> Written {
        self.structure.cdata_brackets().ok_or_else(|| unwritable("no CDATA section is open"))?;
        self.out.push_str("]]>");
        self.structure.set_cdata_brackets(None);
        Ok(())
    }

    /// ```text
    /// Comment ::= '<!--' ((Char - '-') | ('-' (Char - '-')))* '-->'
    /// ```
    pub(super) fn comment(&mut self, text: &str, spelling: Option<Spelling<'_>>) -> Written {
        let text = &*self.escaper.cleaned(text);
        let spelling = spelling.filter(|it| it.is_comment(text));
        self.structure.before_comment(&mut self.out, Form::of(&spelling))?;
        if let Some(spelling) = spelling {
            self.out.copy(spelling);
            return Ok(());
        }
        if text.contains("--") || text.ends_with('-') {
            let text = Quoted(text);
            return Err(unwritable(format!(
                "a comment cannot hold -- or end in -, as {text} does"
            )));
        }
        self.out.push_str("<!--");
        self.escaper.write_literally(&mut self.out, text, "a comment")?;
        self.out.push_str("-->");
        Ok(())
    }

    /// ```text
    /// PI ::= '<?' PITarget (S (Char* - (Char* '?>' Char*)))? '?>'
    /// ```
    pub(super) fn instruction(
        &mut self,
        target: &str,
        data: &str,
        spelling: Option<Spelling<'_>>,
    ) -> Written {
        let (namespaces, data) = (self.reader.dialect().namespaces, &*self.escaper.cleaned(data));
        let spelling = spelling.filter(|it| it.is_instruction(target, data, namespaces));
        self.structure.before_instruction(&mut self.out, Form::of(&spelling))?;
        if let Some(spelling) = spelling {
            self.out.copy(spelling);
            return Ok(());
        }
        if self.reader.check_name(target)? > 0 || target.eq_ignore_ascii_case("xml") {
            let target = Quoted(target);
            return Err(unwritable(format!("{target} cannot be the target of an instruction")));
        }
        if data.contains("?>") || data.bytes().next().is_some_and(is_space) {
            let data = Quoted(data);
            return Err(unwritable(format!(
                "an instruction cannot hold ?> or begin with space, as {data} does"
            )));
        }
        self.out.push_str("<?");
        self.escaper.name(&mut self.out, target)?;
        if !data.is_empty() {
            self.out.push(' ');
            self.escaper.write_literally(&mut self.out, data, "an instruction")?;
        }
        self.out.push_str("?>");
        Ok(())
    }

    /// `range` is the whole DOCTYPE in the source, and `as_read` what its reader made of it.
    pub(super) fn doctype(
        &mut self,
        parts: &DoctypeParts,
        range: Option<Range<usize>>,
        as_read: Option<&Dtd>,
    ) -> Written {
        self.source_dtd = as_read.cloned();
        let Serializer { out, escaper, structure, reader, speller, .. } = self;
        if !structure.is_in_prolog() || reader.has_dtd() {
            return Err(unwritable("only a document can have a DOCTYPE: one, before its root"));
        }
        let spelling = speller.as_ref().and_then(|it| it.at(range?, escaper.charset_mut()));
        if let Some(spelling) = spelling.filter(|it| it.text().starts_with("<!DOCTYPE"))
            && let Ok(dtd) = reader.read_doctype(spelling.text(), parts, Form::Spelled)
        {
            structure.before_node(out, Form::Spelled)?;
            out.copy(spelling);
            // A preserved file goes back to its owner, who reads the external subset if we did.
            reader.set_dtd(as_read.filter(|it| parts.describe(it)).cloned().unwrap_or(dtd));
            return Ok(());
        }
        let markup = parts.to_markup();
        let dtd = reader.read_doctype(&markup, parts, Form::New)?;
        structure.before_node(out, Form::New)?;
        escaper.write_literally(out, &markup, "a DOCTYPE")?;
        reader.set_dtd(dtd);
        Ok(())
    }

    pub(super) fn entity_reference(&mut self, name: &str) -> Written {
        self.reader.check_name(name)?;
        self.content(&format!("&{name};"), None)
    }

    pub(super) fn markup(&mut self, xml: &str) -> Written {
        let source = self.options.source.clone().map(Speller::new);
        match source.and_then(|source| source.range_of_slice(xml)) {
            Some(range) => self.source_markup(range),
            None => self.content(xml, None),
        }
    }

    /// Writes the text of a hint as content.
    pub(super) fn hinted_markup(&mut self, hint: Hint<'_>) -> Written {
        match hint {
            Hint::Source { text, start: Some(start) } => {
                let start = usize::try_from(start).unwrap_or(usize::MAX);
                self.source_markup(start..start.saturating_add(text.len()))
            }
            Hint::Source { text, start: None } | Hint::Text(text) | Hint::Model(text) => {
                self.markup(text)
            }
        }
    }

    pub(super) fn source_markup(&mut self, range: Range<usize>) -> Written {
        let source = self.options.source.clone().map(Speller::new);
        let source = source.ok_or_else(|| unwritable("no source is being preserved"))?;
        let xml = source.source().as_str().get(range.clone());
        let xml = xml.ok_or_else(|| unwritable(format!("{range:?} is no range of the source")))?;
        if !source.suits(self.reader.dialect().version) && !self.structure.is_layout(xml) {
            return Err(unwritable("this markup is in another version of XML"));
        }
        let speller = self.speller.clone();
        let spelling = speller.as_ref().and_then(|it| it.at(range, self.escaper.charset_mut()));
        self.content(xml, spelling)
    }

    /// Writes ready-made content, after reading it as the output's reader will.
    fn content(&mut self, xml: &str, spelling: Option<Spelling<'_>>) -> Written {
        let Serializer { out, escaper, structure, reader, .. } = self;
        structure.check_not_in_cdata()?;
        if xml.is_empty() {
            return Ok(());
        }
        if spelling.is_none()
            && let Some(c) = escaper.charset_mut().first_lacking(xml)
        {
            let encoding = escaper.charset().encoding();
            return Err(unwritable(format!("{encoding} lacks {c:?}, which is in {}", Quoted(xml))));
        }
        let line_ends = LineEnds::of(reader.dialect().version);
        let is_layout = structure.is_layout(xml) || structure.is_outside_root();
        if is_layout && line_ends.skip_space(xml.as_bytes(), 0) == xml.len() {
            structure.layout(out, xml);
            return Ok(());
        }
        structure.before_data(out, "markup")?;
        if out.could_end_cdata(xml) {
            return Err(unwritable("this markup would make ]]> with the text before it"));
        }
        reader.check_markup(xml, &self.namespaces, Form::of(&spelling))?;
        escaper.separate_line_ends(out, xml);
        match spelling {
            Some(spelling) => out.copy(spelling),
            None => out.push_str(xml),
        }
        // A short cut would not see that a CR is about to join a line end. CR LF reads the same.
        if self.speller.is_none() && xml.ends_with('\r') {
            out.push('\n');
        }
        Ok(())
    }

    // Each short cut gives whether it applied. If not, it has written nothing.

    #[inline(always)]
    fn is_plain_place(&self) -> bool {
        self.has_short_cuts && self.structure.is_in_plain_content()
    }

    #[inline]
    pub(super) fn plain_text(&mut self, text: &str) -> bool {
        if !self.is_plain_place() || text.is_empty() || !is_plain::<false>(text) {
            return does_not_apply();
        }
        self.structure.close_open_tag(&mut self.out);
        self.out.push_str(text);
        true
    }

    #[inline(never)]
    pub(super) fn plain_start_tag<'n, V: AsRef<str>>(
        &mut self,
        name: &Name<'_>,
        attributes: impl Iterator<Item = (Name<'n>, V)> + Clone,
    ) -> bool {
        if !self.is_plain_place() || !self.announced.as_slice().is_empty() {
            return does_not_apply();
        }
        let Serializer { out, escaper, structure, namespaces, reader, .. } = self;
        if plain_name(namespaces, name, true).is_none() {
            return does_not_apply();
        }
        let element = reader.altering_type(name.qname);
        if element.is_some_and(|it| !it.defaulted.is_empty()) {
            return does_not_apply();
        }
        let len = out.len();
        if structure.tag_is_open() {
            out.push('>');
        }
        out.push('<');
        out.push_str(name.qname);
        if !plain::write_attributes(out, escaper, namespaces, attributes, element.is_some()) {
            out.truncate(len);
            return does_not_apply();
        }
        structure.enter(name.qname, namespaces.here());
        true
    }

    /// The root's end is not plain, since the output is sent then.
    #[inline]
    pub(super) fn plain_end_tag(&mut self, name: Option<&str>) -> bool {
        let applies = self.is_plain_place()
            && self.structure.depth() > 1
            && (name.is_none() || name == self.structure.open_name());
        if !applies {
            return does_not_apply();
        }
        self.structure.write_end(&mut self.out, None);
        self.leave();
        true
    }
}
