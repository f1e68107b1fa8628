//! The names and literals that declarations are made of (XML §2.3 and §4.2.2).

use super::reader::SubsetReader;
use crate::report::{Flow, Halt, Quoted, malformed};
use crate::syntax::{check_no_colon, check_qname, name_at, nmtoken_end, unclosed};

/// A public and a system identifier.
pub(super) type ExternalId = (Option<String>, Option<String>);

fn take_to(subset: &mut SubsetReader<'_>, end: usize, what: &str) -> Result<String, Halt> {
    let word = subset.cursor().text()[subset.cursor().at()..end].to_owned();
    if word.is_empty() {
        return Err(subset.expected(what));
    }
    subset.cursor_mut().move_to(end);
    Ok(word)
}

pub(super) fn nmtoken(subset: &mut SubsetReader<'_>, what: &str) -> Result<String, Halt> {
    take_to(subset, nmtoken_end(subset.cursor().text(), subset.cursor().at()), what)
}

fn name(
    subset: &mut SubsetReader<'_>,
    what: &str,
    check: impl FnOnce(&str, usize) -> Flow,
) -> Result<String, Halt> {
    let start = subset.cursor().at();
    let name = take_to(subset, name_at(subset.cursor().text(), start).end, what)?;
    // A name at the very end of the input may only have been cut.
    if subset.document().namespace_aware
        && (subset.cursor().depth() > 0 || !subset.rest().is_empty())
    {
        check(&name, start)?;
    }
    subset.intern(&name);
    Ok(name)
}

/// The name of an element type or an attribute.
pub(super) fn qualified_name(subset: &mut SubsetReader<'_>, what: &str) -> Result<String, Halt> {
    name(subset, what, check_qname)
}

/// The name of an entity or a notation.
pub(super) fn unqualified_name(subset: &mut SubsetReader<'_>, what: &str) -> Result<String, Halt> {
    name(subset, what, |name, at| check_no_colon(name, at, "the name"))
}

/// A quoted literal in which nothing is special, and the offset of its first character.
fn literal(subset: &mut SubsetReader<'_>, what: &str) -> Result<(String, usize), Halt> {
    let quote = subset.cursor().quote().ok_or_else(|| subset.expected(what))?;
    let start = subset.cursor().at() + 1;
    let Some((raw, _)) = subset.rest()[1..].split_once(quote) else {
        return Err(unclosed(start - 1, "literal", "its closing quote"));
    };
    let len = raw.len();
    let mut text = String::new();
    subset.cursor().view().line_ends.append(raw, &mut text);
    subset.cursor_mut().advance(len + 2);
    Ok((text, start))
}

/// Only a notation may have a public id alone.
///
/// ```text
/// ExternalID ::= 'SYSTEM' S SystemLiteral | 'PUBLIC' S PubidLiteral S SystemLiteral
/// PublicID   ::= 'PUBLIC' S PubidLiteral
/// ```
pub(super) fn external_id(
    subset: &mut SubsetReader<'_>,
    what: &str,
    for_notation: bool,
) -> Result<ExternalId, Halt> {
    let mut public_id = None;
    if subset.eat("PUBLIC") {
        subset.required_space("PUBLIC")?;
        let (id, start) = literal(subset, "a quoted public identifier")?;
        let is_legal = |character: char| {
            character.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(character)
        };
        if let Some(c) = id.chars().find(|&character| !is_legal(character)) {
            let message = format!(
                "found {c:?} in the public identifier {}, where it is not allowed",
                Quoted(&id)
            );
            return Err(malformed(start, message));
        }
        public_id = Some(id.split_ascii_whitespace().collect::<Vec<_>>().join(" "));
        let spaced = subset.space()?;
        if for_notation && subset.cursor().quote().is_none() {
            return Ok((public_id, None));
        }
        if !spaced {
            return Err(subset.expected("white space and a system identifier after the public one"));
        }
    } else if subset.eat("SYSTEM") {
        subset.required_space("SYSTEM")?;
    } else {
        return Err(subset.expected(what));
    }
    Ok((public_id, Some(literal(subset, "a quoted system identifier")?.0)))
}
