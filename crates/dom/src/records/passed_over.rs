//! The first content of an input that is in no record, and around none.

use quick_sax::error::Quoted;
use quick_sax::syntax::is_blank;

#[derive(Default)]
pub(super) struct PassedOver {
    /// The names of the open elements that are no records, until something has been found.
    open: Vec<String>,
    /// Whether the innermost of them has held no element so far.
    is_in_leaf: bool,
    first: Option<String>,
}

impl PassedOver {
    pub(super) fn first(&self) -> Option<&str> {
        self.first.as_deref()
    }

    /// `depth` is how many elements are around this one, which is no record.
    pub(super) fn see_start(&mut self, qname: &str, depth: usize) {
        if self.first.is_none() {
            self.open.truncate(depth);
            self.open.push(qname.chars().take(Quoted::SHOWN).collect());
            self.is_in_leaf = true;
        }
    }

    #[inline]
    pub(super) fn see_record(&mut self) {
        self.is_in_leaf = false;
    }

    pub(super) fn see_end(&mut self) {
        if std::mem::take(&mut self.is_in_leaf) {
            self.note(None);
        }
        self.open.pop();
    }

    #[inline]
    pub(super) fn see_text(&mut self, text: &str) {
        if self.first.is_none() && !is_blank(text) {
            self.note((!self.is_in_leaf).then_some("text()"));
        }
    }

    pub(super) fn see_instruction(&mut self) {
        self.note(Some("processing-instruction()"));
    }

    /// Notes the innermost open element, or a child of it.
    fn note(&mut self, last_step: Option<&str>) {
        let steps = self.open.iter().map(String::as_str).chain(last_step);
        self.first.get_or_insert_with(|| steps.flat_map(|step| ["/", step]).collect());
    }
}
