//! Whether a builder's events are known to be what their source says.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Fidelity {
    /// They come straight from a parser.
    Unfiltered,
    /// A filter may have dropped or changed some, so source that made no node may be a secret.
    #[default]
    Unknown,
}
