//! The value of an attribute in which references were skipped, as in `title="J&ouml;rg"`.

use quick_sax::dtd::Dtd;

use crate::arena::{Index, NameId, NodeType};
use crate::document::Document;
use crate::error::DomResult;

/// Gives a new attribute the children that show where references were skipped in it, if any were.
pub(crate) fn keep_skipped_references<'a>(
    document: &mut Document,
    attr: Index,
    value: &str,
    skipped: impl ExactSizeIterator<Item = (usize, &'a str)>,
    dtd: Option<&Dtd>,
) -> DomResult<()> {
    if skipped.len() == 0 {
        return Ok(());
    }
    document.arena.expect_explicit_children(attr);
    let mut done = 0;
    for (at, entity) in skipped {
        append_text(document, attr, &value[done..at])?;
        let reference = document.add_named(NodeType::EntityReference, &entity.into(), "")?;
        document.arena.note_stand_in(reference, dtd.or(document.dtd.as_ref()));
        append(document, attr, reference);
        done = at;
    }
    append_text(document, attr, &value[done..])?;
    document.arena.refresh_value(attr)
}

fn append_text(document: &mut Document, attr: Index, text: &str) -> DomResult<()> {
    if !text.is_empty() {
        let child = document.arena.add(NodeType::Text, NameId::NONE, text)?;
        append(document, attr, child);
    }
    Ok(())
}

fn append(Document { arena, .. }: &mut Document, attr: Index, child: Index) {
    arena.set_read_only(child, arena.is_read_only(attr));
    arena.insert(attr, child, None);
}
