//! What the names in an expression mean.

use quick_dom::engine::{Axis, ItemKind};
use quick_sax::error::{Quoted, Remedy};
use quick_sax::event::XMLNS_NAMESPACE;

use super::cursor::{Qualifier, WrittenName};
use super::parser::Parser;
use super::{Meaning, Space, Test};
use crate::fault::{Fault, Outcome};
use crate::functions::Callee;
use crate::namespaces;
use crate::operators::cast::collapsed;
use crate::values::{KindTest, QName, Text};

pub(crate) fn unbound_prefix(prefix: &str) -> Fault {
    fault!(XPST0081, "the prefix {} is not bound", Quoted(prefix)).with_remedy(Remedy::BindPrefix)
}

impl Parser<'_> {
    /// The name, which must be no wildcard. With no prefix it is in the namespace `bare`.
    pub(super) fn expanded(&self, name: WrittenName<'_>, bare: &str) -> Outcome<QName<'static>> {
        let prefix = if let Qualifier::Prefix(prefix) = name.qualifier { prefix } else { "" };
        let local = name.local.unwrap_or_default();
        Ok(QName::new(Text::copy_of(prefix), self.uri(name, bare)?, Text::copy_of(local)))
    }

    fn uri(&self, name: WrittenName<'_>, bare: &str) -> Outcome<String> {
        match name.qualifier {
            Qualifier::None | Qualifier::Any => Ok(bare.to_owned()),
            Qualifier::Prefix(prefix) => {
                let uri = self.source.settings().uri_of(prefix);
                uri.map(str::to_owned).ok_or_else(|| unbound_prefix(prefix).at(name.offset))
            }
            Qualifier::Uri(uri) => match &*collapsed(&uri.into()) {
                XMLNS_NAMESPACE => {
                    Err(fault!(XQST0070, "no name is in the namespace of xmlns").at(name.offset))
                }
                uri => Ok(uri.to_owned()),
            },
        }
    }

    /// The name of an element or a type.
    pub(super) fn with_default_namespace(&self, name: WrittenName<'_>) -> Outcome<QName<'static>> {
        self.expanded(name, self.source.settings().uri_of("").unwrap_or_default())
    }

    /// [59] VarRef
    pub(super) fn variable_name(&mut self) -> Outcome<QName<'static>> {
        self.cursor.expect("$")?;
        let name = self.cursor.name()?;
        self.expanded(name, "")
    }

    pub(super) fn callee(&self, name: WrittenName<'_>, arity: usize) -> Outcome<Callee> {
        let expanded = self.expanded(name, namespaces::FUNCTIONS)?;
        let settings = self.source.settings();
        let callee = Callee::find(&expanded, arity, settings);
        callee.ok_or_else(|| Callee::missing(&expanded, arity, settings).at(name.offset))
    }

    pub(super) fn meaning_of_call(
        &mut self,
        name: WrittenName<'_>,
        arity: usize,
    ) -> Outcome<Meaning> {
        let expanded = self.expanded(name, namespaces::FUNCTIONS)?;
        let settings = self.source.settings();
        let usual = Callee::find(&expanded, arity, settings);
        let meaning = match &mut self.surroundings {
            Some(surroundings) => {
                surroundings.call(&expanded, arity, usual, !self.outer_scopes.is_empty())
            }
            None => usual.map(Meaning::Function),
        };
        meaning.ok_or_else(|| Callee::missing(&expanded, arity, settings).at(name.offset))
    }

    /// Whether the document is to say what the name of a node means.
    fn is_left_to_document(&self, name: WrittenName<'_>, is_element: bool) -> bool {
        let settings = self.source.settings();
        settings.uses_document_names
            && match name.qualifier {
                Qualifier::None => is_element && !settings.namespaces.contains_key(""),
                Qualifier::Prefix(prefix) => {
                    prefix != "xml" && !settings.namespaces.contains_key(prefix)
                }
                Qualifier::Any | Qualifier::Uri(_) => false,
            }
    }

    /// [47] NameTest
    pub(super) fn name_test(&mut self, name: WrittenName<'_>, axis: Axis) -> Outcome<Test> {
        // A default namespace applies only to elements.
        let is_element = !matches!(axis, Axis::Attribute | Axis::Namespace);
        let prefix =
            if let Qualifier::Prefix(prefix) = name.qualifier { Some(prefix) } else { None };
        let space = if name.qualifier == Qualifier::Any || name.whole == "*" {
            Space::Any
        } else if self.is_left_to_document(name, is_element) {
            self.mentions.prefixes.extend(prefix.map(str::to_owned));
            Space::OfDocument { prefix: prefix.map(Box::from) }
        } else {
            let bare = self.source.settings().uri_of("").filter(|_| is_element);
            Space::Bound {
                prefix: prefix.map(Box::from),
                uri: self.uri(name, bare.unwrap_or_default())?.into(),
            }
        };
        if !name.is_wildcard()
            && self.surroundings.is_none()
            && axis != Axis::Namespace
            && !matches!(name.qualifier, Qualifier::Uri(_))
        {
            self.mentions.names.push(format!(
                "{}{}",
                if is_element { "" } else { "@" },
                name.whole
            ));
        }
        Ok(Test::Name(space, name.local.map(Box::from)))
    }

    /// For `element(name)` and `attribute(name)`.
    pub(super) fn named_kind(&self, name: WrittenName<'_>, kind: ItemKind) -> Outcome<KindTest> {
        let is_element = kind == ItemKind::Element;
        if self.is_left_to_document(name, is_element) {
            return Ok(KindTest::Written(kind, name.whole.into()));
        }
        let expanded =
            if is_element { self.with_default_namespace(name) } else { self.expanded(name, "") };
        Ok(KindTest::Named(kind, expanded?))
    }
}
