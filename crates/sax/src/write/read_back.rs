//! Stands for whoever will read the output, to learn what they will make of it.

use std::borrow::Cow;
use std::collections::HashSet;

use super::doctype::DoctypeParts;
use super::head::Dialect;
use super::namespaces::NamespaceFixer;
use super::structure::Form;
use super::{Written, unwritable};
use crate::dtd::{Dtd, ElementType};
use crate::event::{
    AttributeList, Attributes, Context, Name, SkippedReference, SourceText, SuppliedEntities,
};
use crate::handler::{ContentHandler, LexicalHandler};
use crate::parse::{Budget, EntityScope, FragmentContext, ValueReader};
use crate::reader::Parser;
use crate::report::{Error, Flow, Halt, Limits, Quoted};
use crate::syntax::{LineEnds, NameSpan, Version, find_markup_or_control, name_at};

#[derive(Debug)]
pub(super) struct ReadBack {
    dialect: Dialect,
    /// The entities that the reader of a preserved source was given, and so will be again.
    supplied: SuppliedEntities,
    /// The DOCTYPE that has been written.
    dtd: Option<Dtd>,
}

impl ReadBack {
    pub(super) fn new(dialect: Dialect, source: Option<&SourceText>) -> Self {
        ReadBack {
            dialect,
            supplied: source.map(|source| source.0.supplied.clone()).unwrap_or_default(),
            dtd: None,
        }
    }

    #[inline]
    pub(super) fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub(super) fn has_dtd(&self) -> bool {
        self.dtd.is_some()
    }

    pub(super) fn dtd(&self) -> Option<&Dtd> {
        self.dtd.as_ref()
    }

    pub(super) fn set_dtd(&mut self, dtd: Dtd) {
        self.dtd = Some(dtd);
    }

    /// The type of an element, if the DTD will add to its attributes or change them.
    #[inline]
    pub(super) fn altering_type(&self, qname: &str) -> Option<&ElementType> {
        self.dtd.as_ref()?.0.altering_type(qname)
    }

    /// Checks a name, and gives the offset of its local part.
    #[inline]
    pub(super) fn check_name(&self, name: &str) -> Result<usize, Error> {
        let span = name_at(name, 0);
        let local_at = if self.dialect.namespaces { span.local_at } else { 0 };
        if name.is_empty() || span.end < name.len() || local_at == NameSpan::NOT_QUALIFIED {
            return Err(unwritable(format!("{} is not a valid name in XML", Quoted(name))));
        }
        Ok(local_at)
    }

    fn parser(&self, form: Form) -> Parser {
        let mut parser = Parser::new()
            .namespaces(self.dialect.namespaces)
            .control_references(self.dialect.control_references)
            .limits(limits_for(form));
        parser.settings.supplied = self.supplied.clone();
        parser
    }

