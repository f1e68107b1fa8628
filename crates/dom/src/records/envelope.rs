//! The root element around the records.

use quick_sax::{Attributes, ContentHandler, Context, Flow, Name};

use super::path::RecordPath;
use super::record::RecordBuilder;
use crate::document::Document;
use crate::load::TreeOptions;
use crate::view::Element;

/// The root's start tag, unless the root is itself a record.
#[derive(Clone, Default)]
pub(super) struct Envelope {
    root: Option<Document>,
    has_seen_root: bool,
}

impl Envelope {
    /// For a part, which starts inside the root.
    pub(super) fn passed() -> Self {
        Envelope { root: None, has_seen_root: true }
    }

    pub(super) fn has_seen_root(&self) -> bool {
        self.has_seen_root
    }

    pub(super) fn element(&self) -> Option<Element<'_>> {
        self.root.as_ref()?.document_element()
    }

    /// Keeps a start tag if it is the document's first.
    pub(super) fn see(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
        (path, options): (&RecordPath, &TreeOptions),
    ) -> Flow {
        let is_root = !std::mem::replace(&mut self.has_seen_root, true);
        if is_root && !path.is_complete(path.advance(None, &name)) {
            let mut root = RecordBuilder::new(options);
            root.start(cx)?;
            root.builder().start_element(cx, name, attributes)?;
            root.builder().end_element(cx, name)?;
            self.root = Some(root.finish(cx)?);
        }
        Ok(())
    }
}
