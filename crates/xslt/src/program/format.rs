//! §26: how a result is to be written, as `xsl:output` and `xsl:result-document` say it.

use std::iter::successors;
use std::sync::Arc;

use quick_dom::engine::ItemKind;
use quick_sax::error::Quoted;
use quick_sax::syntax::{is_blank, trimmed};
use quick_xpath::engine::{Item, Meter, Node, Outcome, Parameters, Sequence};

use crate::name::{Name, Table};

const XHTML: &str = "http://www.w3.org/1999/xhtml";

#[derive(Clone, Default)]
pub(crate) struct Format {
    /// The parameters that have one value.
    values: Table<&'static str, String>,
    /// The members of the parameters that are lists of elements.
    listed: Vec<(&'static str, Name)>,
    characters: Table<char, Arc<str>>,
    /// The root of a document of parameters.
    document: Option<Node<'static>>,
}

impl Format {
    #[rustfmt::skip]
    pub(crate) const BOOLEANS: [&str; 8] = [
        "allow-duplicate-names", "build-tree", "byte-order-mark", "escape-uri-attributes", "include-content-type",
        "indent", "omit-xml-declaration", "undeclare-prefixes",
    ];
    #[rustfmt::skip]
    pub(crate) const OTHERS: [&str; 11] = [
        "doctype-public", "doctype-system", "encoding", "html-version", "item-separator", "json-node-output-method",
        "media-type", "method", "normalization-form", "standalone", "version",
    ];
    pub(crate) const LISTS: [&str; 2] = ["cdata-section-elements", "suppress-indentation"];

    /// Whether a parameter may have a value. Those that are wrong only for our serializer fail when it runs.
    pub(crate) fn allows(name: &str, value: &str) -> bool {
        if name == "build-tree" {
            return matches!(trimmed(value), "yes" | "true" | "1" | "no" | "false" | "0");
        }
        !matches!(Parameters::default().set(name, value), Ok(None))
    }

    pub(crate) fn set(&mut self, name: &'static str, value: &str) {
        if name == "item-separator" && value == "#absent" {
            self.values.swap_remove(name);
        } else {
            self.values.insert(name, value.to_owned());
        }
    }

    pub(crate) fn add_to_list(&mut self, list: &'static str, element: Name) {
        self.listed.push((list, element));
    }

    pub(crate) fn map_characters(&mut self, characters: &Table<char, Arc<str>>) {
        self.characters
            .extend(characters.iter().map(|(&character, text)| (character, text.clone())));
    }

    pub(crate) fn set_document(&mut self, document: &Node<'static>) {
        let tree = document.tree();
        let mut children =
            successors(tree.first_child(document.place()), |&child| tree.next_sibling(child));
        self.document = children
            .find(|&child| tree.kind(child) == ItemKind::Element)
            .map(|root| document.beside(root));
    }

    pub(crate) fn size(&self) -> usize {
        self.values.len() + self.listed.len() + self.characters.len()
    }

    fn value(&self, name: &str) -> Option<String> {
        let in_document = || {
            let root = self.document.as_ref()?.in_dom();
            let parameter = root.child_elements().find(|child| child.local_name() == Some(name))?;
            parameter.attribute("value").map(str::to_owned)
        };
        in_document().or_else(|| self.values.get(name).cloned())
    }

    pub(crate) fn item_separator(&self) -> Option<String> {
        self.value("item-separator")
    }

    /// Whether the result is made a document, or else stays the sequence that it is.
    pub(crate) fn builds_tree(&self) -> bool {
        match self.value("build-tree") {
            Some(value) => matches!(trimmed(&value), "yes" | "true" | "1"),
            None => {
                !matches!(self.value("method").as_deref().map(trimmed), Some("json" | "adaptive"))
            }
        }
    }

    /// The parameters for a result, on which their defaults depend.
    pub(crate) fn parameters(
        &self,
        result: &Sequence<'_>,
        follows_xsltproc: bool,
        meter: &mut Meter,
    ) -> Outcome<Parameters> {
        let mut parameters = Parameters::for_stylesheet(follows_xsltproc);
        let method = self
            .value("method")
            .unwrap_or_else(|| default_method(result, follows_xsltproc).to_owned());
        let defaults = [
            ("method", &*method),
            ("indent", if matches!(trimmed(&method), "html" | "xhtml") { "yes" } else { "no" }),
        ];
        let written = self.values.iter().map(|(&name, value)| (name, &**value));
        for (name, value) in
            defaults.into_iter().chain(written).filter(|&(name, _)| name != "build-tree")
        {
            if parameters.set(name, value)?.is_none() {
                return Err(fault!(SEPM0016, "the parameter {name} cannot be {}", Quoted(value)));
            }
        }
        // xsltproc writes `<br />` and `<p></p>` under the DOCTYPE of XHTML 1.0, so that browsers can read it.
        let is_xhtml =
            self.value("doctype-public").is_some_and(|id| id.starts_with("-//W3C//DTD XHTML 1.0 "));
        if follows_xsltproc && is_xhtml && method == "xml" {
            parameters.set("method", "xhtml")?;
            parameters.set("escape-uri-attributes", "no")?;
        }
        for (list, element) in &self.listed {
            parameters.add_to_list(list, element.uri(), element.local());
        }
        for (&character, replacement) in &self.characters {
            meter.spend_on_text(replacement.len())?;
            parameters.map_character(character, replacement);
        }
        match &self.document {
            Some(root) => parameters.with(&Item::Node(root.clone()), meter),
            None => Ok(parameters),
        }
    }
}

/// It is that of a page if the result begins with an element `html`.
fn default_method(result: &Sequence<'_>, follows_xsltproc: bool) -> &'static str {
    let Some(Item::Node(top)) = result.get(0) else { return "xml" };
    let tree = top.tree();
    let first = if top.kind() == ItemKind::Document {
        tree.first_child(top.place())
    } else {
        Some(top.place())
    };
    let has_content = |&place: &_| match tree.kind(place) {
        ItemKind::Element => true,
        ItemKind::Text => !is_blank(&tree.string_value(place)),
        _ => false,
    };
    let root = successors(first, |&place| tree.next_sibling(place)).find(has_content);
    match root.map(|root| (tree.namespace_uri(root), tree.local_name(root))) {
        Some(("", local)) if local.eq_ignore_ascii_case("html") => "html",
        Some((XHTML, "html")) if !follows_xsltproc => "xhtml",
        _ => "xml",
    }
}
