//! The start of an input: junk before the declaration, a declaration that is bad, and a false label.

use std::ops::Range;

use super::ahead::{Ahead, FAR, Looked, NeedMore};
use super::decoding::fails_in;
use super::tags::{TagKind, next_tag};
use super::{RepairNote, html};
use crate::decode::{Encoding, Given, HeadReader, Role, XmlDeclaration, parse_declaration};
use crate::report::{Assured, Halt, Quoted, RepairKind};

const MARK: &str = "\u{FEFF}";

/// In a series, a warning before a document is sought only so far. Each document looks anew.
const WARNING_IN_SERIES: usize = 2048;

pub(crate) struct HeadInput<'a> {
    /// All the input so far, and whether that is all.
    pub(crate) bytes: &'a [u8],
    pub(crate) last: bool,
    pub(crate) given: &'a Given,
    pub(crate) role: Role,
    pub(crate) is_in_series: bool,
    pub(crate) max_token_bytes: usize,
    /// How many more bytes the input may have.
    pub(crate) room: u64,
    /// Whether the strict parser finds a fault in an input that begins with these bytes.
    pub(crate) is_malformed: &'a dyn Fn(&[u8]) -> bool,
}

pub(crate) struct MendedHead {
    /// The byte order mark and a sound declaration, and what they say.
    pub(crate) text: String,
    pub(crate) meaning: Result<(Option<XmlDeclaration>, Encoding), Halt>,
    /// What they stand for: how many bytes, and those as text, in which the notes have their ranges.
    pub(crate) len: usize,
    pub(crate) original: String,
    pub(crate) notes: Vec<RepairNote>,
}

/// Lets the strict parser judge what looks like junk. It must get the true bytes under the true
/// declaration, since `<b>&#1;<c/></b>` is sound in XML 1.1, and so is a `]` as half of a character.
struct Trial<'a> {
    input: &'a HeadInput<'a>,
    encoding: Encoding,
    /// The byte order mark and the declaration, and the bytes that follow.
    head: &'a str,
    body: &'a [u8],
}

impl Trial<'_> {
    /// Whether the first so many units of the body, and then `more`, are malformed.
    fn fails(&self, units: usize, more: &str) -> bool {
        let encoded = |text| self.encoding.encode_exactly(text).unwrap_or_default();
        let body = &self.body[..units * self.encoding.unit_len()];
        (self.input.is_malformed)(&[&encoded(self.head), body, &encoded(more)].concat())
    }
}

/// One letter for each unit of the encoding, so that offsets in it count units. Only ASCII matters here.
fn outline(bytes: &[u8], encoding: Encoding) -> String {
    if encoding.unit_len() == 1 {
        let letters = bytes.iter().map(|&byte| if byte.is_ascii() { byte } else { b'x' });
        return String::from_utf8(letters.collect()).ok().assured("the letters are ASCII");
    }
    let letter = |unit: &[u8]| {
        let low = if encoding.is_big_endian() { unit[unit.len() - 1] } else { unit[0] };
        let is_ascii = low.is_ascii()
            && unit.iter().filter(|&&byte| byte != 0).count() <= usize::from(low != 0);
        if is_ascii { char::from(low) } else { 'x' }
    };
    bytes.chunks_exact(encoding.unit_len()).map(letter).collect()
}

fn is_declaration_at(ahead: Ahead<'_>, at: usize) -> Looked<bool> {
    Ok(ahead.has(at, "<?")? && ahead.name(ahead.skip_gap(at + 2)?)?.eq_ignore_ascii_case("xml"))
}

fn sounds_like_warning(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    ["warning", "notice", "error", "deprecated"].iter().any(|word| text.contains(word))
}

fn is_plain_warning(text: &str) -> bool {
    text.trim_start().starts_with(|character: char| character != '<')
        && sounds_like_warning(&text[..text.len().min(256)])
}

/// `first` is the first element of the text. PHP's warnings begin with a line break.
fn is_html_warning(text: &str, first: &str) -> bool {
    // A root may be named `b` too, but then it is still open.
    first == "br"
        || first == "b" && text.contains("</b>")
        || (text.trim_end().ends_with(&format!("</{first}>")) && sounds_like_warning(text))
}

