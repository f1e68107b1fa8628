//! Entity declarations (XML §4.2) and notation declarations (§4.7).

use super::cursor::Standing;
use super::reader::SubsetReader;
use super::words::{external_id, unqualified_name};
use crate::dtd::{EntityDecl, Item, NotationDecl};
use crate::report::{Flow, Halt, Limit, Quoted};
use crate::syntax::{Reference, find_cdata_end, reference, unclosed};
use crate::validate::LateCheck;

/// Reads from after the keyword.
///
/// ```text
/// GEDecl    ::= '<!ENTITY' S Name S (EntityValue | ExternalID NDataDecl?) S? '>'
/// PEDecl    ::= '<!ENTITY' S '%' S Name S (EntityValue | ExternalID) S? '>'
/// NDataDecl ::= S 'NDATA' S Name
/// ```
pub(super) fn entity_decl(subset: &mut SubsetReader<'_>) -> Flow {
    let mut decl = EntityDecl {
        base: subset.cursor().view().tracker.ids.clone(),
        is_external: subset.cursor().depth() > 0,
        ..EntityDecl::default()
    };
    subset.required_space("<!ENTITY")?;
    let is_parameter = subset.eat("%");
    if is_parameter {
        subset.required_space("%")?;
    }
    let name = unqualified_name(subset, "the entity's name")?;
    decl.name = if is_parameter { format!("%{name}") } else { name }.into();
    subset.required_space("the entity's name")?;
    if let Some(quote) = subset.cursor().quote() {
        let text = entity_value(subset, quote)?;
        decl.is_plain = !text.contains(['<', '&']) && find_cdata_end(text.as_bytes()).is_none();
        decl.text = Some(text.into());
    } else {
        decl.set_ids(external_id(subset, "a quoted value, SYSTEM or PUBLIC", false)?);
        if subset.space()? && !is_parameter && subset.eat("NDATA") {
            subset.required_space("NDATA")?;
            let notation = unqualified_name(subset, "a notation's name")?;
            subset.check_later(LateCheck::NotationDeclared(notation.clone()));
            decl.notation = Some(notation);
        }
    }
    subset.end_declaration()?;

    subset.intern(&decl.name);
    let draft = subset.draft();
    if draft.is_suspended() || draft.tables().entities.contains_key(&*decl.name) {
        return Ok(());
    }
    let (index, _) = draft.tables_mut().entities.insert_full((*decl.name).into(), decl);
    subset.report(Item::Entity(index))
}

/// Builds the replacement text from the literal at the cursor (§4.5).
///
/// ```text
/// EntityValue ::= '"' ([^%&"] | PEReference | Reference)* '"'
///               | "'" ([^%&'] | PEReference | Reference)* "'"
/// ```
fn entity_value(subset: &mut SubsetReader<'_>, quote: char) -> Result<String, Halt> {
    let depth = subset.cursor().depth();
    let open = subset.cursor().at();
    let mut value = String::new();
    subset.cursor_mut().advance(1);
    loop {
        // §4.4.5: a quote that comes from a parameter entity is data.
        let is_own_text = subset.cursor().depth() == depth;
        let closer = if is_own_text { quote as u8 } else { b'%' };
        let rest = subset.rest();
        let len = memchr::memchr3(b'%', b'&', closer, rest.as_bytes()).unwrap_or(rest.len());
        subset.cursor().view().line_ends.append(&rest[..len], &mut value);
        subset.cursor_mut().advance(len);
        let text = subset.cursor().text();
        let at = subset.cursor().at();
        let limits = subset.limits();
        if value.len() > limits.max_token_bytes {
            return Err(limits.exceeded(Limit::TokenBytes, at, "this entity's value"));
        }
        match text.as_bytes().get(at) {
            None if is_own_text => {
                return Err(unclosed(open, "entity value", "its closing quote"));
            }
            None => subset.leave_entity()?,
            Some(b'%') => subset.follow_reference(Standing::InsideDeclaration)?,
            Some(b'&') => {
                let (found, end) = reference(text, at, subset.document().version_of_references())?;
                match found {
                    Reference::Char(c) => value.push(c),
                    // §4.4.7: a general entity is bypassed.
                    _ => value.push_str(&text[at..end]),
                }
                subset.cursor_mut().move_to(end);
            }
            Some(_) => {
                subset.cursor_mut().advance(1);
                return Ok(value);
            }
        }
    }
}

/// Reads from after the keyword.
///
/// ```text
/// NotationDecl ::= '<!NOTATION' S Name S (ExternalID | PublicID) S? '>'
/// ```
pub(super) fn notation_decl(subset: &mut SubsetReader<'_>) -> Flow {
    subset.required_space("<!NOTATION")?;
    let name = unqualified_name(subset, "the notation's name")?;
    subset.required_space("the notation's name")?;
    let (public_id, system_id) = external_id(subset, "SYSTEM or PUBLIC", true)?;
    subset.end_declaration()?;
    let notations = &mut subset.draft().tables_mut().notations;
    // VC: Unique Notation Name.
    if notations.contains_key(&*name) {
        return subset.invalid(format!("the notation {} is declared twice", Quoted(&name)));
    }
    let (index, _) =
        notations.insert_full((*name).into(), NotationDecl { name, public_id, system_id });
    subset.report(Item::Notation(index))
}
