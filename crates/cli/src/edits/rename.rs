//! Renaming elements and attributes.

use std::collections::BTreeSet;

use quick_dom::{Document, Error, NodeId};

use super::{Edit, Target};
use crate::job::Job;

/// It holds the new name.
pub(crate) struct Rename<'a>(pub(crate) &'a str);

impl Edit for Rename<'_> {
    fn apply(
        &self,
        target: &Target<'_>,
        document: &mut Document,
        job: &mut Job<'_>,
    ) -> Result<bool, Error> {
        let matches = target.parts(document)?;
        for parts in &matches {
            let defaults = defaults_of(document, parts[0]);
            let node = document.node(parts[0])?;
            let name = target.xpath.name_at(self.0, node, !node.is_element());
            document.rename_node(parts[0], name)?;
            let remaining = defaults_of(document, parts[0]);
            for (name, _) in defaults.difference(&remaining) {
                job.warn_that(format!(
                    "the default of {name} is gone, since the DTD gives it only to the old name"
                ));
            }
        }
        Ok(!matches.is_empty())
    }
}

/// The names and the values of an element's attributes that come from the DTD.
fn defaults_of(document: &Document, element: NodeId) -> BTreeSet<(String, String)> {
    let element = document.node(element).ok().and_then(|node| node.as_element());
    let attributes = element.into_iter().flat_map(|element| element.attributes());
    let defaults = attributes.filter(|attribute| !attribute.specified());
    defaults.map(|attribute| (attribute.name().to_owned(), attribute.value().to_owned())).collect()
}
