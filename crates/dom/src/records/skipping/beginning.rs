//! Where a bad stretch begins, if its fault lies outside any record.

use quick_sax::Location;
use quick_sax::reader::Skimmer;
use quick_sax::syntax::{is_name_start, is_space};

use super::scanner::Beginning;
use super::tokens::Section;

/// So many bytes after a fault are enough to tell which token starts there, in any encoding.
const BYTES_AFTER: usize = 40;

/// Where a bad stretch begins, with what, and inside how many elements.
pub(super) struct Scan {
    pub(super) start: Location,
    pub(super) beginning: Beginning,
    pub(super) depth: usize,
}

/// The token in which an offset lies.
pub(super) struct TokenAt {
    skimmer: Skimmer,
    /// The offsets in the skimmer's text of the token, and of the innermost element that has started
    /// in that text and is open.
    start: usize,
    open_element: Option<usize>,
}

impl TokenAt {
    /// `skimmer` stands at the start of `bytes`, between two tokens. The parser has accepted all the
    /// tokens before the one at `offset` in them.
    pub(super) fn find(mut skimmer: Skimmer, bytes: &[u8], offset: usize) -> Self {
        let (before, after) = bytes.split_at(offset);
        skimmer.push(before, false);
        let sought = skimmer.text().len();
        skimmer.push(&after[..after.len().min(BYTES_AFTER)], false);

        let text = skimmer.text();
        let mut open = Vec::new();
        let mut start = 0;
        while let Some(len) = len_of_token(&text[start..]).filter(|len| start + len <= sought) {
            let token = &text[start..start + len];
            if token.starts_with("</") {
                open.pop();
            } else if is_start_tag(token) && !token.ends_with("/>") {
                open.push(start);
            }
            start += len;
        }
        let before_fault = &text[start..sought];
        start += before_fault.len() - before_fault.trim_start_matches(is_space).len();
        TokenAt { skimmer, start, open_element: open.pop() }
    }

    pub(super) fn is_section(&self) -> bool {
        Section::at_start_of(&self.skimmer.text()[self.start..]).is_some()
    }

    /// The stretch for a fault in this token. `depth` is how many elements are open.
    /// `may_blame_element` says that those which have started since the
    /// landmark hold no record.
    pub(super) fn stretch(mut self, depth: usize, may_blame_element: bool) -> Scan {
        let token = &self.skimmer.text()[self.start..];
        let (start, beginning, depth) = match self.open_element {
            _ if depth == 0 => (self.start, Beginning::Outside, depth),
            // As in `<itme>...</item>`. If `itme` stayed open, all later records would lie in it.
            Some(element) if token.starts_with("</") && depth > 1 && may_blame_element => {
                (element, Beginning::Misspelt, depth - 1)
            }
            _ if token.starts_with("</") && depth > 1 => (self.start, Beginning::EndInGroup, depth),
            _ if is_start_tag(token) => (self.start, Beginning::Element, depth),
            _ => (self.start, Beginning::Token, depth),
        };
        self.skimmer.pass(start);
        Scan { start: self.skimmer.locate(0), beginning, depth }
    }
}

fn is_start_tag(token: &str) -> bool {
    token.strip_prefix('<').is_some_and(|name| name.starts_with(is_name_start))
}

/// The length of the well-formed token at the start of a text, if all of it is there.
fn len_of_token(text: &str) -> Option<usize> {
    if let Some(section) = Section::at_start_of(text) {
        let content = section.opener().len();
        return Some(content + text[content..].find(section.closer())? + section.closer().len());
    }
    if !text.starts_with('<') {
        // In `&#3<b>`, the error points at the bracket, but it is the text that is at fault.
        let ends_in_reference = |len: &usize| text[..*len].rfind('&') > text[..*len].rfind(';');
        return text.find('<').filter(|len| !ends_in_reference(len));
    }
    let mut quote = None;
    for (index, byte) in text.bytes().enumerate() {
        match (byte, quote) {
            (b'>', None) => return Some(index + 1),
            (b'"' | b'\'', None) => quote = Some(byte),
            _ if quote == Some(byte) => quote = None,
            _ => {}
        }
    }
    None
}
