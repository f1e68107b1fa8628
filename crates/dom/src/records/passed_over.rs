//! The first content of an input that is in no record, and around none.

use quick_sax::error::Quoted;
use quick_sax::syntax::{is_blank, trimmed};

#[derive(Default)]
pub(super) struct PassedOver {
    /// The depth and the name of the outermost open element in which no record has begun.
    candidate: Option<(usize, String)>,
    /// The name of the root, until a record begins in it.
    root: Option<String>,
    first: Option<String>,
}

impl PassedOver {
    /// It is an element's tag, such as `<siteinfo>`, or a text in quotes.
    pub(super) fn first(&self) -> Option<&str> {
        self.first.as_deref()
    }

    /// `depth` is how many elements are around this one, which is no record.
    pub(super) fn see_start(&mut self, qname: &str, depth: usize) {
        if self.first.is_some() || self.candidate.is_some() {
            return;
        }
        let name = qname.chars().take(Quoted::SHOWN).collect();
        if depth == 0 {
            self.root = Some(name);
        } else {
            self.candidate = Some((depth, name));
        }
    }

    #[inline]
    pub(super) fn see_record(&mut self) {
        self.candidate = None;
        self.root = None;
    }

    pub(super) fn see_end(&mut self, depth: usize) {
        let inner =
            self.candidate.take_if(|(own_depth, _)| *own_depth >= depth).map(|(_, name)| name);
        if let Some(name) = inner.or_else(|| self.root.take_if(|_| depth == 0)) {
            self.first.get_or_insert(format!("<{name}>"));
        }
    }

    #[inline]
    pub(super) fn see_text(&mut self, text: &str) {
        if self.first.is_none() && self.candidate.is_none() && !is_blank(text) {
            self.first = Some(Quoted(trimmed(text)).to_string());
        }
    }
}
