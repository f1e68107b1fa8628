//! The settings of reading and writing. `read` and `write` have the calls that take them.

mod read;
mod write;

use quick_sax::WriteOptions;

pub(crate) use self::read::Input;
pub use self::write::Sink;
pub(crate) use self::write::{unwritable, write_text};
use crate::reading::{Memory, RootRule, Rules};
use crate::writing::{NoneAs, Style};

/// The settings of reading and writing. One value serves any number of calls and threads.
///
/// A type's `Deserialize` may run more than once for one value, as when a list is absent. What that
/// shows about the type is kept here, so use one `Options` for many values.
///
/// ```
/// use quick_serde::{Options, WriteOptions};
///
/// let options = Options::new()
///     .parser(quick_serde::dom::Parser::new().html_entities(true))
///     .write_options(WriteOptions::new().declaration(true))
///     .root("price");
/// assert_eq!(options.read_str::<String>("<price>5&euro;</price>")?, "5€");
/// assert!(options.to_string("5€")?.contains("?>\n<price>5€</price>"));
/// # Ok::<(), quick_serde::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    parser: Option<quick_dom::Parser>,
    write_options: WriteOptions,
    root: Option<String>,
    max_depth: usize,
    is_fragment: bool,
    checks_root: bool,
    skips_bad_records: bool,
    none_as: NoneAs,
    declares_on_root: bool,
    memory: Memory,
}

impl Default for Options {
    #[inline]
    fn default() -> Self {
        Options {
            parser: None,
            write_options: WriteOptions::default(),
            root: None,
            max_depth: 128,
            is_fragment: false,
            checks_root: false,
            skips_bad_records: false,
            none_as: NoneAs::default(),
            declares_on_root: false,
            memory: Memory::default(),
        }
    }
}

impl Options {
    /// The default settings.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the parser, of either crate, with its entities, limits, resolver and threads.
    #[must_use]
    pub fn parser(self, parser: impl Into<quick_dom::Parser>) -> Self {
        Options { parser: Some(parser.into()), ..self }
    }

    /// Sets how XML is written: pretty, with a declaration, in another encoding.
    #[must_use]
    pub fn write_options(self, write_options: WriteOptions) -> Self {
        Options { write_options, ..self }
    }

    /// Sets the name of the root that is written, as `name`, `p:name` or `{uri}name`. The default is
    /// the type's, and an enum's root is always its variant. Reading takes any name, unless
    /// [`check_root`](Self::check_root) is on.
    #[must_use]
    pub fn root(self, name: impl Into<String>) -> Self {
        Options { root: Some(name.into()), ..self }
    }

    /// Whether reading refuses a root that has another name than the [`root`](Self::root), or than the
    /// type. A name matches as that of a field does, so give it a `{uri}` to check the namespace too.
    ///
    /// ```
    /// #[derive(Debug, serde::Deserialize)]
    /// struct Reply {
    ///     id: Option<u32>,
    /// }
    ///
    /// let error = quick_serde::Options::new().check_root(true).read_str::<Reply>("<Error/>").unwrap_err();
    /// assert_eq!(error.bare_message(), r#"expected the root "Reply", found "Error""#);
    /// ```
    #[must_use]
    pub fn check_root(self, on: bool) -> Self {
        Options { checks_root: on, ..self }
    }

    /// Whether [records](Self::records) go on after one that is malformed or too large, as with quick-dom's
    /// [`skip_bad_records`](quick_dom::Parser::skip_bad_records).
    ///
    /// The error of such a record, and of one that does not fit the type, then has a
    /// [`BadRecord`](crate::BadRecord) with its place and its bytes.
    #[must_use]
    pub fn skip_bad_records(self, on: bool) -> Self {
        Options { skips_bad_records: on, ..self }
    }

    /// Sets how a child that is `None` is written. By default it is left out.
    #[must_use]
    pub fn none_as(self, none_as: NoneAs) -> Self {
        Options { none_as, ..self }
    }

    /// Whether each namespace is declared once, on the root, rather than on each element that needs it.
    ///
    /// A name `{uri}name` outside the root's namespace then gets a prefix: that of another name in its
    /// namespace, or else `ns1` and so on.
    #[must_use]
    pub fn namespaces_on_root(self, on: bool) -> Self {
        Options { declares_on_root: on, ..self }
    }

    /// Sets how deep values may nest, in elements. The default is 128.
    ///
    /// serde recurses, so raise it only as far as your thread's stack allows: a level can take a few
    /// kilobytes. What is skipped does not count.
    #[must_use]
    pub fn max_depth(self, max_depth: usize) -> Self {
        Options { max_depth, ..self }
    }

    /// Whether the XML may have any number of roots, which are then the items of a list.
    #[must_use]
    pub fn fragment(self, on: bool) -> Self {
        Options { is_fragment: on, ..self }
    }

    pub(crate) fn skips_bad_records(&self) -> bool {
        self.skips_bad_records
    }

    pub(crate) fn memory(&self) -> &Memory {
        &self.memory
    }

    pub(crate) fn write_options_mut(&mut self) -> &mut WriteOptions {
        &mut self.write_options
    }

    /// The [`parser`](Self::parser) that is in force.
    pub fn current_parser(&self) -> quick_dom::Parser {
        self.parser.clone().unwrap_or_default()
    }

    /// The parser for records, whose errors can only be placed if every node has a location.
    pub(crate) fn record_parser(&self) -> quick_dom::Parser {
        self.current_parser().locations(true)
    }

    #[inline]
    pub(crate) fn sax_parser(&self) -> quick_sax::Parser {
        let parser =
            self.parser.as_ref().map_or_else(quick_sax::Parser::new, quick_dom::Parser::sax_parser);
        parser.namespace_prefixes(true).keep_source(false).whole_text(false).string_interning(false)
    }

    /// What bears on reading a table.
    #[inline]
    fn rules(&self) -> Rules<'_> {
        let root = match &self.root {
            _ if !self.checks_root => RootRule::AnyName,
            Some(name) => RootRule::Named(name),
            None => RootRule::OfType,
        };
        Rules { max_depth: self.max_depth, root, empty_is_none: self.none_as == NoneAs::Empty }
    }

    /// What bears on drafting a value.
    #[inline]
    fn style(&self) -> Style {
        let Options { max_depth, none_as, declares_on_root, .. } = *self;
        Style { max_depth, none_as, declares_on_root }
    }
}
