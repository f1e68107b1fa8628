//! Knows the document so far, has each event validated, and gives it to the handler.

use std::ops::Range;

use super::{FragmentContext, Settings};
use crate::decode::{Encoding, XmlDeclaration};
use crate::dtd::Dtd;
use crate::event::{DocumentState, Namespaces, SourceText, View};
use crate::handler::{ContentHandler, lexical};
use crate::report::{Flow, Halt, Quoted};
use crate::syntax;
use crate::validate::{Markup, TextClass, Validate, ValidityReporter};

pub(super) struct Dispatch {
    document: DocumentState,
    validator: Option<Box<dyn Validate>>,
    /// Room for text whose line ends must be normalised.
    scratch: String,
}

impl Dispatch {
    pub(super) fn new(settings: &Settings, fragment: Option<&FragmentContext>) -> Self {
        let mut document = DocumentState {
            namespace_aware: settings.namespaces,
            control_references: settings.control_references,
            limits: settings.limits,
            ..Default::default()
        };
        if settings.string_interning {
            document.pool = Some(Box::default());
            document.namespaces.keep_all_uris();
        }
        if let Some(context) = fragment {
            document.dtd = context.dtd.clone();
            document.version = context.version;
            document.is_standalone = context.is_standalone;
            for (prefix, uri) in &context.namespaces {
                document.namespaces.push(prefix, uri);
            }
        }
        let validator = settings.validation.map(|start| start(fragment.is_some(), settings.limits));
        Dispatch { document, validator, scratch: String::new() }
    }

    #[inline]
    pub(super) fn document(&self) -> &DocumentState {
        &self.document
    }

    #[inline]
    pub(super) fn namespaces_mut(&mut self) -> &mut Namespaces {
        &mut self.document.namespaces
    }

    pub(super) fn set_head(&mut self, declaration: Option<XmlDeclaration>, encoding: Encoding) {
        if let Some(declaration) = &declaration {
            self.document.version = declaration.version;
            self.document.is_standalone = declaration.standalone == Some(true);
        }
        self.document.declaration = declaration;
        self.document.encoding = encoding;
    }

    pub(super) fn set_dtd(&mut self, dtd: Dtd) {
        self.document.dtd = Some(dtd);
    }

    /// Enters a name in the pool, if there is one, so that every event gives the same copy of it.
    #[inline]
    pub(super) fn intern(&mut self, name: &str) {
        if let Some(pool) = &mut self.document.pool {
            pool.add_with_parts(name);
        }
    }

    #[inline]
    pub(super) fn is_validating(&self) -> bool {
        self.validator.is_some()
    }

    pub(super) fn validator(&self) -> Option<&dyn Validate> {
        self.validator.as_deref()
    }

