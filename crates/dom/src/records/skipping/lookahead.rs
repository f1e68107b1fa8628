//! How far a record may run on before it is suspected of lacking its end.
//!
//! ```xml
//! <list><item>no end tag<item>2</item><item>3</item> ...
//! ```
//!
//! That is well-formed so far, and a parser would hold all the rest of the dump as the first record. So
//! at each *checkpoint* a record that is still open is scanned for the start of the next one.
//!
//! What was read beyond the record's true end is read again. If every record lacked its end tag, that
//! would take quadratic time. So it is paid from a credit, which only progress fills up, and the
//! first checkpoint comes nearer as the credit shrinks.

/// The distance to the first checkpoint while the credit is full.
pub(super) const FARTHEST: u64 = 16 << 20;

const NEAREST: u64 = 64;

/// A record may use half of the credit.
const FULL_CREDIT: u64 = 2 * FARTHEST;

/// How many bytes may be read in vain for each byte of progress.
const CREDIT_PER_BYTE: u64 = 4;

pub(super) struct Lookahead {
    /// The credit as it was at some offset.
    credit: u64,
    since: u64,
}

impl Lookahead {
    pub(super) fn new() -> Self {
        Lookahead { credit: FULL_CREDIT, since: 0 }
    }

    pub(super) fn credit_at(&self, offset: u64) -> u64 {
        let earned = offset.saturating_sub(self.since).saturating_mul(CREDIT_PER_BYTE);
        self.credit.saturating_add(earned).min(FULL_CREDIT)
    }

    /// The distance to the first checkpoint of what starts at an offset. It never shrinks between two
    /// charges.
    pub(super) fn distance_at(&self, offset: u64) -> u64 {
        (self.credit_at(offset) / 2).max(NEAREST)
    }

    /// The first checkpoint beyond `offset` of what starts at `origin`. Each is twice as far as the one
    /// before, so that scanning from the origin at each stays linear.
    pub(super) fn checkpoint_after(&self, origin: u64, offset: u64) -> u64 {
        let mut distance = self.distance_at(origin);
        while origin + distance <= offset {
            distance *= 2;
        }
        origin + distance
    }

    /// Pays for `len` bytes that were read in vain. The reading goes on at `offset`.
    pub(super) fn charge(&mut self, len: u64, offset: u64) {
        self.credit = self.credit_at(offset).saturating_sub(len);
        self.since = offset;
    }
}
