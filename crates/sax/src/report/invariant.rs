//! What the code relies on, made loud.
//!
//! The library never panics on input, so a release build goes on with a harmless value where an
//! invariant is broken. Tests and fuzz targets have debug assertions on, and stop there instead.

/// For an `Option` that is `Some` unless this crate has a bug.
pub(crate) trait Assured<T> {
    /// The value. `because` says why there must be one.
    fn assured(self, because: &str) -> T;
}

impl<T: Default> Assured<T> for Option<T> {
    #[inline]
    #[track_caller]
    fn assured(self, because: &str) -> T {
        debug_assert!(self.is_some(), "a broken invariant: {because}");
        self.unwrap_or_default()
    }
}

/// The error for a state that only a bug in this crate can lead to. `holds` is the invariant.
#[cold]
#[track_caller]
pub(crate) fn broken(holds: &str) -> super::Error {
    let message = format!("a bug in quick-sax: it should hold that {holds}");
    debug_assert!(message.is_empty(), "{message}");
    super::Error::not_supported(message)
}
