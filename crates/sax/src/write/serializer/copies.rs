//! Copies parts of a preserved source that the caller knows to be unchanged, without reading them.

use std::ops::Range;
use std::sync::Arc;

use super::Serializer;
use crate::dtd::Dtd;
use crate::write::Written;
use crate::write::structure::Form;

impl Serializer {
    /// Whether content of the source means here what it meant when it was read with this DTD, provided
    /// that its prefixes do.
    pub(in crate::write) fn reads_as_source(&self, dtd: Option<&Dtd>, namespaces: bool) -> bool {
        let Some(speller) = &self.speller else { return false };
        let dialect = self.reader.dialect();
        let has_same_dtd = match (dtd, self.reader.dtd()) {
            (None, None) => true,
            // In a standalone document, fewer references are legal.
            (Some(read), Some(written)) => {
                Arc::ptr_eq(&read.0, &written.0)
                    && (speller.keeps_label() || dialect.standalone != Some(true))
            }
            _ => false,
        };
        let has_all_characters = speller.keeps_label() || self.escaper.charset().has_all();
        has_same_dtd
            && has_all_characters
            && dialect.namespaces == namespaces
            && !self.out.has_splicer()
            && !self.options.auto_indent
    }

    /// Whether layout leaves a start tag of the source as it is, if that comes next.
    #[inline]
    pub(in crate::write) fn keeps_start_tag(&self, tag: Range<usize>) -> bool {
        !self.structure.starts_line() || self.options.max_tag_width.is_none() && !self.shifts(tag)
    }

    /// The further lines of a tag move with its first one.
    fn shifts(&self, tag: Range<usize>) -> bool {
        let Some(speller) = &self.speller else { return true };
        let Some(text) = speller.source().as_str().as_bytes().get(tag.clone()) else { return true };
        memchr::memchr2(b'\n', b'\r', text).is_some()
            && speller.indentation_at(tag.start).is_some_and(|old| {
                old != self.structure.lines().indentation(self.structure.depth())
            })
    }

    /// Readies the output for a copy that begins with the start tag of this element.
    #[inline]
    pub(in crate::write) fn begin_copy(&mut self, qname: &str) -> Written {
        debug_assert!(self.announced.as_slice().is_empty(), "no declaration waits for the tag");
        self.structure.check_new_element(qname)?;
        self.structure.before_node(&mut self.out, Form::Spelled)
    }

    /// Readies the output for elements in the plain form, which no source has spelled.
    pub(in crate::write) fn begin_plain_copy(&mut self) -> Written {
        self.structure.before_node(&mut self.out, Form::New)
    }

    #[inline]
    pub(in crate::write) fn copy(&mut self, xml: &str) {
        self.out.push_str(xml);
    }

    /// Ends a copy whose last node is a whole element.
    #[inline]
    pub(in crate::write) fn end_copy(&mut self) {
        self.structure.note_whole_element();
    }

    /// Ends a copy that is a start tag without its `>`.
    #[inline]
    pub(in crate::write) fn end_copy_of_start_tag(&mut self, qname: &str) {
        self.structure.set_space_before_slash(None);
        self.structure.enter(qname, self.namespaces.here());
    }
}
