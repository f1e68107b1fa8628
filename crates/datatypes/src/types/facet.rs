//! Datatypes §4.3: the names of the facets.

use std::fmt;

/// A way to narrow a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Facet {
    /// The number of characters, bytes or items.
    Length,
    /// The least length.
    MinLength,
    /// The greatest length.
    MaxLength,
    /// A regular expression that the whole text matches. Of several, one must.
    Pattern,
    /// A value that is allowed. Give it once for each.
    Enumeration,
    /// `preserve`, `replace` or `collapse`.
    WhiteSpace,
    /// The least value.
    MinInclusive,
    /// A value that all others lie above.
    MinExclusive,
    /// The greatest value.
    MaxInclusive,
    /// A value that all others lie below.
    MaxExclusive,
    /// The most digits in all.
    TotalDigits,
    /// The most digits after the point.
    FractionDigits,
}

impl Facet {
    const ALL: [Facet; 12] = [
        Facet::Length,
        Facet::MinLength,
        Facet::MaxLength,
        Facet::Pattern,
        Facet::Enumeration,
        Facet::WhiteSpace,
        Facet::MinInclusive,
        Facet::MinExclusive,
        Facet::MaxInclusive,
        Facet::MaxExclusive,
        Facet::TotalDigits,
        Facet::FractionDigits,
    ];

    /// The facet that a schema calls so, as in `minLength`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|facet| facet.name() == name)
    }

    /// What a schema calls it.
    pub const fn name(self) -> &'static str {
        match self {
            Facet::Length => "length",
            Facet::MinLength => "minLength",
            Facet::MaxLength => "maxLength",
            Facet::Pattern => "pattern",
            Facet::Enumeration => "enumeration",
            Facet::WhiteSpace => "whiteSpace",
            Facet::MinInclusive => "minInclusive",
            Facet::MinExclusive => "minExclusive",
            Facet::MaxInclusive => "maxInclusive",
            Facet::MaxExclusive => "maxExclusive",
            Facet::TotalDigits => "totalDigits",
            Facet::FractionDigits => "fractionDigits",
        }
    }

    pub(super) fn is_about_length(self) -> bool {
        matches!(self, Self::Length | Self::MinLength | Self::MaxLength)
    }

    pub(super) fn is_about_digits(self) -> bool {
        matches!(self, Self::TotalDigits | Self::FractionDigits)
    }

    /// Whether it compares something about a value with a limit.
    pub(super) fn is_bound(self) -> bool {
        !matches!(self, Self::Pattern | Self::Enumeration | Self::WhiteSpace)
    }
}

impl fmt::Display for Facet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
