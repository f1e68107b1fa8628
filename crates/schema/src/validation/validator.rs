//! The SAX handler that checks events and passes them on.

use std::sync::Arc;
use std::{fmt, mem};

use quick_datatypes::checking::Prefixes;
use quick_dom::{Meanings, Node};
use quick_sax::event::XSI_NAMESPACE;
use quick_sax::handler::{DeclHandler, DtdHandler, ErrorHandler, LexicalHandler};
use quick_sax::repair::Repair;
use quick_sax::resolve::EntityResolver;
use quick_sax::{Attributes, ContentHandler, Context, Error, ErrorKind, Flow, Limits, Name};

use super::assessor::{Assessor, Surroundings};
use super::compiled::Compiled;
use super::defaults::Defaults;
use super::errors::Errors;
use super::meanings;
use super::meter::Meter;
use super::report::Report;
use super::trail::Trail;
use super::typing::named_type;
use crate::components::{RecentNames, TypeId};

/// Checks the events of a parser, a pull reader or a tree against a schema, and passes them on.
///
/// If the handler behind it has an [`ErrorHandler`], that gets each error at once, and decides whether
/// to go on. Otherwise the errors are collected, and the parse fails at the document's end with an
/// error that `Errors::from` takes apart. Each document starts afresh, so one validator serves many.
///
/// ```
/// # let schema = quick_schema::Schema::parse("<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='price'>
/// #   <complexType><attribute name='currency' default='EUR'/></complexType></element></schema>")?;
/// let mut validator = schema.validator(quick_schema::dom::Builder::new()).defaults(true);
/// quick_schema::sax::parse("<price/>", &mut validator)?;
/// let document = validator.into_inner().finish()?;
/// assert_eq!(document.root().unwrap().attribute("currency"), Some("EUR"));
/// # Ok::<(), quick_schema::Error>(())
/// ```
pub struct Validator<H> {
    schema: Arc<Compiled>,
    handler: H,
    options: Options,
    run: Run,
}

#[derive(Default)]
struct Options {
    /// With none, those of the events' source apply.
    limits: Option<Limits>,
    top_path: Option<String>,
    applies_defaults: bool,
    fails_fast: bool,
    surroundings: Surroundings,
}

/// All that belongs to one document.
struct Run {
    assessor: Assessor,
    trail: Trail,
    meter: Meter,
    recent_names: RecentNames,
    /// The errors of the current event, and those of earlier ones that nobody has taken.
    fresh: Vec<Error>,
    collected: Vec<Error>,
    /// The prefixes that were made up for default attributes, each with the depth of its element.
    made_up: Vec<(usize, String)>,
    /// The default of the element that started last, if it has qualified names in it.
    respelt_default: Option<Result<String, Error>>,
    depth: usize,
}

impl Run {
    fn new(options: &Options, limits: Limits) -> Self {
        Run {
            assessor: Assessor::new(&options.surroundings),
            trail: Trail::below(options.surroundings.path.clone(), options.top_path.clone()),
            meter: Meter::new(options.limits.unwrap_or(limits)),
            recent_names: RecentNames::default(),
            fresh: Vec::new(),
            collected: Vec::new(),
            made_up: Vec::new(),
            respelt_default: None,
            depth: 0,
        }
    }
}

impl<H: ContentHandler> Validator<H> {
    pub(crate) fn new(schema: Arc<Compiled>, handler: H) -> Self {
        let options = Options::default();
        Validator { schema, handler, run: Run::new(&options, Limits::default()), options }
    }

    /// Whether the handler gets the schema's default attributes, and default text in empty elements.
    #[must_use]
    pub fn defaults(mut self, on: bool) -> Self {
        self.options.applies_defaults = on;
        self
    }

    /// Whether the first error ends the parse, before the handler gets the event that shows it.
    #[must_use]
    pub fn fail_fast(mut self, on: bool) -> Self {
        self.options.fails_fast = on;
        self
    }

