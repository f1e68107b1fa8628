//! Comments and processing instructions, which read the same everywhere, and syntax errors.

use super::{LineEnds, check_no_colon, name_at};
use crate::report::{Halt, Quoted, cut, malformed};
use crate::syntax::is_space;

/// The error for finding something else at `at` than `what`.
#[cold]
pub(crate) fn expected(text: &str, at: usize, what: &str) -> Halt {
    let found = match text.get(at..).and_then(|rest| rest.chars().next()) {
        None => return cut(text.len(), format!("expected {what}, found the "), String::new()),
        Some(' ') => "a space".to_owned(),
        Some('\t') => "a tab".to_owned(),
        Some('\n' | '\r') => "a line end".to_owned(),
        Some(c) if c.is_ascii_graphic() => format!("'{c}'"),
        Some(c) if c.is_control() => format!("U+{:04X}", u32::from(c)),
        Some(c) => format!("'{c}' (U+{:04X})", u32::from(c)),
    };
    malformed(at, format!("expected {what}, found {found}"))
}

/// The error for a construct at `start` whose end never comes.
#[cold]
pub(crate) fn unclosed(start: usize, what: &str, closer: &str) -> Halt {
    cut(start, format!("this {what} is never closed: expected {closer} before the "), String::new())
}

/// The error for a text that ends between two tokens, while `missing` has yet to come.
#[cold]
pub(crate) fn ends_too_soon(text: &str, missing: &str) -> Halt {
    cut(text.len(), "unexpected ".to_owned(), format!(": expected {missing}"))
}

/// Reads the comment whose `<!--` is at `start`: its raw text and the offset after it (§2.5).
///
/// ```text
/// Comment ::= '<!--' ((Char - '-') | ('-' (Char - '-')))* '-->'
/// ```
pub(crate) fn comment(text: &str, start: usize) -> Result<(&str, usize), Halt> {
    let bytes = text.as_bytes();
    let body = start + "<!--".len();
    let hyphens = memchr::memchr_iter(b'-', &bytes[body..])
        .map(|at| body + at)
        .find(|&at| bytes.get(at + 1) == Some(&b'-'));
    match hyphens.and_then(|at| Some((at, bytes.get(at + 2)?))) {
        Some((at, b'>')) => Ok((&text[body..at], at + "-->".len())),
        Some((at, _)) => {
            Err(malformed(at, "found -- inside a comment, where it may only begin -->"))
        }
        None => Err(unclosed(start, "comment", "-->")),
    }
}

/// Whether `markup` begins with what can only be meant as an XML declaration.
pub(crate) fn is_declaration(markup: &str) -> bool {
    markup
        .strip_prefix("<?xml")
        .is_some_and(|rest| rest.starts_with(is_space) || rest.starts_with("?>"))
}

/// Reads the instruction whose `<?` is at `start`: target, raw data and the offset after it (§2.6).
///
/// ```text
/// PI       ::= '<?' PITarget (S (Char* - (Char* '?>' Char*)))? '?>'
/// PITarget ::= Name - (('X' | 'x') ('M' | 'm') ('L' | 'l'))
/// ```
pub(crate) fn instruction(
    text: &str,
    start: usize,
    line_ends: LineEnds,
    namespaces: bool,
) -> Result<(&str, &str, usize), Halt> {
    let bytes = text.as_bytes();
    let target_end = name_at(text, start + 2).end;
    let target = &text[start + 2..target_end];
    if target.is_empty() {
        return Err(expected(text, target_end, "the target of a processing instruction"));
    }
    let data = line_ends.skip_space(bytes, target_end);
    if data == target_end && !bytes[data..].starts_with(b"?>") {
        let at = if &bytes[data..] == b"?" { bytes.len() } else { data };
        return Err(expected(text, at, "white space or ?> after the instruction's target"));
    }
    if target == "xml" {
        let message = "found an XML declaration that is not at the very start of the input";
        return Err(malformed(start, message));
    }
    if target.eq_ignore_ascii_case("xml") {
        let target = Quoted(target);
        let message =
            format!("the target {target} is reserved; an XML declaration begins with <?xml");
        return Err(malformed(start, message));
    }
    if namespaces {
        check_no_colon(target, start + 2, "the instruction target")?;
    }
    match memchr::memmem::find(&bytes[data..], b"?>") {
        Some(len) => Ok((target, &text[data..data + len], data + len + 2)),
        None => Err(unclosed(start, "processing instruction", "?>")),
    }
}
