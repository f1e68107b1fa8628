//! Element type declarations (XML §3.2).

use super::reader::SubsetReader;
use super::words::qualified_name;
use crate::dtd::{ContentSpec, Item, OrderedSet, Term};
use crate::parse::entities::Serial;
use crate::report::{Flow, Halt, Limit, Quoted};

const PARENTHESES: &str = "the parentheses of a group";

struct Group {
    opened_in: Serial,
    separator: Option<char>,
    len: usize,
}

/// Reads from after the keyword.
///
/// ```text
/// elementdecl ::= '<!ELEMENT' S Name S contentspec S? '>'
/// contentspec ::= 'EMPTY' | 'ANY' | Mixed | children
/// ```
pub(super) fn element_decl(subset: &mut SubsetReader<'_>) -> Flow {
    let is_external = subset.cursor().depth() > 0;
    subset.required_space("<!ELEMENT")?;
    let name = qualified_name(subset, "the element's name")?;
    subset.required_space("the element's name")?;
    let opened_in = subset.cursor().serial();
    let mut text = String::new();
    let content = if eat_into(subset, "EMPTY", &mut text) {
        ContentSpec::Empty
    } else if eat_into(subset, "ANY", &mut text) {
        ContentSpec::Any
    } else if eat_into(subset, "(", &mut text) {
        subset.space()?;
        if eat_into(subset, "#PCDATA", &mut text) {
            ContentSpec::Mixed(mixed(subset, opened_in, &mut text)?)
        } else {
            ContentSpec::Children(children(subset, opened_in, &mut text)?)
        }
    } else {
        return Err(subset.expected("EMPTY, ANY or ( to start the content model"));
    };
    subset.end_declaration()?;

    let tables = subset.draft().tables_mut();
    let index = tables.element_index(&name);
    let element = &mut tables.elements[index];
    // VC: Unique Element Type Declaration.
    if !matches!(element.content, ContentSpec::Undeclared) {
        return subset.invalid(format!("the element {} is declared twice", Quoted(&name)));
    }
    element.content = content;
    element.model_text = text;
    element.is_external = is_external;
    subset.report(Item::Element(index))
}

/// As [`SubsetReader::eat`], and adds the word to the model's text.
fn eat_into(subset: &mut SubsetReader<'_>, word: &str, text: &mut String) -> bool {
    let found = subset.eat(word);
    if found {
        text.push_str(word);
    }
    found
}

fn child(subset: &mut SubsetReader<'_>, what: &str, text: &mut String) -> Result<usize, Halt> {
    let name = qualified_name(subset, what)?;
    text.push_str(&name);
    Ok(subset.draft().tables_mut().element_index(&name))
}

/// Reads from after `#PCDATA`.
///
/// ```text
/// Mixed ::= '(' S? '#PCDATA' (S? '|' S? Name)* S? ')*' | '(' S? '#PCDATA' S? ')'
/// ```
fn mixed(
    subset: &mut SubsetReader<'_>,
    opened_in: Serial,
    text: &mut String,
) -> Result<OrderedSet<usize>, Halt> {
    let mut children = OrderedSet::default();
    loop {
        subset.space()?;
        if !eat_into(subset, "|", text) {
            break;
        }
        subset.space()?;
        let start = text.len();
        // VC: No Duplicate Types.
        if !children.insert(child(subset, "an element's name", text)?) {
            subset
                .invalid(format!("{} is listed twice in mixed content", Quoted(&text[start..])))?;
        }
    }
    if !eat_into(subset, ")", text) {
        return Err(subset.expected("| or ) in mixed content"));
    }
    subset.check_nesting(opened_in, PARENTHESES)?;
    if !eat_into(subset, "*", text) && !children.is_empty() {
        return Err(subset.expected("* after mixed content that names elements"));
    }
    Ok(children)
}

/// Reads from after the first `(`. The groups around the current one are a stack, not calls.
///
/// ```text
/// children ::= (choice | seq) ('?' | '*' | '+')?
/// cp       ::= (Name | choice | seq) ('?' | '*' | '+')?
/// choice   ::= '(' S? cp (S? '|' S? cp)+ S? ')'
/// seq      ::= '(' S? cp (S? ',' S? cp)* S? ')'
/// ```
fn children(
    subset: &mut SubsetReader<'_>,
    opened_in: Serial,
    text: &mut String,
) -> Result<Vec<Term>, Halt> {
    let mut terms = Vec::new();
    let mut outer = Vec::new();
    let mut group = Group { opened_in, separator: None, len: 0 };
    loop {
        subset.space()?;
        let opened_in = subset.cursor().serial();
        if eat_into(subset, "(", text) {
            outer.push(std::mem::replace(&mut group, Group { opened_in, separator: None, len: 0 }));
            let limits = subset.limits();
            if outer.len() >= limits.max_nesting {
                return Err(limits.exceeded(
                    Limit::Nesting,
                    subset.cursor().at(),
                    "this content model",
                ));
            }
            continue;
        }
        terms.push(Term::Element(child(subset, "an element's name or (", text)?));
        loop {
            terms.extend(repetition(subset, text));
            group.len += 1;
            subset.space()?;
            if !eat_into(subset, ")", text) {
                break;
            }
            subset.check_nesting(group.opened_in, PARENTHESES)?;
            terms.push(match group.separator {
                Some('|') => Term::Choice(group.len),
                _ => Term::Sequence(group.len),
            });
            let Some(parent) = outer.pop() else {
                terms.extend(repetition(subset, text));
                return Ok(terms);
            };
            group = parent;
        }
        match (subset.rest().chars().next(), group.separator) {
            (Some(c @ ('|' | ',')), used) if used.is_none_or(|used| used == c) => {
                group.separator = Some(c);
                text.push(c);
                subset.cursor_mut().advance(1);
            }
            (_, Some(used)) => {
                return Err(subset.expected(&format!("'{used}' or ')' in this group")));
            }
            (_, None) => return Err(subset.expected("'|', ',' or ')' in this group")),
        }
    }
}

fn repetition(subset: &mut SubsetReader<'_>, text: &mut String) -> Option<Term> {
    let marks = [("?", Term::Optional), ("*", Term::ZeroOrMore), ("+", Term::OneOrMore)];
    marks.into_iter().find(|(mark, _)| eat_into(subset, mark, text)).map(|(_, term)| term)
}
