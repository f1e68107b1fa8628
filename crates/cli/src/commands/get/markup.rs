//! The markup of results, for `qxml get --xml`.

use quick_dom::xpath::Selected;
use quick_dom::{Document, Error, Node, NodeType, WriteOptions};
use quick_sax::Writer;
use quick_sax::event::XmlDeclaration;
use quick_sax::pull::Event;

/// Writes the nodes of one file, each by itself.
pub(super) struct Markup {
    options: WriteOptions,
    /// A reference that was skipped can only be written under its DOCTYPE. So where there is one, the
    /// nodes are written into a document that has that, and are cut out of it.
    under_doctype: Option<Writer<Vec<u8>>>,
    needs_doctype: bool,
}

impl Markup {
    pub(super) fn new(options: WriteOptions) -> Self {
        Markup { options, under_doctype: None, needs_doctype: false }
    }

    /// Comes before the nodes of a document, or of each record.
    pub(super) fn begin(&mut self, document: &Document) -> Result<(), Error> {
        self.needs_doctype = document.skipped_references().next().is_some();
        let is_first_need = self.needs_doctype && self.under_doctype.is_none();
        if !is_first_need {
            return Ok(());
        }
        let Some(dtd) = document.dtd() else { return Ok(()) };
        let version = document.declaration().map(XmlDeclaration::version).unwrap_or_default();
        let options = self.options.clone().version(version);
        let mut writer = Writer::with_options(Vec::new(), options);
        writer.event(Event::Doctype(dtd))?.start("_")?.flush()?.get_mut().clear();
        self.under_doctype = Some(writer);
        Ok(())
    }

    /// For a node that an expression has read or made.
    pub(super) fn text_of_foreign(&self, selected: &Selected<'_>) -> Result<String, Error> {
        Markup::new(self.options.clone()).text_of(selected)
    }

    pub(super) fn text_of(&mut self, selected: &Selected<'_>) -> Result<String, Error> {
        if selected.as_namespace().is_some() {
            return Ok(selected.to_string());
        }
        let mut text = String::new();
        for part in selected.parts() {
            match &mut self.under_doctype {
                Some(writer) if self.needs_doctype && !has_doctype(part) => {
                    // The document of a record stands for its element.
                    let is_document = part.node_type() == NodeType::Document;
                    let first = if is_document { part.first_child() } else { None };
                    first.unwrap_or(part).write_into(writer)?;
                    text += &String::from_utf8_lossy(&std::mem::take(writer.flush()?.get_mut()));
                }
                _ => text += &part.to_xml_with(self.options.clone())?,
            }
        }
        // Indenting ends an element with a line end, and so does the command.
        if selected.is_element() && text.ends_with('\n') {
            text.pop();
        }
        Ok(text)
    }
}

fn has_doctype(node: Node<'_>) -> bool {
    node.node_type() == NodeType::Document
        && node.child_nodes().any(|child| child.node_type() == NodeType::DocumentType)
}
