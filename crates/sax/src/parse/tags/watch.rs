//! With repair on, stops before a tag that may be HTML's and lack its end tag.
//!
//! That fault shows only at some later end tag, when the text in between has been delivered.

use super::open_elements::OpenElements;
use crate::event::View;
use crate::repair::{is_suspect, may_be_suspect};

#[derive(Default)]
pub(in crate::parse) struct Watch {
    /// The offset in the text before which every tag is known to be sound.
    sound_until: u64,
    has_stopped: bool,
    /// How many namespace bindings there were before the latest tag.
    outer_bindings: usize,
}

impl Watch {
    #[inline(always)]
    pub(super) fn stops_at(
        &mut self,
        view: &View<'_>,
        start: usize,
        qname: &str,
        open: &OpenElements,
        bindings: usize,
    ) -> bool {
        self.outer_bindings = bindings;
        may_be_suspect(qname) && self.look_closer(view, start, qname, open)
    }

    #[inline(never)]
    fn look_closer(
        &mut self,
        view: &View<'_>,
        start: usize,
        qname: &str,
        open: &OpenElements,
    ) -> bool {
        let is_new = view.entity.is_none()
            && view.may_go_on()
            && view.tracker.text_offset + start as u64 >= self.sound_until;
        let parent = || open.closable(view.text).and_then(|(_, name)| str::from_utf8(name).ok());
        self.has_stopped =
            is_new && is_suspect(qname, parent(), &view.text[start + 1 + qname.len()..]);
        self.has_stopped
    }

    pub(in crate::parse) fn take_stop(&mut self) -> bool {
        std::mem::take(&mut self.has_stopped)
    }

    pub(in crate::parse) fn pass_until(&mut self, offset: u64) {
        self.sound_until = offset;
    }

    pub(in crate::parse) fn outer_bindings(&self) -> usize {
        self.outer_bindings
    }
}
