//! The parser: settings, and a parse from start to end.

use super::{Feature, IncrementalParser, MessageParser, ProgressiveParser, RawInput};
use crate::decode::BLOCK;
use crate::dtd::html_entity;
use crate::event::SourceText;
use crate::handler::ContentHandler;
use crate::parse::{
    Buffers, Direct, Documents, FragmentContext, Indirect, Message, Receiver, Settings,
};
use crate::report::{Error, Halt, Limits, Quoted};
use crate::source::InputSource;

/// Parses a document with the default settings, and sends its events to `handler`.
///
/// `input` is XML as a string or bytes, a [`Path`](std::path::Path), a [`File`](std::fs::File) or
/// an [`InputSource`]. Pass `&mut handler` to keep the handler, or `()` only to check the input.
pub fn parse<'a>(
    input: impl Into<InputSource<'a>>,
    handler: impl ContentHandler,
) -> Result<(), Error> {
    Parser::new().parse(input, handler)
}

/// The settings of a parse: SAX's XMLReader. One value serves any number of parses and threads.
///
/// By default namespaces are on, validation is off, and nothing external is read.
///
/// ```
/// use quick_sax::Parser;
///
/// let parser = Parser::new().namespaces(false).entity("nbsp", "\u{A0}");
/// parser.parse("<x:p>1&nbsp;km</x:p>", ())?;
/// # Ok::<(), quick_sax::Error>(())
/// ```
#[doc(alias = "XMLReader")]
#[derive(Clone, Debug, Default)]
pub struct Parser {
    pub(crate) settings: Settings,
}

impl Parser {
    /// A parser with the default settings.
    #[doc(alias = "make_parser")]
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// A parser for reading parts of a kept source again. It has the entities that were supplied
    /// then, and no limits: the source has passed them as a whole, which a part alone might not.
    #[doc(hidden)]
    pub fn for_rereading(source: &SourceText) -> Self {
        let mut parser = Self::new().limits(Limits::none());
        parser.settings.supplied = source.0.supplied.clone();
        parser
    }

    /// Sets [`Feature::Namespaces`].
    #[must_use]
    #[inline]
    pub fn namespaces(mut self, on: bool) -> Self {
        self.settings.namespaces = on;
        self
    }

    /// Sets [`Feature::NamespacePrefixes`].
    #[must_use]
    #[inline]
    pub fn namespace_prefixes(mut self, on: bool) -> Self {
        self.settings.namespace_prefixes = on;
        self
    }

    /// Sets [`Feature::StringInterning`].
    #[must_use]
    #[inline]
    pub fn string_interning(mut self, on: bool) -> Self {
        self.settings.string_interning = on;
        self
    }

    /// Sets [`Feature::Validation`], which reads external entities too.
    #[must_use]
    #[inline]
    pub fn validation(mut self, on: bool) -> Self {
        self.settings.set_validation(on);
        self
    }

    /// Sets both [`Feature::ExternalGeneralEntities`] and [`Feature::ExternalParameterEntities`].
    ///
    /// A document can then name any local file. For input that you do not trust, also give the
    /// handler a [`DirectoryResolver`](crate::DirectoryResolver) or a
    /// [`MemoryResolver`](crate::MemoryResolver).
    #[must_use]
    #[inline]
    pub fn external_entities(mut self, on: bool) -> Self {
        self.settings.set_external_general_entities(on);
        self.settings.set_external_parameter_entities(on);
        self
    }

    /// Whether each run of text comes in one call of `characters`, however it is written or cut.
    ///
    /// A run ends at the next event that the handler receives. So for a handler with no lexical
    /// role it spans comments, CDATA sections and entities. Memory follows the longest run.
    #[must_use]
    #[inline]
    pub fn whole_text(mut self, on: bool) -> Self {
        self.settings.set_whole_text(on);
        self
    }

    /// Whether the whole source is kept, for [`Context::source_text`](crate::Context::source_text).
    #[must_use]
    #[inline]
    pub fn keep_source(mut self, on: bool) -> Self {
        self.settings.keep_source = on;
        self
    }

    /// Whether a document may have a DOCTYPE, as by default. Without one it can declare no entities.
    #[must_use]
    pub fn allow_doctype(mut self, on: bool) -> Self {
        self.settings.allows_doctype = on;
        self
    }

    /// Whether a reference such as `&#x1;` may name a control character, as it may in XML 1.1.
    ///
    /// Amazon S3 lists keys so. NUL stays an error, and so does a control character that is not
    /// written as a reference. To write such text, use [`Forbidden::Reference`](crate::Forbidden::Reference).
    ///
    /// ```
    /// let mut listing = quick_sax::Parser::new().control_references(true).pull("<Key>a&#x1;b</Key>")?;
    /// listing.next_child(0)?;
    /// assert_eq!(listing.read_text()?, "a\u{1}b");
    /// # Ok::<(), quick_sax::Error>(())
    /// ```
    #[must_use]
    pub fn control_references(mut self, on: bool) -> Self {
        self.settings.control_references = on;
        self
    }

