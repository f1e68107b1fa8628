//! Adds the attributes that a schema gives defaults to a start tag.

use quick_sax::{AttributeType, Attributes, AttributesBuf, Context, Name};

use crate::components::{Components, TypeId};

/// A start tag's attributes with the defaults after them.
pub(super) struct Completed {
    pub(super) attributes: AttributesBuf,
    /// The prefixes that had to be made up for them, each with its namespace.
    pub(super) declarations: Vec<(String, String)>,
}

/// `defaulted` are indices of the type's attribute uses.
pub(super) fn complete(
    cx: &Context<'_>,
    given: &Attributes<'_>,
    components: &Components,
    type_id: TypeId,
    defaulted: &[usize],
) -> Completed {
    let mut completed = Completed { attributes: given.copy(), declarations: Vec::new() };
    for &index in defaulted {
        let (attribute, names) = (&components[type_id].attributes.uses[index], &components.names);
        let Some(preset) = &attribute.preset else { continue };
        let name = attribute.declaration.name;
        let qname = match (names.uri(names.namespace(name)), names.local(name)) {
            ("", local) => local.to_owned(),
            (namespace, local) => format!("{}:{local}", completed.prefix_for(cx, namespace)),
        };
        let name = Name::with_namespace(Some(names.uri(names.namespace(name))), &qname);
        completed.attributes.push_declared(name, &preset.text, AttributeType::Cdata, true);
    }
    completed
}

impl Completed {
    fn prefix_for(&mut self, cx: &Context<'_>, namespace: &str) -> String {
        let made_up = self.declarations.iter().map(|(prefix, uri)| (Some(&**prefix), &**uri));
        let mut bound = [(Some("xml"), quick_sax::XML_NAMESPACE)]
            .into_iter()
            .chain(made_up)
            .chain(cx.namespaces());
        if let Some(prefix) = bound.find_map(|(prefix, uri)| prefix.filter(|_| uri == namespace)) {
            return prefix.to_owned();
        }
        drop(bound);
        let is_free = |prefix: &String| {
            cx.lookup_namespace_uri(Some(prefix)).is_none()
                && self.declarations.iter().all(|it| it.0 != *prefix)
        };
        let prefix = (1..)
            .map(|number: u64| format!("ns{number}"))
            .find(is_free)
            .expect("some number is free");
        self.declarations.push((prefix.clone(), namespace.to_owned()));
        prefix
    }
}