    /// Sets the limits on errors, keys, steps and the size of a value. Without this call, they are
    /// those of the parser that sends the events, or under which the tree was read.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.options.limits = Some(limits);
        self
    }

    /// Says that the events are those of an element inside these, from the root down, as a pull reader
    /// sends one. It is then checked as [`Schema::validate_node`](crate::Schema::validate_node) would.
    #[must_use]
    pub fn inside<'n, N: Into<Name<'n>>>(mut self, ancestors: impl IntoIterator<Item = N>) -> Self {
        self.options.surroundings = Surroundings::default();
        ancestors.into_iter().for_each(|name| self.descend(name.into(), None));
        self
    }

    /// As [`Self::inside`], for the ancestors of a node, whose `xsi:type` counts.
    pub(crate) fn around(mut self, node: Node<'_>) -> Self {
        // A document has no owner, but its children have.
        let document = node.first_child().unwrap_or(node).owner_document();
        let mut ancestors: Vec<_> = node.ancestors().filter_map(Node::as_element).collect();
        ancestors.extend(document.into_iter().flat_map(|document| document.record_ancestors()));
        for element in ancestors.into_iter().rev() {
            // The ancestors of a record lie in trees of their own.
            let mut meanings = Meanings::default();
            let is_type = |name: Name<'_>| name.is(XSI_NAMESPACE, "type");
            let named = element
                .attributes()
                .into_iter()
                .find(|attribute| meanings.name_of(**attribute).is_some_and(is_type))
                .and_then(|attribute| {
                    named_type(&self.schema, attribute.value(), &InScopeAt(element))
                });
            self.descend(meanings.name_of(*element).expect("an element has a name"), named);
        }
        self
    }

    /// Lets paths tell which of its namesakes the node is. That takes a look at all its siblings.
    pub(crate) fn with_position_of(mut self, node: Node<'_>) -> Self {
        let top = node.as_element().or_else(|| node.child_elements().next());
        // In the path of a violation, the first of a name has no index.
        self.options.top_path = top.map(|element| element.path().replace("[1]", ""));
        self
    }

    fn descend(&mut self, name: Name<'_>, named_type: Option<TypeId>) {
        let schema = &self.schema;
        let Surroundings { path, parent_type } = &mut self.options.surroundings;
        let known = schema.know(name);
        let declaration = parent_type
            .and_then(|parent| schema.local_element(parent, known))
            .or(schema.global_element(known));
        *parent_type = named_type.or(declaration.map(|id| schema.components[id].type_id()));
        path.extend(["/", name.qname()]);
    }

    /// Every error of a parse that has ended with `outcome`. It includes those that were collected
    /// before the input turned out not to be well-formed.
    pub fn verdict(&mut self, outcome: Result<(), Error>) -> Result<(), Errors> {
        let mut errors = mem::take(&mut self.run.collected);
        errors.extend(outcome.err().into_iter().flat_map(Errors::from));
        Errors::check(errors)
    }

    /// The handler behind the validator.
    pub fn get_ref(&self) -> &H {
        &self.handler
    }

    /// The handler behind the validator.
    pub fn get_mut(&mut self) -> &mut H {
        &mut self.handler
    }

    /// Gives the handler back.
    pub fn into_inner(self) -> H {
        self.handler
    }

    /// Passes a start tag on with the schema's defaults in it.
    fn start_with_defaults(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        self.run.respelt_default = None;
        let Some(element) = self.run.assessor.current() else {
            return self.handler.start_element(cx, name, attributes);
        };
        let components = &self.schema.components;
        let typing = element.typing();
        let mut defaults = Defaults::new(cx);
        let defaulted = self.run.assessor.defaulted_attributes();
        let completed = (!defaulted.is_empty())
            .then(|| defaults.complete(attributes, components, typing.type_id, defaulted))
            .transpose()?;
        if let Some(completed) = &completed {
            let added = completed.as_attributes().values().skip(attributes.len());
            self.run.meter.count_default(added.map(str::len).sum());
        }
        // Only the end tag shows whether the default is needed, but its prefixes must be declared here.
        let preset = typing.declaration.and_then(|id| components[id].preset());
        let has_names = preset.filter(|preset| !preset.bindings().is_empty());
        self.run.respelt_default = has_names.map(|preset| defaults.text_of(preset));
        self.run.meter.count_default(defaults.namespace_bytes());
        for (prefix, namespace) in defaults.into_declarations() {
            self.handler.start_prefix_mapping(cx, Some(&prefix), &namespace)?;
            self.run.made_up.push((self.run.depth, prefix));
        }
        match completed {
            Some(completed) => self.handler.start_element(cx, name, &completed.as_attributes()),
            None => self.handler.start_element(cx, name, attributes),
        }
    }

    /// Runs the checks of one event, and delivers their errors.
    #[inline]
    fn assess<T>(
        &mut self,
        cx: &Context<'_>,
        check: impl FnOnce(&mut Assessor, &mut Report<'_>) -> T,
    ) -> Result<T, quick_sax::Halt> {
        let Run { assessor, trail, meter, recent_names, fresh, .. } = &mut self.run;
        let outcome =
            check(assessor, &mut Report::new(&self.schema, cx, trail, meter, recent_names, fresh));
        if !fresh.is_empty() || meter.is_spent() {
            self.deliver(cx)?;
        }
        Ok(outcome)
    }

    #[cold]
    fn deliver(&mut self, cx: &Context<'_>) -> Flow {
        // Past a limit, checks leave things out, so their errors cannot be trusted.
        let fresh = mem::take(&mut self.run.fresh);
        self.run.meter.check().map_err(|limit| cx.locate(limit, None))?;
        for error in fresh {
            match self.handler.error_handler() {
                _ if self.options.fails_fast => return Err(error.into()),
                Some(handler) => handler.error(error)?,
                None => {
                    self.run.meter.keep_error().map_err(|limit| cx.locate(limit, None))?;
                    self.run.collected.push(error);
                }
            }
        }
        Ok(())
    }
}

