//! The serialization parameters.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use foldhash::fast::RandomState;
use quick_sax::{Encoding, Name};
use unicode_normalization::UnicodeNormalization;

use super::html_names::XHTML_NAMESPACE;
use super::markup::StartTag;
use crate::fault::Outcome;
use crate::meter::Meter;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Xml,
    Xhtml,
    Html,
    Text,
    Json,
    Adaptive,
}

#[derive(Clone, Copy)]
pub(super) enum Normalization {
    Nfc,
    Nfd,
    Nfkc,
    Nfkd,
}

/// Each as its namespace and its local name.
pub(super) type Names = HashSet<(String, String), RandomState>;

/// The defaults are those of `fn:serialize`.
#[derive(Clone, Default)]
pub struct Parameters {
    pub(super) method: Method,
    pub(super) indents: bool,
    pub(super) has_declaration: bool,
    pub(super) standalone: Option<bool>,
    pub(super) version: Option<String>,
    pub(super) html_version: Option<f64>,
    pub(super) encoding: Encoding,
    /// The name that it was given by.
    pub(super) encoding_label: Option<String>,
    /// By default only UTF-16 and UTF-32 have one.
    pub(super) has_byte_order_mark: Option<bool>,
    pub(super) undeclares_prefixes: bool,
    pub(super) doctype_public: Option<String>,
    pub(super) doctype_system: Option<String>,
    pub(super) media_type: Option<String>,
    pub(super) item_separator: Option<String>,
    pub(super) cdata_elements: Names,
    pub(super) unindented_elements: Names,
    pub(super) character_map: HashMap<char, String, RandomState>,
    pub(super) normalization: Option<Normalization>,
    pub(super) omits_content_type: bool,
    pub(super) keeps_uris: bool,
    pub(super) allows_duplicate_names: bool,
    pub(super) method_for_nodes: Method,
    /// Whether JSON is written as people expect it, and not as the standard has it: `/` is not escaped, several
    /// items become an array, and an attribute or a text its value.
    pub(super) is_for_people: bool,
    /// Whether it writes and forgives as xsltproc does, which is what a stylesheet of XSLT 1.0 counts on.
    pub(super) follows_xsltproc: bool,
    /// Whether the text is a file, which ends with a line end if it is indented.
    pub(super) is_file: bool,
}

