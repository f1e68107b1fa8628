//! Entity declarations (XML §4.2) and notation declarations (§4.7).

use super::Subset;
use crate::dtd::{EntityDecl, Item, NotationDecl};
use crate::report::{Flow, Halt, Limit, Quoted};
use crate::syntax::{Reference, find_cdata_end, reference, unclosed};
use crate::validate::LateCheck;

impl Subset<'_> {
    pub(super) fn entity_decl(&mut self) -> Flow {
        let mut decl = EntityDecl {
            base: self.frames.view().tracker.ids.clone(),
            is_external: self.frames.depth() > 0,
            ..EntityDecl::default()
        };
        self.required_space("<!ENTITY")?;
        let is_parameter = self.eat("%");
        if is_parameter {
            self.required_space("%")?;
        }
        let name = self.unqualified_name("the entity's name")?;
        decl.name = if is_parameter { format!("%{name}") } else { name }.into();
        self.required_space("the entity's name")?;
        if let Some(quote) = self.quote() {
            let text = self.entity_value(quote)?;
            decl.is_plain = !text.contains(['<', '&']) && find_cdata_end(text.as_bytes()).is_none();
            decl.text = Some(text.into());
        } else {
            decl.set_ids(self.external_id("a quoted value, SYSTEM or PUBLIC", false)?);
            if self.space()? && !is_parameter && self.eat("NDATA") {
                self.required_space("NDATA")?;
                let notation = self.unqualified_name("a notation's name")?;
                self.check_later(LateCheck::NotationDeclared(notation.clone()));
                decl.notation = Some(notation);
            }
        }
        self.end_declaration()?;

        self.engine.document.intern(&decl.name);
        let draft = self.draft();
        if draft.is_suspended || draft.tables.entities.contains_key(&*decl.name) {
            return Ok(());
        }
        let (index, _) = draft.tables.entities.insert_full((*decl.name).into(), decl);
        self.report(Item::Entity(index))
    }

    /// Builds the replacement text from the literal at the cursor (§4.5).
    fn entity_value(&mut self, quote: char) -> Result<String, Halt> {
        let (depth, open, mut value) = (self.frames.depth(), self.frames.at(), String::new());
        self.advance(1);
        loop {
            // §4.4.5: a quote that comes from a parameter entity is data.
            let is_own_text = self.frames.depth() == depth;
            let closer = if is_own_text { quote as u8 } else { b'%' };
            let rest = self.rest();
            let len = memchr::memchr3(b'%', b'&', closer, rest.as_bytes()).unwrap_or(rest.len());
            self.frames.view().line_ends.append(&rest[..len], &mut value);
            self.advance(len);
            let (text, at, limits) =
                (self.frames.text(), self.frames.at(), &self.engine.settings.limits);
            if value.len() > limits.max_token_bytes {
                return Err(limits.exceeded(Limit::TokenBytes, at, "this entity's value"));
            }
            match text.as_bytes().get(at) {
                None if is_own_text => {
                    return Err(unclosed(open, "entity value", "its closing quote"));
                }
                None => self.leave_entity()?,
                Some(b'%') => self.inner_reference()?,
                Some(b'&') => {
                    let (found, end) = reference(text, at, self.engine.document.version)?;
                    match found {
                        Reference::Char(c) => value.push(c),
                        // §4.4.7: a general entity is bypassed.
                        _ => value.push_str(&text[at..end]),
                    }
                    self.frames.move_to(end);
                }
                Some(_) => {
                    self.advance(1);
                    return Ok(value);
                }
            }
        }
    }

    pub(super) fn notation_decl(&mut self) -> Flow {
        self.required_space("<!NOTATION")?;
        let name = self.unqualified_name("the notation's name")?;
        self.required_space("the notation's name")?;
        let (public_id, system_id) = self.external_id("SYSTEM or PUBLIC", true)?;
        self.end_declaration()?;
        let notations = &mut self.draft().tables.notations;
        // VC: Unique Notation Name.
        if notations.contains_key(&*name) {
            return self.invalid(format!("the notation {} is declared twice", Quoted(&name)));
        }
        let (index, _) =
            notations.insert_full((*name).into(), NotationDecl { name, public_id, system_id });
        self.report(Item::Notation(index))
    }
}
