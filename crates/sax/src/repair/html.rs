//! The few things of HTML that XML gets broken by. This is no HTML parser.

fn is_among(name: &str, list: &[&str]) -> bool {
    list.iter().any(|it| it.eq_ignore_ascii_case(name))
}

/// Whether HTML gives such an element no end tag. Feeds have a `link` with text, but no attributes.
pub(super) fn is_void(name: &str, has_attributes: bool) -> bool {
    is_among(name, &["br", "hr", "img", "wbr"])
        || has_attributes
            && is_among(name, &["area", "base", "col", "embed", "input", "link", "meta", "source"])
}

/// Whether in HTML the start of `name` ends an open `parent`.
pub(super) fn implies_end_of(name: &str, parent: &str) -> bool {
    const GROUPS: [(&[&str], &[&str]); 6] = [
        (&["li"], &["li"]),
        (&["p"], &["p"]),
        (&["option"], &["option"]),
        (&["dt", "dd"], &["dt", "dd"]),
        (&["td", "th"], &["td", "th"]),
        (&["tr"], &["td", "th", "tr"]),
    ];
    GROUPS.iter().any(|(starting, ended)| is_among(name, starting) && is_among(parent, ended))
}

/// Whether a server's warning or a host's advertisement is made of such elements.
pub fn is_chatter(name: &str) -> bool {
    is_among(
        name,
        &[
            "a", "b", "body", "br", "center", "code", "em", "small", "tbody", "h4", "li", "ul",
            "div", "font", "h1", "h2", "h3", "head", "hr", "html", "i", "iframe", "img", "meta",
            "noscript", "p", "pre", "script", "span", "strong", "style", "table", "td", "th",
            "title", "tr",
        ],
    )
}

/// Rules out nearly every name at once, by its length and its first letter.
#[inline(always)]
pub(crate) fn may_be_suspect(name: &str) -> bool {
    const fn letters(firsts: &[u8]) -> u32 {
        match firsts {
            [first, rest @ ..] => 1 << (*first & 31) | letters(rest),
            [] => 0,
        }
    }
    const BY_LENGTH: [u32; 7] = [
        0,
        letters(b"p"),
        letters(b"bhldt"),
        letters(b"iwc"),
        letters(b"ablm"),
        letters(b"ei"),
        letters(b"so"),
    ];
    BY_LENGTH
        .get(name.len())
        .zip(name.bytes().next())
        .is_some_and(|(firsts, first)| firsts >> (first & 31) & 1 == 1)
}

/// Whether a start tag may be void or end its parent, as far as the text after its name tells at a glance.
pub(crate) fn is_suspect(name: &str, parent: Option<&str>, after_name: &str) -> bool {
    if parent.is_some_and(|parent| implies_end_of(name, parent)) {
        return true;
    }
    parent.is_some()
        && is_void(name, !after_name.starts_with('>'))
        && !ends_at_once(name, after_name)
}

/// Whether the tag is an empty-element tag, or the next markup is its end tag.
fn ends_at_once(name: &str, after_name: &str) -> bool {
    let Some((before, next)) = after_name.split_once('<') else { return false };
    let is_own_end = next
        .strip_prefix('/')
        .and_then(|it| it.strip_prefix(name))
        .is_some_and(|it| it.starts_with('>'));
    is_own_end
        || before
            .split_once('>')
            .is_some_and(|(tag, rest)| tag.ends_with('/') && !rest.contains('>'))
}
