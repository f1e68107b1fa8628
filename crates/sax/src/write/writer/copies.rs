//! The calls by which a preserved tree has its untouched parts copied, and serde its plain form.
//!
//! Unlike all other calls, these take the caller's word that the XML is sound. The tree knows what
//! has not changed since the parser checked it, and serde has checked each part itself.

use std::io::Write;
use std::ops::Range;

use super::{BUFFERED, Writer};
use crate::dtd::Dtd;
use crate::report::Error;
use crate::syntax::boundary_below;
use crate::write::serializer::Serializer;

impl<W: Write> Writer<W> {
    /// Whether content of the preserved source means here what it meant when it was read with this DTD,
    /// and with namespaces on or off, provided that its prefixes do. Ask after the DOCTYPE.
    #[doc(hidden)]
    pub fn reads_as_source(&mut self, dtd: Option<&Dtd>, namespaces: bool) -> Result<bool, Error> {
        // The answer depends on the head, which the first call writes.
        self.write(|_| Ok(()))?;
        Ok(self.serializer.reads_as_source(dtd, namespaces))
    }

    /// Whether layout would leave a start tag of the source as it is, if it came next.
    #[doc(hidden)]
    #[inline]
    pub fn keeps_start_tag(&self, tag: Range<usize>) -> bool {
        self.serializer.keeps_start_tag(tag)
    }

    /// A number that is the same at two moments only if the same namespaces are in scope. It is 0 while
    /// none are.
    #[doc(hidden)]
    #[inline]
    pub fn scope_serial(&self) -> u64 {
        self.serializer.namespaces().scope_serial()
    }

    /// Copies siblings, of which the first is the element `qname`, and the last is an element too.
    #[doc(hidden)]
    pub fn copy_elements(&mut self, qname: &str, xml: &str) -> Result<(), Error> {
        debug_assert!(!self.held.is_held(), "a tree gives its tags whole");
        self.check_open()?;
        self.serializer.begin_copy(qname)?;
        self.copy_in_pieces(xml)
    }

    /// Copies content in the [plain form](crate::write::plain_form), or the first root in it.
    #[doc(hidden)]
    pub fn copy_plain(&mut self, xml: &str) -> Result<(), Error> {
        self.write(Serializer::begin_plain_copy)?;
        self.copy_in_pieces(xml)
    }

    fn copy_in_pieces(&mut self, mut xml: &str) -> Result<(), Error> {
        // So the buffer does not grow to the size of the source.
        while !xml.is_empty() {
            let (piece, rest) = xml.split_at(boundary_below(xml, BUFFERED));
            self.serializer.copy(piece);
            self.send_if_full()?;
            xml = rest;
        }
        self.serializer.end_copy();
        self.send_if_complete()
    }

    /// Copies a start tag from the source, given without its `>`. It must declare no namespace.
    #[doc(hidden)]
    pub fn copy_start_tag(&mut self, qname: &str, unclosed_tag: &str) -> Result<(), Error> {
        debug_assert!(!self.held.is_held(), "a tree gives its tags whole");
        self.check_open()?;
        self.serializer.begin_copy(qname)?;
        self.serializer.copy(unclosed_tag);
        self.serializer.end_copy_of_start_tag(qname);
        self.send_if_full()
    }
}
