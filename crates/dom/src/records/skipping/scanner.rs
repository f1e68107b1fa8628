//! Finds where a bad stretch ends.
//!
//! A bad record ends with its own end tag if it has one. Otherwise it ends where the next record starts,
//! or where an element around it ends. A tag that looks like the next record may also be a child:
//!
//! ```xml
//! <item>a & b<item>child</item></item>
//! <item>no end tag<item>next record</item></list>
//! ```
//!
//! So such a tag is first only a *suspect*. It is cleared if the element that holds it ends with nothing
//! amiss in between.
//!
//! | A stretch that begins with | ends |
//! |---|---|
//! | a record, or an element whose start tag is bad | after its own end tag, or at a suspect that is not cleared |
//! | the bad start tag of a group of records | with that tag |
//! | an element with a wrong end tag and no record | after its own end tag, or at the first suspect |
//! | text, a section or a stray end tag | before the next markup; an open section ends at the first suspect |
//! | anything after the root | at the next root or record |
//! | a prolog that has failed | at the next document |

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::surroundings::{Place, Surroundings, sibling_at};
use super::tokens::{Beyond, Section, TagEnding, Token, Tokens, Window};
use crate::records::landmark::Kind;

/// So many open elements are followed.
const DEEPEST: usize = 4096;

/// An end tag is sought among the outermost and so many of the innermost open elements.
const NEAREST: usize = 64;

/// What a bad stretch begins with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Beginning {
    /// A record, or another element whose start tag is at fault.
    Element,
    /// An element that holds no record, and whose end tag is wrong. It ends before any record.
    Misspelt,
    /// Text, a stray end tag or a section, between records. It ends before the next markup.
    Token,
    /// A wrong end tag in an element that groups records. The next tag tells whether it was meant as
    /// the end of that group.
    EndInGroup,
    /// Anything after the root.
    Outside,
    /// A document of a series that has failed before its root has started.
    Prolog,
}

/// What a stretch lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lack {
    EndTag,
    EndOf(Section),
}

/// The offset at which the parser can go on.
#[derive(Clone, Copy)]
pub(super) struct Ending {
    pub(super) offset: usize,
    pub(super) place: Place,
}

#[derive(Clone, Copy)]
struct Suspect {
    ending: Ending,
    /// How many elements were open at it.
    open_len: usize,
    /// Whether it or a later start tag has the stretch's own name.
    has_namesake: bool,
}

/// The tag whose end is still to come.
#[derive(Clone, Copy)]
enum Tag {
    Start(u64),
    /// The end tag of the element that the stretch begins with.
    Last,
    Other,
}

pub(super) struct Scanner {
    tokens: Tokens,
    beginning: Beginning,
    /// How many elements are around the stretch.
    depth: usize,
    may_be_empty: bool,
    /// The name of its first start tag.
    own_name: Option<String>,
    /// The hashes of the names of the elements that are open in it.
    open: Vec<u64>,
    bracket: usize,
    tag: Tag,
    /// Only the first counts, since any later one lies in the same element.
    suspect: Option<Suspect>,
    /// An ending that waits for later tags. In a record, it lies before the end tag of a group, which is
    /// stray if the record's own end still follows: `<group><item>1</group></item>`. After
    /// [`Beginning::EndInGroup`], it lies before the next markup.
    held_ending: Option<Ending>,
    /// Whether the next suspect is believed at once.
    seems_ended: bool,
    has_own_end: bool,
    /// Whether the stretch begins with an XML declaration.
    has_prolog: bool,
    open_section: Option<Section>,
}

impl Scanner {
    pub(super) fn new(beginning: Beginning, depth: usize, may_be_empty: bool) -> Self {
        Scanner {
            tokens: Tokens::new(),
            beginning,
            depth,
            may_be_empty: may_be_empty && beginning != Beginning::Prolog,
            own_name: None,
            open: Vec::new(),
            bracket: 0,
            tag: Tag::Other,
            suspect: None,
            held_ending: None,
            seems_ended: beginning != Beginning::Element,
            has_own_end: false,
            has_prolog: false,
            open_section: None,
        }
    }

    /// The offset before which the stretch cannot end any more.
    pub(super) fn needed_from(&self) -> usize {
        match self.likely_ending() {
            Some(ending) => ending.offset,
            None if self.tokens.is_before_name() => self.bracket,
            None => self.tokens.needed_from(),
        }
    }

