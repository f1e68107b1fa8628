//! Writes a start tag whose names have been checked, up to but without its `>` or `/>`.
//!
//! ```text
//! STag ::= '<' Name (S Attribute)* S? '>'
//! ```

use std::borrow::Cow;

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

/// A renamed attribute is sought among so many that have gone.
const MOST_TRIED: usize = 8;

/// The white space inside a tag.
#[derive(Default)]
pub(super) struct Spacing {
    /// What stands before every attribute, in a tag that is being wrapped.
    pub(super) wrap: Option<String>,
    /// The indentation that the tag had in its source, and the one that it has now.
    pub(super) shift: Option<(String, String)>,
}

impl Spacing {
    /// Keeps the further lines of a tag in step with its first.
    pub(super) fn shifted<'s>(&self, space: &'s str) -> Cow<'s, str> {
        let (breaks, indentation) =
            space.split_at(space.rfind(['\n', '\r']).map_or(0, |at| at + 1));
        let shift = if breaks.is_empty() { None } else { self.shift.as_ref() };
        shift
            .and_then(|(old, new)| Some([breaks, new, indentation.strip_prefix(old)?].concat()))
            .map_or(space.into(), Cow::Owned)
    }
}

pub(super) struct TagToWrite<'a> {
    pub(super) qname: &'a str,
    pub(super) attributes: &'a Attributes<'a>,
    pub(super) names: &'a TagNames,
    pub(super) element: Option<&'a ElementType>,
    pub(super) spelled: Option<&'a SpelledTag<'a>>,
    /// Whether that is the spelling of another tag, of which only the layout counts.
    pub(super) is_model: bool,
    pub(super) spacing: &'a Spacing,
    pub(super) quote: u8,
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
    pub(super) fn write(&mut self, tag: &TagToWrite<'_>, namespaces: &NamespaceFixer) -> Written {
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
            self.declarations(tag, declarations)?;
            return self.attributes(tag);
        };
        self.attributes(tag)?;
        self.declarations(tag, declarations)?;
        self.out.push_str(&tag.spacing.shifted(spelled.space_before_bracket()));
        Ok(())
    }

    /// Writes the white space before an attribute, and gives its quote. A new attribute looks like
    /// the last one that is spelled.
    #[inline]
    fn begin_attribute(
        &mut self,
        tag: &TagToWrite<'_>,
        own: Option<SpelledAttribute<'_>>,
        is_first: bool,
    ) -> u8 {
        let model = own.or_else(|| tag.spelled?.attribute(tag.spelled?.len().checked_sub(1)?));
        let lead = model
            .map(SpelledAttribute::lead)
            .filter(|lead| own.is_some() || lead.contains(['\n', '\r']));
        // When the first has gone, the next moves up.
        let spelled = if is_first { tag.spelled } else { None };
        let lead = spelled.and_then(|tag| tag.attribute(0)).map(SpelledAttribute::lead).or(lead);
        match (&tag.spacing.wrap, lead) {
            (Some(wrap), _) => self.out.push_str(wrap),
            (None, Some(lead)) => self.out.push_str(&tag.spacing.shifted(lead)),
            (None, None) => self.out.push(' '),
        }
        model.map_or(tag.quote, SpelledAttribute::quote)
    }

    fn open_value(&mut self, quote: u8) {
        self.out.push('=');
        self.out.push(char::from(quote));
    }

    #[inline]
    fn declarations<'n>(
        &mut self,
        tag: &TagToWrite<'_>,
        all: impl Iterator<Item = (Option<&'n str>, &'n str)>,
    ) -> Written {
        for (prefix, uri) in all {
            let quote = self.begin_attribute(tag, None, false);
            self.out.push_str("xmlns");
            if let Some(prefix) = prefix {
                self.out.push(':');
                self.escaper.name(self.out, prefix)?;
            }
            self.open_value(quote);
            self.escaper.escape(self.out, uri, Some(quote))?;
            self.out.push(char::from(quote));
        }
        Ok(())
    }

    fn attributes(&mut self, tag: &TagToWrite<'_>) -> Written {
        let mut places = tag.spelled.map(|spelled| Places::new(tag, spelled));
        for (index, attribute) in tag.attributes.iter().enumerate() {
            let qname = tag.names.attribute(index, &attribute);
            if qname == attribute.name().qname && is_implied(&attribute, tag.element) {
                continue;
            }
            let decl = tag.element.and_then(|element| element.attributes.get(qname));
            check_type(qname, &attribute, decl)?;
            let reader = self.reader;
            let has_same_value = |candidate: SpelledAttribute<'_>| {
                candidate.if_unchanged(&attribute, decl, reader).is_some()
            };
            let spelled = places.as_mut().and_then(|places| places.take(qname, has_same_value));
            let quote = self.begin_attribute(tag, spelled, index == 0);
            match spelled.map(SpelledAttribute::name).filter(|name| name.text() == qname) {
                Some(name) => self.out.copy(name),
                None => self.escaper.name(self.out, qname)?,
            }
            match spelled {
                Some(spelled) => self.out.push_str(spelled.equals()),
                None => self.open_value(quote),
            }
            match spelled.and_then(|candidate| candidate.if_unchanged(&attribute, decl, reader)) {
                Some(value) => self.out.copy(value),
                None => self.rest_of_value(&attribute, quote)?,
            }
        }
        Ok(())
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

/// Gives each attribute its place in a spelled tag: that of its name, or else of one that has gone,
/// as when it was renamed.
struct Places<'a> {
    spelled: &'a SpelledTag<'a>,
    is_model: bool,
    is_claimed: Vec<bool>,
    /// The place after the last that was taken.
    next: usize,
}

impl<'a> Places<'a> {
    fn new(tag: &TagToWrite<'_>, spelled: &'a SpelledTag<'a>) -> Self {
        let mut is_claimed = vec![false; spelled.len()];
        let names =
            tag.attributes.iter().enumerate().map(|(index, attribute)| {
                spelled.position_of(tag.names.attribute(index, &attribute))
            });
        names.flatten().for_each(|place| is_claimed[place] = !tag.is_model);
        Places { spelled, is_model: tag.is_model, is_claimed, next: 0 }
    }

    fn take(
        &mut self,
        qname: &str,
        has_same_value: impl Fn(SpelledAttribute<'_>) -> bool,
    ) -> Option<SpelledAttribute<'a>> {
        let mut free = (self.next..self.is_claimed.len())
            .take(MOST_TRIED)
            .take_while(|&place| !self.is_claimed[place]);
        let renamed = || {
            free.clone().find(|&place| self.spelled.attribute(place).is_some_and(&has_same_value))
        };
        let own =
            (!self.is_model).then(|| self.spelled.position_of(qname).or_else(renamed)).flatten();
        let place = own.or_else(|| free.next())?;
        self.is_claimed[place] = true;
        self.next = place + 1;
        self.spelled.attribute(place)
    }
}

#[inline]
fn check_type(qname: &str, attribute: &Attribute<'_>, decl: Option<&AttributeDecl>) -> Written {
    match decl.map(AttributeDecl::kind).filter(|&kind| kind != AttributeType::Cdata) {
        Some(kind)
            if needs_collapsing(attribute.value()) && attribute.skipped_entities().len() == 0 =>
        {
            let name = Quoted(qname);
            let value = Quoted(attribute.value());
            Err(unwritable(format!("the DTD makes {name} {kind}, so {value} would lose spaces")))
        }
        _ => Ok(()),
    }
}
