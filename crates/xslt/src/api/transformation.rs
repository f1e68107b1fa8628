//! One run of a stylesheet, with all that its caller gives it.

use std::error::Error as StdError;
use std::fmt;
use std::rc::Rc;

use quick_dom::Document;
use quick_dom::engine::{ItemKind, remove_texts};
use quick_sax::{Error, ErrorKind, Limits};
use quick_xpath::engine::{
    Detacher, Evaluator, Given, Item, Meter, Node, Outcome, Sequence, as_url, sequence_of, value_of,
};
use quick_xpath::{DateTime, Value};

use super::input::Form;
use super::{Input, Message, ResultFolder, Stylesheet, Transformed};
use crate::name::{Name, Unprefixed};
use crate::read::check_entities;
use crate::run::{
    Beginning, Documents, Finished, Machine, Observer, Run, Setup, Start, world_with,
};
use crate::trail::Trailed;

type Taker<'a> = Box<dyn FnMut(Transformed) -> Result<(), Box<dyn StdError + Send + Sync>> + 'a>;

type Tracer<'a> = Box<dyn FnMut(&str, Value<'_>) + 'a>;

/// Where the results go that `xsl:result-document` and `exsl:document` make.
enum Destination<'a> {
    Folder(ResultFolder),
    Caller(Taker<'a>),
}

/// What is run first, by the names as the caller has written them.
enum First<'a> {
    Usual,
    Mode(String),
    Template(String),
    Function(String, Vec<Sequence<'a>>),
}

