//! A DTD that is still being read.

use std::sync::Arc;

use crate::dtd::{Dtd, Tables};
use crate::handler::ContentHandler;
use crate::report::{Bookmark, Halt};
use crate::validate::{LateCheck, Validate};

#[derive(Default)]
pub(super) struct Draft {
    tables: Tables,
    has_begun: bool,
    is_suspended: bool,
    late_checks: Vec<(LateCheck, Bookmark)>,
}

impl Draft {
    pub(super) fn tables(&self) -> &Tables {
        &self.tables
    }

    pub(super) fn tables_mut(&mut self) -> &mut Tables {
        &mut self.tables
    }

    pub(super) fn begin(
        &mut self,
        name: String,
        public_id: Option<String>,
        system_id: Option<String>,
    ) {
        self.has_begun = true;
        self.tables.is_open_ended = system_id.is_some();
        self.tables.name = name;
        self.tables.public_id = public_id;
        self.tables.system_id = system_id;
    }

    /// Whether the DOCTYPE's name and ids have been read. Only after them can `%` be a reference.
    pub(super) fn has_begun(&self) -> bool {
        self.has_begun
    }

    pub(super) fn add_subset_text(&mut self, text: &str) {
        self.tables.internal_subset.push_str(text);
    }

    /// A parameter entity was not read. It might have overridden the entity and attribute-list
    /// declarations after it, so those must not be processed (§5.1).
    pub(super) fn suspend(&mut self) {
        self.is_suspended = true;
    }

    pub(super) fn is_suspended(&self) -> bool {
        self.is_suspended
    }

    pub(super) fn check_later(&mut self, check: LateCheck, place: Bookmark) {
        self.late_checks.push((check, place));
    }

    /// Runs the checks that had to wait, and gives the whole DTD.
    pub(super) fn finish(
        &mut self,
        validator: Option<&dyn Validate>,
        handler: &mut dyn ContentHandler,
    ) -> Result<Dtd, Halt> {
        if let Some(validator) = validator {
            for (check, place) in self.late_checks.drain(..) {
                validator.late_check(check, &self.tables, place, handler)?;
            }
        }
        Ok(Dtd(Arc::new(std::mem::take(&mut self.tables))))
    }
}