    /// Whether the input is a series of documents, as in a log, rather than exactly one.
    ///
    /// Each has its own events from `start_document` to `end_document`, and may have its own
    /// declaration, encoding and DOCTYPE. It ends where the next begins, so comments after its root
    /// are its own. Locations and limits count over the whole input, which may hold no document.
    #[must_use]
    #[inline]
    pub fn several_documents(mut self, on: bool) -> Self {
        self.settings.several_documents = on;
        self
    }

    /// Sets the limits.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// The limits in force.
    pub fn current_limits(&self) -> Limits {
        self.settings.limits
    }

    /// Supplies the text of an entity, for documents that use it without declaring it.
    ///
    /// The text is character data and never markup. A declaration in the document wins over it.
    #[must_use]
    pub fn entity(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.settings.supplied.insert(name.into(), text.into());
        self
    }

    /// Whether to supply all of HTML's character entities, such as `&nbsp;`, with or without a
    /// DOCTYPE. A declaration in the document wins over them, and so does [`entity`](Self::entity).
    #[must_use]
    #[inline]
    pub fn html_entities(mut self, on: bool) -> Self {
        self.settings.supplied.set_table(on.then_some(html_entity));
        self
    }

    /// Whether broken input is mended, with each change reported to
    /// [`ContentHandler::repaired`] and [`on_repair`](Self::on_repair). Well-formed input reads as ever.
    ///
    /// A repair is a guess, and another parser would guess otherwise. Never use it on input that is
    /// signed, or that a security check has seen. It does not make this an HTML parser.
    ///
    /// ```
    /// let mut writer = quick_sax::Writer::new(Vec::new());
    /// quick_sax::Parser::new().repair(true).parse("<a href=x>Salt & pepper&hellip;", &mut writer)?;
    /// assert_eq!(writer.finish()?, r#"<a href="x">Salt &amp; pepper…</a>"#.as_bytes());
    /// # Ok::<(), quick_sax::Error>(())
    /// ```
    #[must_use]
    #[inline]
    pub fn repair(mut self, on: bool) -> Self {
        self.settings.set_repair(on);
        self
    }

    /// Turns [`repair`](Self::repair) on, and shows each repair to `observer`, which refuses it by an
    /// error. This serves a pull reader, records and serde, which have no handler of yours.
    #[must_use]
    pub fn on_repair(
        mut self,
        observer: impl Fn(&crate::Repair) -> crate::Flow
        + Send
        + Sync
        + std::panic::RefUnwindSafe
        + 'static,
    ) -> Self {
        self.settings.on_repair = Some(crate::parse::RepairObserver(std::sync::Arc::new(observer)));
        self.repair(true)
    }

    /// The same parser with no [`on_repair`](Self::on_repair) observer, to read an input once more.
    #[doc(hidden)]
    #[must_use]
    pub fn without_repair_observer(mut self) -> Self {
        self.settings.on_repair = None;
        self
    }

    /// Whether it reads exactly one document, mends nothing, and reads nothing but its input.
    #[doc(hidden)]
    pub fn reads_only_input_as_it_is(&self) -> bool {
        self.settings.reads_only_input_as_it_is()
    }

    /// Whether [`repair`](Self::repair) is on.
    #[doc(hidden)]
    pub fn repairs(&self) -> bool {
        self.settings.repairs()
    }

    /// Whether [`several_documents`](Self::several_documents) is on.
    #[doc(hidden)]
    pub fn reads_series(&self) -> bool {
        self.settings.several_documents
    }

    /// Whether a feature is in effect, by its own setting or because another implies it.
    #[doc(alias = "getFeature")]
    pub fn feature(&self, feature: Feature) -> bool {
        feature.is_on(&self.settings)
    }

    /// Turns a feature on or off.
    #[doc(alias = "setFeature")]
    #[inline]
    pub fn set_feature(&mut self, feature: Feature, on: bool) {
        feature.set(&mut self.settings, on);
    }

    /// As [`feature`](Self::feature), by URI.
    pub fn feature_by_uri(&self, uri: &str) -> Result<bool, Error> {
        Feature::from_uri(uri).map(|feature| self.feature(feature))
    }

    /// As [`set_feature`](Self::set_feature), by URI.
    pub fn set_feature_by_uri(&mut self, uri: &str, on: bool) -> Result<(), Error> {
        Feature::from_uri(uri).map(|feature| self.set_feature(feature, on))
    }

