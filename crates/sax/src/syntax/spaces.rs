//! White space (XML §2.3, production 3). It is four characters, and so less than what Unicode calls so.

/// Whether a character is a space, a tab, a CR or an LF.
#[inline]
pub fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

/// Whether a text is empty or all white space.
#[inline]
pub fn is_blank(text: &str) -> bool {
    text.bytes().all(|byte| is_space(byte.into()))
}

/// The text without the white space around it.
#[inline]
pub fn trimmed(text: &str) -> &str {
    // Bytes are quicker to look at than characters, and no part of a wider character is a space.
    let is_content = |byte: u8| !is_space(byte.into());
    let start = text.bytes().position(is_content).unwrap_or(text.len());
    let end = text.bytes().rposition(is_content).map_or(start, |last| last + 1);
    &text[start..end]
}

/// The parts of a text that white space separates, such as the items of a list.
#[inline]
pub fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(is_space).filter(|word| !word.is_empty())
}
