//! What every callback can ask about its event and its document.

use std::any::Any;
use std::fmt;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Attribute, Hint, Namespaces, Pool, Property, SourceText, View, pooled};
use crate::decode::{Encoding, XmlDeclaration};
use crate::dtd::Dtd;
use crate::report::{Assured, Error, Limits, Location};
use crate::syntax::Version;

/// Tells one parse, or one other source of events, from any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DocumentSerial(usize);

impl Default for DocumentSerial {
    fn default() -> Self {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        DocumentSerial(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// What is known of the document so far.
#[derive(Debug, Default)]
pub(crate) struct DocumentState {
    pub(crate) serial: DocumentSerial,
    pub(crate) declaration: Option<XmlDeclaration>,
    pub(crate) version: Version,
    pub(crate) encoding: Encoding,
    pub(crate) is_standalone: bool,
    pub(crate) namespace_aware: bool,
    pub(crate) control_references: bool,
    pub(crate) limits: Limits,
    pub(crate) namespaces: Namespaces,
    pub(crate) dtd: Option<Dtd>,
    pub(crate) pool: Option<Box<Pool>>,
    pub(crate) source_text: Option<SourceText>,
    pub(crate) in_attribute: bool,
}

impl DocumentState {
    /// The version whose characters a reference may name. XML 1.1 differs only by its controls.
    #[inline]
    pub(crate) fn version_of_references(&self) -> Version {
        if self.control_references { Version::V1_1 } else { self.version }
    }

    /// A copy of what does not change from event to event.
    pub(crate) fn facts(&self) -> Self {
        DocumentState {
            serial: self.serial,
            declaration: self.declaration.clone(),
            version: self.version,
            encoding: self.encoding,
            is_standalone: self.is_standalone,
            namespace_aware: self.namespace_aware,
            control_references: self.control_references,
            limits: self.limits,
            dtd: self.dtd.clone(),
            source_text: self.source_text.clone(),
            ..Self::default()
        }
    }

    pub(crate) fn pooled<'a>(&'a self, name: &'a str) -> &'a str {
        pooled(self.pool.as_deref(), name)
    }

    #[inline]
    pub(crate) fn context<'a>(&'a self, view: &'a View<'a>, range: Range<usize>) -> Context<'a> {
        Context {
            document: self,
            provenance: Provenance::Parsed { view, start: range.start, end: range.end },
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Provenance<'a> {
    Parsed { view: &'a View<'a>, start: usize, end: usize },
    Made { hint: Option<Hint<'a>>, location: Option<&'a Location>, origin: Option<&'a dyn Any> },
}

/// The first argument of every callback: where the event is, its source, and facts of the document.
///
/// Nothing in it is computed until asked for. It stands in for SAX's `setDocumentLocator`.
///
/// The ranges of the events outside entities tile the input, in order and with no gap. An event
/// with no source of its own, such as a prefix mapping or the end of `<a/>`, has an empty range.
#[doc(alias = "setDocumentLocator")]
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub(crate) document: &'a DocumentState,
    pub(crate) provenance: Provenance<'a>,
}

impl<'a> Context<'a> {
    /// The system id of the document or external entity that the event comes from.
    #[inline]
    pub fn system_id(&self) -> Option<&'a str> {
        match self.provenance {
            Provenance::Parsed { view, .. } => view.tracker.system_id(),
            Provenance::Made { location, .. } => location?.system_id(),
        }
    }

    /// Where the event starts, its bytes in the original input, and the ids of its entity.
    #[inline]
    pub fn location(&self) -> Location {
        match self.provenance {
            Provenance::Parsed { view, start, end } => view.locate(start, start..end),
            Provenance::Made { location, .. } => location.cloned().unwrap_or_default(),
        }
    }

    /// Stretches the location of an earlier event to the end of this one, if both lie in one entity.
    /// It is quicker than [`Location::extend_to`], since it counts no lines.
    #[inline]
    pub fn extend(&self, earlier: &mut Location) {
        match self.provenance {
            Provenance::Parsed { view, start, end } if view.tracker.encoding == Encoding::UTF_8 => {
                if earlier.ids == view.tracker.ids {
                    let end = view.tracker.byte_offset() + view.in_host(start..end).end as u64;
                    earlier.range.end = earlier.range.end.max(view.tracker.within_input(end));
                }
            }
            _ => earlier.extend_to(&self.location()),
        }
    }

    /// The location of one of this start tag's attributes, from its name to its closing quote.
    /// A default has the location of the tag.
    pub fn attribute_location(&self, attribute: &Attribute<'_>) -> Location {
        let range = attribute.slot.name.start..attribute.slot.source_end;
        match self.provenance {
            Provenance::Parsed { view, start, end } if start < range.end && range.end <= end => {
                view.locate(start, range)
            }
            _ => self.location(),
        }
    }

    /// Gives an error the location of this event or of one of its attributes, with the source line.
    #[must_use]
    pub fn locate(&self, error: Error, attribute: Option<&Attribute<'_>>) -> Error {
        let Provenance::Parsed { view, start, end } = self.provenance else {
            return error.with_location(self.location());
        };
        let slot = attribute
            .map(|attribute| attribute.slot)
            .filter(|slot| start < slot.source_end && slot.source_end <= end);
        view.bookmark(start, slot.map_or(start, |slot| slot.name.start)).attach_to(error)
    }

    /// Gives an error an earlier location, with the source line if the parser still holds it.
    #[doc(hidden)]
    #[must_use]
    pub fn locate_at(&self, error: Error, location: Location) -> Error {
        let Provenance::Parsed { view, .. } = self.provenance else {
            return error.with_location(location);
        };
        let is_same_text =
            view.tracker.encoding == Encoding::UTF_8 && view.tracker.ids == location.ids;
        let at = location.range.start.checked_sub(view.tracker.byte_offset()).map(|at| at as usize);
        let at = at.filter(|&at| is_same_text && view.host.text.is_char_boundary(at));
        error.at(location, at.map(|at| view.tracker.excerpt(view.host, at)))
    }

    /// The event's literal text, decoded but in no way normalised: the `xml-string` property.
    #[doc(alias = "xml-string")]
    #[inline]
    pub fn source(&self) -> Option<&'a str> {
        match self.provenance {
            Provenance::Parsed { view, start, end } => {
                Some(view.text.get(start..end).assured("an event lies in its text"))
            }
            Provenance::Made { hint, .. } => hint?.source(),
        }
    }

    /// Where the event lies in the text of its document or external entity, in bytes of UTF-8.
    /// For one document in UTF-8 this equals the range of [`location`](Self::location), and is quicker.
    #[inline]
    pub fn text_range(&self) -> Range<u64> {
        match self.provenance {
            Provenance::Parsed { view, start, end } => {
                let base = view.tracker.text_offset;
                let range = view.in_host(start..end);
                base + range.start as u64..base + range.end as u64
            }
            Provenance::Made { hint, location, .. } => {
                let start = match hint {
                    Some(Hint::Source { start: Some(start), .. }) => start,
                    _ => location.map_or(0, |location| location.range.start),
                };
                start..start.saturating_add(self.source().map_or(0, str::len) as u64)
            }
        }
    }

    /// For an event of your own, this context with a [`source`](Self::source) that starts at this
    /// offset in the text of its document. That is how a writer that
    /// [preserves](crate::WriteOptions::preserve) the document finds the event's spelling.
    ///
    /// A location that was given to an [`EventSource`](crate::EventSource) stays. That of a parsed
    /// event does not, since the event is no longer the parser's.
    #[must_use]
    #[inline]
    pub fn with_source(self, source: &'a str, start: u64) -> Self {
        self.with_hint(Hint::Source { text: source, start: Some(start) })
    }

    /// As [`with_source`](Self::with_source), for any kind of hint.
    #[doc(hidden)]
    #[must_use]
    #[inline]
    pub fn with_hint(self, hint: Hint<'a>) -> Self {
        let (location, origin) = match self.provenance {
            Provenance::Made { location, origin, .. } => (location, origin),
            Provenance::Parsed { .. } => (None, None),
        };
        Context { provenance: Provenance::Made { hint: Some(hint), location, origin }, ..self }
    }

    /// How the event is spelled, or is to be.
    #[inline]
    pub(crate) fn hint(&self) -> Option<Hint<'a>> {
        if let Provenance::Made { hint: foreign @ Some(Hint::Text(_) | Hint::Model(_)), .. } =
            self.provenance
        {
            return foreign;
        }
        Some(Hint::Source { text: self.source()?, start: Some(self.text_range().start) })
    }

