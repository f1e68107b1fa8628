//! The charset in the value of a `Content-Type` header.

/// The value of the parameter `charset`, as in `application/xml; charset="utf-8"` (RFC 9110 §8.3).
///
/// Without one, the document's own declaration counts, also for `text/xml` (RFC 7303 §3.2).
pub(crate) fn charset_in(content_type: &[u8]) -> Option<String> {
    let mut is_quoted = false;
    let mut is_escaped = false;
    // Another parameter may hold a `;` in quotes, as SOAP's `action="a;charset=b"` can.
    let ends_parameter = |byte: &u8| {
        let was_escaped = std::mem::take(&mut is_escaped);
        match byte {
            b'\\' if is_quoted && !was_escaped => is_escaped = true,
            b'"' if !was_escaped => is_quoted = !is_quoted,
            _ => {}
        }
        *byte == b';' && !is_quoted
    };
    for parameter in content_type.split(ends_parameter).skip(1) {
        let parameter = String::from_utf8_lossy(parameter);
        if let Some((name, value)) = parameter.split_once('=')
            && name.trim().eq_ignore_ascii_case("charset")
        {
            // No label has a backslash, so any that there is only quotes the next character.
            let label = value.trim().trim_matches('"').replace('\\', "");
            return if label.is_empty() { None } else { Some(label) };
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_charset_is_found_however_it_is_spelt() {
        for (header, charset) in [
            ("text/xml", None),
            ("text/xml; charset=", None),
            ("text/xml;charset=latin1", Some("latin1")),
            ("application/xml ; CharSet = \"UTF-16\" ; a=b", Some("UTF-16")),
            (r#"application/soap+xml; action="a\";charset=b"; charset=c"#, Some("c")),
        ] {
            assert_eq!(charset_in(header.as_bytes()).as_deref(), charset, "{header}");
        }
    }
}
