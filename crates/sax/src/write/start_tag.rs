//! Writes a start tag whose names have been checked, up to but without its `>` or `/>`.
//!
//! ```text
//! STag ::= '<' Name (S Attribute)* S? '>'
//! ```

use super::escape::Escaper;
use super::namespaces::NamespaceFixer;
use super::output::Output;
use super::preserve::{SpelledAttribute, SpelledTag};
use super::read_back::ReadBack;
use super::tag_names::{TagNames, is_implied};
use super::{Written, unwritable};
use crate::dtd::{AttributeDecl, AttributeType, ElementType, needs_collapsing};
use crate::event::{Attribute, Attributes};
use crate::report::Quoted;

pub(super) struct StartTag<'a> {
    pub(super) qname: &'a str,
    pub(super) attributes: &'a Attributes<'a>,
    pub(super) names: &'a TagNames,
    pub(super) element: Option<&'a ElementType>,
    pub(super) spelled: Option<&'a SpelledTag<'a>>,
}

pub(super) struct TagWriter<'a> {
    out: &'a mut Output,
    escaper: &'a mut Escaper,
    reader: &'a ReadBack,
}

impl<'a> TagWriter<'a> {
    pub(super) fn new(out: &'a mut Output, escaper: &'a mut Escaper, reader: &'a ReadBack) -> Self {
        TagWriter { out, escaper, reader }
    }

    #[inline]
    pub(super) fn write(&mut self, tag: &StartTag<'_>, namespaces: &NamespaceFixer) -> Written {
        match tag.spelled.and_then(|spelled| spelled.opening(tag.qname)) {
            Some(opening) => self.out.copy(opening),
            None => {
                self.out.push('<');
                self.escaper.name(self.out, tag.qname)?;
            }
        }
        let declarations = namespaces.declared(tag.names.unwritten());
        // In a new tag, declarations come first as people write them. In a spelled one, what is
        // new comes last.
        let Some(spelled) = tag.spelled else {
            self.declarations(declarations)?;
            return self.attributes(tag);
        };
        self.attributes(tag)?;
        self.declarations(declarations)?;
        self.out.push_str(spelled.space_before_bracket());
        Ok(())
    }

    #[inline]
    fn declarations<'n>(
        &mut self,
        all: impl Iterator<Item = (Option<&'n str>, &'n str)>,
    ) -> Written {
        for (prefix, uri) in all {
            self.out.push_str(" xmlns");
            if let Some(prefix) = prefix {
                self.out.push(':');
                self.escaper.name(self.out, prefix)?;
            }
            self.out.push_str("=\"");
            self.escaper.escape(self.out, uri, Some(b'"'))?;
            self.out.push('"');
        }
        Ok(())
    }

    fn attributes(&mut self, tag: &StartTag<'_>) -> Written {
        for (index, attribute) in tag.attributes.iter().enumerate() {
            let qname = tag.names.attribute(index, &attribute);
            if qname == attribute.name().qname && is_implied(&attribute, tag.element) {
                continue;
            }
            let decl = tag.element.and_then(|element| element.attributes.get(qname));
            check_type(qname, &attribute, decl)?;
            match tag.spelled.and_then(|spelled| spelled.attribute(qname)) {
                Some(spelled) => self.spelled_attribute(spelled, &attribute, decl)?,
                None => {
                    self.out.push(' ');
                    self.escaper.name(self.out, qname)?;
                    self.out.push_str("=\"");
                    self.rest_of_value(&attribute, b'"')?;
                }
            }
        }
        Ok(())
    }

    fn spelled_attribute(
        &mut self,
        spelled: SpelledAttribute<'_>,
        attribute: &Attribute<'_>,
        decl: Option<&AttributeDecl>,
    ) -> Written {
        if let Some(whole) = spelled.if_unchanged(attribute, decl, self.reader) {
            self.out.copy(whole);
            return Ok(());
        }
        self.out.copy(spelled.opening());
        self.rest_of_value(attribute, spelled.quote())
    }

    /// Writes a value with the references that were skipped in it, and its closing quote.
    #[inline]
    fn rest_of_value(&mut self, attribute: &Attribute<'_>, quote: u8) -> Written {
        let value = attribute.value();
        let mut done = 0;
        for (at, entity) in attribute.skipped_entities() {
            self.escaper.escape(self.out, &value[done..at], Some(quote))?;
            self.reader.check_skipped(entity)?;
            self.out.push('&');
            self.escaper.name(self.out, entity)?;
            self.out.push(';');
            done = at;
        }
        self.escaper.escape(self.out, &value[done..], Some(quote))?;
        self.out.push(char::from(quote));
        Ok(())
    }
}

#[inline]
fn check_type(qname: &str, attribute: &Attribute<'_>, decl: Option<&AttributeDecl>) -> Written {
    match decl.map(AttributeDecl::kind).filter(|&kind| kind != AttributeType::Cdata) {
        Some(kind)
            if needs_collapsing(attribute.value()) && attribute.skipped_entities().len() == 0 =>
        {
            let (name, value) = (Quoted(qname), Quoted(attribute.value()));
            Err(unwritable(format!("the DTD makes {name} {kind}, so {value} would lose spaces")))
        }
        _ => Ok(()),
    }
}