    /// A property by its URI. Only `xml-string` has a value here.
    #[doc(alias = "getProperty")]
    pub fn property(&self, uri: &str) -> Result<&'a str, Error> {
        match (Property::from_uri(uri)?, self.source()) {
            (Property::XmlString, Some(source)) => Ok(source),
            (property, _) => Err(property.not_supported()),
        }
    }

    /// The XML declaration, if the document has one.
    pub fn declaration(&self) -> Option<&'a XmlDeclaration> {
        self.document.declaration.as_ref()
    }

    /// The version of XML whose rules apply.
    pub fn version(&self) -> Version {
        self.document.version
    }

    /// The encoding that the document is read in. For a string that is UTF-8.
    pub fn encoding(&self) -> Encoding {
        self.document.encoding
    }

    /// Whether the declaration says `standalone="yes"`.
    pub fn is_standalone(&self) -> bool {
        self.document.is_standalone
    }

    /// Whether names are resolved and the namespace rules apply.
    pub fn is_namespace_aware(&self) -> bool {
        self.document.namespace_aware
    }

    /// The limits under which the input is read. A handler that spends memory or time on the input
    /// keeps to them too.
    pub fn limits(&self) -> Limits {
        self.document.limits
    }

    /// The namespace that a prefix has here, or with `None` the default namespace.
    pub fn lookup_namespace_uri(&self, prefix: Option<&str>) -> Option<&'a str> {
        self.document.namespaces.uri_of(prefix.unwrap_or_default())
    }

    /// The bindings in force here, outermost first, as prefix and URI.
    pub fn namespaces(&self) -> impl Iterator<Item = (Option<&'a str>, &'a str)> + use<'a> {
        let all = &self.document.namespaces;
        (0..all.len()).filter_map(move |index| {
            let (prefix, uri) = all.binding(index);
            let prefix = Some(prefix).filter(|prefix| !prefix.is_empty());
            let innermost =
                prefix.map_or(Some(all.default.0), |prefix| all.find(prefix.as_bytes()));
            (innermost == Some(index) && !uri.is_empty()).then_some((prefix, uri))
        })
    }

    /// The DTD, from `end_dtd` on.
    pub fn dtd(&self) -> Option<&'a Dtd> {
        self.document.dtd.as_ref()
    }

    /// In `skipped_entity`, whether the reference is in an attribute of the element that starts
    /// next. [`Attribute::skipped_entities`] then tells where.
    pub fn is_in_attribute(&self) -> bool {
        self.document.in_attribute
    }

    /// In `end_document`, the whole source, if [`Parser::keep_source`](crate::Parser::keep_source)
    /// is on.
    pub fn source_text(&self) -> Option<&'a SourceText> {
        self.document.source_text.as_ref()
    }

    /// The value that an [`EventSource`](crate::EventSource) attached to the event, if it is a `T`.
    pub fn origin<T: Any>(&self) -> Option<&'a T> {
        match self.provenance {
            Provenance::Made { origin, .. } => origin?.downcast_ref(),
            Provenance::Parsed { .. } => None,
        }
    }
}

/// For a caller that may [restart](crate::IncrementalParser::restart) the parse.
#[doc(hidden)]
impl Context<'_> {
    /// How many namespace bindings there are, hidden ones too.
    #[inline]
    pub fn bindings_len(&self) -> usize {
        self.document.namespaces.len()
    }

    /// Whether the event comes from the text of an entity.
    #[inline]
    pub fn is_in_entity(&self) -> bool {
        matches!(self.provenance, Provenance::Parsed { view, .. } if view.entity.is_some())
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("location", &self.location())
            .field("source", &self.source())
            .finish_non_exhaustive()
    }
}
