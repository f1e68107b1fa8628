//! Which characters XML allows (XML §2.2).

/// A version of XML. A document that declares 1.2 or later is read as 1.0, as XML 1.0 §2.8 asks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Version {
    /// XML 1.0, fifth edition, with Namespaces 1.0.
    #[default]
    V1_0,
    /// XML 1.1, with Namespaces 1.1.
    V1_1,
}

impl Version {
    /// The number as a declaration writes it.
    pub fn as_str(self) -> &'static str {
        match self {
            Version::V1_0 => "1.0",
            Version::V1_1 => "1.1",
        }
    }
}

impl std::fmt::Display for Version {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.as_str())
    }
}

/// Production 3, S.
#[inline]
pub(crate) fn is_space_byte(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// The offset after the spaces, tabs, CRs and LFs at `at`.
#[inline]
pub(crate) fn skip_ascii_space(bytes: &[u8], mut at: usize) -> usize {
    while bytes.get(at).is_some_and(|&byte| is_space_byte(byte)) {
        at += 1;
    }
    at
}

/// Whether a document can hold the character at all, if need be as a reference.
pub fn is_char(character: char, version: Version) -> bool {
    match character {
        '\0' | '\u{FFFE}' | '\u{FFFF}' => false,
        '\t' | '\n' | '\r' | ' '.. => true,
        _ => version == Version::V1_1,
    }
}

/// Production 2a of XML 1.1: allowed only as a reference.
pub(crate) fn is_restricted(c: char, version: Version) -> bool {
    version == Version::V1_1 && c.is_control() && !matches!(c, '\t' | '\n' | '\r' | '\u{85}')
}

/// The first character that may not stand literally in a document, and its offset.
pub(crate) fn first_illegal_char(text: &str, version: Version) -> Option<(usize, char)> {
    const BLOCK: usize = 256;
    let illegal = |&(_, character): &(usize, char)| {
        !is_char(character, version) || is_restricted(character, version)
    };
    if version == Version::V1_1 {
        return text.char_indices().find(illegal);
    }
    // 0xEF begins U+FFFE and U+FFFF. No branch in the fold, so it becomes vector instructions.
    let suspect = |byte: u8| {
        (byte < 0x20) & (byte != b'\t') & (byte != b'\n') & (byte != b'\r') | (byte == 0xEF)
    };
    let any_suspect =
        |block: &[u8]| block.iter().fold(0, |any, &byte| any | u8::from(suspect(byte))) != 0;
    // A coarser test that costs a third as much: it also stops at CR and at four-byte characters.
    let may_be_suspect = |block: &[u8; BLOCK]| {
        let lowest =
            |shift: u8| block.iter().map(|byte| byte.wrapping_sub(shift)).fold(u8::MAX, u8::min);
        (lowest(0xEF) < b'\t'.wrapping_sub(0xEF)) | (lowest(0x0B) < 0x20 - 0x0B)
    };
    let examine = |start: usize, block: &[u8]| {
        let suspects = (start..).zip(block).filter(|&(_, &byte)| suspect(byte));
        suspects.filter_map(|(at, _)| Some((at, text[at..].chars().next()?))).find(illegal)
    };
    let (blocks, rest) = text.as_bytes().as_chunks::<BLOCK>();
    for (index, block) in blocks.iter().enumerate() {
        if may_be_suspect(block)
            && any_suspect(block)
            && let Some(found) = examine(index * BLOCK, block)
        {
            return Some(found);
        }
    }
    // Blocks of a known size need no loop for their last bytes, which counts in a short message.
    let last = text.as_bytes().last_chunk::<32>().map_or(rest, |last| last);
    let is_clean =
        !rest.as_chunks::<32>().0.iter().any(|block| any_suspect(block)) && !any_suspect(last);
    if is_clean { None } else { examine(blocks.len() * BLOCK, rest) }
}

#[cold]
pub(crate) fn illegal_char_message(c: char, version: Version) -> String {
    let code = u32::from(c);
    let mut message =
        format!("the character U+{code:04X} is not allowed in XML {}", version.as_str());
    if is_char(c, version) {
        message.push_str(&format!(" except as the reference &#x{code:X};"));
    }
    message
}
