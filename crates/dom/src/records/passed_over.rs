//! The first content of an input that is in no record, and around none.

use quick_sax::error::Quoted;
use quick_sax::syntax::{is_blank, trimmed};

#[derive(Default)]
pub(super) struct PassedOver {
    /// The depth and the name of the outermost open element in which no record has begun.
    candidate: Option<(usize, String)>,
    first: Option<String>,
}

impl PassedOver {
    /// It is an element's tag, such as `<siteinfo>`, or a text in quotes.
    pub(super) fn first(&self) -> Option<&str> {
        self.first.as_deref()
    }

    /// `depth` is how many elements are around this one, which is no record.
    pub(super) fn see_start(&mut self, qname: &str, depth: usize) {
        if self.first.is_none() && self.candidate.is_none() && depth > 0 {
            self.candidate = Some((depth, qname.chars().take(Quoted::SHOWN).collect()));
        }
    }

    #[inline]
    pub(super) fn see_record(&mut self) {
        self.candidate = None;
    }

    pub(super) fn see_end(&mut self, depth: usize) {
        if let Some((_, name)) = self.candidate.take_if(|(own_depth, _)| *own_depth >= depth) {
            self.first = Some(format!("<{name}>"));
        }
    }

    #[inline]
    pub(super) fn see_text(&mut self, text: &str) {
        if self.first.is_none() && self.candidate.is_none() && !is_blank(text) {
            self.first = Some(Quoted(trimmed(text)).to_string());
        }
    }
}