#[deny(clippy::missing_trait_methods)]
impl<H: ContentHandler> ContentHandler for Validator<H> {
    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        if !cx.is_namespace_aware() {
            return Err(Error::new(
                ErrorKind::NotSupported,
                "a schema can check only what is read with namespaces on",
            )
            .into());
        }
        self.run = Run::new(&self.options, cx.limits());
        self.handler.start_document(cx)
    }

    fn end_document(&mut self, cx: &Context<'_>) -> Flow {
        if !self.run.assessor.has_seen_root() {
            self.run.collected.push(Error::new(ErrorKind::Invalid, "there is no element to check"));
        }
        Errors::check(mem::take(&mut self.run.collected)).map_err(Error::from)?;
        self.handler.end_document(cx)
    }

    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let meant = meanings::element_name(cx, name);
        let resolved = meanings::attributes(cx, attributes);
        self.assess(cx, |assessor, report| match &resolved {
            Some(resolved) => assessor.start_element(meant, &resolved.as_attributes(), report),
            None => assessor.start_element(meant, attributes, report),
        })?;
        self.run.depth += 1;
        if self.options.applies_defaults {
            self.start_with_defaults(cx, name, attributes)
        } else {
            self.handler.start_element(cx, name, attributes)
        }
    }

    fn end_element(&mut self, cx: &Context<'_>, name: Name<'_>) -> Flow {
        let empty = self
            .run
            .assessor
            .current()
            .filter(|element| self.options.applies_defaults && element.takes_default());
        let declaration = empty.and_then(|element| element.typing().declaration);
        self.assess(cx, |assessor, report| assessor.end_element(report))?;
        if let Some(preset) = declaration
            .and_then(|id| self.schema.components[id].preset())
            .filter(|preset| !preset.text().is_empty())
        {
            self.run.meter.count_default(preset.text().len());
            let respelt = self.run.respelt_default.take().transpose()?;
            self.handler.characters(cx, respelt.as_deref().unwrap_or(preset.text()))?;
        }
        self.handler.end_element(cx, name)?;
        while let Some((_, prefix)) = self.run.made_up.pop_if(|made_up| made_up.0 == self.run.depth)
        {
            self.handler.end_prefix_mapping(cx, Some(&prefix))?;
        }
        self.run.depth = self.run.depth.saturating_sub(1);
        Ok(())
    }

    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.assess(cx, |assessor, report| assessor.text(text, report))??;
        self.handler.characters(cx, text)
    }

    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.assess(cx, |assessor, report| assessor.text(text, report))??;
        self.handler.ignorable_whitespace(cx, text)
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        self.assess(cx, |assessor, report| assessor.skipped_entity(name, report))?;
        self.handler.skipped_entity(cx, name)
    }

    fn start_prefix_mapping(&mut self, cx: &Context<'_>, prefix: Option<&str>, uri: &str) -> Flow {
        self.handler.start_prefix_mapping(cx, prefix, uri)
    }

    fn end_prefix_mapping(&mut self, cx: &Context<'_>, prefix: Option<&str>) -> Flow {
        self.handler.end_prefix_mapping(cx, prefix)
    }

    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, data: &str) -> Flow {
        self.handler.processing_instruction(cx, target, data)
    }

    fn repaired(&mut self, cx: &Context<'_>, repair: &Repair) -> Flow {
        self.handler.repaired(cx, repair)
    }

    fn wants_pause(&mut self) -> bool {
        self.handler.wants_pause()
    }

    fn events_are_unfiltered(&mut self) {
        if !self.options.applies_defaults {
            self.handler.events_are_unfiltered();
        }
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        self.handler.lexical_handler()
    }

    fn dtd_handler(&mut self) -> Option<&mut dyn DtdHandler> {
        self.handler.dtd_handler()
    }

    fn decl_handler(&mut self) -> Option<&mut dyn DeclHandler> {
        self.handler.decl_handler()
    }

    fn error_handler(&mut self) -> Option<&mut dyn ErrorHandler> {
        self.handler.error_handler()
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        self.handler.entity_resolver()
    }
}

impl<H> fmt::Debug for Validator<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Validator").field("errors", &self.run.collected).finish_non_exhaustive()
    }
}

/// The namespaces in scope at an element of a tree.
struct InScopeAt<'a>(quick_dom::Element<'a>);

impl Prefixes for InScopeAt<'_> {
    fn namespace_of(&self, prefix: Option<&str>) -> Option<&str> {
        self.0.lookup_namespace_uri(prefix)
    }
}
