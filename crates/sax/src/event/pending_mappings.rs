//! The prefix mappings that have been announced, and that wait for their start tag.

/// A filter that drops an element still passes on its mappings, which frame it:
///
/// ```xml
/// <r><dropped xmlns="urn:d"/><next/></r>
/// ```
///
/// So a mapping must not take effect before a start tag has come, and its end withdraws it.
#[derive(Debug, Default)]
pub(crate) struct PendingMappings(Vec<(String, String)>);

impl PendingMappings {
    pub(crate) fn announce(&mut self, prefix: Option<&str>, uri: &str) {
        self.0.push((prefix.unwrap_or_default().to_owned(), uri.to_owned()));
    }

    /// The end of a mapping that a start tag has taken changes nothing.
    pub(crate) fn withdraw(&mut self, prefix: Option<&str>) {
        let prefix = prefix.unwrap_or_default();
        if let Some(index) = self.0.iter().rposition(|(waiting, _)| waiting == prefix) {
            self.0.remove(index);
        }
    }

    /// Each prefix with its URI. The default namespace has the empty prefix.
    #[inline]
    pub(crate) fn as_slice(&self) -> &[(String, String)] {
        &self.0
    }

    /// Forgets the first so many, which a start tag has taken.
    pub(crate) fn take_first(&mut self, count: usize) {
        self.0.drain(..count);
    }
}