    /// Runs a check of validity on the token at `start`. It gives `None` if validation is off.
    #[inline]
    pub(super) fn validate<T>(
        &mut self,
        view: &View<'_>,
        start: usize,
        handler: &mut dyn ContentHandler,
        check: impl FnOnce(&mut dyn Validate, &mut ValidityReporter<'_>) -> Result<T, Halt>,
    ) -> Result<Option<T>, Halt> {
        let Some(validator) = &mut self.validator else { return Ok(None) };
        check(&mut **validator, &mut ValidityReporter::new(&self.document, view, start, handler))
            .map(Some)
    }

    #[inline]
    pub(super) fn validate_markup(
        &mut self,
        markup: Markup,
        view: &View<'_>,
        start: usize,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        self.validate(view, start, handler, |validator, reporter| {
            validator.markup(markup, reporter)
        })
        .map(drop)
    }

    pub(super) fn end_document(
        &mut self,
        view: &View<'_>,
        source: Option<SourceText>,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        if let Some(validator) = &mut self.validator {
            validator.finish(handler)?;
        }
        self.document.source_text = source;
        let end = view.text.len();
        handler.end_document(&self.document.context(view, end..end))
    }

    /// Delivers literal text, with its line ends normalised.
    #[inline]
    pub(super) fn text<H: ContentHandler + ?Sized>(
        &mut self,
        view: &View<'_>,
        range: Range<usize>,
        class: TextClass,
        handler: &mut H,
    ) -> Flow {
        if range.is_empty() {
            return Ok(());
        }
        let text = view.line_ends.normalize(&view.text[range.clone()], &mut self.scratch);
        let cx = self.document.context(view, range);
        match class {
            TextClass::Ignorable => handler.ignorable_whitespace(&cx, text),
            _ => handler.characters(&cx, text),
        }
    }

    /// Delivers the comment at `start`, wherever it is, and gives the offset after it.
    pub(super) fn comment(
        &mut self,
        view: &View<'_>,
        start: usize,
        handler: &mut dyn ContentHandler,
    ) -> Result<usize, Halt> {
        let (raw, end) = syntax::comment(view.text, start)?;
        self.validate_markup(Markup::Comment, view, start, handler)?;
        let cx = self.document.context(view, start..end);
        lexical(handler, |role| {
            role.comment(&cx, view.line_ends.normalize(raw, &mut self.scratch))
        })?;
        Ok(end)
    }

    /// Delivers the instruction at `start`, outside the DTD, and gives the offset after it. `advice`
    /// is for the error if it is an XML declaration.
    pub(super) fn instruction(
        &mut self,
        view: &View<'_>,
        start: usize,
        advice: &str,
        handler: &mut dyn ContentHandler,
    ) -> Result<usize, Halt> {
        let namespaces = self.document.namespace_aware;
        let (target, raw, end) = syntax::instruction(view.text, start, view.line_ends, namespaces)
            .map_err(|fault| {
                if syntax::is_declaration(&view.text[start..]) {
                    fault.noting(advice)
                } else {
                    fault
                }
            })?;
        self.validate_markup(Markup::Instruction, view, start, handler)?;
        self.intern(target);
        let data = view.line_ends.normalize(raw, &mut self.scratch);
        let cx = self.document.context(view, start..end);
        handler.processing_instruction(&cx, self.document.pooled(target), data)?;
        Ok(end)
    }

    pub(super) fn trivia(
        &self,
        view: &View<'_>,
        range: Range<usize>,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        let cx = self.document.context(view, range.clone());
        lexical(handler, |role| role.trivia(&cx, &view.text[range]))
    }

    pub(super) fn start_entity(
        &mut self,
        view: &View<'_>,
        reference: Range<usize>,
        name: &str,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        self.intern(name);
        let cx = self.document.context(view, reference);
        lexical(handler, |role| role.start_entity(&cx, self.document.pooled(name)))
    }

    pub(super) fn end_entity(
        &self,
        view: &View<'_>,
        at: usize,
        name: &str,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        let cx = self.document.context(view, at..at);
        lexical(handler, |role| role.end_entity(&cx, self.document.pooled(name)))
    }

    /// Reports a reference to an entity whose text is not read.
    pub(super) fn skip_entity(
        &mut self,
        view: &View<'_>,
        reference: Range<usize>,
        name: &str,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        self.intern(name);
        handler.skipped_entity(&self.document.context(view, reference), self.document.pooled(name))
    }

    /// Reports a reference to a general entity for which no declaration was read.
    pub(super) fn skip_undeclared(
        &mut self,
        view: &View<'_>,
        reference: Range<usize>,
        name: &str,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        // VC: Entity Declared.
        self.validate(view, reference.start, handler, |_, reporter| {
            reporter.invalid(format!("the entity {} is not declared", Quoted(name)))
        })?;
        self.skip_entity(view, reference, name, handler)
    }

    /// As [`Self::skip_undeclared`], for a reference in a value of the tag at `tag_start`.
    pub(super) fn skip_in_attribute(
        &mut self,
        view: &View<'_>,
        tag_start: usize,
        name: &str,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        self.document.in_attribute = true;
        let flow = self.skip_undeclared(view, tag_start..tag_start, name, handler);
        self.document.in_attribute = false;
        flow
    }
}
