//! The latest place from which the input can be read again, should a fault follow.

use quick_sax::parts::Seam;
use quick_sax::{Context, Location, Name};

use super::path::Matched;

/// It is the latest record, or a later element that holds no record so far. The bytes from there on
/// are kept.
#[derive(Clone, Default)]
pub(super) struct Landmark {
    /// Its start tag, or the empty place where a document or a restart has begun.
    start: Location,
    /// How many elements are around it.
    depth: usize,
    kind: Kind,
    /// Whether the next start tag becomes the landmark, even if it lies inside this one.
    is_to_move: bool,
    /// Whether an entity has brought a record in since.
    has_record_in_entity: bool,
    /// A root whose start tag nobody has taken note of yet.
    new_root: Option<Root>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    /// The start of a document, whose root has not come yet.
    #[default]
    Prolog,
    OpenRecord,
    ClosedRecord,
    Other,
}

#[derive(Clone)]
pub(super) struct Root {
    pub(super) tag: Location,
    pub(super) name: String,
    pub(super) matched: Matched,
}

impl Landmark {
    pub(super) fn start(&self) -> &Location {
        &self.start
    }

    pub(super) fn kind(&self) -> Kind {
        self.kind
    }

    /// Without one, no element that has started since holds a record.
    pub(super) fn has_record_in_entity(&self) -> bool {
        self.has_record_in_entity
    }

    pub(super) fn take_new_root(&mut self) -> Option<Root> {
        self.new_root.take()
    }

    pub(super) fn move_to(&mut self, start: Location, depth: usize, kind: Kind) {
        self.start = start;
        self.depth = depth;
        self.kind = kind;
        // All of a dump lies in its root.
        self.is_to_move = depth == 0;
        self.has_record_in_entity = false;
    }

    /// Lets go of an element that has long held no record, so that its bytes need not be kept.
    pub(super) fn move_soon(&mut self) {
        self.is_to_move = true;
    }

    pub(super) fn see_root(&mut self, cx: &Context<'_>, name: Name<'_>, matched: Matched) {
        self.new_root = Some(Root { tag: cx.location(), name: name.qname().to_owned(), matched });
    }

    #[inline]
    pub(super) fn see_other_start(&mut self, cx: &Context<'_>, depth: usize) {
        if (depth <= self.depth || self.is_to_move) && !cx.is_in_entity() {
            self.move_to(cx.location(), depth, Kind::Other);
        }
    }

    #[inline]
    pub(super) fn see_record_start(&mut self, cx: &Context<'_>, depth: usize) {
        if cx.is_in_entity() {
            self.has_record_in_entity = true;
        } else {
            self.move_to(cx.location(), depth, Kind::OpenRecord);
        }
    }

    #[inline]
    pub(super) fn see_record_end(&mut self) {
        if self.kind == Kind::OpenRecord {
            self.kind = Kind::ClosedRecord;
        }
    }

    /// Makes the landmark of a part one of the whole.
    pub(super) fn correct(&mut self, seam: &Seam) {
        seam.correct(&mut self.start);
    }
}
