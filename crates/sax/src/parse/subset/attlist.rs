//! Attribute-list declarations (XML §3.3).

use super::Subset;
use crate::dtd::{AttributeDecl, AttributeType, Item, OrderedSet, Presence, collapse_spaces};
use crate::event::AttributeList;
use crate::parse::{EntityScope, ValueReader};
use crate::report::{Flow, Halt, Quoted};
use crate::validate::{LateCheck, check_attribute_decl};

const TYPES: &str = "an attribute type such as CDATA, ID, NMTOKEN or (a|b)";

impl Subset<'_> {
    pub(super) fn attlist_decl(&mut self) -> Flow {
        let is_external = self.frames.depth() > 0;
        self.required_space("<!ATTLIST")?;
        let name = self.qualified_name("an element's name")?;
        let element = self.draft().tables.element_index(&name);
        self.check_later(LateCheck::ElementDeclared(element));
        while self.space()? && !self.rest().starts_with('>') {
            let decl = self.attribute_def(is_external)?;
            self.validate(|reporter| check_attribute_decl(&decl, reporter))?;
            self.bind_attribute(element, decl)?;
        }
        self.end_declaration()
    }

    fn bind_attribute(&mut self, element: usize, decl: AttributeDecl) -> Flow {
        let draft = self.draft();
        let owner = &draft.tables.elements[element];
        if draft.is_suspended || owner.attributes.contains_key(&*decl.name) {
            return Ok(());
        }
        // VC: One ID per Element Type, and VC: One Notation Per Element Type.
        let (kind, name) = (decl.kind, Quoted(&decl.name));
        if (kind == AttributeType::Id && owner.has_id)
            || (kind == AttributeType::Notation && owner.has_notation)
        {
            self.invalid(format!(
                "{name} is the element's second {kind} attribute; it may have one"
            ))?;
        }
        if kind == AttributeType::Notation {
            self.check_later(LateCheck::NotEmpty(element));
            decl.allowed
                .iter()
                .for_each(|it| self.check_later(LateCheck::NotationDeclared(it.clone())));
        }
        let attribute = self.draft().tables.add_attribute(element, decl);
        self.report(Item::Attribute { element, attribute })
    }

    /// Production 53, AttDef.
    fn attribute_def(&mut self, is_external: bool) -> Result<AttributeDecl, Halt> {
        let name = self.qualified_name("an attribute's name or >")?;
        self.required_space("the attribute's name")?;
        let kind = self.attribute_type()?;
        let allowed = match kind {
            AttributeType::Enumeration | AttributeType::Notation => self.enumeration(kind)?,
            _ => OrderedSet::default(),
        };
        self.required_space("the attribute's type")?;
        let presence = if self.eat("#REQUIRED") {
            Presence::Required
        } else if self.eat("#IMPLIED") {
            Presence::Implied
        } else if self.eat("#FIXED") {
            self.required_space("#FIXED").map(|()| Presence::Fixed)?
        } else {
            Presence::Defaulted
        };
        let (default, skipped) = Default::default();
        let mut decl =
            AttributeDecl { name, kind, allowed, presence, default, skipped, is_external };
        if matches!(presence, Presence::Fixed | Presence::Defaulted) {
            self.default_value(&mut decl)?;
        }
        Ok(decl)
    }

    fn attribute_type(&mut self) -> Result<AttributeType, Halt> {
        if self.rest().starts_with('(') {
            return Ok(AttributeType::Enumeration);
        }
        let len = self.rest().bytes().take_while(u8::is_ascii_uppercase).count();
        let kind = AttributeType::from_keyword(&self.rest()[..len]);
        self.advance(if kind.is_some() { len } else { 0 });
        if kind == Some(AttributeType::Notation) {
            self.required_space("NOTATION")?;
        }
        kind.ok_or_else(|| self.expected(TYPES))
    }

    fn enumeration(&mut self, kind: AttributeType) -> Result<OrderedSet<String>, Halt> {
        if !self.eat("(") {
            return Err(self.expected("( to start the list of notations"));
        }
        let mut allowed = OrderedSet::default();
        loop {
            self.space()?;
            let value = match kind {
                AttributeType::Notation => self.unqualified_name("a notation's name")?,
                _ => self.nmtoken("a name token")?,
            };
            // VC: No Duplicate Tokens.
            if let Some(twice) = allowed.replace(value) {
                self.invalid(format!("the value {} is listed twice", Quoted(&twice)))?;
            }
            self.space()?;
            if self.eat(")") {
                return Ok(allowed);
            }
            if !self.eat("|") {
                return Err(self.expected("| or ) in the list of values"));
            }
        }
    }

    fn default_value(&mut self, decl: &mut AttributeDecl) -> Flow {
        if self.quote().is_none() {
            return Err(self.expected("#REQUIRED, #IMPLIED, #FIXED or a quoted default"));
        }
        let (engine, view, mut list) =
            (&mut *self.engine, self.frames.view(), AttributeList::default());
        let tables = engine.draft.as_ref().map(|draft| &draft.tables);
        let scope = EntityScope::new(tables, &engine.document, &engine.settings);
        let scope = EntityScope { in_external_markup: decl.is_external, ..scope };
        let mut reader = ValueReader { scope, expansion: &mut engine.expansion };
        let (value, close) = reader.read(view.text, self.frames.at(), view.line_ends, &mut list)?;
        self.frames.move_to(close + 1);
        for skipped in &list.skipped {
            self.invalid(format!(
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
}
