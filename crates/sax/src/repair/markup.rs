//! What begins with `<!` or `<?`, and junk outside the root.

use super::ahead::{Ahead, FAR, Looked};
use super::{Answer, DocumentPhase, Patch, Surroundings, Trouble, doctype, html, references};
use crate::report::RepairKind;
use crate::syntax::{first_illegal_char, is_char, is_space};

/// The closers that a search to the end of the input has not found.
#[derive(Default)]
pub(super) struct LackingClosers {
    /// No `-->` follows.
    pub(super) comment: bool,
    /// No `?>` follows.
    pub(super) instruction: bool,
}

pub(super) fn mend(
    ahead: Ahead<'_>,
    trouble: Trouble,
    clean_len: usize,
    lacking: &mut LackingClosers,
    around: &dyn Surroundings,
) -> Looked<Answer> {
    let is_in_content = around.phase() == DocumentPhase::InContent;
    let is_cut =
        |opener: &str| ahead.text().len() < opener.len() && opener.starts_with(ahead.text());
    if ahead.has(0, "<!DOCTYPE")? {
        doctype::mend(ahead, trouble, clean_len, around)
    } else if trouble == Trouble::Suspicion {
        Ok(Answer::Sound(1))
    } else if ahead.has(0, "<!--")? {
        comment(ahead, &mut lacking.comment, around).map(Answer::Patch)
    } else if ahead.has(0, "<![CDATA[")? && is_in_content {
        // The strict parser has refused it, so it is written as `<![cdata[`.
        Ok(Answer::Patch(Patch::replacing(
            "<![CDATA[".len(),
            "<![CDATA[",
            RepairKind::Comment,
            "wrote it in capitals",
        )))
    } else if ["<!--", "<![CDATA["].into_iter().any(is_cut) {
        // The input ends with `<!-` or `<![CD`.
        Ok(Answer::Patch(Patch::replacing(
            ahead.text().len(),
            "",
            RepairKind::Truncated,
            "the input ends in this markup, so dropped it",
        )))
    } else if let Some(patch) = instruction(ahead, &mut lacking.instruction, around)? {
        Ok(Answer::Patch(patch))
    } else if is_in_content {
        // In content, `<!important>` and `<?>` are text.
        Ok(Answer::Patch(references::less_than()))
    } else {
        junk(ahead, around)
    }
}

/// The search that a token without an end costs is made once.
fn find_closer(
    ahead: Ahead<'_>,
    from: usize,
    closer: &str,
    is_lacking: &mut bool,
) -> Looked<Option<usize>> {
    let found = if *is_lacking { None } else { ahead.find(from, closer)? };
    *is_lacking = found.is_none();
    Ok(found)
}

/// Whether the `-->` after this body is that of a later comment, and not the first of two in a nest.
fn closes_later_comment(ahead: Ahead<'_>, body: std::ops::Range<usize>) -> Looked<bool> {
    if ahead.text()[body.clone()].matches("<!--").count() != 1 {
        return Ok(false);
    }
    let after = body.end + "-->".len();
    let next_closer = ahead.up_to(after + 4096).find(after, "-->")?;
    Ok(next_closer.is_none_or(|at| ahead.text()[after..at].contains("<!--")))
}

fn comment(ahead: Ahead<'_>, lacks_closer: &mut bool, around: &dyn Surroundings) -> Looked<Patch> {
    let body = "<!--".len();
    let mut patch = Patch::with_room(around.repairs_left());
    let closer = match find_closer(ahead, body, "-->", lacks_closer)? {
        Some(at) if !closes_later_comment(ahead, body..at)? => at..at + "-->".len(),
        // It would swallow the rest, so it ends with its first `>`, or before the next markup.
        _ => {
            let stop = ahead.skip(body, |character| character != '>' && character != '<')?;
            let own_end = body + ahead.text()[body..stop].trim_end_matches(['-', '!', ' ']).len();
            let closer = own_end..stop + usize::from(ahead.has(stop, ">")?);
            let kind =
                if ahead.ends_at(stop)? { RepairKind::Truncated } else { RepairKind::Comment };
            patch.replace(closer.clone(), " -->", kind, "ended the comment");
            closer
        }
    };
    // What XML forbids will be dropped, so it keeps no two hyphens apart.
    let kept = ahead.text()[body..closer.start]
        .char_indices()
        .filter(|&(_, character)| is_char(character, around.document().version));
    let mut kept = kept.peekable();
    while let Some((at, character)) = kept.next() {
        if character == '-' && kept.peek().is_none_or(|next| next.1 == '-') {
            patch.replace(
                body + at..body + at + 1,
                "- ",
                RepairKind::Comment,
                "a comment cannot hold --, so added a space",
            );
        }
    }
    Ok(patch.of_len(closer.end))
}

