//! Attribute-list declarations (XML §3.3).

use super::reader::SubsetReader;
use super::words::{nmtoken, qualified_name, unqualified_name};
use crate::dtd::{AttributeDecl, AttributeType, DefaultDecl, Item, OrderedSet, collapse_spaces};
use crate::event::AttributeList;
use crate::report::{Flow, Halt, Quoted};
use crate::validate::LateCheck;

const TYPES: &str = "an attribute type such as CDATA, ID, NMTOKEN or (a|b)";

/// Reads from after the keyword.
///
/// ```text
/// AttlistDecl ::= '<!ATTLIST' S Name AttDef* S? '>'
/// ```
pub(super) fn attlist_decl(subset: &mut SubsetReader<'_>) -> Flow {
    let is_external = subset.cursor().depth() > 0;
    subset.required_space("<!ATTLIST")?;
    let name = qualified_name(subset, "an element's name")?;
    let element = subset.draft().tables_mut().element_index(&name);
    subset.check_later(LateCheck::ElementDeclared(element));
    while subset.space()? && !subset.rest().starts_with('>') {
        let decl = attribute_def(subset, is_external)?;
        subset.validate(|validator, reporter| validator.attribute_decl(&decl, reporter))?;
        bind_attribute(subset, element, decl)?;
    }
    subset.end_declaration()
}

fn bind_attribute(subset: &mut SubsetReader<'_>, element: usize, decl: AttributeDecl) -> Flow {
    let draft = subset.draft();
    let owner = &draft.tables().elements[element];
    if draft.is_suspended() || owner.attributes.contains_key(&*decl.name) {
        return Ok(());
    }
    // VC: One ID per Element Type, and VC: One Notation Per Element Type.
    let kind = decl.kind;
    let name = Quoted(&decl.name);
    if (kind == AttributeType::Id && owner.has_id)
        || (kind == AttributeType::Notation && owner.has_notation)
    {
        subset
            .invalid(format!("{name} is the element's second {kind} attribute; it may have one"))?;
    }
    if kind == AttributeType::Notation {
        subset.check_later(LateCheck::NotEmpty(element));
        for notation in &decl.allowed {
            subset.check_later(LateCheck::NotationDeclared(notation.clone()));
        }
    }
    let attribute = subset.draft().tables_mut().add_attribute(element, decl);
    subset.report(Item::Attribute { element, attribute })
}

/// ```text
/// AttDef      ::= S Name S AttType S DefaultDecl
/// DefaultDecl ::= '#REQUIRED' | '#IMPLIED' | (('#FIXED' S)? AttValue)
/// ```
fn attribute_def(subset: &mut SubsetReader<'_>, is_external: bool) -> Result<AttributeDecl, Halt> {
    let name = qualified_name(subset, "an attribute's name or >")?;
    subset.required_space("the attribute's name")?;
    let kind = attribute_type(subset)?;
    let allowed = match kind {
        AttributeType::Enumeration | AttributeType::Notation => enumeration(subset, kind)?,
        _ => OrderedSet::default(),
    };
    subset.required_space("the attribute's type")?;
    let presence = if subset.eat("#REQUIRED") {
        DefaultDecl::Required
    } else if subset.eat("#IMPLIED") {
        DefaultDecl::Implied
    } else if subset.eat("#FIXED") {
        subset.required_space("#FIXED")?;
        DefaultDecl::Fixed
    } else {
        DefaultDecl::Defaulted
    };
    let mut decl = AttributeDecl {
        name,
        kind,
        allowed,
        presence,
        default: None,
        skipped: Vec::new(),
        is_external,
    };
    if matches!(presence, DefaultDecl::Fixed | DefaultDecl::Defaulted) {
        default_value(subset, &mut decl)?;
    }
    Ok(decl)
}

fn attribute_type(subset: &mut SubsetReader<'_>) -> Result<AttributeType, Halt> {
    if subset.rest().starts_with('(') {
        return Ok(AttributeType::Enumeration);
    }
    let len = subset.rest().bytes().take_while(u8::is_ascii_uppercase).count();
    let kind =
        AttributeType::from_keyword(&subset.rest()[..len]).ok_or_else(|| subset.expected(TYPES))?;
    subset.cursor_mut().advance(len);
    if kind == AttributeType::Notation {
        subset.required_space("NOTATION")?;
    }
    Ok(kind)
}

/// ```text
/// NotationType ::= 'NOTATION' S '(' S? Name (S? '|' S? Name)* S? ')'
/// Enumeration  ::= '(' S? Nmtoken (S? '|' S? Nmtoken)* S? ')'
/// ```
fn enumeration(
    subset: &mut SubsetReader<'_>,
    kind: AttributeType,
) -> Result<OrderedSet<String>, Halt> {
    if !subset.eat("(") {
        return Err(subset.expected("( to start the list of notations"));
    }
    let mut allowed = OrderedSet::default();
    loop {
        subset.space()?;
        let value = match kind {
            AttributeType::Notation => unqualified_name(subset, "a notation's name")?,
            _ => nmtoken(subset, "a name token")?,
        };
        // VC: No Duplicate Tokens.
        if let Some(twice) = allowed.replace(value) {
            subset.invalid(format!("the value {} is listed twice", Quoted(&twice)))?;
        }
        subset.space()?;
        if subset.eat(")") {
            return Ok(allowed);
        }
        if !subset.eat("|") {
            return Err(subset.expected("| or ) in the list of values"));
        }
    }
}

fn default_value(subset: &mut SubsetReader<'_>, decl: &mut AttributeDecl) -> Flow {
    if subset.cursor().quote().is_none() {
        return Err(subset.expected("#REQUIRED, #IMPLIED, #FIXED or a quoted default"));
    }
    let mut list = AttributeList::default();
    let value = subset.attribute_value(&mut list, decl.is_external)?;
    for skipped in &list.skipped {
        subset.invalid(format!(
            "the entity {} must be declared before this default",
            Quoted(&skipped.name)
        ))?;
    }
    let value = &list.copies[value];
    let collapses = decl.kind != AttributeType::Cdata && list.skipped.is_empty();
    decl.default = Some(if collapses { collapse_spaces(value) } else { value.to_owned() });
    decl.skipped = list.skipped.into_iter().map(|skipped| (skipped.at, skipped.name)).collect();
    Ok(())
}
