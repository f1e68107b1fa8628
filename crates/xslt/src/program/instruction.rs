//! The instructions.

use std::sync::Arc;

use quick_xpath::engine::{Fault, Sequence, SequenceType, Settings, Variable};

use super::{Expression, Parameter, Pattern, Symbol, ValueTemplate};
use crate::name::{Bindings, Name, NameTest};
use crate::trail::Site;

/// A sequence constructor.
pub(crate) type Body = Box<[Instruction]>;

/// The base URI that a new tree gets.
pub(crate) type BaseUri = Option<Arc<str>>;

pub(crate) struct Instruction {
    pub(crate) kind: Kind,
    pub(crate) site: Site,
}

/// Whether a call is the last thing that its template or function does, so that it needs no stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Position {
    Inner,
    Tail,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Escaping {
    On,
    /// `disable-output-escaping`, which holds only where the text goes straight into a result.
    OffInResult,
    /// The same in XSLT 1.0, where xsltproc also keeps it in a variable.
    Off,
}

pub(crate) enum Kind {
    Text(Arc<str>, Escaping),
    /// Text with expressions in braces.
    TextTemplate(ValueTemplate, Escaping),
    ValueOf(Box<SimpleContent>, Escaping),
    /// `xsl:element`, or a literal one.
    Element(Box<NewElement>),
    Attribute(Box<(NodeName, SimpleContent)>),
    Namespace(Box<(ValueTemplate, SimpleContent)>),
    Comment(Box<SimpleContent>),
    ProcessingInstruction(Box<(ValueTemplate, SimpleContent)>),
    Document(Box<(Body, BaseUri)>),
    Copy(Box<ShallowCopy>),
    CopyOf(Box<DeepCopy>),
    Sequence(Box<Expression>, Position),
    /// Instructions that stand in the place of one, as those of an `xsl:fallback` do.
    Block(Body),
    Variable(Variable, Box<Definition>),
    /// `func:result`, which sets that variable.
    FunctionResult(Variable, Box<Definition>, Position),
    /// `xsl:choose` or `xsl:if`. A branch without a condition is always taken.
    Choose(Box<[Branch]>),
    ForEach(Box<ForEach>),
    PerformSort(Box<(Supply, Box<[SortKey]>)>),
    ForEachGroup(Box<ForEachGroup>),
    AnalyzeString(Box<AnalyzeString>),
    Iterate(Box<Iterate>),
    NextIteration(Box<[NextValue]>),
    Break,
    Merge(Box<Merge>),
    ApplyTemplates(Box<ApplyTemplates>, Position),
    CallTemplate(usize, Box<[Argument]>, Position),
    ApplyImports(Box<[Argument]>),
    NextMatch(Box<[Argument]>),
    Number(Box<Number>),
    Message(Box<Message>),
    Try(Box<Try>),
    Map(Body),
    MapEntry(Box<(Expression, Supply)>),
    Evaluate(Box<Evaluate>),
    ResultDocument(Box<ResultDocument>),
    SourceDocument(Box<SourceDocument>),
    WherePopulated(Body),
    /// A sequence constructor that has an `xsl:on-empty` or an `xsl:on-non-empty`.
    Conditional(Body),
    OnEmpty(Body),
    OnNonEmpty(Body),
    /// What is an error only if it is reached.
    Fail(Fault),
}

/// Where an instruction gets a sequence from.
pub(crate) enum Supply {
    Select(Box<Expression>),
    Content(Body),
}

/// §5.7.2: the string that a sequence comes to.
pub(crate) struct SimpleContent {
    pub(crate) supply: Supply,
    pub(crate) separator: Option<Box<ValueTemplate>>,
    /// Without a separator, whether a space goes between two items.
    pub(crate) is_spaced: bool,
    /// As `xsl:value-of` does in XSLT 1.0.
    pub(crate) takes_only_first: bool,
}

/// The value of a variable, or the default of a parameter.
pub(crate) struct Definition {
    pub(crate) value: Value,
    pub(crate) required_type: Option<Box<SequenceType>>,
}

