//! §3.5.1: the versions of packages, such as `1.2.0-beta`.

use std::cmp::Ordering;

use quick_sax::syntax::{is_plain_name, trimmed};

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Version {
    /// Without zeros at the end.
    numbers: Vec<u128>,
    name: Option<String>,
}

/// What an `xsl:use-package` asks for. Any one of them will do.
pub(super) struct VersionRanges(Vec<Range>);

#[derive(Default)]
struct Range {
    least: Option<Version>,
    greatest: Option<Bound>,
}

enum Bound {
    Version(Version),
    /// As in `1.2.*`, with its zeros.
    Prefix(Vec<u128>),
}

fn read_numbers(text: &str) -> Option<Vec<u128>> {
    text.split('.').map(|number| number.parse().ok().filter(|_| !number.starts_with('+'))).collect()
}

impl Version {
    pub(super) fn read(text: &str) -> Option<Self> {
        let text = trimmed(text);
        let (numbers, name) =
            text.split_once('-').map_or((text, None), |(numbers, name)| (numbers, Some(name)));
        name.is_none_or(is_plain_name).then_some(Version::new(read_numbers(numbers)?, name))
    }

    fn new(mut numbers: Vec<u128>, name: Option<&str>) -> Self {
        numbers.truncate(numbers.iter().rposition(|&number| number > 0).map_or(0, |last| last + 1));
        Version { numbers, name: name.map(str::to_owned) }
    }

    fn first_numbers(&self, count: usize) -> impl Iterator<Item = u128> {
        self.numbers.iter().copied().chain(std::iter::repeat(0)).take(count)
    }
}

/// A version with a name comes before the same without one.
impl Ord for Version {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.numbers, self.name.is_none(), &self.name).cmp(&(
            &other.numbers,
            other.name.is_none(),
            &other.name,
        ))
    }
}

impl PartialOrd for Version {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Bound {
    fn read(text: &str) -> Option<Self> {
        match text.strip_suffix(".*") {
            Some(numbers) => read_numbers(numbers).map(Bound::Prefix),
            None => Version::read(text).map(Bound::Version),
        }
    }
}

impl VersionRanges {
    pub(super) fn read(text: &str) -> Option<Self> {
        if trimmed(text) == "*" {
            return Some(VersionRanges(vec![Range::default()]));
        }
        text.split(',').map(Range::read).collect::<Option<_>>().map(VersionRanges)
    }

    pub(super) fn contain(&self, version: &Version) -> bool {
        self.0.iter().any(|range| {
            let is_low_enough = match &range.greatest {
                Some(Bound::Version(greatest)) => version <= greatest,
                Some(Bound::Prefix(prefix)) => {
                    version.first_numbers(prefix.len()).le(prefix.iter().copied())
                }
                None => true,
            };
            is_low_enough && range.least.as_ref().is_none_or(|least| version >= least)
        })
    }
}

impl Range {
    fn read(text: &str) -> Option<Self> {
        let (least, greatest) = match Vec::from_iter(quick_sax::syntax::words(text))[..] {
            ["to", greatest] => (None, Some(Bound::read(greatest)?)),
            [least, "to", greatest] => (Some(Version::read(least)?), Some(Bound::read(greatest)?)),
            [only] => match (only.strip_suffix('+'), Bound::read(only)) {
                (Some(least), _) => (Some(Version::read(least)?), None),
                (None, Some(Bound::Version(version))) => {
                    (Some(version.clone()), Some(Bound::Version(version)))
                }
                // The empty name comes before any other.
                (None, Some(Bound::Prefix(prefix))) => {
                    (Some(Version::new(prefix.clone(), Some(""))), Some(Bound::Prefix(prefix)))
                }
                (None, None) => return None,
            },
            _ => return None,
        };
        Some(Range { least, greatest })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_has_the_versions_that_the_standard_says() {
        for (range, inside, outside) in [
            ("1.2", "1.2.0", "1.2-beta"),
            ("1.2.*", "1.2-beta", "1.3"),
            ("1.0.*", "1.0.7", "1.1"),
            ("2+", "10", "2-rc1"),
            ("to 3.*", "3.9", "4-alpha"),
            ("1 to 2, 5", "5.0", "2.0.1"),
        ] {
            let ranges = VersionRanges::read(range).unwrap();
            assert!(ranges.contain(&Version::read(inside).unwrap()), "{inside} in {range}");
            assert!(!ranges.contain(&Version::read(outside).unwrap()), "{outside} in {range}");
        }
    }
}
