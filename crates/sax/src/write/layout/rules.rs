//! What names, attributes and a DTD say of the white space in an element.

use std::fmt;

use super::Vocabularies;
use crate::dtd::Dtd;
use crate::event::Name;
use crate::syntax::local_part;

/// Why the white space in an element counts as data, so that indenting leaves it alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextReason {
    /// It has `xml:space="preserve"`.
    SpaceIsPreserved,
    /// The DTD declares it with `#PCDATA`.
    Declared,
    /// [`WriteOptions::keep_text_in`](crate::WriteOptions::keep_text_in) names it.
    Named,
    /// It is a text element of a well-known vocabulary.
    TextElement,
    /// It holds an inline element of a well-known vocabulary.
    InlineChild,
    /// It holds text, CDATA or a reference.
    Text,
    /// A space stands between two of its children on one line.
    SharedLine,
    /// Another element of its name holds text beside child elements.
    MixedElsewhere,
    /// It has no child element, so any white space would become its value.
    NoChildElements,
    /// The document is standalone, and an external declaration gives the element only child elements.
    /// White space in it would then be invalid.
    Standalone,
}

/// The words that follow an element's name in a sentence.
impl fmt::Display for TextReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            TextReason::SpaceIsPreserved => "has xml:space=\"preserve\"",
            TextReason::Declared => "is declared with #PCDATA",
            TextReason::Named => "was named as an element of text",
            TextReason::TextElement => "is an element of text in its vocabulary",
            TextReason::InlineChild => "holds an element that stands in a line of text",
            TextReason::Text => "holds text, CDATA or a reference",
            TextReason::SharedLine => "has a space between two elements on one line",
            TextReason::MixedElsewhere => "has a namesake that holds text beside elements",
            TextReason::NoChildElements => "holds no element",
            TextReason::Standalone => "is declared outside this standalone document",
        })
    }
}

/// An element that the caller has named as text.
#[derive(Clone, Debug)]
pub(in crate::write) struct TextElement {
    /// Without one, the name matches as it is written, or as a local name.
    namespace: Option<String>,
    name: String,
}

impl TextElement {
    pub(in crate::write) fn new(name: Name<'_>) -> Self {
        if name.is_resolved() {
            let namespace = name.namespace_uri().unwrap_or_default().to_owned();
            TextElement { namespace: Some(namespace), name: name.local_name().to_owned() }
        } else {
            TextElement { namespace: None, name: name.qname().to_owned() }
        }
    }

    fn matches(&self, name: Name<'_>) -> bool {
        let local = local_part(name.qname());
        match &self.namespace {
            Some(uri) => name.namespace_uri().unwrap_or_default() == uri && local == self.name,
            None => local == self.name || name.qname() == self.name,
        }
    }
}

/// The rules that a streaming writer, the pretty printing of a tree, and its edits all follow.
/// [`WriteOptions::layout_rules`](crate::WriteOptions::layout_rules) gives those of a caller.
#[derive(Clone, Copy, Debug, Default)]
pub struct LayoutRules<'a> {
    named: &'a [TextElement],
    splits_shared_lines: bool,
    vocabularies: Vocabularies,
    dtd: Option<&'a Dtd>,
    is_standalone: bool,
}

impl<'a> LayoutRules<'a> {
    pub(in crate::write) fn new(named: &'a [TextElement], splits_shared_lines: bool) -> Self {
        LayoutRules { named, splits_shared_lines, ..Self::default() }
    }

    /// The same rules, with what a document's root and its DTD add.
    #[must_use]
    pub fn in_document(self, vocabularies: Vocabularies, dtd: Option<&'a Dtd>) -> Self {
        LayoutRules { vocabularies, dtd, ..self }
    }

    /// The same rules, for a document whose declaration has this `standalone`.
    #[must_use]
    pub fn standalone(self, standalone: Option<bool>) -> Self {
        LayoutRules { is_standalone: standalone == Some(true), ..self }
    }

    /// VC: Standalone Document Declaration. The flag must be `no` if an external declaration gives an
    /// element type element content, and white space occurs directly in such an element.
    fn forbids_space_in(&self, name: Name<'_>) -> bool {
        self.is_standalone && self.dtd.is_some_and(|dtd| dtd.has_external_model(name.qname()))
    }

    /// What an element's start tag says. `xml_space` is the value of that attribute.
    pub fn reason_in_tag(&self, name: Name<'_>, xml_space: Option<&str>) -> Option<TextReason> {
        if xml_space == Some("preserve") {
            Some(TextReason::SpaceIsPreserved)
        } else if self.dtd.is_some_and(|dtd| dtd.declares_text_in(name.qname())) {
            Some(TextReason::Declared)
        } else if self.forbids_space_in(name) {
            Some(TextReason::Standalone)
        } else if self.named.iter().any(|element| element.matches(name)) {
            Some(TextReason::Named)
        } else if self.vocabularies.holds_text(name) {
            Some(TextReason::TextElement)
        } else {
            None
        }
    }

    /// Whether an element stands in a line of text, so that the white space around it is data.
    pub fn is_inline(&self, name: Name<'_>) -> bool {
        self.vocabularies.is_inline(name)
    }

    /// Whether white space that stands alone between two elements is data, as in
    /// `<b>one</b> <i>two</i>`.
    pub fn parts_words(&self, space: &str) -> bool {
        !self.splits_shared_lines && !space.is_empty() && !space.contains('\n')
    }
}