    pub(super) fn farthest(&self) -> usize {
        self.tokens.farthest()
    }

    pub(super) fn own_name(&self) -> &str {
        self.own_name.as_deref().unwrap_or_default()
    }

    /// What kept the parser from seeing the end of the stretch, once that has been found.
    pub(super) fn lack(&self) -> Option<Lack> {
        match self.open_section {
            Some(section) => Some(Lack::EndOf(section)),
            None if self.beginning == Beginning::Element && !self.has_own_end => Some(Lack::EndTag),
            None => None,
        }
    }

    /// Goes on through the text that is at hand, until it finds the end.
    pub(super) fn scan(&mut self, window: Window<'_>, around: Surroundings<'_>) -> Option<Ending> {
        while let Some(token) = self.tokens.next(window) {
            let ending = match self.beginning {
                Beginning::EndInGroup => self.see_after_end_in_group(token, around),
                _ => self.see(token, around),
            };
            if ending.is_some() {
                return ending;
            }
        }
        match window.beyond {
            Beyond::MoreText => None,
            Beyond::Checkpoint => self.likely_ending(),
            Beyond::End => Some(self.suspect_or(window.end(), Place::Inside(self.depth))),
        }
    }

    fn may_end_at_bracket(&self) -> bool {
        self.bracket > 0 || self.may_be_empty
    }

    fn suspect_or(&self, offset: usize, place: Place) -> Ending {
        self.likely_ending().unwrap_or(Ending { offset, place })
    }

    /// Where the stretch ends, unless later tags show otherwise.
    fn likely_ending(&self) -> Option<Ending> {
        self.held_ending.or(self.suspect.map(|suspect| suspect.ending))
    }

    /// Ends the stretch before the next markup. In `<g><item/></gx><g>` and in `<l><g><item/></gx></l>`,
    /// that markup shows that the group has ended too.
    fn see_after_end_in_group(&mut self, token: Token, around: Surroundings<'_>) -> Option<Ending> {
        let Some(ending) = self.held_ending else {
            if let Token::Bracket(offset @ 1..) = token {
                self.held_ending = Some(Ending { offset, place: Place::Inside(self.depth) });
            }
            return None;
        };
        let level = around.level_of(self.tokens.name(), self.depth);
        let has_group_ended = match token {
            Token::StartName => level == Some(self.depth - 1),
            Token::EndName => level == Some(self.depth - 2),
            _ => false,
        };
        let depth = if has_group_ended { self.depth - 1 } else { self.depth };
        Some(Ending { place: Place::Inside(depth), ..ending })
    }

    fn see(&mut self, token: Token, around: Surroundings<'_>) -> Option<Ending> {
        let here = Place::Inside(self.depth);
        match token {
            Token::Bracket(offset) => {
                self.bracket = offset;
                // Without its end, a comment reaches as far as the next record.
                let ends_here = self.beginning == Beginning::Token && self.open_section.is_none();
                return (ends_here && offset > 0).then_some(Ending { offset, place: here });
            }
            Token::Declaration if around.is_series && self.may_end_at_bracket() => {
                return Some(self.suspect_or(self.bracket, Place::NewRoot));
            }
            Token::Declaration => self.has_prolog = true,
            // That section belongs to a later record.
            Token::NoEndOf(_) if self.likely_ending().is_some() => {}
            Token::NoEndOf(section) => _ = self.open_section.get_or_insert(section),
            Token::StartName => return self.see_start(around),
            Token::EndName => return self.see_end(around),
            Token::TagEnd(offset, ending) => return self.see_end_of_tag(offset, ending, around),
        }
        None
    }

