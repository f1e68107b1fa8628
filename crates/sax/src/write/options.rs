//! How XML is to be written.

use super::layout::{LayoutRules, TextElement};
use crate::decode::Encoding;
use crate::event::{Name, SourceText};
use crate::syntax::Version;

/// How an element without content is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EmptyElement {
    /// `<a/>`
    #[default]
    Slash,
    /// `<a />`
    SpaceSlash,
    /// `<a></a>`
    EndTag,
}

/// What stands around a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quote {
    /// `"`
    #[default]
    Double,
    /// `'`
    Single,
}

impl Quote {
    pub(super) fn byte(self) -> u8 {
        if self == Quote::Single { b'\'' } else { b'"' }
    }
}

/// What becomes of a character that XML cannot hold, such as the escape of a terminal's colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Forbidden {
    /// The call fails.
    #[default]
    Refuse,
    /// It is left out.
    Drop,
    /// U+FFFD takes its place.
    Replace,
    /// A control character other than NUL is written as a reference, and anything else is refused.
    /// That is not XML 1.0, but Amazon S3 reads it, and so does a parser with
    /// [`control_references`](crate::Parser::control_references).
    Reference,
}

/// The settings of a [`Writer`](crate::Writer). The version, the standalone flag, namespaces and
/// whether there is a declaration follow the source of the events unless they are set.
///
/// ```
/// use quick_sax::{Encoding, WriteOptions, Writer};
///
/// let options = WriteOptions::new().encoding(Encoding::US_ASCII);
/// let mut writer = Writer::with_options(Vec::new(), options);
/// writer.text_element("price", "5 €")?;
/// let expected = "<?xml version=\"1.0\" encoding=\"US-ASCII\"?>\n<price>5 &#8364;</price>\n";
/// assert_eq!(writer.finish()?, expected.as_bytes());
/// # Ok::<(), quick_sax::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct WriteOptions {
    pub(super) encoding: Option<Encoding>,
    pub(super) version: Option<Version>,
    pub(super) declaration: Option<bool>,
    pub(super) standalone: Option<bool>,
    pub(super) namespaces: Option<bool>,
    pub(super) crlf: Option<bool>,
    pub(super) pretty: bool,
    pub(super) indent: Option<String>,
    pub(super) fragment: bool,
    pub(super) source: Option<SourceText>,
    pub(super) quote: Option<Quote>,
    pub(super) empty_element: Option<EmptyElement>,
    pub(super) forbidden: Forbidden,
    pub(super) compact: bool,
    pub(super) auto_indent: bool,
    pub(super) keep_blank_lines: bool,
    pub(super) keep_trailing_comments: bool,
    pub(super) keep_spelling: bool,
    split_shared_lines: bool,
    pub(super) max_tag_width: Option<usize>,
    text_elements: Vec<TextElement>,
}

impl WriteOptions {
    /// A whole document in UTF-8, with no white space added inside its root.
    pub fn new() -> Self {
        Self::default()
    }

    /// The encoding. What it lacks is written as a reference where XML allows one, and is an error
    /// elsewhere. UTF-16 and UTF-32 get a byte order mark.
    #[must_use]
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// The version of XML. Only 1.1 can hold most control characters.
    #[must_use]
    pub fn version(mut self, version: Version) -> Self {
        self.version = Some(version);
        self
    }

    /// Whether to write an XML declaration. By default there is one if the source had one, or if
    /// the other options need it. Refusing one that is needed is an error.
    #[must_use]
    pub fn declaration(mut self, on: bool) -> Self {
        self.declaration = Some(on);
        self
    }

    /// The declaration's standalone flag.
    #[must_use]
    pub fn standalone(mut self, on: bool) -> Self {
        self.standalone = Some(on);
        self
    }

    /// Whether the output must obey Namespaces in XML. Off, names are written as they are.
    #[must_use]
    pub fn namespaces(mut self, on: bool) -> Self {
        self.namespaces = Some(on);
        self
    }

    /// Whether lines end in CR LF rather than LF.
    #[must_use]
    pub fn crlf(mut self, on: bool) -> Self {
        self.crlf = Some(on);
        self
    }

    /// Whether [`Writer::indent_children`](crate::Writer::indent_children) has an effect. A tree
    /// calls it for every element where white space cannot be data.
    #[must_use]
    pub fn pretty(mut self, on: bool) -> Self {
        self.pretty = on;
        self
    }

    /// One level of indentation, made of spaces or tabs. The default is two spaces.
    #[must_use]
    pub fn indent(mut self, indent: impl Into<String>) -> Self {
        self.indent = Some(indent.into());
        self
    }

    /// Whether the white space that [`pretty`](Self::pretty) would replace is removed instead.
    #[must_use]
    pub fn compact(mut self, on: bool) -> Self {
        self.compact = on;
        self
    }

    /// Whether a writer indents by itself, for a parser or a caller that does not know what will come.
    ///
    /// It takes an element to hold only markup if it begins with markup. Once text follows, it adds
    /// nothing more there, but `<p><b>a</b> text</p>` has gained a line end by then. Name such elements
    /// by [`keep_text_in`](Self::keep_text_in), or use a tree, which looks ahead.
    #[must_use]
    pub fn auto_indent(mut self, on: bool) -> Self {
        self.auto_indent = on;
        self
    }

