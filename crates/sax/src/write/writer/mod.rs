//! The writer, as a user calls it directly.

mod copies;
mod handler;

use std::fmt;
use std::io::Write;
use std::ops::Range;

use super::doctype::DoctypeParts;
use super::held_tag::HeldTag;
use super::preserve::Spelling;
use super::serializer::Serializer;
use super::{EmptyElement, WriteOptions, Written, unwritable};
use crate::event::{Attributes, AttributesBuf, Context, EventSource, Hint, Name};
use crate::pull::{self, Event};
use crate::report::{Error, ErrorKind, Quoted};

/// How much text is gathered before it is sent.
const BUFFERED: usize = 32 << 10;

/// Up to this many attributes, a repeated one is refused at once rather than with its whole tag.
const CHECKED_AT_ONCE: usize = 64;

/// A hint that waits for its event, from [`Writer::offer_spelling`] or [`Writer::offer_model`].
enum Offer {
    Text(String),
    Model(String),
}

impl Offer {
    fn as_hint(&self) -> Hint<'_> {
        match self {
            Offer::Text(xml) => Hint::Text(xml),
            Offer::Model(start_tag) => Hint::Model(start_tag),
        }
    }
}

/// Whether a writer can take more.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Condition {
    Open,
    /// The sink has failed, so nobody knows how much it holds.
    Broken,
    Finished,
}

/// Writes XML to any [`Write`], from direct calls or as the handler of a parser.
///
/// Its rule: **the output reads back as the same data, or the call returns an error** of kind
/// [`ErrorKind::Unwritable`] and writes nothing. It escapes what must be escaped, refuses what XML
/// cannot hold, and declares the namespaces that names need. It buffers, so it needs no
/// `BufWriter`; end with [`finish`](Self::finish).
///
/// ```
/// let mut writer = quick_sax::Writer::new(Vec::new());
/// writer.start(("urn:shop", "order"))?.attribute("id", "7")?;
/// writer.text_element("item", "Fish & chips")?;
/// writer.end()?;
/// let xml = r#"<order xmlns="urn:shop" id="7"><item>Fish &amp; chips</item></order>"#;
/// assert_eq!(writer.finish()?, xml.as_bytes());
/// # Ok::<(), quick_sax::Error>(())
/// ```
///
/// A name is a string, which means whatever its prefix means at that place, or a pair of a
/// namespace and a qualified name, or a [`Name`] from a parser.
#[doc(alias = "XMLGenerator")]
pub struct Writer<W> {
    serializer: Serializer,
    sink: W,
    held: HeldTag,
    /// The DOCTYPE whose events are arriving, and where it starts in a source that is preserved.
    doctype: Option<(DoctypeParts, Option<usize>)>,
    offer: Option<Offer>,
    /// Room for the attributes of `start_with`.
    spare: AttributesBuf,
    condition: Condition,
}

impl<W: Write> Writer<W> {
    /// A writer of one UTF-8 document.
    pub fn new(sink: W) -> Self {
        Self::with_options(sink, WriteOptions::new())
    }

    /// A writer with settings.
    pub fn with_options(sink: W, options: WriteOptions) -> Self {
        Writer {
            serializer: Serializer::new(options),
            sink,
            held: HeldTag::default(),
            doctype: None,
            offer: None,
            spare: AttributesBuf::new(),
            condition: Condition::Open,
        }
    }

    /// Writes the DOCTYPE. `internal_subset` is the text between its brackets, and is checked.
    pub fn doctype(
        &mut self,
        name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
        internal_subset: Option<&str>,
    ) -> Result<&mut Self, Error> {
        let mut parts = DoctypeParts::new(name, public_id, system_id);
        parts.set_internal_subset(internal_subset);
        self.write(|serializer| serializer.doctype(&parts, None, None)).map(|()| self)
    }