    fn entity_scope(&self) -> EntityScope<'_> {
        EntityScope {
            tables: self.dtd.as_ref().map(|dtd| &*dtd.0),
            supplied: &self.supplied,
            version_of_references: if self.dialect.control_references {
                Version::V1_1
            } else {
                self.dialect.version
            },
            is_standalone: self.dialect.standalone == Some(true),
            namespaces: self.dialect.namespaces,
            in_external_markup: false,
        }
    }

    /// Reads a value of the source whose quote is at `open` and which ends `text`. Gives it with
    /// the references that are skipped in it.
    pub(super) fn source_value<'a>(
        &self,
        text: &'a str,
        open: usize,
    ) -> Option<(Cow<'a, str>, Vec<SkippedReference>)> {
        let close = find_markup_or_control(text.as_bytes(), open + 1, text.as_bytes()[open]);
        if close == text.len() - 1 && self.dialect.version == Version::V1_0 {
            return Some((text[open + 1..close].into(), Vec::new()));
        }
        let mut list = AttributeList::default();
        let mut budget = Budget::new(limits_for(Form::Spelled));
        let mut reader = ValueReader::new(self.entity_scope(), &mut budget);
        let (value, _) =
            reader.read(text, open, LineEnds::of(self.dialect.version), &mut list).ok()?;
        Some((list.copies[value].to_owned().into(), list.skipped))
    }

    /// Checks that a reference which was skipped in a value will be skipped again.
    pub(super) fn check_skipped(&self, entity: &str) -> Written {
        self.check_name(entity)?;
        let is_declared = self.dtd.as_ref().is_some_and(|dtd| dtd.entity(entity).is_some());
        if is_declared || self.entity_scope().check(entity).is_err() {
            let entity = Quoted(entity);
            return Err(unwritable(format!(
                "a value refers to the entity {entity}, which needs its DOCTYPE"
            )));
        }
        Ok(())
    }

    /// The DTD that `markup` gives, if it is one DOCTYPE with these parts.
    pub(super) fn read_doctype(
        &self,
        markup: &str,
        parts: &DoctypeParts,
        form: Form,
    ) -> Result<Dtd, Error> {
        let standalone = if self.dialect.standalone == Some(true) { "yes" } else { "no" };
        let version = self.dialect.version;
        let xml = format!("<?xml version='{version}' standalone='{standalone}'?>{markup}");
        let mut capture = Capture(None);
        self.parser(form).parse_by_shared_loop((&xml).into(), None, &mut capture).map_err(
            |cause| {
                unwritable(format!("the DOCTYPE is not well-formed: {}", cause.bare_message()))
                    .with_quoted_cause(cause)
            },
        )?;
        match capture.0 {
            Some((dtd, end)) if end == xml.len() as u64 && parts.describe(&dtd) => Ok(dtd),
            _ => Err(unwritable(
                "the DOCTYPE would not read back with the same name, ids and subset",
            )),
        }
    }

    /// Checks that `xml` is well-formed content with these namespaces in scope.
    pub(super) fn check_markup(
        &self,
        xml: &str,
        namespaces: &NamespaceFixer,
        form: Form,
    ) -> Written {
        self.read_markup(xml, namespaces, form).map_err(|cause| {
            unwritable(format!("cannot write {} here: {}", Quoted(xml), cause.bare_message()))
                .with_quoted_cause(cause)
        })
    }

    /// Reads the markup once to learn its prefixes, and if it has any, again with their bindings.
    /// So the work follows the markup, however many namespaces are in scope and however long.
    fn read_markup(&self, xml: &str, namespaces: &NamespaceFixer, form: Form) -> Written {
        let mut context = FragmentContext::new().with_version(self.dialect.version);
        context.dtd = self.dtd.clone();
        context.is_standalone = self.dialect.standalone == Some(true);
        let mut prefixes = Prefixes::default();
        let parser = self.parser(form).namespaces(false);
        parser.parse_by_shared_loop(xml.into(), Some(&context), &mut prefixes)?;
        if !self.dialect.namespaces || !prefixes.has_names {
            return Ok(());
        }
        for prefix in prefixes.used {
            if let Some(key) = namespaces.key_of(&prefix) {
                context.namespaces.push((prefix, key.stand_in()));
            }
        }
        self.parser(form).parse_by_shared_loop(xml.into(), Some(&context), &mut ())
    }
}

/// A part of the source has passed its reader's limits with the whole. Alone it might not, since
/// the growth that is allowed depends on how much has been read.
fn limits_for(form: Form) -> Limits {
    match form {
        Form::Spelled => Limits::none(),
        Form::New => Limits::default(),
    }
}

/// Takes the DTD, and where it ends.
struct Capture(Option<(Dtd, u64)>);

impl ContentHandler for Capture {
    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }
}

impl LexicalHandler for Capture {
    fn end_dtd(&mut self, cx: &Context<'_>) -> Flow {
        self.0 = cx.dtd().map(|dtd| (dtd.clone(), cx.text_range().end));
        Err(Halt::stop())
    }
}

/// Gathers what the namespace rules apply to.
#[derive(Default)]
struct Prefixes {
    used: HashSet<String>,
    has_names: bool,
}

impl ContentHandler for Prefixes {
    fn start_element(
        &mut self,
        _: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let prefixes =
            attributes.names().chain([name]).filter_map(|name| name.qname.split_once(':'));
        self.used.extend(
            prefixes.map(|(prefix, _)| prefix.to_owned()).filter(|prefix| !prefix.is_empty()),
        );
        self.has_names = true;
        Ok(())
    }

    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, _: &str) -> Flow {
        self.skipped_entity(cx, target)
    }

    fn skipped_entity(&mut self, _: &Context<'_>, name: &str) -> Flow {
        self.has_names |= name.contains(':');
        Ok(())
    }

    /// A fragment may begin with a declaration, but markup may not.
    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        cx.declaration().map_or(Ok(()), |_| Err("it begins with an XML declaration".into()))
    }
}
