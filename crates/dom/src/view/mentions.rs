//! The prefixes that a subtree mentions in values and text, and so needs from above.

/// What stands before each colon of a text, as far back as a prefix can reach. The scheme of a URL
/// is left out.
pub(crate) fn prefixes_in(text: &str) -> impl Iterator<Item = &str> {
    let colons = text.match_indices(':').filter(|&(at, _)| !text[at..].starts_with("://"));
    let before_colons = colons.map(|(at, _)| {
        let word = &text[text[..at].trim_end_matches(is_in_prefix).len()..at];
        word.trim_start_matches(|c: char| matches!(c, '0'..='9' | '-' | '.'))
    });
    before_colons.filter(|prefix| !prefix.is_empty())
}

fn is_in_prefix(c: char) -> bool {
    match c.is_ascii() {
        true => c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.'),
        false => quick_sax::is_name(&String::from_iter(['a', c])),
    }
}
