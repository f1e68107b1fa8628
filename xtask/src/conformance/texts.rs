//! The files in which suites keep their expected results.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// Bytes in the encoding of their byte order mark, or of `label`, or that their XML declaration or `meta` names. With none of
/// those they are UTF-8, or else Latin-1.
pub(super) fn decoded(bytes: &[u8], label: Option<&str>) -> String {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declared = head
        .strip_prefix("<?xml")
        .and_then(|rest| rest.split_once("encoding=")?.1.split(['"', '\'']).nth(1));
    let in_meta = || head.split_once("charset=")?.1.split('"').next();
    let declared = declared.or_else(in_meta);
    let guessed = if std::str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    let named = label.or(declared).and_then(|label| Encoding::for_label(label.as_bytes()));
    named.unwrap_or(guessed).decode(bytes).0.into_owned()
}

pub(super) fn without_declaration(xml: &str) -> &str {
    let parts = xml.trim_start().strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>"));
    parts.map_or(xml, |(_, content)| content)
}