/// A part of a text, between the characters that a map replaces.
pub(super) enum Run<'t> {
    Plain(&'t str),
    /// A replacement, in which nothing is escaped.
    Mapped(&'t str),
}

fn has_name(names: &Names, name: Name<'_>) -> bool {
    !names.is_empty()
        && names.contains(&(
            name.namespace_uri().unwrap_or_default().to_owned(),
            name.local_name().to_owned(),
        ))
}

impl Parameters {
    pub fn for_people(method: Method) -> Self {
        Parameters { method, is_for_people: true, ..Parameters::default() }
    }

    /// The defaults of XSLT, where the method has none of its own.
    pub fn for_stylesheet(follows_xsltproc: bool) -> Self {
        Parameters {
            has_declaration: true,
            is_file: true,
            follows_xsltproc,
            ..Parameters::default()
        }
    }

    pub fn method(&self) -> Method {
        self.method
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub fn media_type(&self) -> &str {
        self.media_type.as_deref().unwrap_or(match self.method {
            Method::Xml => "application/xml",
            Method::Xhtml | Method::Html => "text/html",
            Method::Text | Method::Adaptive => "text/plain",
            Method::Json => "application/json",
        })
    }

    /// The same for a string, which is Unicode whatever encoding was asked for.
    pub fn in_unicode(&self) -> Self {
        let encoding_label = self.encoding_label.as_ref().map(|_| "UTF-8".to_owned());
        Parameters { encoding: Encoding::UTF_8, encoding_label, ..self.clone() }
    }

    pub fn map_character(&mut self, character: char, replacement: &str) {
        self.character_map.insert(character, replacement.to_owned());
    }

    /// For a node inside JSON or in the adaptive method.
    pub(super) fn for_node(&self, method: Method) -> Self {
        Parameters { method, indents: self.indents, ..Parameters::default() }
    }

    pub(super) fn normalized<'t>(&self, text: &'t str) -> Cow<'t, str> {
        match self.normalization {
            None => text.into(),
            Some(Normalization::Nfc) => text.nfc().collect(),
            Some(Normalization::Nfd) => text.nfd().collect(),
            Some(Normalization::Nfkc) => text.nfkc().collect(),
            Some(Normalization::Nfkd) => text.nfkd().collect(),
        }
    }

    pub(super) fn is_html5(&self) -> bool {
        let of_method = if self.method == Method::Html {
            let default = if self.follows_xsltproc { 4.0 } else { 5.0 };
            self.version.as_deref().map_or(Some(default), |version| version.parse().ok())
        } else {
            None
        };
        self.html_version.or(of_method).is_some_and(|version| version >= 5.0)
    }

    /// Whether the rules of HTML apply to an element.
    pub(super) fn is_html_element(&self, name: Name<'_>) -> bool {
        let is_native = name.namespace_uri()
            == if self.method == Method::Html { None } else { Some(XHTML_NAMESPACE) };
        is_native || matches!(name.namespace_uri(), None | Some(XHTML_NAMESPACE)) && self.is_html5()
    }

    #[inline]
    pub(super) fn wants_cdata_in(&self, element: Name<'_>) -> bool {
        has_name(&self.cdata_elements, element)
    }

    pub(super) fn suppresses_indentation_in(&self, element: Name<'_>) -> bool {
        has_name(&self.unindented_elements, element)
    }

    pub(super) fn ends_with_line_end(&self) -> bool {
        self.follows_xsltproc || self.is_file && self.indents
    }

    /// For the `meta` element.
    pub(super) fn content_type(&self) -> String {
        format!(
            "{}; charset={}",
            self.media_type(),
            self.encoding_label.as_deref().unwrap_or("UTF-8")
        )
    }

    /// Whether a text may be written otherwise than it is, escapes aside.
    #[inline]
    pub(super) fn changes_text(&self) -> bool {
        !self.character_map.is_empty() || self.normalization.is_some()
    }

    /// Applies the character map, and normalizes what that leaves.
    #[inline]
    pub(super) fn for_each_run(
        &self,
        text: &str,
        meter: &mut Meter,
        mut take: impl FnMut(Run<'_>, &mut Meter) -> Outcome<()>,
    ) -> Outcome<()> {
        if !self.changes_text() {
            return take(Run::Plain(text), meter);
        }
        meter.spend(text.len() as u64 / 2)?;
        let mut done = 0;
        for (offset, character) in text.char_indices() {
            if let Some(replacement) = self.character_map.get(&character) {
                take(Run::Plain(&self.normalized(&text[done..offset])), meter)?;
                take(Run::Mapped(replacement), meter)?;
                done = offset + character.len_utf8();
            }
        }
        take(Run::Plain(&self.normalized(&text[done..])), meter)
    }

    pub(super) fn reference_to(&self, character: char) -> String {
        let code = u32::from(character);
        if self.follows_xsltproc { format!("&#{code};") } else { format!("&#x{code:X};") }
    }

    /// For the text of a comment, an instruction or a script, where a reference is none. xsltproc writes one anyway.
    pub(super) fn in_encoding<'t>(&self, text: &'t str) -> Outcome<Cow<'t, str>> {
        if !self.follows_xsltproc || self.can_encode_all(text) {
            return self.check_encoding(text).map(|()| text.into());
        }
        let written = |character| {
            if self.can_encode(character) {
                String::from(character)
            } else {
                self.reference_to(character)
            }
        };
        Ok(text.chars().map(written).collect())
    }

    #[inline]
    pub(super) fn check_names_of(&self, tag: &StartTag<'_>) -> Outcome<()> {
        if self.encoding == Encoding::UTF_8 {
            return Ok(());
        }
        self.check_encoding(tag.name.qname())?;
        tag.namespaces
            .iter()
            .try_for_each(|(prefix, _)| self.check_encoding(prefix.unwrap_or_default()))?;
        tag.attributes.iter().try_for_each(|(name, _)| self.check_encoding(name.qname()))
    }

    #[inline]
    pub(super) fn can_encode_all(&self, text: &str) -> bool {
        self.encoding == Encoding::UTF_8
            || text.is_ascii()
            || text.chars().all(|character| self.can_encode(character))
    }

    /// For a text in which no reference can stand, such as a name or a comment.
    pub(super) fn check_encoding(&self, text: &str) -> Outcome<()> {
        if self.can_encode_all(text) {
            return Ok(());
        }
        match text.chars().find(|&character| !self.can_encode(character)) {
            Some(lacking) => Err(fault!(
                SERE0008,
                "{} lacks U+{:04X}, and no reference can stand there",
                self.encoding,
                u32::from(lacking)
            )),
            None => Ok(()),
        }
    }

    pub(super) fn can_encode(&self, character: char) -> bool {
        character.is_ascii() || self.encoding.has(character)
    }
}
