//! The XML of a value for as long as it can be written at once, with no steps in between.
//!
//! That ends at an attribute after content, a name with its namespace, markup, or anything that a writer
//! would refuse. Each method gives whether it could write, and otherwise has written nothing.

use std::ops::Range;

use quick_sax::write::plain_form;
use smallvec::SmallVec;

/// More attributes than this are left to a writer, which finds a repeated one in linear time.
const MOST_ATTRIBUTES: usize = 32;

/// Likewise for the prefixes in scope, which are searched in order.
const MOST_PREFIXES: usize = 32;

#[derive(Default)]
pub(super) struct PlainXml {
    xml: String,
    /// Each prefix in scope: the offset of the tag that declares it, and its place in there.
    prefixes: Vec<(usize, Range<usize>)>,
}

impl PlainXml {
    #[inline]
    pub(super) fn start_over(&mut self) {
        self.xml.clear();
        if self.xml.capacity() == 0 {
            self.xml = String::with_capacity(500);
        }
        self.prefixes.clear();
    }

    #[inline]
    pub(super) fn as_str(&self) -> &str {
        &self.xml
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.xml.len()
    }

    #[inline]
    pub(super) fn take(&mut self) -> String {
        std::mem::take(&mut self.xml)
    }

    /// Writes a start tag up to its `>`, or if it `is_empty` a whole empty element.
    #[inline]
    pub(super) fn start_tag<'a>(
        &mut self,
        qname: &str,
        attributes: impl ExactSizeIterator<Item = (&'a str, &'a str)>,
        is_empty: bool,
    ) -> bool {
        let start = self.xml.len();
        self.xml.push('<');
        self.xml.push_str(qname);
        let is_plain = (attributes.len() == 0 || self.attributes(start, attributes))
            && plain_form::local_at(qname).is_some_and(|local_at| self.is_bound(qname, local_at));
        if !is_plain {
            self.xml.truncate(start);
        } else if is_empty {
            self.xml.push_str("/>");
        } else {
            self.xml.push('>');
            return true;
        }
        self.end_scope(start);
        is_plain
    }

    #[inline]
    fn attributes<'a>(
        &mut self,
        tag_start: usize,
        attributes: impl ExactSizeIterator<Item = (&'a str, &'a str)>,
    ) -> bool {
        if attributes.len() > MOST_ATTRIBUTES {
            return false;
        }
        let mut names = SmallVec::<[(&str, usize); MOST_ATTRIBUTES]>::new();
        for (qname, value) in attributes {
            let Some(local_at) = plain_form::local_at(qname) else { return false };
            // Two prefixes may mean one namespace, so the local parts alone must differ.
            let local = &qname.as_bytes()[local_at..];
            if names.iter().any(|&(other, at)| &other.as_bytes()[at..] == local) {
                return false;
            }
            names.push((qname, local_at));
            self.xml.push(' ');
            self.xml.push_str(qname);
            if qname.starts_with("xmlns") && !self.declare(tag_start, qname, value) {
                return false;
            }
            self.xml.push_str("=\"");
            if !plain_form::push_value(&mut self.xml, value) {
                return false;
            }
            self.xml.push('"');
        }
        let is_sound = |&(qname, local_at): &(&str, usize)| {
            self.is_bound(qname, local_at) || qname.starts_with("xmlns:")
        };
        names.iter().all(is_sound)
    }

    /// Notes the prefix that an attribute declares, if it does. Its name has just been written.
    fn declare(&mut self, tag_start: usize, qname: &str, uri: &str) -> bool {
        match quick_sax::Name::new(qname).declared_prefix() {
            None => true,
            Some(None) => plain_form::may_bind("", uri),
            Some(Some(prefix)) => {
                self.prefixes.push((tag_start, self.xml.len() - prefix.len()..self.xml.len()));
                self.prefixes.len() <= MOST_PREFIXES && plain_form::may_bind(prefix, uri)
            }
        }
    }

    #[inline]
    fn is_bound(&self, qname: &str, local_at: usize) -> bool {
        let Some(prefix_len) = local_at.checked_sub(1) else { return true };
        let prefix = &qname[..prefix_len];
        prefix == "xml" || self.prefixes.iter().any(|(_, place)| self.xml[place.clone()] == *prefix)
    }

    #[inline]
    fn end_scope(&mut self, tag_start: usize) {
        while self.prefixes.pop_if(|(declared_at, _)| *declared_at == tag_start).is_some() {}
    }

    #[inline]
    pub(super) fn text(&mut self, text: &str) -> bool {
        let start = self.xml.len();
        let is_plain = plain_form::push_text(&mut self.xml, text);
        if !is_plain {
            self.xml.truncate(start);
        }
        is_plain
    }

    /// Ends the element whose start tag is at this offset.
    #[inline]
    pub(super) fn end_tag(&mut self, qname: &str, tag_start: usize) {
        self.xml.push_str("</");
        self.xml.push_str(qname);
        self.xml.push('>');
        self.end_scope(tag_start);
    }
}
