//! Removing nodes.

use quick_dom::{Document, Error, Name, Node, NodeId};

use super::{Edit, Target};
use crate::job::Job;

pub(crate) struct Remove;

impl Edit for Remove {
    fn apply(
        &self,
        target: &Target<'_>,
        document: &mut Document,
        job: &mut Job<'_>,
    ) -> Result<bool, Error> {
        let mut nodes = declarations(target, document)?;
        for found in target.select(document)? {
            match found.as_namespace() {
                // A namespace node stands on its element, which may only have inherited it.
                Some((prefix, _)) => {
                    let name =
                        prefix.map_or("xmlns".to_owned(), |prefix| format!("xmlns:{prefix}"));
                    nodes.extend(
                        found
                            .as_element()
                            .and_then(|element| element.get_attribute_node(&name))
                            .map(|own| own.id()),
                    );
                }
                None => nodes.extend(found.parts().map(|part| part.id())),
            }
        }
        for &node in &nodes {
            if let Some(name) = defaulted_name(document, node) {
                job.warn_that(format!(
                    "the attribute {name} stays, since it is a default of the DTD"
                ));
            }
            // It may have gone with an earlier match that held it, or whose line it was on.
            if document.node(node).is_ok() {
                check_unused(document, node)?;
                document.remove(node)?;
            }
        }
        Ok(!nodes.is_empty())
    }
}

/// Those that a last step such as `@xmlns:p` names. For XPath they are no attributes, so it finds none.
fn declarations(target: &Target<'_>, document: &Document) -> Result<Vec<NodeId>, Error> {
    let mut found = Vec::new();
    for (elements, name) in target.xpath.missing_attributes() {
        if Name::new(&name).declared_prefix().is_some() {
            let elements = target.select_by(&elements, document)?;
            let owners = elements.iter().filter_map(|element| element.as_element());
            found.extend(
                owners
                    .filter_map(|owner| owner.get_attribute_node(&name))
                    .map(|declaration| declaration.id()),
            );
        }
    }
    Ok(found)
}

/// A declaration that a name needs would only come back when the file is written.
fn check_unused(document: &Document, node: NodeId) -> Result<(), Error> {
    let Some(attribute) = document.node(node)?.as_attr() else { return Ok(()) };
    let (Some(prefix), Some(owner)) =
        (Name::new(attribute.name()).declared_prefix(), attribute.owner_element())
    else {
        return Ok(());
    };
    if owner.parent_element().and_then(|parent| parent.lookup_namespace_uri(prefix))
        == Some(attribute.value())
    {
        return Ok(());
    }
    let elements = [owner].into_iter().chain(owner.descendants_named("*"));
    let mut names = elements.flat_map(|element| {
        [*element].into_iter().chain(element.ordinary_attributes().map(Into::into))
    });
    // A value such as that of `xsi:type="p:Tea"` needs it too.
    let mention = prefix.map(|prefix| format!("{prefix}:"));
    let is_mentioned = |node: &Node<'_>| {
        let value = node.node_value().map(Into::into).or_else(|| node.text()).unwrap_or_default();
        mention
            .as_ref()
            .is_some_and(|mention| value.split_whitespace().any(|word| word.starts_with(mention)))
    };
    match names.find(|node| {
        node.prefix() == prefix && node.namespace_uri() == Some(attribute.value())
            || is_mentioned(node)
    }) {
        Some(user) => Err(user.error(format_args!(
            "{} cannot be removed, since this node uses it",
            attribute.name()
        ))),
        None => Ok(()),
    }
}

/// The name of an attribute that is not written in its tag.
fn defaulted_name(document: &Document, node: NodeId) -> Option<&str> {
    let attribute = document.node(node).ok()?.as_attr()?;
    (!attribute.specified()).then(|| attribute.name())
}
