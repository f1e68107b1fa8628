//! Contexts for events that no parser made.

use std::any::Any;

use super::{Context, DocumentState, Hint, Provenance};
use crate::decode::{Encoding, XmlDeclaration};
use crate::dtd::Dtd;
use crate::report::{Limits, Location};

/// Makes the [`Context`] for events of your own, so that any handler can receive them.
///
/// ```
/// use quick_sax::event::EventSource;
/// use quick_sax::{Attributes, ContentHandler, Halt, Name, Writer};
///
/// fn send_row(to: &mut impl ContentHandler) -> Result<(), Halt> {
///     let events = EventSource::new();
///     let (cx, name) = (events.context(), Name::new("row"));
///     to.start_element(&cx, name, &Attributes::default())?;
///     to.characters(&cx, "1 < 2")?;
///     to.end_element(&cx, name)
/// }
///
/// let mut writer = Writer::new(Vec::new());
/// send_row(&mut writer).unwrap();
/// assert_eq!(writer.finish()?, b"<row>1 &lt; 2</row>");
/// # Ok::<(), quick_sax::Error>(())
/// ```
#[derive(Debug)]
pub struct EventSource(DocumentState);

impl Default for EventSource {
    fn default() -> Self {
        EventSource(DocumentState { namespace_aware: true, ..DocumentState::default() })
    }
}

impl EventSource {
    /// A source for an XML 1.0 document with namespaces, and with no declaration or DTD.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the declaration, and with it the version and the standalone flag.
    pub fn set_declaration(&mut self, declaration: Option<XmlDeclaration>) {
        self.0.version = declaration.as_ref().map(XmlDeclaration::version).unwrap_or_default();
        self.0.is_standalone =
            declaration.as_ref().is_some_and(|declaration| declaration.standalone == Some(true));
        self.0.declaration = declaration;
    }

    /// Sets what [`Context::encoding`] gives.
    pub fn set_encoding(&mut self, encoding: Encoding) {
        self.0.encoding = encoding;
    }

    /// Sets what [`Context::is_namespace_aware`] gives.
    pub fn set_namespace_aware(&mut self, on: bool) {
        self.0.namespace_aware = on;
    }

    /// Sets what [`Context::limits`] gives. At first those are the default ones.
    pub fn set_limits(&mut self, limits: Limits) {
        self.0.limits = limits;
    }

    /// Sets what [`Context::dtd`] gives.
    pub fn set_dtd(&mut self, dtd: Option<Dtd>) {
        self.0.dtd = dtd;
    }

    /// Sets what [`Context::is_in_attribute`] gives.
    #[doc(hidden)]
    pub fn set_in_attribute(&mut self, on: bool) {
        self.0.in_attribute = on;
    }

    /// Binds a prefix, or with `None` the default namespace, for the context's look-ups.
    pub fn push_namespace(&mut self, prefix: Option<&str>, uri: &str) {
        self.0.namespaces.push(prefix.unwrap_or_default(), uri);
    }

    /// Ends the binding that was pushed last.
    pub fn pop_namespace(&mut self) {
        self.0.namespaces.truncate(self.0.namespaces.len().saturating_sub(1));
    }

    /// The context for an event with no source text and no location.
    #[inline]
    pub fn context(&self) -> Context<'_> {
        self.context_at(None, None, None)
    }

    /// The context for an event with what is known of it: its [`source`](Context::source), its
    /// [`location`](Context::location), and any value as its [`origin`](Context::origin).
    #[doc(hidden)]
    #[inline]
    pub fn context_at<'a>(
        &'a self,
        source: Option<&'a str>,
        location: Option<&'a Location>,
        origin: Option<&'a dyn Any>,
    ) -> Context<'a> {
        let hint = source.map(|text| Hint::Source { text, start: None });
        Context { document: &self.0, provenance: Provenance::Made { hint, location, origin } }
    }
}