    fn see_start(&mut self, around: Surroundings<'_>) -> Option<Ending> {
        let name = self.tokens.name();
        self.tag = Tag::Start(hash_of(name));
        let is_own = match self.beginning {
            Beginning::Element | Beginning::Misspelt => self.bracket == 0,
            // The root belongs to the prolog that has failed, whose encoding and entities it needs.
            Beginning::Prolog => self.own_name.is_none() && self.has_prolog,
            Beginning::Token | Beginning::EndInGroup | Beginning::Outside => false,
        };
        if is_own || !self.may_end_at_bracket() {
            self.own_name = Some(name.to_owned());
            return None;
        }
        let has_namesake = self.own_name.as_deref() == Some(name);
        if let Some(suspect) = &mut self.suspect {
            suspect.has_namesake |= has_namesake;
            return None;
        }
        let place = if has_namesake {
            Some(sibling_at(self.depth))
        } else {
            around.place_of(name, self.depth)
        };
        let ending = Ending { offset: self.bracket, place: place? };
        if self.held_ending.is_some() {
            return self.held_ending;
        }
        self.suspect = Some(Suspect { ending, open_len: self.open.len(), has_namesake });
        self.seems_ended.then_some(ending)
    }

    fn see_end_of_tag(
        &mut self,
        offset: usize,
        ending: TagEnding,
        around: Surroundings<'_>,
    ) -> Option<Ending> {
        let is_own_start = self.bracket == 0 && self.beginning == Beginning::Element;
        match (self.tag, ending) {
            (Tag::Other, _) => return None,
            (Tag::Last, _) => {}
            // As in `<channel title="R & D">`, whose records are as good as any.
            (Tag::Start(_), TagEnding::Bracket) if is_own_start && self.is_group(around) => {
                self.has_own_end = true;
                return Some(Ending { offset, place: Place::InGroup(self.depth) });
            }
            (Tag::Start(_), TagEnding::Empty) if is_own_start => {}
            (Tag::Start(_), TagEnding::Empty) => return None,
            (Tag::Start(_), _) if self.open.len() == DEEPEST => {
                return self.likely_ending();
            }
            (Tag::Start(name), _) => {
                self.open.push(name);
                // As in `<item id="1<item id="2">`, where the input was cut and goes on anew.
                self.seems_ended |= is_own_start && ending == TagEnding::Missing;
                return None;
            }
        }
        self.has_own_end = true;
        Some(Ending { offset, place: Place::Inside(self.depth) })
    }

    /// Whether the tag that has just ended starts a group that can be read without its attributes.
    fn is_group(&self, around: Surroundings<'_>) -> bool {
        around.parser.handler().landmark().kind() != Kind::OpenRecord
            && self.tokens.attributes().are_ordinary()
            && around.may_be_group(self.own_name(), self.depth)
    }

    fn see_end(&mut self, around: Surroundings<'_>) -> Option<Ending> {
        self.tag = Tag::Other;
        // As in `<?xml version='1.0'?></a><b/>`, where the declaration has stood inside a document.
        self.has_prolog = false;
        let name = hash_of(self.tokens.name());
        let is_due = self.open.last() == Some(&name);
        if let Some(suspect) = self.suspect {
            // As in `<item>a<list></item>`, where no other element can be meant.
            let is_own_end = !suspect.has_namesake
                && self.open.len() > suspect.open_len
                && self.own_name.as_deref() == Some(self.tokens.name());
            if !is_due && !is_own_end {
                return Some(suspect.ending);
            }
            if is_own_end || self.open.len() == suspect.open_len {
                self.suspect = None;
            }
        }
        let is_in_element = matches!(self.beginning, Beginning::Element | Beginning::Misspelt);
        let nearest = (0..self.open.len()).rev().take(NEAREST);
        let closed = nearest.chain([0]).find(|&level| self.open.get(level) == Some(&name));
        let outer_level =
            around.level_of(self.tokens.name(), self.depth).filter(|_| self.bracket > 0);
        if self.held_ending.is_some() && (closed.is_none() || outer_level.is_some()) {
            return self.held_ending;
        }
        match closed {
            Some(0) if is_in_element => {
                self.tag = Tag::Last;
                self.held_ending = None;
            }
            Some(level) => self.open.truncate(level),
            None if outer_level.is_some() => {
                let ending = Ending { offset: self.bracket, place: Place::Inside(self.depth) };
                // On a live connection, nothing may ever follow the end of the root.
                if outer_level == Some(0) || self.beginning != Beginning::Element {
                    return Some(ending);
                }
                self.held_ending = Some(ending);
            }
            // It is taken for a misspelling of the end tag that is due.
            None if self.open.len() > 1 => _ = self.open.pop(),
            None => self.seems_ended = true,
        }
        None
    }
}

fn hash_of(name: &str) -> u64 {
    FixedState::default().hash_one(name)
}