/// A transformation that is being set up. [`Stylesheet::transformation`] makes one, and [`run`](Self::run) runs it.
///
/// Write a name as the root of the stylesheet would, or as `Q{uri}name`.
///
/// ```
/// use quick_xslt::Stylesheet;
///
/// let stylesheet = Stylesheet::new(
///     r#"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" expand-text="yes">
///          <xsl:param name="sizes"/>
///          <xsl:template name="main">
///            <xsl:for-each select="$sizes">
///              <xsl:message>writing {.}</xsl:message>
///              <xsl:result-document href="{.}.txt" method="text">size {.}</xsl:result-document>
///            </xsl:for-each>
///          </xsl:template>
///        </xsl:stylesheet>"#,
/// )?;
/// let (mut log, mut files) = (Vec::new(), Vec::new());
/// stylesheet
///     .transformation()
///     .template("main")
///     .param("sizes", [8, 12])
///     .on_message(|message| log.push(message.to_string()))
///     .on_result(|result| Ok(files.push(format!("{}: {}", result.href(), result.to_text()?))))
///     .run()?;
///
/// assert_eq!(log, ["writing 8", "writing 12"]);
/// assert_eq!(files, ["8.txt: size 8", "12.txt: size 12"]);
/// # Ok::<(), quick_xslt::Error>(())
/// ```
#[must_use = "it does nothing until it is run"]
pub struct Transformation<'a> {
    stylesheet: &'a Stylesheet,
    source: Option<Input<'a>>,
    first: First<'a>,
    parameters: Vec<(String, Sequence<'a>)>,
    /// Those of the first templates, each with whether it is a tunnel parameter.
    template_parameters: Vec<(String, Sequence<'a>, bool)>,
    documents: Vec<(String, &'a Document)>,
    collections: Vec<(String, Sequence<'a>)>,
    environment: Vec<(String, String)>,
    now: Option<DateTime>,
    limits: Option<Limits>,
    is_raw: bool,
    observer: Option<Observer<'a>>,
    tracer: Option<Tracer<'a>>,
    destination: Option<Destination<'a>>,
    output_uri: Option<String>,
}

impl<'a> Transformation<'a> {
    pub(super) fn new(stylesheet: &'a Stylesheet) -> Self {
        Transformation {
            stylesheet,
            source: None,
            first: First::Usual,
            parameters: Vec::new(),
            template_parameters: Vec::new(),
            documents: Vec::new(),
            collections: Vec::new(),
            environment: Vec::new(),
            now: None,
            limits: None,
            is_raw: false,
            observer: None,
            tracer: None,
            destination: None,
            output_uri: None,
        }
    }

    /// Sets the source. With none, the transformation begins at the template `xsl:initial-template`.
    pub fn source(self, source: impl Into<Input<'a>>) -> Self {
        Transformation { source: Some(source.into()), ..self }
    }

    /// Gives a global parameter a value: a string, a number, a node, a list, a map or any other that
    /// [converts](Value). One that the stylesheet does not have is passed over, as the standard says.
    pub fn param(mut self, name: impl Into<String>, value: impl Into<Value<'a>>) -> Self {
        self.parameters.push((name.into(), sequence_of(value.into())));
        self
    }

    /// Begins by calling this template. The source, if there is one, is its context item.
    pub fn template(self, name: impl Into<String>) -> Self {
        Transformation { first: First::Template(name.into()), ..self }
    }

    /// Begins by applying the templates of this mode to the source. It may be `#default` or `#unnamed`.
    pub fn mode(self, name: impl Into<String>) -> Self {
        Transformation { first: First::Mode(name.into()), ..self }
    }

    /// Begins by calling this function, which must say `visibility="public"`.
    pub fn function(
        self,
        name: impl Into<String>,
        arguments: impl IntoIterator<Item = Value<'a>>,
    ) -> Self {
        Transformation {
            first: First::Function(name.into(), arguments.into_iter().map(sequence_of).collect()),
            ..self
        }
    }

    /// Passes a parameter to the first template, as `xsl:with-param` would.
    pub fn template_param(mut self, name: impl Into<String>, value: impl Into<Value<'a>>) -> Self {
        self.template_parameters.push((name.into(), sequence_of(value.into()), false));
        self
    }

    /// As [`template_param`](Self::template_param), with `tunnel="yes"`.
    pub fn tunnel_param(mut self, name: impl Into<String>, value: impl Into<Value<'a>>) -> Self {
        self.template_parameters.push((name.into(), sequence_of(value.into()), true));
        self
    }

    /// Whether the principal result stays the items that the stylesheet gives, and is not made a document.
    pub fn raw(self, on: bool) -> Self {
        Transformation { is_raw: on, ..self }
    }

    /// Is told each `xsl:message` and each warning, as it comes. By default nobody is.
    pub fn on_message(self, mut observer: impl FnMut(Message) + 'a) -> Self {
        Transformation { observer: Some(Box::new(move |notice| observer(Message(notice)))), ..self }
    }

    /// Is told the label and the value of each call of `trace`. By default nobody is.
    pub fn on_trace(self, tracer: impl FnMut(&str, Value<'_>) + 'a) -> Self {
        Transformation { tracer: Some(Box::new(tracer)), ..self }
    }

    /// Lets the stylesheet write further results as files in this folder, or in folders below it, and nowhere else.
    /// They are written once the transformation has succeeded.
    pub fn result_folder(self, folder: impl Into<ResultFolder>) -> Self {
        Transformation { destination: Some(Destination::Folder(folder.into())), ..self }
    }

    /// Is given each further result, once the transformation has succeeded. Its error becomes the cause of ours.
    /// With neither this nor a [`result_folder`](Self::result_folder), making one is an error.
    pub fn on_result(
        self,
        taker: impl FnMut(Transformed) -> Result<(), Box<dyn StdError + Send + Sync>> + 'a,
    ) -> Self {
        Transformation { destination: Some(Destination::Caller(Box::new(taker))), ..self }
    }

    /// Sets the path or the URL of the principal result, which the addresses of the others start from. By default they
    /// start from the [`result_folder`](Self::result_folder).
    pub fn output_uri(self, path_or_url: &str) -> Self {
        Transformation { output_uri: Some(as_url(path_or_url)), ..self }
    }

    /// Makes `document(uri)` and `doc(uri)` give a document that you have.
    pub fn document(mut self, uri: impl Into<String>, document: &'a Document) -> Self {
        self.documents.push((uri.into(), document));
        self
    }

    /// Makes `collection(uri)` give these items. With the URI `""` they are what `collection()` gives.
    pub fn collection(mut self, uri: impl Into<String>, items: impl Into<Value<'a>>) -> Self {
        self.collections.push((uri.into(), sequence_of(items.into())));
        self
    }

    /// Gives `environment-variable(name)` a value. It never sees the variables of the process by itself.
    pub fn environment_variable(
        mut self,
        name: impl Into<String>,
        value: impl Into<String>,
    ) -> Self {
        self.environment.push((name.into(), value.into()));
        self
    }

    /// Sets what `current-dateTime()` and `date:date-time()` give. By default it is the time of the clock, in UTC.
    pub fn now(self, now: DateTime) -> Self {
        Transformation { now: Some(now), ..self }
    }

    /// Bounds the work, the depth and the memory. By default the limits are those of the
    /// [options](super::Options::limits), or else those that the source was read under.
    pub fn limits(self, limits: Limits) -> Self {
        Transformation { limits: Some(limits), ..self }
    }

    /// Runs it, and gives the principal result. If it fails, no result has been written or given to anyone.
    pub fn run(mut self) -> Result<Transformed, Error> {
        let program = self.stylesheet.program();
        let given_limits = self.limits.or(self.stylesheet.setup().common.limits);
        let source =
            self.source.take().map(|source| self.parsed(source, given_limits)).transpose()?;
        let of_source = || Some(source.as_ref()?.only()?.as_node()?.document().limits());
        let limits = given_limits.or_else(of_source).unwrap_or_default();
        let destination = self.destination.take();
        if let (None, Some(Destination::Folder(folder))) = (&self.output_uri, &destination) {
            self.output_uri = Some(folder.url().to_owned());
        }
        let is_raw = self.is_raw;
        let mut trees_read = Vec::new();
        let made = self.transform(source.as_ref(), limits, destination.is_some(), &mut trees_read);
        let (principal, further) = made.map_err(|fault| {
            let of_source = source.iter().filter_map(|source| source.only()?.as_node());
            fault.into_report(
                &program.sites,
                &Vec::from_iter(of_source.chain(&trees_read).map(Node::document)),
                &limits,
            )
        })?;
        // The others must not be written beside a principal result that cannot be.
        if !further.is_empty() && !is_raw {
            principal.write_to(std::io::sink())?;
        }
        match destination {
            Some(Destination::Folder(folder)) => {
                let node = source.as_ref().and_then(|source| source.only()?.as_node());
                let source = node.and_then(|node| node.document().document_uri());
                let modules = program.modules.iter().filter_map(|module| module.url());
                folder.write(&further, source, modules, &limits)?
            }
            Some(Destination::Caller(take)) => {
                further.into_iter().try_for_each(take).map_err(error_of_caller)?
            }
            None => {}
        }
        Ok(principal)
    }

    /// The source as the stylesheet is to see it, without the white space that it strips.
    fn parsed(&self, source: Input<'a>, limits: Option<Limits>) -> Result<Sequence<'a>, Error> {
        let spaces = &self.stylesheet.program().packages[0].spaces;
        let parser = self.stylesheet.setup().parser.clone();
        let checked = |document: &Document| {
            check_entities(document).map_err(|fault| fault.into_error("", &Limits::default()))
        };
        let mut document = match source.0 {
            Form::Unparsed(input) => {
                limits.into_iter().fold(parser, quick_dom::Parser::limits).parse(input)?
            }
            Form::Owned(document) => *document,
            Form::Value(value) => {
                let items = sequence_of(value);
                let Some(Item::Node(node)) = items.only() else { return Ok(items) };
                checked(node.document())?;
                return Ok(self.stripped(node).map_or_else(|| Sequence::EMPTY, Sequence::from));
            }
        };
        checked(&document)?;
        spaces.strip(&mut document);
        Ok(Node::owning_document(document).into())
    }

    /// The caller's tree is not ours to change, so if any of it is to go, this is the same node in a copy. It is `None`
    /// if the node itself goes.
    fn stripped(&self, node: &Node<'a>) -> Option<Node<'a>> {
        let texts = self.stylesheet.program().packages[0].spaces.stripped_in(&node.tree());
        if texts.is_empty() {
            return Some(node.clone());
        }
        let mut copy = node.document().clone();
        remove_texts(&mut copy, &texts);
        (!texts.contains(&node.place())).then(|| Node::owning_document(copy).beside(node.place()))
    }

    fn name(&self, written: &str) -> Outcome<Name> {
        let name =
            self.stylesheet.program().entries.bindings.name(written, Unprefixed::InNoNamespace);
        name.map_err(|bad| fault!(XTSE0020, "{}", bad.described(written)))
    }

    fn start<'s>(&self, selection: Option<Sequence<'s>>) -> Outcome<Start<'s>>
    where
        'a: 's,
    {
        let beginning = match &self.first {
            First::Usual => Beginning::Usual,
            First::Mode(name) if name == "#default" => Beginning::DefaultMode,
            First::Mode(name) if name == "#unnamed" => Beginning::UnnamedMode,
            First::Mode(name) => Beginning::Mode(self.name(name)?),
            First::Template(name) => Beginning::Template(self.name(name)?),
            First::Function(name, arguments) => {
                Beginning::Function(self.name(name)?, arguments.clone())
            }
        };
        let parameters = self
            .template_parameters
            .iter()
            .map(|(name, value, is_tunnel)| Ok((self.name(name)?, value.clone(), *is_tunnel)));
        Ok(Start {
            beginning,
            selection,
            parameters: parameters.collect::<Outcome<_>>()?,
            is_raw: self.is_raw,
        })
    }

    /// The principal result and the further ones. `trees_read` gets the documents that an error may be about.
    fn transform(
        mut self,
        source: Option<&Sequence<'a>>,
        limits: Limits,
        takes_results: bool,
        trees_read: &mut Vec<Node<'static>>,
    ) -> Outcome<(Transformed, Vec<Transformed>)> {
        let mut meter = Meter::new(limits);
        // A node that borrows its tree is quicker than one that holds it.
        let selection = source.map(|source| source.lent(&mut meter)).transpose()?;
        let context_item = selection.as_ref().and_then(Sequence::only).cloned();
        let start = self.start(selection)?;
        let common = self.stylesheet.setup();
        let mut setup = Setup::new(
            Documents::new(common.parser.clone(), common.resolver.clone())
                .listing_folders(common.lists_folders),
        );
        for (uri, document) in &self.documents {
            let root = Node::borrowed(document.as_node())?;
            setup.documents.give(uri.clone(), self.stripped(&root).unwrap_or(root));
        }
        if let Some(root) =
            context_item.as_ref().and_then(Item::as_node).map(Node::root).filter(is_whole_file)
        {
            setup
                .documents
                .give(root.document().document_uri().map(as_url).unwrap_or_default(), root.clone());
        }
        for (uri, items) in &self.collections {
            let stripped = items.iter().filter_map(|item| match &item {
                Item::Node(node) if node.kind() == ItemKind::Document => {
                    self.stripped(node).map(Item::Node)
                }
                _ => Some(item),
            });
            setup.documents.give_collection(uri.clone(), Sequence::collect(stripped, &mut meter)?);
        }
        for (name, value) in &self.parameters {
            meter.check_nesting(value.nesting())?;
            setup.parameters.insert(self.name(name)?, value.clone());
        }
        (setup.context_item, setup.takes_results) = (context_item, takes_results);
        (setup.observer, setup.output_uri) = (
            self.observer.take().map(|observer| observer as Observer<'_>),
            self.output_uri.clone(),
        );
        let mut given = Given {
            environment: self.environment,
            now: self.now,
            parser: Some(common.parser.clone()),
            ..Given::default()
        };
        if let Some(mut tracer) = self.tracer {
            given.tracer =
                Some(Box::new(move |label, value| tracer(label, value_of(value.clone()))));
        }
        let run = Rc::new(Run::new(self.stylesheet.program(), setup));
        let mut evaluator = Evaluator::new(meter, world_with(common.resolver.clone(), given));
        evaluator.set_host(run.clone());
        let principal = Machine::new(&run, &mut evaluator).transform(&start);
        trees_read.extend(run.documents_read().iter().filter_map(Node::to_static));

        let mut detacher = Detacher::default();
        source
            .iter()
            .flat_map(|source| source.only()?.as_node()?.to_static())
            .for_each(|owner| detacher.add_owner(&owner));
        let mut detached = |uri: String,
                            Finished { value, parameters, href, .. }: Finished<'_>|
         -> Outcome<Transformed> {
            Ok(Transformed {
                value: detacher.sequence(&value, &mut evaluator.meter)?,
                parameters,
                limits,
                href,
                uri,
                warnings: Vec::new(),
                has_further_results: false,
            })
        };
        let mut principal = detached(self.output_uri.unwrap_or_default(), principal?)?;
        principal.warnings = run.warnings().into_iter().map(Message).collect();
        let further: Vec<Transformed> = run
            .take_results()
            .into_iter()
            .map(|(uri, result)| detached(uri, result))
            .collect::<Outcome<_>>()?;
        principal.has_further_results = !further.is_empty();
        Ok((principal, further))
    }
}

/// A record has the URI of its file, but is only a part of that.
fn is_whole_file(root: &Node<'_>) -> bool {
    let document = root.document();
    root.kind() == ItemKind::Document
        && !root.is_made()
        && document.document_uri().is_some()
        && document.record_ancestors().next().is_none()
}

/// One of our own, as from writing the result, stays as it is.
fn error_of_caller(error: Box<dyn StdError + Send + Sync>) -> Error {
    match error.downcast::<Error>() {
        Ok(own) => *own,
        Err(other) => Error::new(ErrorKind::Handler, other.to_string()).with_quoted_cause(other),
    }
}

impl fmt::Debug for Transformation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transformation")
            .field("stylesheet", self.stylesheet)
            .field("source", &self.source)
            .finish_non_exhaustive()
    }
}
