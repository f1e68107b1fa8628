//! What [`Parser::repair`](crate::Parser::repair) reports of each fault that it has mended.
//!
//! The manual has [a page on broken input](crate::manual::repair).

// Mends broken input. It is asked where the strict parser has refused a token, and answers with a
// patch: well-formed text that the parser then reads in the place of the broken.
//
// Each answer follows from the text alone, and looks a bounded way ahead. Where the text that has
// come is too short to be sure, the answer is `NeedMore`, so how the input is cut changes nothing.
//
// | Part | Mends |
// |---|---|
// | `decoding` | bytes that are no legal text |
// | `head` | what comes before the declaration, and that itself |
// | `references` | `&` and `<`, in text and in values |
// | `start_tags`, `attributes` | one start tag |
// | `nesting`, `html` | end tags that are missing or wrong |
// | `records` | a dump's record that lacks its end tag, and a stray end of the root |
// | `sections` | a CDATA section that lacks its end, or seems to have several |
// | `markup`, `doctype` | comments, instructions, the DOCTYPE, and junk outside the root |

mod ahead;
mod attributes;
mod decoding;
mod doctype;
mod head;
mod html;
mod markup;
mod nesting;
mod patch;
mod records;
mod references;
mod sections;
mod start_tags;
mod tags;

use self::ahead::Looked;
pub(crate) use self::ahead::{Ahead, NeedMore};
pub(crate) use self::decoding::{Decoded, LenientDecoder};
pub(crate) use self::head::{HeadInput, MendedHead, may_be_other_encoding, mend_head};
#[doc(hidden)]
pub use self::html::is_chatter;
pub(crate) use self::html::{is_suspect, may_be_suspect};
use self::nesting::Nesting;
pub(crate) use self::patch::{Patch, RepairNote};
pub(crate) use self::records::RECORD_LEVELS;
use self::sections::Sections;
pub(crate) use self::tags::SECTION_START;
use crate::event::DocumentState;
pub use crate::report::{Repair, RepairKind};

/// Where the parser stands in the document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DocumentPhase {
    BeforeRoot,
    InContent,
    InCdata,
    AfterRoot,
}

/// Why the parser has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trouble {
    /// It has refused the token, or the token has a flaw or no end.
    Fault,
    /// It has not tried yet, since the fault would show too late: at a DOCTYPE, or at a start tag before
    /// which an end tag may be missing.
    Suspicion,
    /// It is in a CDATA section, and may only read as far as that is known to go.
    Section,
    /// It is before an end tag that would end the root.
    EndOfRoot,
}

/// What a mender may know of the parse.
pub(crate) trait Surroundings {
    fn phase(&self) -> DocumentPhase;
    fn document(&self) -> &DocumentState;
    fn depth(&self) -> usize;
    /// Innermost first.
    fn open_names(&self) -> Box<dyn DoubleEndedIterator<Item = &str> + '_>;
    /// The position in the decoded text at which the look ahead begins.
    fn offset(&self) -> u64;
    /// Whether the strict parser takes a reference to this entity.
    fn knows_entity(&self, name: &str) -> bool;
    /// Whether the strict parser finds a fault in a document that begins so.
    fn is_malformed(&self, start: &str) -> bool;
    /// Whether it takes this whole document.
    fn is_well_formed(&self, document: &str) -> bool;
    /// How many more repairs the limit allows.
    fn repairs_left(&self) -> usize;
    /// How many elements of its name came in a row before the open one at a level. The root is at 0.
    fn namesakes_before(&self, level: usize) -> u32;
    /// Whether the latest element that started at a level had this name.
    fn was_latest_at(&self, level: usize, name: &str) -> bool;
    /// Whether the innermost open element has had siblings of its own name and of this one.
    fn may_be_sibling_of_parent(&self, name: &str) -> bool;
    /// Whether elements of this name are known to lie inside each other.
    fn allows_nesting(&self, name: &str) -> bool;
}

pub(crate) enum Answer {
    Patch(Patch),
    /// The suspicion was groundless, for every tag that starts within so many bytes.
    Sound(usize),
    /// As `Sound`, and elements of this name need not be suspected again for lying inside each other.
    Nests {
        name: String,
        sound_len: usize,
    },
    /// All the rest of the input is dropped.
    DropRest(RepairKind),
    Hopeless,
}

#[derive(Default)]
pub(crate) struct Mender {
    nesting: Nesting,
    sections: Sections,
    looks_far: bool,
    /// Whether the rest of the input is known to hold no `-->`, and no `?>`.
    lacking: markup::LackingClosers,
}

impl Mender {
    /// Whether the latest question waits for more than its own token. Such a look has its own bound.
    pub(crate) fn looks_far(&self) -> bool {
        self.looks_far
    }

