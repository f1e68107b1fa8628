//! The serialization parameters.

use std::collections::{HashMap, HashSet};

use foldhash::fast::RandomState;
use quick_sax::Encoding;
use unicode_normalization::UnicodeNormalization;

use crate::fault::Outcome;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Method {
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
pub(crate) struct Parameters {
    pub(super) method: Method,
    pub(super) indents: bool,
    pub(super) has_declaration: bool,
    pub(super) standalone: Option<bool>,
    pub(super) version: Option<String>,
    pub(super) html_version: Option<f64>,
    pub(super) encoding: Encoding,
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
}

impl Parameters {
    pub(crate) fn for_people(method: Method) -> Self {
        Parameters { method, is_for_people: true, ..Parameters::default() }
    }

    /// For a node inside JSON or in the adaptive method.
    pub(super) fn for_node(&self, method: Method) -> Self {
        Parameters { method, indents: self.indents, ..Parameters::default() }
    }

    pub(super) fn normalized<'t>(&self, text: &'t str) -> std::borrow::Cow<'t, str> {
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
            self.version.as_deref().map_or(Some(5.0), |version| version.parse().ok())
        } else {
            None
        };
        self.html_version.or(of_method).is_some_and(|version| version >= 5.0)
    }

    /// For the `meta` element.
    pub(super) fn content_type(&self) -> String {
        format!("{}; charset={}", self.media_type.as_deref().unwrap_or("text/html"), self.encoding)
    }

    /// For a text in which no reference can stand, such as a name or a comment.
    pub(super) fn check_encoding(&self, text: &str) -> Outcome<()> {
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
