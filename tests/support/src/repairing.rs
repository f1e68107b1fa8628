//! The laws of repair, for any input.

use quick_dom::canonical::Options;
use quick_dom::{Document, WriteOptions};
use quick_sax::Parser;

use crate::{Transcript, check_chunking};

/// Checks every law, and gives the mended tree if there is one. `strict` has repair off.
pub fn check_laws(strict: &Parser, bytes: &[u8]) -> Result<Option<Document>, String> {
    let lenient = strict.clone().repair(true);
    let mended = check_chunking(&lenient, bytes, "broken.xml", &[1, 2 + bytes.len() % 7])?;
    let as_it_is = Transcript::of(strict, bytes);
    match (&as_it_is.failure, &mended.failure, mended.repairs.first()) {
        (None, None, None)
            if (&as_it_is.lines, &as_it_is.places) == (&mended.lines, &mended.places) => {}
        (None, ..) => return Err(format!("well-formed input reads otherwise: {mended:?}")),
        (Some(error), None, None) => return Err(format!("nothing was reported of {error}")),
        (Some(_), Some(_), _) => return Ok(None),
        (Some(_), None, Some(_)) => {}
    }
    let trees = quick_dom::Parser::from(lenient.clone());
    let describe = |error: quick_sax::Error| format!("{error:#}");
    let document = trees.parse(bytes).map_err(describe)?;
    let mut reader = lenient.pull(bytes).map_err(describe)?;
    reader.next_child(0).map_err(describe)?;
    let data = |node: quick_dom::Node<'_>| node.to_canonical(&Options::new().comments(true)).ok();
    let pulled = Document::read_tree(&mut reader).map_err(describe)?;
    if pulled.as_node().text_content() != document.as_node().text_content()
        && document.doctype().is_none()
    {
        return Err(format!("pulled as {pulled}, but pushed as {document}"));
    }
    for tree in [&document, &trees.preserve(true).parse(bytes).map_err(describe)?] {
        let mut written = Vec::new();
        tree.write_to(&mut written, WriteOptions::new()).map_err(describe)?;
        let read_back =
            quick_dom::Parser::from(strict.clone()).parse(&written).map_err(describe)?;
        if data(read_back.as_node()) != data(document.as_node()) {
            return Err(format!("{document} was written as {read_back}"));
        }
    }
    Ok(Some(document))
}
