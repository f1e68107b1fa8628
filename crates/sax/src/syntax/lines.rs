//! Line ends (XML §2.11). They are normalised token by token, so that the source stays intact.

use super::{Version, is_space_byte};

/// Which line ends a text may still hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineEnds {
    /// Replacement text: a CR in it came from a reference and is data.
    Normalized,
    Xml10,
    Xml11,
}

impl LineEnds {
    pub(crate) fn of(version: Version) -> Self {
        match version {
            Version::V1_0 => LineEnds::Xml10,
            Version::V1_1 => LineEnds::Xml11,
        }
    }

    /// The length of the NEL or LS that `bytes` begins with, where those end a line.
    #[inline]
    fn wide_len(self, bytes: &[u8]) -> usize {
        match (self, bytes) {
            (LineEnds::Xml11, [0xC2, 0x85, ..]) => 2,
            (LineEnds::Xml11, [0xE2, 0x80, 0xA8, ..]) => 3,
            _ => 0,
        }
    }

    /// The length of the line end other than LF that `bytes` begins with, or 0.
    #[inline]
    pub(crate) fn len_at(self, bytes: &[u8]) -> usize {
        match (self, bytes) {
            (LineEnds::Normalized, _) => 0,
            (_, [b'\r', b'\n', ..]) => 2,
            (LineEnds::Xml11, [b'\r', 0xC2, 0x85, ..]) => 3,
            (_, [b'\r', ..]) => 1,
            _ => self.wide_len(bytes),
        }
    }

    /// The offset after the white space at `at`.
    #[inline]
    pub(crate) fn skip_space(self, bytes: &[u8], mut at: usize) -> usize {
        while let Some(&byte) = bytes.get(at) {
            match byte {
                _ if is_space_byte(byte) => at += 1,
                0x80.. if self.wide_len(&bytes[at..]) > 0 => at += self.wide_len(&bytes[at..]),
                _ => break,
            }
        }
        at
    }

    #[inline]
    fn find(self, bytes: &[u8]) -> Option<usize> {
        match self {
            LineEnds::Normalized => None,
            LineEnds::Xml10 if bytes.len() < 16 => bytes.iter().position(|&byte| byte == b'\r'),
            LineEnds::Xml10 => memchr::memchr(b'\r', bytes),
            LineEnds::Xml11 => memchr::memchr3_iter(b'\r', 0xC2, 0xE2, bytes)
                .find(|&at| self.len_at(&bytes[at..]) > 0),
        }
    }

    /// Appends `raw` with each line end as LF.
    pub(crate) fn append(self, mut raw: &str, out: &mut String) {
        while let Some(at) = self.find(raw.as_bytes()) {
            out.push_str(&raw[..at]);
            out.push('\n');
            raw = &raw[at + self.len_at(&raw.as_bytes()[at..])..];
        }
        out.push_str(raw);
    }

    /// `raw` with each line end as LF, copied into `scratch` only if it must be.
    #[inline]
    pub(crate) fn normalize<'a>(self, raw: &'a str, scratch: &'a mut String) -> &'a str {
        // Indentation in a CRLF file needs no copy.
        let raw = match raw.as_bytes() {
            [b'\r', b'\n', ..] if self != LineEnds::Normalized => &raw[1..],
            _ => raw,
        };
        if self.find(raw.as_bytes()).is_none() {
            return raw;
        }
        scratch.clear();
        self.append(raw, scratch);
        scratch
    }
}