    /// Starts an element. Its tag is completed by the next call that adds no attribute, and only
    /// that call can tell whether each prefix in it is declared.
    pub fn start<'n>(&mut self, name: impl Into<Name<'n>>) -> Result<&mut Self, Error> {
        let name = name.into();
        self.write(|serializer| {
            serializer.structure().check_new_element(name.qname)?;
            serializer.check_writable(name.qname, "")
        })?;
        self.held.begin(name);
        Ok(self)
    }

    /// Starts an element with all its attributes, as pairs of name and value. This is quicker than
    /// [`start`](Self::start), and no [`attribute`](Self::attribute) can follow.
    #[inline]
    pub fn start_with<'n, N: Into<Name<'n>>, V: AsRef<str>>(
        &mut self,
        name: impl Into<Name<'n>>,
        attributes: impl IntoIterator<Item = (N, V), IntoIter: Clone>,
    ) -> Result<&mut Self, Error> {
        let attributes = attributes.into_iter().map(|(name, value)| (name.into(), value));
        let name = name.into();
        if !self.short_cut(|serializer| serializer.plain_start_tag(&name, attributes.clone()))? {
            let mut all = std::mem::take(&mut self.spare);
            all.clear();
            attributes.for_each(|(name, value)| all.push(name, value.as_ref()));
            self.write(|serializer| serializer.start_tag(name, &all.as_attributes(), None))?;
            self.spare = all;
        }
        Ok(self)
    }

    /// Adds an attribute to the element that was just started. It may be an `xmlns` one.
    pub fn attribute<'n>(
        &mut self,
        name: impl Into<Name<'n>>,
        value: &str,
    ) -> Result<&mut Self, Error> {
        self.check_open()?;
        let name = name.into();
        let earlier = self.held.attributes();
        if !self.held.is_held() {
            return Err(unwritable(format!(
                "the attribute {} must follow a call of start",
                Quoted(name.qname)
            )));
        }
        if earlier.names().take(CHECKED_AT_ONCE).any(|other| other == name) {
            return Err(unwritable(format!(
                "the attribute {} would appear twice",
                Quoted(name.qname)
            )));
        }
        self.serializer.check_attribute(name, value)?;
        self.held.add_attribute(name, value);
        Ok(self)
    }

    /// With [`WriteOptions::pretty`], puts each child of the element that was just started on an
    /// indented line of its own. That element can then hold no text.
    pub fn indent_children(&mut self) -> Result<&mut Self, Error> {
        self.check_open()?;
        if self.held.is_held() {
            self.held.indent_children();
        } else {
            self.serializer.indent_children()?;
        }
        Ok(self)
    }

    /// Ends the innermost open element.
    #[inline]
    pub fn end(&mut self) -> Result<&mut Self, Error> {
        self.end_tag(None, None).map(|()| self)
    }

    /// As [`end`](Self::end), in this form if the element is empty.
    pub fn end_as(&mut self, form: EmptyElement) -> Result<&mut Self, Error> {
        self.write(|serializer| serializer.end_tag(None, None, Some(form)))?;
        self.send_if_complete().map(|()| self)
    }

    /// With [`WriteOptions::auto_indent`], says that the element that was just started holds text.
    #[doc(hidden)]
    pub fn keep_children_inline(&mut self) -> Result<&mut Self, Error> {
        self.write(|serializer| {
            serializer.stop_indenting();
            Ok(())
        })?;
        Ok(self)
    }

    /// When indenting, gives the next comment a line of its own.
    #[doc(hidden)]
    pub fn break_line(&mut self) -> Result<&mut Self, Error> {
        self.write(|serializer| {
            serializer.break_line();
            Ok(())
        })?;
        Ok(self)
    }

    /// While a source is [preserved](WriteOptions::preserve), offers a spelling from elsewhere for
    /// the next event. As with the source's own, only what means the event's data is used.
    #[doc(hidden)]
    pub fn offer_spelling(&mut self, xml: &str) {
        self.offer = Some(Offer::Text(xml.to_owned()));
    }

    /// As [`offer_spelling`](Self::offer_spelling), with another start tag whose quotes and white
    /// space the next one is to have.
    #[doc(hidden)]
    pub fn offer_model(&mut self, start_tag: &str) {
        self.offer = Some(Offer::Model(start_tag.to_owned()));
    }

    /// Writes text.
    #[inline]
    pub fn text(&mut self, text: &str) -> Result<&mut Self, Error> {
        self.characters_of(text, None).map(|()| self)
    }

    /// Writes an element that holds only text.
    pub fn text_element<'n>(
        &mut self,
        name: impl Into<Name<'n>>,
        text: &str,
    ) -> Result<&mut Self, Error> {
        let name = name.into();
        self.write(|serializer| {
            serializer.check_writable(name.qname, text)?;
            serializer.start_tag(name, &Default::default(), None)?;
            serializer.text(text, None)?;
            serializer.end_tag(None, None, None)
        })?;
        self.send_if_complete().map(|()| self)
    }

    /// Writes a CDATA section, split in several if `text` holds `]]>` or needs a reference.
    pub fn cdata(&mut self, text: &str) -> Result<&mut Self, Error> {
        self.write(|serializer| {
            serializer.start_cdata()?;
            serializer.text(text, None)?;
            serializer.end_cdata()
        })?;
        Ok(self)
    }

    /// Writes a comment.
    pub fn comment(&mut self, text: &str) -> Result<&mut Self, Error> {
        self.write(|serializer| serializer.comment(text, None)).map(|()| self)
    }

    /// Writes a processing instruction.
    pub fn instruction(&mut self, target: &str, data: &str) -> Result<&mut Self, Error> {
        self.write(|serializer| serializer.instruction(target, data, None)).map(|()| self)
    }

    /// Writes `&name;`, which the DOCTYPE must declare or leave room for.
    pub fn entity_reference(&mut self, name: &str) -> Result<&mut Self, Error> {
        self.write(|serializer| serializer.entity_reference(name)).map(|()| self)
    }

    /// Writes an event of a [pull reader](crate::pull), so that a loop can copy what it keeps.
    ///
    /// ```
    /// use quick_sax::pull::Event;
    ///
    /// let mut reader = quick_sax::Parser::new().pull("<a><!--draft--><b k='1'/></a>")?;
    /// let mut writer = quick_sax::Writer::new(Vec::new());
    /// while let Some(event) = reader.next()? {
    ///     if !matches!(event, Event::Comment(_)) {
    ///         writer.event(event)?;
    ///     }
    /// }
    /// assert_eq!(writer.finish()?, br#"<a><b k="1"/></a>"#);
    /// # Ok::<(), quick_sax::Error>(())
    /// ```
    pub fn event(&mut self, event: Event<'_>) -> Result<&mut Self, Error> {
        match event {
            Event::Start(tag) => self.pulled_start_tag(&tag).map(|()| self),
            Event::End(_) => self.end(),
            Event::Text(text) | Event::IgnorableWhitespace(text) => self.text(text),
            Event::Cdata(text) => self.cdata(text),
            Event::Comment(text) => self.comment(text),
            Event::Instruction { target, data } => self.instruction(target, data),
            Event::SkippedEntity(name) => self.entity_reference(name),
            Event::Declaration(declaration) => {
                let mut source = EventSource::new();
                source.set_declaration(Some(declaration.clone()));
                self.serializer.follow(&source.context());
                Ok(self)
            }
            Event::Doctype(dtd) => {
                let mut parts = DoctypeParts::new(dtd.name(), dtd.public_id(), dtd.system_id());
                parts.set_internal_subset(dtd.internal_subset());
                self.write(|serializer| serializer.doctype(&parts, None, Some(dtd))).map(|()| self)
            }
        }
    }

    /// Writes XML as it stands, after checking that it is well-formed content at this place.
    pub fn markup(&mut self, xml: &str) -> Result<&mut Self, Error> {
        self.write(|serializer| serializer.markup(xml)).map(|()| self)
    }

    /// As [`markup`](Self::markup), for a range of the text that [`WriteOptions::preserve`] was
    /// given. In the source's own encoding, it keeps its very bytes.
    pub fn source_markup(&mut self, range: Range<usize>) -> Result<&mut Self, Error> {
        self.write(|serializer| serializer.source_markup(range)).map(|()| self)
    }

    /// Writes the text of a hint as [`markup`](Self::markup), if it can stand here. If it cannot,
    /// nothing is written and this gives `false`, so the caller can write the data instead.
    #[doc(hidden)]
    pub fn try_markup(&mut self, hint: Hint<'_>) -> Result<bool, Error> {
        self.check_open()?;
        let fits = self.gather(|serializer| serializer.hinted_markup(hint)).is_ok();
        self.send_if_full()?;
        Ok(fits)
    }

    /// The namespace that a prefix has in the output, or with `None` the default namespace. A
    /// start tag that can still get attributes does not count yet.
    pub fn lookup_namespace_uri(&self, prefix: Option<&str>) -> Option<&str> {
        self.serializer.namespaces().uri_of(prefix.unwrap_or_default())
    }

    /// Whether [`WriteOptions::pretty`], `compact` or `auto_indent` is on.
    pub fn is_pretty(&self) -> bool {
        self.serializer.options().lays_out()
    }

    /// Whether the spelling of a source is being kept.
    #[doc(hidden)]
    pub fn is_preserving(&self) -> bool {
        self.serializer.is_preserving()
    }

    /// The settings.
    pub fn options(&self) -> &WriteOptions {
        self.serializer.options()
    }

    /// Completes an open start tag and sends everything, as a protocol stream needs.
    ///
    /// A source that is preserved in a multi-byte legacy encoding is sent only at the end.
    pub fn flush(&mut self) -> Result<&mut Self, Error> {
        self.write(|serializer| {
            serializer.settle();
            Ok(())
        })?;
        self.send(false)?;
        self.flush_sink().map(|()| self)
    }

    /// Sends the sink what is certain so far. Unlike [`flush`](Self::flush) it completes no start
    /// tag, so the output does not depend on when it is called.
    pub fn drain(&mut self) -> Result<&mut Self, Error> {
        if self.condition == Condition::Finished {
            return Ok(self);
        }
        self.check_open()?;
        self.send(false).map(|()| self)
    }

    /// The sink. Call [`flush`](Self::flush) first if it must hold all that was written.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.sink
    }

    /// The sink, which holds all that was written only after [`flush`](Self::flush).
    pub fn get_ref(&self) -> &W {
        &self.sink
    }

    /// Checks that the document is complete, sends the rest, and gives the sink back.
    pub fn finish(mut self) -> Result<W, Error> {
        self.finish_in_place().map(|()| self.sink)
    }

    pub(crate) fn finish_in_place(&mut self) -> Written {
        self.write(Serializer::finish)?;
        self.send(true)?;
        self.flush_sink()?;
        self.condition = Condition::Finished;
        Ok(())
    }

    #[cfg(feature = "async")]
    pub(crate) fn is_finished(&self) -> bool {
        self.condition == Condition::Finished
    }

    /// For an owner who passes the sink's bytes on, and has failed to.
    #[cfg(feature = "async")]
    pub(crate) fn mark_broken(&mut self) {
        self.condition = Condition::Broken;
    }

    #[inline]
    fn start_tag(
        &mut self,
        name: Name<'_>,
        attributes: &Attributes<'_>,
        cx: Option<&Context<'_>>,
    ) -> Written {
        let pairs = attributes.iter().map(|attribute| (attribute.name(), attribute.value()));
        if !attributes.has_skipped_entities()
            && self.short_cut(|serializer| serializer.plain_start_tag(&name, pairs))?
        {
            return Ok(());
        }
        self.write_spelled(cx, |serializer, spelling| {
            serializer.start_tag(name, attributes, spelling)
        })
    }

    fn pulled_start_tag(&mut self, tag: &pull::StartTag<'_>) -> Written {
        if tag.declarations().next().is_none() {
            return self.start_tag(tag.name(), &tag.attributes(), None);
        }
        // This completes a held tag, which the declarations are not for.
        self.write(|_| Ok(()))?;
        tag.declarations().for_each(|(prefix, uri)| self.serializer.announce(prefix, uri));
        self.start_tag(tag.name(), &tag.attributes(), None).inspect_err(|_| {
            tag.declarations().for_each(|(prefix, _)| self.serializer.withdraw(prefix))
        })
    }

    #[inline(always)]
    fn end_tag(&mut self, name: Option<&str>, cx: Option<&Context<'_>>) -> Written {
        if self.short_cut(|serializer| serializer.plain_end_tag(name))? {
            return Ok(());
        }
        self.write_spelled(cx, |serializer, spelling| serializer.end_tag(name, spelling, None))?;
        self.send_if_complete()
    }

    #[inline(always)]
    fn characters_of(&mut self, text: &str, cx: Option<&Context<'_>>) -> Written {
        if self.short_cut(|serializer| serializer.plain_text(text))? {
            return Ok(());
        }
        self.general_text(text, cx)
    }

    #[inline(never)]
    fn general_text(&mut self, text: &str, cx: Option<&Context<'_>>) -> Written {
        if self.offer.is_none() && self.short_cut(|serializer| serializer.plain_layout(text))? {
            return Ok(());
        }
        self.write_spelled(cx, |serializer, spelling| serializer.text(text, spelling))
    }

    /// As [`Self::write`], with the source's spelling of the event if there is one.
    #[inline]
    fn write_spelled(
        &mut self,
        cx: Option<&Context<'_>>,
        write: impl FnOnce(&mut Serializer, Option<Spelling<'_>>) -> Written,
    ) -> Written {
        let offer = self.offer.take();
        self.write(|serializer| {
            let hint = match (&offer, cx) {
                (Some(offer), _) => Some(offer.as_hint()),
                (None, Some(cx)) if serializer.is_preserving() => cx.hint(),
                (None, _) => None,
            };
            let spelling = hint.and_then(|hint| serializer.spelling(hint));
            write(serializer, spelling)
        })
    }

    /// Tries a short cut, and gives whether it applied.
    #[inline]
    fn short_cut(&mut self, write: impl FnOnce(&mut Serializer) -> bool) -> Result<bool, Error> {
        let applied = self.condition == Condition::Open
            && !self.held.is_held()
            && write(&mut self.serializer);
        if applied && self.serializer.waiting() >= BUFFERED {
            self.send(false)?;
        }
        Ok(applied)
    }

    #[inline(never)]
    fn write(&mut self, write: impl FnOnce(&mut Serializer) -> Written) -> Written {
        self.check_open()?;
        self.gather(write)?;
        self.send_if_full()
    }

    /// Turns a call into text, and leaves the sink alone. So it fails only for what XML cannot hold.
    #[inline]
    fn gather(&mut self, write: impl FnOnce(&mut Serializer) -> Written) -> Written {
        let held = &self.held;
        // The held tag is part of the call, so if that fails the tag can still get attributes.
        self.serializer.atomically(|serializer| {
            held.write(serializer)?;
            write(serializer)
        })?;
        self.held.clear();
        Ok(())
    }

    #[inline]
    fn send_if_full(&mut self) -> Written {
        if self.serializer.waiting() >= BUFFERED { self.send(false) } else { Ok(()) }
    }

    /// Once the root has ended, a caller who forgets `finish` still has the document.
    #[inline]
    fn send_if_complete(&mut self) -> Written {
        if self.serializer.structure().is_outside_root() { self.send(false) } else { Ok(()) }
    }

    fn check_open(&self) -> Written {
        match self.condition {
            Condition::Open => Ok(()),
            Condition::Broken => {
                Err(Error::new(ErrorKind::Io, "the output has failed before, so it is incomplete"))
            }
            Condition::Finished => Err(unwritable("the document has been finished")),
        }
    }

    // The sink counts as broken while it is at work, so that it stays so if it panics.

    fn send(&mut self, is_end: bool) -> Written {
        self.condition = Condition::Broken;
        self.serializer.send(&mut self.sink, is_end)?;
        self.condition = Condition::Open;
        Ok(())
    }

    fn flush_sink(&mut self) -> Written {
        self.condition = Condition::Broken;
        self.sink.flush().map_err(|cause| Error::io("cannot write the output", cause))?;
        self.condition = Condition::Open;
        Ok(())
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer")
            .field("options", self.serializer.options())
            .field("depth", &self.serializer.structure().depth())
            .finish_non_exhaustive()
    }
}