    /// Asks for messages in a language. English, as in `en` or `en_GB.UTF-8`, is the only one.
    #[doc(alias = "setLocale")]
    pub fn set_locale(&mut self, locale: &str) -> Result<(), Error> {
        let language = locale.split(['_', '-', '.', '@']).next().unwrap_or_default();
        if ["en", "C", "POSIX"].iter().any(|english| language.eq_ignore_ascii_case(english)) {
            return Ok(());
        }
        Err(Error::not_supported(format!(
            "messages are only in English, not in {}",
            Quoted(locale)
        )))
    }

    /// Parses a document, and sends its events to `handler`. See [`parse`] for the arguments.
    pub fn parse<'a>(
        &self,
        input: impl Into<InputSource<'a>>,
        handler: impl ContentHandler,
    ) -> Result<(), Error> {
        self.run(input.into(), None, None, &mut Direct::unpausing(handler))
    }

    /// Parses what could stand inside an element: any mix of text and elements.
    ///
    /// ```
    /// use quick_sax::reader::FragmentContext;
    /// use quick_sax::Parser;
    ///
    /// let context = FragmentContext::new().with_namespace(Some("x"), "urn:x");
    /// Parser::new().parse_fragment("one <x:b>two</x:b> <x:i/>", &context, ())?;
    /// # Ok::<(), quick_sax::Error>(())
    /// ```
    pub fn parse_fragment<'a>(
        &self,
        input: impl Into<InputSource<'a>>,
        context: &FragmentContext,
        handler: impl ContentHandler,
    ) -> Result<(), Error> {
        self.run(input.into(), Some(context), None, &mut Direct::unpausing(handler))
    }

    /// A parser for many short messages, which keeps its buffers from each for the next.
    pub fn for_messages(&self) -> MessageParser {
        MessageParser::new(self.clone())
    }

    /// A parser that you feed with bytes as they arrive.
    pub fn incremental<H: ContentHandler>(&self, handler: H) -> IncrementalParser<H> {
        IncrementalParser::new(self.clone(), handler)
    }

    /// Opens `input` for a parse that goes one piece at a time, when you ask for the next.
    pub fn progressive<'a, H: ContentHandler>(
        &self,
        input: impl Into<InputSource<'a>>,
        handler: H,
    ) -> Result<ProgressiveParser<'a, H>, Error> {
        Ok(ProgressiveParser::new(&self.settings, input.into().open()?, handler))
    }

    /// Opens `input` for you to cut into [`parts`](crate::parts), with a parser that knows its ids
    /// and its encoding.
    #[doc(hidden)]
    pub fn in_parts<'a, H: ContentHandler>(
        &self,
        input: impl Into<InputSource<'a>>,
        handler: H,
    ) -> Result<(RawInput<'a>, IncrementalParser<H>), Error> {
        let input = input.into().open()?;
        let parser = IncrementalParser::for_input(
            self.clone(),
            input.ids.clone(),
            input.given.clone(),
            handler,
        );
        Ok((RawInput(input), parser))
    }

    /// As [`parse`](Self::parse), or with a context as [`parse_fragment`](Self::parse_fragment), for a
    /// handler that is not worth a copy of the loop over content.
    #[doc(hidden)]
    pub fn parse_by_shared_loop(
        &self,
        input: InputSource<'_>,
        fragment: Option<&FragmentContext>,
        handler: &mut dyn ContentHandler,
    ) -> Result<(), Error> {
        self.run(input, fragment, None, &mut Indirect(handler))
    }

    pub(super) fn run(
        &self,
        input: InputSource<'_>,
        fragment: Option<&FragmentContext>,
        kept: Option<&mut Buffers>,
        receiver: &mut dyn Receiver,
    ) -> Result<(), Error> {
        if fragment.is_none()
            && let Some((bytes, given)) = input.in_memory()
            && let Some(message) = Message::of(bytes, &given, &self.settings)
        {
            let read = message.read(&self.settings, input.shared_ids(), kept, receiver);
            return read.or_else(Halt::into_result);
        }
        self.run_stream(input, fragment, receiver)
    }

    #[inline(never)]
    fn run_stream(
        &self,
        input: InputSource<'_>,
        fragment: Option<&FragmentContext>,
        receiver: &mut dyn Receiver,
    ) -> Result<(), Error> {
        let mut input = input.open()?;
        let mut documents =
            Documents::new(&self.settings, fragment, input.ids.clone(), input.given.clone());
        // A series copies what it is fed.
        let most = if self.settings.several_documents { BLOCK } else { usize::MAX };
        loop {
            let (bytes, last) = input.next(most)?;
            match documents.feed(bytes, last, receiver) {
                Ok(()) if !last => {}
                Ok(()) => return Ok(()),
                Err(halt) => return halt.into_result(),
            }
        }
    }
}
