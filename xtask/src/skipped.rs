//! Names the references whose entities were not read, since the output says nothing of them.

use std::collections::BTreeSet;
use std::path::Path;

use quick_sax::{ContentHandler, Context, Filter, Flow};

use crate::status::complain;

/// Passes every event on, and notes the general entities that were skipped.
pub(crate) struct NoteSkipped<'a> {
    pub(crate) next: &'a mut dyn ContentHandler,
    pub(crate) names: &'a mut BTreeSet<String>,
}

impl Filter for NoteSkipped<'_> {
    fn downstream(&mut self) -> &mut dyn ContentHandler {
        self.next
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        if quick_sax::is_name(name) && !self.names.contains(name) {
            self.names.insert(name.to_owned());
        }
        self.next.skipped_entity(cx, name)
    }
}

pub(crate) fn warn_of_skipped(file: &Path, names: &BTreeSet<impl AsRef<str>>) {
    for name in names.iter().map(AsRef::as_ref) {
        let file = file.display();
        complain(format_args!("{file}: warning: &{name}; was skipped: its entity was not read"));
    }
}
