//! What one pass over a tag's attributes saw.

use crate::event::UriId;
use crate::syntax::name_bit;

/// The later passes run only where these say that they have work.
#[derive(Default)]
pub(super) struct TagMarks {
    flags: u8,
    /// One bit for each local name so far. Two names on one bit may be duplicates.
    names: u64,
}

impl TagMarks {
    const DECLARES: u8 = 1;
    const PREFIXED: u8 = 2;
    const COLLIDES: u8 = 4;

    #[inline]
    pub(super) fn needs_work(&self) -> bool {
        self.flags != 0
    }

    #[inline]
    pub(super) fn declares(&self) -> bool {
        self.flags & Self::DECLARES != 0
    }

    pub(super) fn has_prefixes(&self) -> bool {
        self.flags & Self::PREFIXED != 0
    }

    pub(super) fn may_repeat(&self) -> bool {
        self.flags & Self::COLLIDES != 0
    }

    /// Notes an attribute's name, and gives its local offset and what is known of its namespace.
    #[inline]
    pub(super) fn note(
        &mut self,
        name: &[u8],
        local_at: usize,
        namespaces: bool,
    ) -> (usize, UriId) {
        let (local_at, uri) = match (local_at, name) {
            _ if !namespaces => (0, UriId::UNRESOLVED),
            (0, b"xmlns") | (6, [b'x', b'm', b'l', b'n', b's', ..]) => {
                self.flags |= Self::DECLARES;
                (local_at, UriId::XMLNS)
            }
            (0, _) => (0, UriId::ABSENT),
            (4, [b'x', b'm', b'l', ..]) => (4, UriId::XML),
            _ => {
                self.flags |= Self::PREFIXED;
                (local_at, UriId::UNRESOLVED)
            }
        };
        let bit = name_bit(name, local_at);
        self.flags |= if self.names & bit != 0 { Self::COLLIDES } else { 0 };
        self.names |= bit;
        (local_at, uri)
    }
}