/// Whether the text after a `<?` already shows that no instruction begins there.
pub(super) fn has_bad_target(text: &str) -> bool {
    let Ok(target) = Ahead::new(text, false).name(0) else { return false };
    match text.as_bytes()[target.len()..] {
        _ if target.is_empty() || target.eq_ignore_ascii_case("xml") => true,
        [b'?', next, ..] => next > b' ' && next != b'>',
        [next, ..] => next.is_ascii_graphic() && next != b'?',
        [] => false,
    }
}

fn instruction(
    ahead: Ahead<'_>,
    lacks_closer: &mut bool,
    around: &dyn Surroundings,
) -> Looked<Option<Patch>> {
    let target = if ahead.has(0, "<?")? { ahead.name(2)? } else { "" };
    if target.eq_ignore_ascii_case("xml") {
        let stop = ahead.skip(2, |character| character != '>' && character != '<')?;
        let len = stop + usize::from(ahead.has(stop, ">")?);
        // A declaration has been pasted into the document, as in `<a><?xml version="1.0"?>`.
        return Ok(Some(Patch::replacing(
            len,
            "",
            RepairKind::Declaration,
            "only the start of a document has a declaration, so dropped it",
        )));
    }
    if target.is_empty()
        || (!ahead.has(2 + target.len(), "?>")? && has_bad_target(&ahead.text()[2..]))
    {
        return Ok(None);
    }
    let end = find_closer(ahead, 2, "?>", lacks_closer)?;
    let mut patch = Patch::default();
    let plain_target = if around.document().namespace_aware {
        target.replace(':', "_")
    } else {
        target.to_owned()
    };
    if plain_target != target {
        patch.replace(
            2..2 + target.len(),
            plain_target.clone(),
            RepairKind::Namespace,
            "a target cannot have a colon, so put _ for it",
        );
    }
    // All else that can be mended in one is a flaw in its characters.
    let is_sound_otherwise = |&end: &usize| {
        let mut text = ["<?", &plain_target, &ahead.text()[2 + target.len()..end]].concat();
        text.retain(|character| {
            first_illegal_char(character.encode_utf8(&mut [0; 4]), around.document().version)
                .is_none()
        });
        text.find("?>") == Some(text.len() - 2) && !around.is_malformed(&text)
    };
    Ok(end.map(|at| at + 2).filter(is_sound_otherwise).map(|len| patch.of_len(len)))
}

/// Before the root, junk ends where markup begins. After it, nothing more is of the document.
pub(super) fn junk(ahead: Ahead<'_>, around: &dyn Surroundings) -> Looked<Answer> {
    let ahead = ahead.up_to(FAR);
    let first_len = ahead.text().chars().next().map_or(0, char::len_utf8);
    let name = if ahead.has(0, "<")? { ahead.name(1)? } else { "" };
    if around.phase() == DocumentPhase::AfterRoot && !name.is_empty() {
        // `<a>1</a><a>2</a>` is two documents, although an advertisement may be an `a` too.
        let is_chatter = html::is_chatter(name) && !around.was_latest_at(0, name);
        return Ok(Answer::DropRest(if is_chatter {
            RepairKind::Junk
        } else {
            RepairKind::SecondRoot
        }));
    }
    let len = ahead.skip(first_len, |character| character != '<')?;
    let len = ahead.text()[..len].trim_end_matches(is_space).len().max(first_len);
    Ok(Answer::Patch(Patch::replacing(
        len,
        "",
        RepairKind::Junk,
        "it cannot stand outside the root, so dropped it",
    )))
}
