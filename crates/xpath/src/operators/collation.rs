//! The ways to compare strings.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use quick_sax::error::Quoted;

use crate::fault::Outcome;

pub const CODEPOINT_COLLATION: &str = "http://www.w3.org/2005/xpath-functions/collation/codepoint";
const HTML_COLLATION: &str =
    "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive";
const UCA_COLLATION: &str = "http://www.w3.org/2013/collation/UCA";

#[derive(Clone, Default)]
pub enum Collation {
    #[default]
    Codepoint,
    /// As in HTML, `A` is `a`, but `Ä` is not `ä`.
    AsciiCaseBlind,
    #[cfg(feature = "uca")]
    Unicode(std::sync::Arc<super::uca::Uca>),
}

impl Collation {
    pub fn named(uri: &str) -> Outcome<Self> {
        let (address, parameters) = uri.split_once('?').unwrap_or((uri, ""));
        match address {
            _ if uri == CODEPOINT_COLLATION => Ok(Collation::Codepoint),
            _ if uri == HTML_COLLATION => Ok(Collation::AsciiCaseBlind),
            UCA_COLLATION => Self::unicode(parameters),
            _ => Err(fault!(FOCH0002, "there is no collation {}", Quoted(uri))),
        }
    }

    #[cfg(feature = "uca")]
    fn unicode(parameters: &str) -> Outcome<Self> {
        Ok(Collation::Unicode(super::uca::Uca::new(parameters)?.into()))
    }

    #[cfg(not(feature = "uca"))]
    fn unicode(_: &str) -> Outcome<Self> {
        Err(fault!(FOCH0002, "Unicode's collation needs the feature uca of quick-xpath"))
    }

    /// How many times as slow as comparing bytes it is.
    #[inline]
    pub fn cost(&self) -> u64 {
        match self {
            Collation::Codepoint | Collation::AsciiCaseBlind => 1,
            #[cfg(feature = "uca")]
            Collation::Unicode(_) => 16,
        }
    }

    #[inline]
    pub(crate) fn compare(&self, one: &str, other: &str) -> Ordering {
        match self {
            // `is_same_text` says why an empty text is not left to glibc.
            Collation::Codepoint if one.is_empty() || other.is_empty() => {
                one.len().cmp(&other.len())
            }
            // UTF-8 keeps the order of the code points.
            Collation::Codepoint => one.cmp(other),
            Collation::AsciiCaseBlind => {
                let folded = |byte: u8| byte.to_ascii_lowercase();
                one.bytes().map(folded).cmp(other.bytes().map(folded))
            }
            #[cfg(feature = "uca")]
            Collation::Unicode(uca) => uca.compare(one, other),
        }
    }

    /// Bytes that compare as the text does.
    #[inline]
    pub(crate) fn key<'t>(&self, text: &'t str) -> Cow<'t, [u8]> {
        match self {
            Collation::Codepoint => text.as_bytes().into(),
            Collation::AsciiCaseBlind => text.as_bytes().to_ascii_lowercase().into(),
            #[cfg(feature = "uca")]
            Collation::Unicode(uca) => uca.key(text).into(),
        }
    }

    /// Where `part` first is in `text`.
    #[inline]
    pub(crate) fn find(&self, text: &str, part: &str) -> Outcome<Option<Range<usize>>> {
        let start = match self {
            // Rust's search is linear for any part, but takes long to prepare.
            Collation::Codepoint if (1..=16).contains(&part.len()) => {
                let (text, part) = (text.as_bytes(), part.as_bytes());
                memchr::memchr_iter(part[0], text).find(|&start| text[start..].starts_with(part))
            }
            Collation::Codepoint => text.find(part),
            Collation::AsciiCaseBlind => text.to_ascii_lowercase().find(&part.to_ascii_lowercase()),
            #[cfg(feature = "uca")]
            Collation::Unicode(uca) => return Ok(uca.units(text)?.find(&uca.units(part)?)),
        };
        Ok(start.map(|start| start..start + part.len()))
    }

    #[inline]
    pub(crate) fn contains(&self, text: &str, part: &str) -> Outcome<bool> {
        match self {
            // This is quicker than finding the place.
            Collation::Codepoint => Ok(text.contains(part)),
            _ => Ok(self.find(text, part)?.is_some()),
        }
    }

    #[inline]
    pub(crate) fn starts_with(&self, text: &str, part: &str) -> Outcome<bool> {
        match self {
            #[cfg(feature = "uca")]
            Collation::Unicode(uca) => Ok(uca.units(text)?.starts_with(&uca.units(part)?)),
            Collation::Codepoint => Ok(text.starts_with(part)),
            _ => Ok(self.key(text).starts_with(&self.key(part))),
        }
    }

    pub(crate) fn ends_with(&self, text: &str, part: &str) -> Outcome<bool> {
        match self {
            #[cfg(feature = "uca")]
            Collation::Unicode(uca) => Ok(uca.units(text)?.ends_with(&uca.units(part)?)),
            _ => Ok(self.key(text).ends_with(&self.key(part))),
        }
    }
}
