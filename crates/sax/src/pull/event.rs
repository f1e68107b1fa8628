//! What a pull reader lends.

use std::fmt;

use crate::decode::XmlDeclaration;
use crate::dtd::Dtd;
use crate::event::{Attributes, Name, Namespaces};

/// One event. It borrows the reader until the next call; [`into_owned`](Self::into_owned) keeps it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// An element starts. `<a/>` is a start and an end.
    Start(StartTag<'a>),
    /// An element ends.
    End(Name<'a>),
    /// All the text between two other events, with its references and CDATA sections resolved.
    Text(&'a str),
    /// A CDATA section that is not empty, if [`keep_cdata`](super::PullReader::keep_cdata) is on.
    Cdata(&'a str),
    /// White space where the DTD allows only elements. Only validation tells it from text.
    IgnorableWhitespace(&'a str),
    /// A comment outside the DOCTYPE.
    Comment(&'a str),
    /// A processing instruction outside the DOCTYPE.
    Instruction {
        /// The name after `<?`.
        target: &'a str,
        /// The rest, without the white space before it.
        data: &'a str,
    },
    /// A reference in content to an entity that was not read, by its name.
    SkippedEntity(&'a str),
    /// The XML declaration.
    Declaration(&'a XmlDeclaration),
    /// The DOCTYPE, with all that it declares.
    Doctype(&'a Dtd),
}

/// The name, the attributes and the namespace declarations of an element.
#[derive(Clone, Copy)]
pub struct StartTag<'a> {
    pub(super) name: Name<'a>,
    pub(super) attributes: Attributes<'a>,
    pub(super) depth: usize,
    /// The bindings, of which this many at the top are the tag's own.
    pub(super) scope: &'a Namespaces,
    pub(super) declares: usize,
}

impl<'a> StartTag<'a> {
    /// The name. It compares with a string as written, and has the local name and the namespace.
    #[inline]
    pub fn name(&self) -> Name<'a> {
        self.name
    }

    /// The name without its prefix.
    #[inline]
    pub fn local_name(&self) -> &'a str {
        self.name.local_name()
    }

    /// The attributes, with the DTD's defaults.
    #[inline]
    pub fn attributes(&self) -> Attributes<'a> {
        self.attributes
    }

    /// The value of the attribute with this name as written.
    #[inline]
    pub fn attribute(&self, qname: &str) -> Option<&'a str> {
        self.attributes.get(qname)
    }

    /// How many elements are open, this one included. [`next_child`](super::PullReader::next_child)
    /// takes it.
    #[inline]
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The namespaces that the tag declares, as prefix and URI. An empty URI undeclares.
    pub fn declarations(&self) -> impl Iterator<Item = (Option<&'a str>, &'a str)> + use<'a> {
        let scope = self.scope;
        (scope.len() - self.declares..scope.len()).map(|index| {
            let (prefix, uri) = scope.binding(index);
            (Some(prefix).filter(|prefix| !prefix.is_empty()), uri)
        })
    }
}

impl fmt::Debug for StartTag<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?}", self.name, self.attributes)
    }
}
