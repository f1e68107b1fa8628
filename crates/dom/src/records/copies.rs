//! Each record copies the namespaces in scope, which a hostile input could make huge.

use quick_sax::{Context, Error, ErrorKind, Flow, Limit, Limits};

/// Each record may copy this many bytes, which is far more than real documents declare. So a long
/// stream is not refused for its length, nor a file for how it is cut.
const FREE: u64 = 8 << 10;

/// About what a declaration takes beside its text.
const DECLARATION: usize = 32;

/// What the records of one document have copied beyond that.
#[derive(Default)]
pub(super) struct NamespaceCopies {
    copied: u64,
    read: u64,
}

impl NamespaceCopies {
    /// Whether no record so far has counted against the limit.
    pub(super) fn are_free(&self) -> bool {
        self.copied == 0
    }

    /// Counts the record that starts here.
    pub(super) fn count(&mut self, cx: &Context<'_>, limits: &Limits) -> Flow {
        let size = |(prefix, uri): (Option<&str>, &str)| {
            (prefix.map_or(0, str::len) + uri.len() + DECLARATION) as u64
        };
        let excess = cx.namespaces().map(size).sum::<u64>().saturating_sub(FREE);
        if excess == 0 {
            return Ok(());
        }
        self.copied += excess;
        // In an external entity, offsets begin anew.
        self.read = self.read.max(cx.location().range().start);
        if limits.allows_growth(self.copied / 8, self.read) {
            return Ok(());
        }
        let message = "copying the namespaces in scope into each record passes the growth limit; \
            if you trust the input, raise Limits::growth_allowance";
        Err(Error::new(ErrorKind::Limit(Limit::Growth), message).into())
    }
}
