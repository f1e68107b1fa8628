//! Bytes that were fed but could not be decoded yet.

use crate::report::Flow;

/// The first bytes while they are too few to settle the encoding, or those after a pause.
#[derive(Default)]
pub(super) struct Unread {
    bytes: Vec<u8>,
    /// How many at the front have been read since.
    start: usize,
}

impl Unread {
    /// Lends `read` these bytes followed by `more`, and keeps those that it leaves.
    ///
    /// Usually there are none and it leaves none, and then nothing is copied.
    #[inline]
    pub(super) fn lend(&mut self, more: &[u8], read: impl FnOnce(&mut &[u8]) -> Flow) -> Flow {
        let was_empty = self.bytes.is_empty();
        let mut rest = more;
        if !was_empty {
            self.bytes.extend_from_slice(more);
            rest = &self.bytes[self.start..];
        }
        read(&mut rest)?;
        let left = rest.len();
        if was_empty {
            self.bytes.extend_from_slice(&more[more.len() - left..]);
        }
        self.start = self.bytes.len() - left;
        // Moving the rest only once half has been read keeps the copying linear.
        if self.start > left {
            *self = Unread { bytes: self.bytes[self.start..].to_vec(), start: 0 };
        }
        Ok(())
    }
}
