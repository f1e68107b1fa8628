//! Spells a schema's default values so that they mean in the document what they mean in the schema.

use quick_datatypes::wording::quoted;
use quick_sax::dtd::AttributeType;
use quick_sax::event::AttributesBuf;
use quick_sax::syntax::{split_name, words};
use quick_sax::{Attributes, Context, Error, ErrorKind, Name};

use crate::components::{Components, Preset, TypeId};

/// The defaults of one start tag, and the prefixes that must be declared for them.
pub(super) struct Defaults<'a> {
    cx: &'a Context<'a>,
    declarations: Vec<(String, String)>,
    namespace_bytes: usize,
}

impl<'a> Defaults<'a> {
    pub(super) fn new(cx: &'a Context<'a>) -> Self {
        Defaults { cx, declarations: Vec::new(), namespace_bytes: 0 }
    }

    /// How much of namespace names has been compared or copied. The schema has each only once.
    pub(super) fn namespace_bytes(&self) -> usize {
        self.namespace_bytes
    }

    /// Each prefix that the document lacked, with its namespace.
    pub(super) fn into_declarations(self) -> Vec<(String, String)> {
        self.declarations
    }

    /// The attributes with the defaults after them. `defaulted` are indices of the type's attribute uses.
    pub(super) fn complete(
        &mut self,
        given: &Attributes<'_>,
        components: &Components,
        type_id: TypeId,
        defaulted: &[usize],
    ) -> Result<AttributesBuf, Error> {
        let names = &components.names;
        let mut attributes = given.copy();
        for &index in defaulted {
            let attribute = &components[type_id].attributes().uses[index];
            let Some(preset) = attribute.preset() else { continue };
            let namespace = names.uri(names.namespace(attribute.declaration().name()));
            self.namespace_bytes += namespace.len();
            let local = names.local(attribute.declaration().name());
            let qname = if namespace.is_empty() {
                local.to_owned()
            } else {
                format!("{}:{local}", self.prefix_for(namespace, None))
            };
            let name = Name::with_namespace(Some(namespace), &qname);
            attributes.push_declared(name, &self.text_of(preset)?, AttributeType::Cdata, true);
        }
        Ok(attributes)
    }

    /// With `default="xs:int"` for a QName, the document needs a prefix for what `xs` is in the schema.
    pub(super) fn text_of(&mut self, preset: &Preset) -> Result<String, Error> {
        self.namespace_bytes += preset.bindings().iter().map(|(_, uri)| uri.len()).sum::<usize>();
        if preset.bindings().iter().all(|(prefix, uri)| self.meaning_of(prefix.as_deref()) == uri) {
            return Ok(preset.text().to_owned());
        }
        let respelt: Result<Vec<_>, _> =
            words(preset.text()).map(|word| self.respell(word, preset)).collect();
        Ok(respelt?.join(" "))
    }

    fn respell(&mut self, word: &str, preset: &Preset) -> Result<String, Error> {
        let (prefix, local) = split_name(word);
        let found = preset.bindings().binary_search_by(|(bound, _)| bound.as_deref().cmp(&prefix));
        let Ok(index) = found else { return Ok(word.to_owned()) };
        let namespace = &preset.bindings()[index].1;
        self.namespace_bytes += namespace.len();
        if self.meaning_of(prefix) == namespace {
            return Ok(word.to_owned());
        }
        if namespace.is_empty() {
            let message = format!(
                "the default {} is a name in no namespace, which cannot be spelt under the default \
                 namespace of this element",
                quoted(word)
            );
            return Err(self.cx.locate(Error::new(ErrorKind::Unwritable, message), None));
        }
        Ok(format!("{}:{local}", self.prefix_for(namespace, prefix)))
    }

    /// It is empty where the prefix is not bound.
    fn meaning_of(&self, prefix: Option<&str>) -> &str {
        let added = self.declarations.iter().find(|(added, _)| Some(added.as_str()) == prefix);
        let added = added.map(|(_, uri)| uri.as_str());
        added.or_else(|| self.cx.lookup_namespace_uri(prefix)).unwrap_or_default()
    }

    fn prefix_for(&mut self, namespace: &str, preferred: Option<&str>) -> String {
        if let Some(prefix) = self.bound_prefix(namespace) {
            return prefix.to_owned();
        }
        let numbered = (1_u64..).map(|number| format!("ns{number}"));
        let prefix = preferred
            .map(str::to_owned)
            .into_iter()
            .chain(numbered)
            .find(|prefix| self.meaning_of(Some(prefix)).is_empty())
            .expect("some number is free");
        self.declarations.push((prefix.clone(), namespace.to_owned()));
        prefix
    }

    fn bound_prefix(&self, namespace: &str) -> Option<&str> {
        let added = self.declarations.iter().map(|(prefix, uri)| (Some(&**prefix), &**uri));
        [(Some("xml"), quick_sax::event::XML_NAMESPACE)]
            .into_iter()
            .chain(added)
            .chain(self.cx.namespaces())
            .find_map(|(prefix, uri)| if uri == namespace { prefix } else { None })
    }
}
