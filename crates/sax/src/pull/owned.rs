//! Events that own their text.

use std::io::BufRead;
use std::sync::{Arc, LazyLock};

use super::{Event, PullReader, StartTag};
use crate::decode::XmlDeclaration;
use crate::dtd::Dtd;
use crate::event::{AttributesBuf, Name, Namespaces};
use crate::report::{Error, ErrorKind};

/// An [`Event`] that can be kept.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum OwnedEvent {
    /// As [`Event::Start`].
    Start(OwnedStartTag),
    /// As [`Event::End`].
    End(OwnedName),
    /// As [`Event::Text`].
    Text(String),
    /// As [`Event::Cdata`].
    Cdata(String),
    /// As [`Event::IgnorableWhitespace`].
    IgnorableWhitespace(String),
    /// As [`Event::Comment`].
    Comment(String),
    /// As [`Event::Instruction`].
    Instruction {
        /// The name after `<?`.
        target: String,
        /// The rest, without the white space before it.
        data: String,
    },
    /// As [`Event::SkippedEntity`].
    SkippedEntity(String),
    /// As [`Event::Declaration`].
    Declaration(XmlDeclaration),
    /// As [`Event::Doctype`].
    Doctype(Dtd),
}

/// A [`Name`] that can be kept.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OwnedName {
    qname: Box<str>,
    namespace: Option<Arc<str>>,
    is_resolved: bool,
}

impl From<Name<'_>> for OwnedName {
    fn from(name: Name<'_>) -> Self {
        let namespace = name.shared_namespace();
        let is_resolved = name.is_resolved();
        OwnedName { qname: name.qname.into(), namespace, is_resolved }
    }
}

impl OwnedName {
    /// The name, with all its methods.
    pub fn as_name(&self) -> Name<'_> {
        match &self.namespace {
            Some(namespace) => Name::with_shared_namespace(namespace, &self.qname),
            None if self.is_resolved => Name::with_namespace(None, &self.qname),
            None => Name::new(&self.qname),
        }
    }
}

/// A [`StartTag`] that can be kept.
#[derive(Clone, Debug)]
pub struct OwnedStartTag {
    name: OwnedName,
    attributes: AttributesBuf,
    depth: usize,
    declarations: Option<Arc<Namespaces>>,
}

impl From<StartTag<'_>> for OwnedStartTag {
    fn from(tag: StartTag<'_>) -> Self {
        let declarations = (tag.declares > 0).then(|| {
            let mut own = Namespaces::default();
            tag.declarations().for_each(|(prefix, uri)| own.push(prefix.unwrap_or_default(), uri));
            Arc::new(own)
        });
        let name = tag.name.into();
        let attributes = tag.attributes.copy();
        OwnedStartTag { name, attributes, depth: tag.depth, declarations }
    }
}

impl OwnedStartTag {
    /// As [`StartTag::name`].
    pub fn name(&self) -> Name<'_> {
        self.name.as_name()
    }

    /// As [`StartTag::attribute`].
    pub fn attribute(&self, qname: &str) -> Option<&str> {
        self.attributes.as_attributes().get(qname)
    }

    /// The tag, with all its methods.
    pub fn as_tag(&self) -> StartTag<'_> {
        static NONE: LazyLock<Namespaces> = LazyLock::new(Namespaces::default);
        let name = self.name();
        let attributes = self.attributes.as_attributes();
        let scope = self.declarations.as_deref().unwrap_or(&NONE);
        StartTag { name, attributes, depth: self.depth, scope, declares: scope.len() }
    }
}

impl Event<'_> {
    /// A copy that does not borrow the reader.
    pub fn into_owned(self) -> OwnedEvent {
        match self {
            Event::Start(tag) => OwnedEvent::Start(tag.into()),
            Event::End(name) => OwnedEvent::End(name.into()),
            Event::Text(text) => OwnedEvent::Text(text.into()),
            Event::Cdata(text) => OwnedEvent::Cdata(text.into()),
            Event::IgnorableWhitespace(text) => OwnedEvent::IgnorableWhitespace(text.into()),
            Event::Comment(text) => OwnedEvent::Comment(text.into()),
            Event::Instruction { target, data } => {
                OwnedEvent::Instruction { target: target.into(), data: data.into() }
            }
            Event::SkippedEntity(name) => OwnedEvent::SkippedEntity(name.into()),
            Event::Declaration(declaration) => OwnedEvent::Declaration(declaration.clone()),
            Event::Doctype(dtd) => OwnedEvent::Doctype(dtd.clone()),
        }
    }
}

impl OwnedEvent {
    /// The event as a reader lends it, as for [`Writer::event`](crate::Writer::event).
    pub fn as_event(&self) -> Event<'_> {
        match self {
            OwnedEvent::Start(tag) => Event::Start(tag.as_tag()),
            OwnedEvent::End(name) => Event::End(name.as_name()),
            OwnedEvent::Text(text) => Event::Text(text),
            OwnedEvent::Cdata(text) => Event::Cdata(text),
            OwnedEvent::IgnorableWhitespace(text) => Event::IgnorableWhitespace(text),
            OwnedEvent::Comment(text) => Event::Comment(text),
            OwnedEvent::Instruction { target, data } => Event::Instruction { target, data },
            OwnedEvent::SkippedEntity(name) => Event::SkippedEntity(name),
            OwnedEvent::Declaration(declaration) => Event::Declaration(declaration),
            OwnedEvent::Doctype(dtd) => Event::Doctype(dtd),
        }
    }
}

/// The events of a reader, each owned: an `Iterator`, or for an async reader a `Stream`.
///
/// It goes through all the documents of a series. It ends after an error, unless that is a validity
/// error or [temporary](Error::is_temporary).
#[derive(Debug)]
pub struct OwnedEvents<R> {
    /// There is none after the end.
    reader: Option<R>,
}

impl<R> OwnedEvents<R> {
    pub(crate) fn new(reader: R) -> Self {
        OwnedEvents { reader: Some(reader) }
    }

    pub(crate) fn reader(&mut self) -> Option<&mut R> {
        self.reader.as_mut()
    }

    /// Turns what the reader has given into the next item.
    pub(crate) fn item(
        &mut self,
        read: Result<Option<OwnedEvent>, Error>,
    ) -> Option<Result<OwnedEvent, Error>> {
        let goes_on = match &read {
            Ok(event) => event.is_some(),
            Err(error) => error.kind() == ErrorKind::Invalid || error.is_temporary(),
        };
        self.reader.take_if(|_| !goes_on);
        read.transpose()
    }
}

impl<R: BufRead> Iterator for OwnedEvents<PullReader<R>> {
    type Item = Result<OwnedEvent, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let read = self.reader()?.next_of_any_document().map(|event| event.map(Event::into_owned));
        self.item(read)
    }
}

impl<R: BufRead> IntoIterator for PullReader<R> {
    type Item = Result<OwnedEvent, Error>;
    type IntoIter = OwnedEvents<Self>;

    fn into_iter(self) -> Self::IntoIter {
        OwnedEvents::new(self)
    }
}
