//! What a tree keeps of its source.

use std::fmt;
use std::sync::Arc;

use quick_sax::Limits;
use quick_sax::resolve::EntityResolver;

use crate::preserve::Preserving;

type MakeResolver = dyn Fn() -> Box<dyn EntityResolver + Send> + Send + Sync;

#[derive(Clone, Default)]
pub(crate) struct TreeOptions {
    pub(crate) keeps_entity_references: bool,
    pub(crate) merges_cdata: bool,
    pub(crate) drops_comments: bool,
    pub(crate) drops_ignorable_whitespace: bool,
    pub(crate) records_locations: bool,
    /// A pointer, so that only a program which asks for `preserve` links it.
    pub(crate) preserving: Option<Preserving>,
    /// Whether the tree is held to `max_record_bytes`, as each document of a series is too.
    pub(crate) counts_as_record: bool,
    /// Whether it is a part of its file, and so has not that file's URI.
    pub(crate) is_part_of_file: bool,
    pub(crate) forgets_repairs: bool,
    /// Whether it is an error if a path of records matches nothing.
    pub(crate) requires_records: bool,
    pub(crate) limits: Limits,
    pub(crate) make_resolver: Option<Arc<MakeResolver>>,
}

impl TreeOptions {
    pub(crate) fn preserves(&self) -> bool {
        self.preserving.is_some()
    }

    /// What is dropped or merged cannot be written back, so `preserve` overrules that.
    pub(crate) fn effective(mut self) -> Self {
        if self.preserves() {
            self.merges_cdata = false;
            self.drops_comments = false;
            self.drops_ignorable_whitespace = false;
        }
        self
    }

    pub(crate) fn resolver(&self) -> Option<Box<dyn EntityResolver + Send>> {
        self.make_resolver.as_ref().map(|make| make())
    }
}

impl fmt::Debug for TreeOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TreeOptions")
            .field("keeps_entity_references", &self.keeps_entity_references)
            .field("merges_cdata", &self.merges_cdata)
            .field("drops_comments", &self.drops_comments)
            .field("drops_ignorable_whitespace", &self.drops_ignorable_whitespace)
            .field("records_locations", &self.records_locations)
            .field("preserves", &self.preserves())
            .finish_non_exhaustive()
    }
}
