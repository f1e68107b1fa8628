//! §6.2 to §6.4: the forms in which identifiers are compared.

use std::fmt::Write;

pub(super) fn normal_public_id(id: &str) -> String {
    id.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

/// Escapes what a URI cannot hold, and gives every escape capital digits.
pub(super) fn normal_uri(uri: &str) -> String {
    let mut normal = String::new();
    let mut digits_left = 0;
    for byte in uri.bytes() {
        if !byte.is_ascii_graphic() || br#""<>\^`{|}"#.contains(&byte) {
            _ = write!(normal, "%{byte:02X}");
        } else {
            normal.push(char::from(if digits_left > 0 { byte.to_ascii_uppercase() } else { byte }));
        }
        digits_left = if byte == b'%' { 2 } else { digits_left.max(1) - 1 };
    }
    normal
}

/// The public identifier that a `urn:publicid:` stands for (RFC 3151).
pub(super) fn unwrapped(id: &str) -> Option<String> {
    const PREFIX: &str = "urn:publicid:";
    #[rustfmt::skip]
    const TRANSCRIPTIONS: [(&str, &str); 11] = [
        ("+", " "), (":", "//"), (";", "::"), ("%2B", "+"), ("%3A", ":"), ("%2F", "/"), ("%3B", ";"),
        ("%27", "'"), ("%3F", "?"), ("%23", "#"), ("%25", "%"),
    ];
    let (_, rest) = id
        .split_at_checked(PREFIX.len())
        .filter(|(start, _)| start.eq_ignore_ascii_case(PREFIX))?;
    // In this order, no replacement makes what a later one looks for.
    Some(normal_public_id(
        &TRANSCRIPTIONS.iter().fold(rest.to_owned(), |text, (from, to)| text.replace(from, to)),
    ))
}