/// Whether a text begins as a sound series does: with a root, and then another or nothing. A warning
/// such as `<br /> <b>Warning</b>: …` has text after its first or its second element.
fn begins_series(ahead: Ahead<'_>) -> Looked<bool> {
    let mut depth = 0_usize;
    let mut roots = 0;
    let mut at = 0;
    while roots < 2 {
        if depth == 0 {
            match ahead.byte(ahead.skip_gap(at)?)? {
                None => break,
                Some(b'<') => {}
                Some(_) => return Ok(false),
            }
        }
        let Some(tag) = next_tag(ahead, at)? else { break };
        // `<br>` never ends, and only HTML's elements are ever taken for a warning.
        let is_void = tag.kind == TagKind::Start && html::is_void(tag.name, false);
        if roots == 0 && depth == 0 && !html::is_chatter(tag.name)
            || is_void && !ahead.has(tag.end, "</")?
        {
            return Ok(false);
        }
        at = tag.end;
        match tag.kind {
            TagKind::Start => depth += 1,
            TagKind::Empty => {}
            TagKind::End => {
                depth = depth.saturating_sub(1);
                at = ahead.find_byte(at, b'>')?.map_or(at, |bracket| bracket + 1);
            }
        }
        roots += usize::from(depth == 0);
    }
    Ok(matches!(ahead.byte(ahead.skip_gap(at)?)?, None | Some(b'<')) || depth > 0)
}

/// Where the document begins, if it is not at once: at its declaration, or after a warning in HTML.
fn true_start(mut ahead: Ahead<'_>, trial: &Trial<'_>) -> Looked<usize> {
    if trial.input.is_in_series {
        ahead = ahead.up_to(WARNING_IN_SERIES);
        let first = ahead.skip_gap(0)?;
        if !is_declaration_at(ahead, first)? && begins_series(ahead)? {
            // `<p>1</p><p>2</p>` is two documents, although a warning may begin with `<p>` too.
            return Ok(0);
        }
    }
    let mut at = 0;
    let mut first_element = None;
    while let Some(start) = ahead.find(at, "<")? {
        at = start + 1;
        let before = &ahead.text()[..start];
        if is_declaration_at(ahead, start)? {
            // In `Notice: x<?xml …?>` the document begins here. In `<mail><?xml …?>` the
            // declaration is more likely a stray part of a document that has begun already.
            let may_be_junk = first_element
                .is_none_or(|first| matches!(first, "br" | "b") || sounds_like_warning(before));
            let is_junk = start > 0 && may_be_junk && trial.fails(start, "<?xml version='1.0'?>");
            return Ok(if is_junk { start } else { 0 });
        } else if ahead.has(start, "<!--")? {
            // The `<b>` in `<!-- <b> -->` is no element.
            at = ahead.find(start, "-->")?.unwrap_or(at);
        } else if ahead.has(start, "<?")? && first_element.is_none() && before.trim().is_empty() {
            // The `<b>` in `<?example <b>?>` is no element.
            at = ahead.find(start, "?>")?.unwrap_or(at);
        } else if ahead.has(start, "<!")?
            && !ahead.has(start, "<!DOCTYPE html")?
            && first_element.is_none()
        {
            // `<!DOCTYPE book>` begins the document itself, while a server's error page may begin
            // with `<!DOCTYPE html>`.
            break;
        } else {
            let name = ahead.name(start + 1)?;
            match first_element {
                // This is an end tag, or the `<` of `a < b`.
                _ if name.is_empty() => {}
                // `<br/>` or `<b>` may begin a warning.
                None if html::is_chatter(name) => first_element = Some(name),
                // A warning in plain text may have `<` in it, and a declaration may yet follow.
                None if is_plain_warning(before) => {}
                // `<feed>` is the root, and no warning came before it.
                None => break,
                // In `<b>Warning</b>: no such file<feed>`, the document begins at `<feed>`.
                Some(first) if !html::is_chatter(name) && is_html_warning(before, first) => {
                    return Ok(if trial.fails(at + name.len(), "") { start } else { 0 });
                }
                // In `<div><chapter>`, the `div` is the root.
                Some(_) if !html::is_chatter(name) => break,
                // In `<br/><b>`, the warning goes on.
                Some(_) => {}
            }
        }
    }
    Ok(0)
}

