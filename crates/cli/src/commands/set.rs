//! `qxml set`.

use quick_dom::{Document, Error, NodeId, NodeType, WriteOptions};

use super::edit::changeable;
use crate::options::{Bindings, Outcome, Reading, Targets, mistakes};
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
pub(super) struct Set {
    #[command(flatten)]
    bindings: Bindings,
    /// What to set; a last step @name creates that attribute
    xpath: String,
    /// The new text, which is never taken as markup
    #[arg(allow_hyphen_values = true)]
    value: String,
    #[command(flatten)]
    targets: Targets,
}

impl Set {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let expression = self.bindings.compile(&self.xpath, reading)?;
        reading.warn(mistakes::doubt_about_value(&self.value))?;
        let creations = expression.missing_attributes();
        self.targets.rewrite(reading, |document, job| {
            let existing = changeable(&expression, document)?;
            let mut missing = Vec::new();
            for (lacking, name) in &creations {
                for parent in lacking.select(document.as_node())?.ids() {
                    missing.push((parent, name));
                }
            }
            if existing.is_empty() && missing.is_empty() {
                expression.report_no_match(job);
            }
            for (parent, name) in missing {
                document.edit(parent)?.attribute(self.bindings.name(name), &self.value)?;
            }
            // From the end, so that what lies inside another match is still there.
            existing.iter().rev().try_for_each(|parts| self.set(document, parts))?;
            Ok(Outcome::Write(WriteOptions::new()))
        })
    }

    /// Text beside CDATA is one match with several `parts`.
    fn set(&self, document: &mut Document, parts: &[NodeId]) -> Result<(), Error> {
        let nodes = parts.iter().map(|&id| document.node(id)).collect::<Result<Vec<_>, _>>()?;
        let has_markup = nodes[0].child_nodes().any(|child| {
            matches!(
                child.node_type(),
                NodeType::Element | NodeType::Comment | NodeType::ProcessingInstruction
            )
        });
        // A value that is already right keeps its spelling.
        if !has_markup
            && String::from_iter(nodes.iter().map(|node| node.text_content())) == self.value
        {
            return Ok(());
        }
        // A reference that was skipped cannot hold the text, so a new node takes its place.
        let holder = if nodes[0].node_type() == NodeType::EntityReference {
            let parent = nodes[0].parent_node().expect("a match is in the tree").id();
            let text = document.create_text_node("")?;
            document.insert_before(parent, text, Some(parts[0]))?;
            text
        } else {
            parts[0]
        };
        document.set_text_content(holder, &self.value)?;
        for &part in parts.iter().filter(|&&part| part != holder) {
            document.unlink(part)?;
        }
        Ok(())
    }
}
