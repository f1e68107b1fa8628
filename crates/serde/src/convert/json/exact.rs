//! JsonML: each element is an array of its name, its attributes if it has any, and its children.

use quick_dom::{Element, Node};
use quick_sax::Error;

use super::clash;
use crate::convert::pipeline::Work;
use crate::convert::text::{push_json_name, push_json_string, text_of};

/// `columns` is the start of an object for the root, with any columns in it.
pub(super) fn write(work: &Work<'_>, columns: &[u8], out: &mut Vec<u8>) -> Result<(), Error> {
    let root = work.tree.root()?;
    if let Some(attribute) =
        root.attributes().find(|attribute| work.selector.has_column(attribute.name()))
    {
        return Err(clash(attribute.name(), attribute.into()));
    }
    start(root, work.selector.has_columns().then_some(columns), out);
    let mut open = vec![root.expanded_children()];
    // Text, CDATA and the text on both sides of a comment make one string.
    let mut text = String::new();
    while let Some(children) = open.last_mut() {
        let child = children.find(|&child| child.is_element() || text_of(child).is_some());
        if let Some(more) = child.and_then(text_of) {
            text.push_str(&more);
            continue;
        }
        if !text.is_empty() {
            out.push(b',');
            push_json_string(&text, out);
            text.clear();
        }
        match child.and_then(Node::as_element) {
            Some(element) => {
                out.push(b',');
                start(element, None, out);
                open.push(element.expanded_children());
            }
            None => {
                out.push(b']');
                open.pop();
            }
        }
    }
    Ok(())
}

fn start(element: Element<'_>, columns: Option<&[u8]>, out: &mut Vec<u8>) {
    out.push(b'[');
    push_json_string(element.tag_name(), out);
    if columns.is_none() && !element.has_attributes() {
        return;
    }
    out.push(b',');
    out.extend_from_slice(columns.unwrap_or(b"{"));
    for attribute in element.attributes() {
        push_json_name("", attribute.name(), out);
        push_json_string(attribute.value(), out);
    }
    out.push(b'}');
}