pub(crate) enum Value {
    Supplied(Supply),
    /// A new document with this content.
    Tree(Body, BaseUri),
    /// That of a static variable.
    Constant(Box<Sequence<'static>>),
    /// There is neither `select` nor content.
    Empty,
}

pub(crate) enum NodeName {
    Fixed(Name),
    Computed(Box<ComputedName>),
}

pub(crate) struct ComputedName {
    pub(crate) name: ValueTemplate,
    pub(crate) namespace: Option<ValueTemplate>,
    pub(crate) bindings: Bindings,
}

pub(crate) struct NewElement {
    pub(crate) name: NodeName,
    pub(crate) namespaces: Bindings,
    pub(crate) attribute_sets: Box<[usize]>,
    pub(crate) attributes: Box<[(Name, ValueTemplate)]>,
    /// Whether its children get its namespaces.
    pub(crate) passes_on_namespaces: bool,
    pub(crate) body: Body,
    pub(crate) base_uri: BaseUri,
}

pub(crate) struct ShallowCopy {
    pub(crate) select: Option<Box<Expression>>,
    pub(crate) copies_namespaces: bool,
    pub(crate) passes_on_namespaces: bool,
    pub(crate) attribute_sets: Box<[usize]>,
    pub(crate) body: Body,
}

pub(crate) struct DeepCopy {
    pub(crate) select: Expression,
    pub(crate) copies_namespaces: bool,
    pub(crate) copies_accumulators: bool,
}

pub(crate) struct Branch {
    pub(crate) condition: Option<Box<Expression>>,
    pub(crate) body: Body,
    pub(crate) site: Site,
}

pub(crate) struct ForEach {
    pub(crate) select: Expression,
    pub(crate) sort_keys: Box<[SortKey]>,
    pub(crate) body: Body,
}

/// An `xsl:sort` or an `xsl:merge-key`.
pub(crate) struct SortKey {
    pub(crate) value: Supply,
    pub(crate) order: Option<ValueTemplate>,
    pub(crate) data_type: Option<ValueTemplate>,
    pub(crate) language: Option<ValueTemplate>,
    pub(crate) case_order: Option<ValueTemplate>,
    pub(crate) collation: Option<ValueTemplate>,
    pub(crate) stable: Option<ValueTemplate>,
    pub(crate) settings: Arc<Settings>,
    pub(crate) site: Site,
}

pub(crate) struct ForEachGroup {
    pub(crate) select: Expression,
    pub(crate) grouping: Grouping,
    pub(crate) is_composite: bool,
    pub(crate) collation: Option<ValueTemplate>,
    pub(crate) sort_keys: Box<[SortKey]>,
    pub(crate) body: Body,
}

pub(crate) enum Grouping {
    By(Expression),
    Adjacent(Expression),
    StartingWith(Pattern),
    EndingWith(Pattern),
}

pub(crate) struct AnalyzeString {
    pub(crate) select: Expression,
    pub(crate) regex: ValueTemplate,
    pub(crate) flags: Option<ValueTemplate>,
    pub(crate) matching: Body,
    pub(crate) non_matching: Body,
}

pub(crate) struct Iterate {
    pub(crate) select: Expression,
    pub(crate) parameters: Box<[Parameter]>,
    pub(crate) on_completion: Body,
    pub(crate) body: Body,
}

/// An `xsl:with-param` of an `xsl:next-iteration`.
pub(crate) struct NextValue {
    pub(crate) symbol: Symbol,
    pub(crate) definition: Definition,
}

pub(crate) struct Merge {
    pub(crate) sources: Box<[MergeSource]>,
    pub(crate) action: Body,
}

pub(crate) struct MergeSource {
    pub(crate) name: Option<Box<str>>,
    pub(crate) anchors: Anchors,
    pub(crate) select: Expression,
    pub(crate) keys: Box<[SortKey]>,
    pub(crate) sorts_first: bool,
    pub(crate) site: Site,
}

/// The items at which a merge's source is selected.
pub(crate) enum Anchors {
    Context,
    Items(Expression),
    /// The documents of these URIs, with the accumulators that apply to them.
    Documents(Expression, Option<Vec<usize>>),
}

/// An `xsl:with-param`.
pub(crate) struct Argument {
    pub(crate) symbol: Symbol,
    pub(crate) is_tunnel: bool,
    pub(crate) definition: Definition,
    pub(crate) site: Site,
}

pub(crate) struct ApplyTemplates {
    /// With none, it takes the children.
    pub(crate) select: Option<Box<Expression>>,
    /// `None` stands for `#current`.
    pub(crate) mode: Option<usize>,
    pub(crate) sort_keys: Box<[SortKey]>,
    pub(crate) arguments: Box<[Argument]>,
}

pub(crate) struct Number {
    pub(crate) numbered: Numbered,
    pub(crate) format: Option<ValueTemplate>,
    pub(crate) language: Option<ValueTemplate>,
    pub(crate) letter_value: Option<ValueTemplate>,
    pub(crate) ordinal: Option<ValueTemplate>,
    pub(crate) start_at: Option<ValueTemplate>,
    /// The separator and the size.
    pub(crate) grouping: Option<(ValueTemplate, ValueTemplate)>,
    pub(crate) is_compatible: bool,
}

pub(crate) enum Numbered {
    Value(Box<Expression>),
    Place(Counting),
}

pub(crate) struct Counting {
    pub(crate) follows_xsltproc: bool,
    pub(crate) select: Option<Box<Expression>>,
    pub(crate) level: Level,
    pub(crate) count: Option<Pattern>,
    pub(crate) from: Option<Pattern>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Level {
    Single,
    Multiple,
    Any,
}

/// An `xsl:message`, or that of an `xsl:assert`.
pub(crate) struct Message {
    pub(crate) body: Body,
    pub(crate) terminate: Option<ValueTemplate>,
    pub(crate) error_code: Option<ValueTemplate>,
    /// The local name of the code if there is no other.
    pub(crate) usual_code: &'static str,
    pub(crate) bindings: Bindings,
}

pub(crate) struct Try {
    pub(crate) body: Body,
    pub(crate) catches: Box<[Catch]>,
}

pub(crate) struct Catch {
    pub(crate) errors: Box<[NameTest]>,
    /// One for each of [`Catch::VARIABLES`].
    pub(crate) variables: [Variable; 6],
    pub(crate) body: Body,
}

impl Catch {
    pub(crate) const VARIABLES: [&str; 6] =
        ["code", "description", "value", "module", "line-number", "column-number"];
}

pub(crate) struct Evaluate {
    pub(crate) xpath: Expression,
    pub(crate) required_type: Option<SequenceType>,
    pub(crate) base_uri: Option<ValueTemplate>,
    pub(crate) context_item: Option<Expression>,
    pub(crate) namespace_context: Option<Expression>,
    pub(crate) schema_aware: Option<ValueTemplate>,
    /// A map from names to values.
    pub(crate) with_params: Option<Expression>,
    pub(crate) arguments: Box<[Argument]>,
}

/// An `xsl:result-document` or an `exsl:document`.
pub(crate) struct ResultDocument {
    pub(crate) href: Option<ValueTemplate>,
    pub(crate) format: Option<ValueTemplate>,
    pub(crate) parameters: Box<[(&'static str, ValueTemplate)]>,
    pub(crate) character_maps: Box<[Name]>,
    pub(crate) parameter_document: Option<ValueTemplate>,
    pub(crate) bindings: Bindings,
    pub(crate) settings: Arc<Settings>,
    pub(crate) is_extension: bool,
    pub(crate) body: Body,
}

pub(crate) struct SourceDocument {
    pub(crate) href: ValueTemplate,
    /// Those that apply to it. `None` stands for all.
    pub(crate) accumulators: Option<Vec<usize>>,
    pub(crate) settings: Arc<Settings>,
    pub(crate) body: Body,
}