/// The value after a word in a declaration, as in `version="1.0"`, `version=1.0` or
/// `Version=\"1.0\"`.
fn field<'t>(declaration: &'t str, name: &str) -> Option<&'t str> {
    let rest = &declaration[declaration.to_ascii_lowercase().find(name)? + name.len()..];
    let rest = rest.trim_start_matches([' ', '\t', '=', '"', '\'', '\\']);
    let ends_value =
        |character: char| !character.is_ascii_alphanumeric() && !"-_.".contains(character);
    let value = &rest[..rest.find(ends_value).unwrap_or(rest.len())];
    if value.is_empty() { None } else { Some(value) }
}

fn rewritten(declaration: &str, label: Option<&str>, role: Role) -> String {
    let version = field(declaration, "version").filter(|value| *value == "1.1").unwrap_or("1.0");
    let label = label
        .or((role != Role::Document).then_some("UTF-8"))
        .map_or(String::new(), |label| format!(" encoding=\"{label}\""));
    let standalone = field(declaration, "standalone")
        .filter(|value| ["yes", "no"].contains(value) && role == Role::Document);
    format!(
        "<?xml version=\"{version}\"{label}{}?>",
        standalone.map_or(String::new(), |value| format!(" standalone=\"{value}\""))
    )
}

/// The declaration as it is, if it is sound or empty.
fn mend_declaration(declaration: &str, role: Role) -> String {
    if declaration.is_empty()
        || declaration.starts_with("<?xml") && parse_declaration(declaration, 0, role).is_ok()
    {
        return declaration.to_owned();
    }
    let label = field(declaration, "encoding");
    let is_name = |label: &&str| label.starts_with(|letter: char| letter.is_ascii_alphabetic());
    rewritten(declaration, label.filter(is_name), role)
}

/// The head as the strict reader sees it, for one that is too long to look through or passes a limit.
fn strict_head(input: &HeadInput<'_>) -> Looked<MendedHead> {
    let HeadInput { bytes, last, given, role, max_token_bytes, .. } = *input;
    let head = HeadReader::default().read(bytes, last, given, max_token_bytes).ok_or(NeedMore)?;
    Ok(MendedHead {
        meaning: head.interpret(role, given),
        original: head.text.to_string(),
        text: head.text.into_owned(),
        len: head.len,
        notes: Vec::new(),
    })
}

