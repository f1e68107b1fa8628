//! What stands side by side in a subset: declarations, comments, instructions, references and
//! conditional sections (XML §2.8 and §3.4).

use super::attlist::attlist_decl;
use super::cursor::Standing;
use super::element::element_decl;
use super::entity::{entity_decl, notation_decl};
use super::reader::SubsetReader;
use crate::dtd::Item;
use crate::report::{ErrorKind, Flow, Halt, Limit, malformed};
use crate::syntax::{self, expected, unclosed};

const SECTION_MARKS: &str = "the <![, [ and ]]> of a conditional section";

/// Reads the next markup of the innermost open entity, or leaves that entity at its end.
///
/// ```text
/// extSubsetDecl ::= (markupdecl | conditionalSect | PEReference | S)*
/// ```
pub(super) fn next_in_entity(subset: &mut SubsetReader<'_>) -> Flow {
    subset.cursor_mut().skip_space();
    if subset.rest().is_empty() { subset.leave_entity() } else { next(subset) }
}

/// Reads the markup at the cursor.
///
/// ```text
/// markupdecl ::= elementdecl | AttlistDecl | EntityDecl | NotationDecl | PI | Comment
/// ```
pub(super) fn next(subset: &mut SubsetReader<'_>) -> Flow {
    subset.begin_declaration();
    match subset.rest().as_bytes() {
        [b'%', ..] => return subset.follow_reference(Standing::BetweenDeclarations),
        [b'<', b'?', ..] => return instruction(subset),
        [b'<', b'!', b'-', b'-', ..] => return subset.comment(),
        [b'<', b'!', b'[', ..] => return open_section(subset),
        _ => {}
    }
    let declared = if subset.eat("<!ELEMENT") {
        element_decl(subset)
    } else if subset.eat("<!ATTLIST") {
        attlist_decl(subset)
    } else if subset.eat("<!ENTITY") {
        entity_decl(subset)
    } else if subset.eat("<!NOTATION") {
        notation_decl(subset)
    } else if let Some(opened_in) = subset.cursor_mut().close_section() {
        return subset.check_nesting(opened_in, SECTION_MARKS);
    } else {
        return Err(unknown_markup(subset.cursor().text(), subset.cursor().at()));
    };
    match declared {
        Err(halt)
            if subset.declaration_has_gap() && halt.fatal_kind() == Some(ErrorKind::Syntax) =>
        {
            skip_declaration(subset)?;
        }
        declared => declared?,
    }
    subset.report_trivia()
}

fn unknown_markup(text: &str, start: usize) -> Halt {
    let rest = &text[start..];
    let openers = ["<!ELEMENT", "<!ATTLIST", "<!ENTITY", "<!NOTATION", "<!--"];
    let at = if openers.iter().any(|opener| opener.starts_with(rest)) {
        text.len()
    } else if rest.starts_with("<!") {
        start + "<!".len()
    } else {
        start
    };
    expected(text, at, "an ELEMENT, ATTLIST, ENTITY or NOTATION declaration")
}

/// An instruction is kept with the DTD, so that a replay can report it again.
fn instruction(subset: &mut SubsetReader<'_>) -> Flow {
    let view = subset.cursor().view();
    let start = subset.cursor().at();
    let namespaces = subset.document().namespace_aware;
    let (target, raw, end) = syntax::instruction(view.text, start, view.line_ends, namespaces)?;
    let target = target.to_owned();
    let mut data = String::new();
    view.line_ends.append(raw, &mut data);
    subset.cursor_mut().move_to(end);
    subset.intern(&target);
    subset.report(Item::Instruction { target, data })
}

/// Passes over a declaration that makes no sense without an entity that was not read.
fn skip_declaration(subset: &mut SubsetReader<'_>) -> Flow {
    loop {
        subset.space()?;
        let len = match (subset.cursor().quote(), subset.rest().chars().next()) {
            (_, None | Some('>')) => return subset.end_declaration(),
            (Some(quote), _) => {
                subset.rest()[1..].find(quote).map_or(subset.rest().len(), |len| len + 2)
            }
            (None, Some(c)) => c.len_utf8(),
        };
        subset.cursor_mut().advance(len);
    }
}

/// ```text
/// includeSect ::= '<![' S? 'INCLUDE' S? '[' extSubsetDecl ']]>'
/// ignoreSect  ::= '<![' S? 'IGNORE' S? '[' ignoreSectContents* ']]>'
/// ```
fn open_section(subset: &mut SubsetReader<'_>) -> Flow {
    let opened_in = subset.cursor().serial();
    let start = subset.cursor().at();
    subset.cursor_mut().advance("<![".len());
    if !subset.cursor().is_in_external() {
        let message =
            "a conditional section can only be in the external subset or an external entity";
        return Err(malformed(start, message));
    }
    check_section_depth(subset, 1)?;
    subset.space()?;
    let includes = subset.eat("INCLUDE");
    if !includes && !subset.eat("IGNORE") && !subset.declaration_has_gap() {
        return Err(subset.expected("INCLUDE or IGNORE"));
    }
    subset.space()?;
    if !subset.eat("[") {
        return Err(subset.expected("[ after the keyword of a conditional section"));
    }
    subset.check_nesting(opened_in, SECTION_MARKS)?;
    if includes {
        subset.cursor_mut().open_section(opened_in);
        return Ok(());
    }
    ignore_section(subset)?;
    subset.check_nesting(opened_in, SECTION_MARKS)
}

fn check_section_depth(subset: &SubsetReader<'_>, more: usize) -> Flow {
    let limits = subset.limits();
    if subset.cursor().section_depth() + more <= limits.max_nesting {
        return Ok(());
    }
    Err(limits.exceeded(
        Limit::Nesting,
        subset.cursor().at(),
        "the nesting of conditional sections",
    ))
}

/// Only the marks of nested sections count here, not even references.
///
/// ```text
/// ignoreSectContents ::= Ignore ('<![' ignoreSectContents ']]>' Ignore)*
/// ```
fn ignore_section(subset: &mut SubsetReader<'_>) -> Flow {
    let mut depth = 1;
    while depth > 0 {
        let Some(len) = memchr::memchr2(b'<', b']', subset.rest().as_bytes()) else {
            if subset.cursor().standing() == Some(Standing::BetweenDeclarations) {
                return Err(unclosed(subset.declaration_start(), "conditional section", "]]>"));
            }
            subset.leave_entity()?;
            continue;
        };
        subset.cursor_mut().advance(len);
        if subset.eat("<![") {
            depth += 1;
            check_section_depth(subset, depth)?;
        } else if subset.eat("]]>") {
            depth -= 1;
        } else {
            subset.cursor_mut().advance(1);
        }
    }
    Ok(())
}
