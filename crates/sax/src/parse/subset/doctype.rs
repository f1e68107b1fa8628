//! The DOCTYPE's start and end, and the way into the external subset between them (XML §2.8).

use std::ops::Range;

use super::cursor::Standing;
use super::reader::SubsetReader;
use super::words::{external_id, qualified_name};
use crate::dtd::EntityDecl;
use crate::report::{Flow, Halt};
use crate::syntax::LineEnds;

/// Reads from `<!DOCTYPE` to its `[` or `>`. With no internal subset, gives the closing mark.
pub(super) fn start(subset: &mut SubsetReader<'_>) -> Result<Option<Range<usize>>, Halt> {
    subset.cursor_mut().advance("<!DOCTYPE".len());
    subset.required_space("<!DOCTYPE")?;
    let name = qualified_name(subset, "the root element's name")?;
    let has_ids = subset.space()? && !subset.rest().starts_with(['[', '>']);
    let (public_id, system_id) =
        if has_ids { external_id(subset, "SYSTEM, PUBLIC, [ or >", false)? } else { (None, None) };
    subset.space()?;
    let has_subset = subset.eat("[");
    if !has_subset && !subset.rest().starts_with('>') {
        return Err(subset.expected("[ or > in the DOCTYPE"));
    }
    let range = subset.take_unreported();
    subset.report_lexical(range, |role, cx| {
        role.start_dtd(cx, cx.document.pooled(&name), public_id.as_deref(), system_id.as_deref())
    })?;
    subset.draft().begin(name, public_id, system_id);
    if has_subset {
        return Ok(None);
    }
    let mark = subset.cursor().at();
    enter_external_subset(subset)?;
    Ok(Some(mark..mark + 1))
}

/// Reads `]`, white space and `>`, and gives their range.
pub(super) fn end_internal_subset(subset: &mut SubsetReader<'_>) -> Result<Range<usize>, Halt> {
    let cursor = subset.cursor_mut();
    let start = cursor.at();
    cursor.advance("]".len());
    cursor.skip_space();
    if !cursor.eat(">") {
        return Err(cursor.expected("> after ] to close the DOCTYPE"));
    }
    let end = cursor.at();
    // The external subset's events come before these marks.
    cursor.move_to(start);

    let line_ends = LineEnds::of(subset.document().version);
    let mut text = String::new();
    line_ends.append(&subset.draft().tables().internal_subset, &mut text);
    if !text.is_empty() {
        subset.report_lexical(start..start, |role, cx| role.internal_subset(cx, &text))?;
    }
    subset.draft().tables_mut().internal_subset = text;
    enter_external_subset(subset)?;
    Ok(start..end)
}

/// The external subset is read as if a reference to it stood at the cursor.
fn enter_external_subset(subset: &mut SubsetReader<'_>) -> Flow {
    let at = subset.cursor().at();
    let base = subset.cursor().view().tracker.ids.clone();
    let tables = subset.draft().tables();
    if tables.system_id.is_none() {
        return Ok(());
    }
    let mut decl = EntityDecl { name: "[dtd]".into(), base, ..Default::default() };
    decl.set_ids((tables.public_id.clone(), tables.system_id.clone()));
    subset.begin_declaration();
    subset.enter_entity(&decl, None, at..at, Standing::BetweenDeclarations).map(drop)
}

/// Ends the DTD at its closing marks, once both subsets have been read.
pub(super) fn end(subset: &mut SubsetReader<'_>, marks: Range<usize>) -> Flow {
    subset.finish_draft()?;
    subset.cursor_mut().move_to(marks.end);
    subset.report_lexical(marks, |role, cx| role.end_dtd(cx))
}
