//! Datatypes §3.2.15 and §3.2.16: how many bytes a binary value holds, if it is well spelt.

pub(crate) fn hex_length(text: &str) -> Option<usize> {
    (text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_hexdigit()))
        .then_some(text.len() / 2)
}

/// White space may stand anywhere, so that wrapped text need not be copied.
pub(crate) fn base64_length(text: &str) -> Option<usize> {
    let body = text.trim_end_matches(['=', ' ', '\t', '\n', '\r']);
    let padding = text[body.len()..].matches('=').count();
    let mut digits = 0;
    // Without branches and with small sums, the compiler checks many bytes at once.
    for block in body.as_bytes().chunks(128) {
        let mut in_block = 0u8;
        let mut spaces = 0u8;
        for &byte in block {
            let is_letter = (byte | 0x20).wrapping_sub(b'a') < 26;
            in_block += u8::from(is_letter | (byte.wrapping_sub(b'/') < 11) | (byte == b'+'));
            spaces +=
                u8::from((byte == b' ') | (byte == b'\n') | (byte == b'\t') | (byte == b'\r'));
        }
        if usize::from(in_block + spaces) != block.len() {
            return None;
        }
        digits += usize::from(in_block);
    }
    // The bits that the padding leaves over must be zero.
    let ends_well = match padding {
        0 => true,
        1 => body.ends_with(|character| "AEIMQUYcgkosw048".contains(character)),
        2 => body.ends_with(['A', 'Q', 'g', 'w']),
        _ => false,
    };
    (ends_well && (digits + padding).is_multiple_of(4)).then_some(digits * 3 / 4)
}