    /// How much of the text from `position` on need not be looked at again.
    pub(crate) fn settled_len(&self, position: u64) -> usize {
        self.nesting.settled_len(position)
    }

    /// `clean_len` is the length of the text before the first flaw in its characters.
    pub(crate) fn mend(
        &mut self,
        trouble: Trouble,
        ahead: Ahead<'_>,
        clean_len: usize,
        around: &dyn Surroundings,
    ) -> Looked<Answer> {
        self.looks_far = matches!(trouble, Trouble::Section | Trouble::EndOfRoot);
        let effort = *self.nesting.effort();
        let answer = match trouble {
            Trouble::Section => return self.sections.check(ahead, self.nesting.effort(), around),
            Trouble::EndOfRoot => records::check_end_of_root(ahead, around),
            Trouble::Fault | Trouble::Suspicion => {
                self.mend_token(trouble, ahead, clean_len, around)
            }
        };
        // The same question will come again, and must then cost the same.
        if answer.is_err() {
            *self.nesting.effort() = effort;
            self.looks_far |= self.nesting.looks_far(around.offset());
        }
        answer
    }

    fn mend_token(
        &mut self,
        trouble: Trouble,
        ahead: Ahead<'_>,
        clean_len: usize,
        around: &dyn Surroundings,
    ) -> Looked<Answer> {
        let phase = around.phase();
        let is_outside = matches!(phase, DocumentPhase::BeforeRoot | DocumentPhase::AfterRoot);
        if trouble == Trouble::Suspicion && !ahead.has(0, "<!")? {
            return start_tags::check_suspect(ahead, &mut self.nesting, around);
        }
        Ok(match (phase, ahead.byte(0)?) {
            (DocumentPhase::InContent, Some(b'&')) => {
                let mut patch = Patch::default();
                let len = references::mend_reference(ahead, 0, &mut patch, around)?;
                Answer::Patch(patch.of_len(len))
            }
            (DocumentPhase::InContent, Some(b']')) if clean_len > 2 && ahead.has(0, "]]>")? => {
                Answer::Patch(Patch::replacing(
                    3,
                    "]]&gt;",
                    RepairKind::CdataEnd,
                    "kept it as text",
                ))
            }
            (
                DocumentPhase::InContent | DocumentPhase::BeforeRoot | DocumentPhase::AfterRoot,
                Some(b'<'),
            ) => match ahead.byte(1)? {
                Some(b'!' | b'?') => {
                    markup::mend(ahead, trouble, clean_len, &mut self.lacking, around)?
                }
                _ if phase == DocumentPhase::AfterRoot => markup::junk(ahead, around)?,
                Some(b'/') if !is_outside => self.nesting.mend_end_tag(ahead, around)?,
                _ => match start_tags::mend(ahead, &mut self.nesting, around)? {
                    Some(patch) => Answer::Patch(patch),
                    None if is_outside => markup::junk(ahead, around)?,
                    None => Answer::Patch(references::less_than()),
                },
            },
            // NULs between the nodes outside the root are only flaws.
            (_, Some(byte)) if is_outside && (clean_len > 0 || byte >= b' ') => {
                markup::junk(ahead, around)?
            }
            // Text that was held back in case more came, or a flaw alone.
            _ if clean_len > 0 => Answer::Patch(Patch::default().of_len(clean_len)),
            _ => Answer::Patch(
                Patch::default().of_len(ahead.text().chars().next().map_or(0, char::len_utf8)),
            ),
        })
    }

    /// Whether the text begins with markup that is known to be broken, so that its end need not be sought.
    pub(crate) fn knows_as_broken(&self, text: &str, phase: Option<DocumentPhase>) -> bool {
        // Outside the root, a declaration may begin the next document.
        let is_bad = |rest| phase == Some(DocumentPhase::InContent) && markup::has_bad_target(rest);
        phase != Some(DocumentPhase::InCdata)
            && (self.lacking.comment && text.starts_with("<!--")
                || text
                    .strip_prefix("<?")
                    .is_some_and(|rest| self.lacking.instruction || is_bad(rest)))
    }

    /// What closes all that is open at the end of the input, if anything is.
    pub(crate) fn closers(around: &dyn Surroundings) -> Option<Patch> {
        let section = (around.phase() == DocumentPhase::InCdata).then(|| "]]>".to_owned());
        let text: String = section
            .into_iter()
            .chain(around.open_names().map(|name| format!("</{name}>")))
            .collect();
        let action = format!(
            "the input ends too soon, so the last text may be cut; added {}",
            crate::report::Quoted(&text)
        );
        (!text.is_empty()).then(|| Patch::replacing(0, text, RepairKind::Truncated, action))
    }
}
