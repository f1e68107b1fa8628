//! From offsets in UTF-16 units, in which the W3C counts, to offsets in bytes.

use std::ops::Range;

use super::Node;
use crate::error::DomErrorKind::IndexSize;
use crate::error::DomResult;

impl Node<'_> {
    /// The bytes of the node's data that up to `count` units from `offset` on take.
    pub(crate) fn utf16_range(self, offset: usize, count: usize) -> DomResult<Range<usize>> {
        let data = self.raw_data();
        let units = self.arena().utf16_len(self.index);
        if offset > units {
            return Err(
                IndexSize.because(format!("the offset {offset} is past the end of the data"))
            );
        }
        let start = byte_offset(data, units, offset)?;
        let rest = units - offset;
        Ok(start..start + byte_offset(&data[start..], rest, count.min(rest))?)
    }
}

/// Where `offset` lies in a text of `units` units. It counts from the nearer end.
fn byte_offset(text: &str, units: usize, offset: usize) -> DomResult<usize> {
    if units == text.len() {
        // It is all ASCII.
        Ok(offset)
    } else if offset <= units / 2 {
        bytes_in(text.chars(), offset)
    } else {
        bytes_in(text.chars().rev(), units - offset).map(|len| text.len() - len)
    }
}

fn bytes_in(mut characters: impl Iterator<Item = char>, wanted: usize) -> DomResult<usize> {
    let mut units = 0;
    let mut bytes = 0;
    while units < wanted
        && let Some(character) = characters.next()
    {
        units += character.len_utf16();
        bytes += character.len_utf8();
    }
    if units != wanted {
        return Err(IndexSize.because("the offset is inside a surrogate pair"));
    }
    Ok(bytes)
}
