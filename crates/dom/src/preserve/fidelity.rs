//! Whether a builder's events are known to be what their source says.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Fidelity {
    /// They come straight from a parser.
    Unfiltered,
    /// They come straight from a parser that has repaired something. Its mended text need not be
    /// well-formed: once the control character is dropped, `]]␁>` has become `]]>`.
    Mended,
    /// A filter may have dropped or changed some, so source that made no node may be a secret.
    #[default]
    Unknown,
}
