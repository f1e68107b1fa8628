//! The few things of HTML that XML gets broken by. This is no HTML parser.

fn is_among(name: &str, list: &[&str]) -> bool {
    list.iter().any(|listed| listed.eq_ignore_ascii_case(name))
}

/// The elements that never have an end tag.
const VOID: &[&str] = &["br", "hr", "img", "wbr"];

/// The elements that have no end tag in HTML, and whose names other vocabularies use too.
const VOID_WITH_ATTRIBUTES: &[&str] =
    &["area", "base", "col", "embed", "input", "link", "meta", "source"];

/// Elements whose start ends an open parent, each beside the parents that it ends.
const IMPLIED_ENDS: [(&[&str], &[&str]); 6] = [
    (&["li"], &["li"]),
    (&["p"], &["p"]),
    (&["option"], &["option"]),
    (&["dt", "dd"], &["dt", "dd"]),
    (&["td", "th"], &["td", "th"]),
    (&["tr"], &["td", "th", "tr"]),
];

/// Whether HTML gives such an element no end tag. Feeds have a `link` with text, but no attributes.
pub(super) fn is_void(name: &str, has_attributes: bool) -> bool {
    is_among(name, VOID) || has_attributes && is_among(name, VOID_WITH_ATTRIBUTES)
}

/// Whether in HTML the start of `name` ends an open `parent`.
pub(super) fn implies_end_of(name: &str, parent: &str) -> bool {
    IMPLIED_ENDS.iter().any(|(starting, ended)| is_among(name, starting) && is_among(parent, ended))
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

/// A table that rules out nearly every other name at once, by its length and its two ends.
///
/// The length and the first letter choose a word, in which each last letter has a bit.
struct NameSieve([[u32; 32]; NameSieve::LONGEST + 1]);

impl NameSieve {
    const LONGEST: usize = "option".len();

    /// The same for a capital and for its small letter.
    const fn number_of(letter: u8) -> usize {
        (letter & 31) as usize
    }

    const fn add(&mut self, mut names: &[&str]) {
        while let [name, rest @ ..] = names {
            let name = name.as_bytes();
            let first = Self::number_of(name[0]);
            let last = Self::number_of(name[name.len() - 1]);
            self.0[name.len()][first] |= 1 << last;
            names = rest;
        }
    }

    #[inline]
    fn may_hold(&self, name: &[u8]) -> bool {
        let (Some(words), Some(&first), Some(&last)) =
            (self.0.get(name.len()), name.first(), name.last())
        else {
            return false;
        };
        words[Self::number_of(first)] >> Self::number_of(last) & 1 == 1
    }
}

static SUSPECT_NAMES: NameSieve = {
    let mut sieve = NameSieve([[0; 32]; NameSieve::LONGEST + 1]);
    sieve.add(VOID);
    sieve.add(VOID_WITH_ATTRIBUTES);
    let mut groups = IMPLIED_ENDS.as_slice();
    while let [(starting, _), rest @ ..] = groups {
        sieve.add(starting);
        groups = rest;
    }
    sieve
};

/// False for nearly every name of which [`is_suspect`] is false, and much quicker.
#[inline]
pub(crate) fn may_be_suspect(name: &str) -> bool {
    SUSPECT_NAMES.may_hold(name.as_bytes())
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
        .and_then(|rest| rest.strip_prefix(name))
        .is_some_and(|rest| rest.starts_with('>'));
    is_own_end
        || before
            .split_once('>')
            .is_some_and(|(tag, rest)| tag.ends_with('/') && !rest.contains('>'))
}