/// Finds the declaration among what a script printed around it, and makes it sound.
///
/// ```text
/// Notice: x<?xml version=1.0?><b>Warning</b>: y<feed>
///          ^start             ^end             ^later_end
/// ```
pub(crate) fn mend_head(input: &HeadInput<'_>) -> Looked<MendedHead> {
    let HeadInput { bytes, last, given, role, .. } = *input;
    let mut head = HeadReader::default()
        .read(&bytes[..bytes.len().min(16)], last || bytes.len() >= 16, given, 0)
        .ok_or(NeedMore)?;
    let detected = head.detected;
    let mark = if head.has_mark() { MARK } else { "" };
    let mark_len = detected.encode_exactly(mark).map_or(0, |bytes| bytes.len());
    let body = &bytes[mark_len..];
    let letters = outline(&body[..body.len().min((FAR + 1) * detected.unit_len())], detected);
    let ahead = Ahead::new(&letters, last).up_to(FAR);
    let trial = Trial { input, encoding: detected, head: mark, body };
    let start = if role == Role::Document { true_start(ahead, &trial)? } else { 0 };
    if (start * detected.unit_len()) as u64 > input.room {
        // The junk alone passes the limit on the input, which the strict reader reports.
        return strict_head(input);
    }
    let stop = if is_declaration_at(ahead, start)? {
        // `<?xml version="1.0">` lacks its `?`, and `<?xml version="1.0"<a>` its `>` too.
        ahead.skip(start + 1, |character| character != '>' && character != '<')?
    } else {
        start
    };
    if start == 0 && stop == FAR && letters.starts_with("<?xml") {
        // A declaration may hold any amount of white space, and this one ends out of sight.
        return strict_head(input);
    }
    let end = stop + usize::from(stop > start && ahead.has(stop, ">")?);
    let declaration = &letters[start..end];
    let label = field(declaration, "encoding");
    let mended = mend_declaration(declaration, role);
    // A script that prints its own declaration first has its warning after that.
    let later = if role == Role::Document && end > start {
        let head = [mark, &mended].concat();
        let trial = Trial { head: &head, body: &body[end * detected.unit_len()..], ..trial };
        true_start(Ahead::new(&letters[end..], last).up_to(FAR - end), &trial)?
    } else {
        0
    };
    let later_end = if letters[end..end + later].trim().is_empty() { end } else { end + later };
    let len = mark_len + later_end * detected.unit_len();

    let [junk, later_junk] = [0..start, end..later_end].map(|units| {
        super::decoding::lossy(
            &body[units.start * detected.unit_len()..units.end * detected.unit_len()],
            detected,
        )
    });
    let original = [mark, &junk, declaration, &later_junk].concat();
    let mut notes = Vec::new();
    let mut note = |range: Range<usize>, kind, action: String| {
        notes.push(RepairNote { kind, range, action: action.into() })
    };
    let own = mark.len() + junk.len()..original.len() - later_junk.len();
    if start > 0 {
        // A line break or a second byte order mark before `<?xml` loses nothing when it goes.
        let is_blank = |character: char| character.is_whitespace() || MARK.contains(character);
        let kind =
            if junk.chars().all(is_blank) { RepairKind::Declaration } else { RepairKind::Junk };
        note(
            mark.len()..own.start,
            kind,
            "nothing can stand before the document, so dropped it".to_owned(),
        );
    }
    if mended != declaration {
        note(own.clone(), RepairKind::Declaration, format!("read it as {mended}"));
    }
    head.text = [mark, &mended].concat().into();
    let is_false = match head.interpret(role, given) {
        Ok((_, encoding)) => {
            // `encoding="US-ASCII"` is false if an `é` follows in the bytes of UTF-8. In a series,
            // the bytes ahead may be those of a later document with a label of its own.
            matches!(given, Given::Nothing)
                && !input.is_in_series
                && is_really_utf8(&bytes[len..], last, encoding)?
        }
        // `encoding="UTF-16"` is false in a file with one byte for each letter.
        Err(_) => matches!(given, Given::Nothing) && label.is_some(),
    };
    if is_false {
        let actual =
            if detected.unit_len() > 1 { &detected.name()[.."UTF-16".len()] } else { "UTF-8" };
        let label = label.unwrap_or_default();
        let declared = field(&mended, "encoding").unwrap_or_default();
        note(
            own.clone(),
            RepairKind::Declaration,
            format!("the bytes are not in {}, so read them as {actual}", Quoted(label)),
        );
        let at = mended.find("encoding").unwrap_or_default();
        head.text =
            [mark, &mended[..at], &mended[at..].replacen(declared, actual, 1)].concat().into();
    }
    if !later_junk.is_empty() {
        note(
            own.end..original.len(),
            RepairKind::Junk,
            "nothing can stand before the root, so dropped it".to_owned(),
        );
    }
    Ok(MendedHead {
        meaning: head.interpret(role, given),
        text: head.text.into_owned(),
        len,
        original,
        notes,
    })
}

/// Whether what follows a document of a series, and has a flaw at its start, may be the first bytes of
/// one in another encoding. The NUL in `<a/>\0<b/>` only parts two documents.
pub(crate) fn may_be_other_encoding(ahead: Ahead<'_>) -> Looked<bool> {
    /// UTF-32 has so many before its first `<`.
    const MOST_NULS: usize = 3;
    let mut nuls = 0;
    while nuls < MOST_NULS && ahead.byte(nuls)? == Some(0) {
        nuls += 1;
    }
    Ok(ahead.has(nuls, "<\0")? || ahead.byte(nuls)?.is_some_and(|byte| !byte.is_ascii()))
}

/// Whether the first bytes of a legacy encoding are illegal there, and legal as UTF-8.
fn is_really_utf8(body: &[u8], last: bool, encoding: Encoding) -> Looked<bool> {
    if encoding.is_unicode() || encoding == Encoding::ISO_8859_1 {
        return Ok(false);
    }
    let sample = &body[..body.len().min(FAR)];
    if str::from_utf8(sample).is_err_and(|error| error.error_len().is_some()) {
        return Ok(false);
    }
    if sample.len() < FAR && !last {
        Err(NeedMore)
    } else {
        Ok(!sample.is_ascii() && fails_in(sample, encoding))
    }
}
