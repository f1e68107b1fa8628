//! A bound on what is copied for each record, although the input has it only once.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use quick_sax::Error;
use quick_sax::error::Limit;

use crate::arena::SharedNames;
use crate::document::Document;

/// The growth that the records of one input have caused. Several threads may charge it.
#[derive(Default)]
pub struct CopyBudget {
    growth: AtomicU64,
    /// How far the input has been read. The growth may come from a thread that is further on.
    read: AtomicU64,
    /// Those of the latest copy. To enter them anew would double the cost of the next.
    names: Mutex<SharedNames>,
}

impl CopyBudget {
    /// As [`Document::with_ancestors`], unless that passes the limit on growth.
    pub fn with_ancestors(&self, record: &Document) -> Result<Document, Error> {
        const FREE_BYTES: usize = 8 << 10;
        const BYTES_PER_NODE: usize = 32;
        let mut bytes = 0;
        for ancestor in record.record_ancestors() {
            bytes += BYTES_PER_NODE + ancestor.tag_name().len();
            for attribute in ancestor.attributes() {
                bytes += BYTES_PER_NODE + attribute.name().len() + attribute.value().len();
            }
        }
        self.charge(
            record,
            bytes.saturating_sub(FREE_BYTES),
            "copying the ancestors of each record",
        )?;
        let names = || self.names.lock().unwrap_or_else(PoisonError::into_inner);
        let known = names().clone();
        let placed = record.placed_with(known)?;
        *names() = placed.arena.names_for_next();
        Ok(placed)
    }

    /// Counts bytes that are about to be spent on a record. `what` is the subject of the error.
    pub fn charge(&self, record: &Document, bytes: usize, what: &str) -> Result<(), Error> {
        if bytes == 0 {
            return Ok(());
        }
        let own_end = record.root()?.location().map_or(0, |location| location.range().end);
        self.read.fetch_max(own_end, Ordering::SeqCst);
        let growth = self.growth.fetch_add(bytes as u64, Ordering::SeqCst) + bytes as u64;
        let read = self.read.load(Ordering::SeqCst);
        if record.limits().allows_growth(growth, read) {
            Ok(())
        } else {
            Err(record.limits().error(Limit::Growth, what))
        }
    }
}

impl fmt::Debug for CopyBudget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CopyBudget").field("growth", &self.growth).finish_non_exhaustive()
    }
}