    /// Whether indenting leaves one blank line where there were any.
    #[must_use]
    pub fn keep_blank_lines(mut self, on: bool) -> Self {
        self.keep_blank_lines = on;
        self
    }

    /// Whether indenting leaves a comment on the line that it ends.
    #[must_use]
    pub fn keep_trailing_comments(mut self, on: bool) -> Self {
        self.keep_trailing_comments = on;
        self
    }

    /// Whether indenting changes nothing else of a source that is [preserved](Self::preserve). Unless
    /// [`indent`](Self::indent) is set, it then follows the source's own.
    #[must_use]
    pub fn keep_spelling(mut self, on: bool) -> Self {
        self.keep_spelling = on;
        self
    }

    /// Whether an element is indented although a space stands between two of its children on one
    /// line. Otherwise that space counts as data, as in `<b>a</b> <i>b</i>`.
    #[must_use]
    pub fn split_shared_lines(mut self, on: bool) -> Self {
        self.split_shared_lines = on;
        self
    }

    /// When indenting, gives each attribute a line if its tag has several and would pass this column.
    #[must_use]
    pub fn max_tag_width(mut self, columns: usize) -> Self {
        self.max_tag_width = Some(columns);
        self
    }

    /// Names an element in which white space is data, as it is in XHTML's `p` and SVG's `text`: by its
    /// local name, as it is written, or as a pair with its namespace.
    #[must_use]
    pub fn keep_text_in<'n>(mut self, name: impl Into<Name<'n>>) -> Self {
        self.text_elements.push(TextElement::new(name.into()));
        self
    }

    /// The quote around new values. The default is `"`, or the habit of a source that is preserved.
    #[must_use]
    pub fn quote(mut self, quote: Quote) -> Self {
        self.quote = Some(quote);
        self
    }

    /// The form of new empty elements. The default is `<a/>`, or the habit of a source that is preserved.
    #[must_use]
    pub fn empty_element(mut self, form: EmptyElement) -> Self {
        self.empty_element = Some(form);
        self
    }

    /// What becomes of a forbidden character in text, a value, a comment or an instruction.
    #[must_use]
    pub fn forbidden_characters(mut self, treatment: Forbidden) -> Self {
        self.forbidden = treatment;
        self
    }

    /// Whether the names allow white space between the children of an element. They do not in a
    /// [`keep_text_in`](Self::keep_text_in), nor around XHTML's inline elements.
    #[doc(hidden)]
    pub fn allows_indentation<'n>(
        &self,
        parent: Name<'_>,
        children: impl IntoIterator<Item = Name<'n>>,
    ) -> bool {
        let rules = self.layout_rules();
        rules.reason_in_tag(parent, None).is_none()
            && !children.into_iter().any(|child| rules.is_inline(child))
    }

    /// What these options say of where white space is data.
    #[doc(hidden)]
    pub fn layout_rules(&self) -> LayoutRules<'_> {
        LayoutRules::new(&self.text_elements, self.split_shared_lines)
    }

    /// Whether [`split_shared_lines`](Self::split_shared_lines) is on.
    #[doc(hidden)]
    pub fn splits_shared_lines(&self) -> bool {
        self.split_shared_lines
    }

    /// Whether [`keep_spelling`](Self::keep_spelling) is on.
    #[doc(hidden)]
    pub fn keeps_spelling(&self) -> bool {
        self.keep_spelling
    }

    /// Whether elements that need nothing declared come out in the [plain form](super::plain_form).
    #[doc(hidden)]
    #[inline]
    pub fn keeps_plain_form(&self) -> bool {
        !self.lays_out()
            && self.encoding.is_none_or(Encoding::is_unicode)
            && self.version != Some(Version::V1_1)
            && self.namespaces != Some(false)
            && self.crlf != Some(true)
            && self.source.is_none()
            && self.quote.unwrap_or_default() == Quote::Double
            && self.empty_element.unwrap_or_default() == EmptyElement::Slash
    }

    /// Whether a root in the plain form is then the whole output, in UTF-8 and with no declaration.
    #[doc(hidden)]
    #[inline]
    pub fn adds_nothing(&self) -> bool {
        (self.encoding, self.version, self.declaration, self.standalone) == (None, None, None, None)
            && self.indent.is_none()
    }

    #[inline]
    pub(super) fn lays_out(&self) -> bool {
        self.pretty || self.compact || self.auto_indent
    }

    /// Whether the output is content rather than a document: any mix of text and elements.
    #[must_use]
    pub fn fragment(mut self, on: bool) -> Self {
        self.fragment = on;
        self
    }

    /// Reuses the spelling of `source`: its encoding, declaration and line ends, and each event's
    /// [`source`](crate::Context::source) that stands at its
    /// [`text_range`](crate::Context::text_range) there and still means the same. Text with
    /// references is escaped anew; [`source_markup`](crate::Writer::source_markup) keeps those.
    ///
    /// A tree does all this by itself. With [`pretty`](Self::pretty) it needs
    /// [`keep_spelling`](Self::keep_spelling).
    #[must_use]
    pub fn preserve(mut self, source: SourceText) -> Self {
        self.source = Some(source);
        self
    }
}
