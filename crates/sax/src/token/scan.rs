//! Finds where a token ends, looking at each byte once however the input is cut.
//!
//! A scan judges nothing. It stops where the token ends or is sure to be malformed, so that the
//! token's parser finds the same fault whatever text follows.

use quick_xml::parser::{CommentParser, ElementParser, Parser, PiParser};

use crate::syntax::{LineEnds, is_name_char};

pub(crate) const CDATA_OPENER: &str = "<![CDATA[";

/// The part of a document, which decides the tokens that can occur.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Region {
    Content(LineEnds),
    Cdata,
    /// The prolog, the internal subset or the epilog.
    Outside(LineEnds),
}

/// The search for the end of one token, which can go on when more text comes.
#[derive(Default)]
pub(crate) enum Scan {
    /// Too short to tell: one more character may.
    #[default]
    Short,
    Tag(ElementParser),
    Comment(CommentParser),
    Instruction(PiParser),
    /// A markup declaration or the start of a DOCTYPE, and the quote that is open in it.
    Declaration(Option<u8>),
    Reference,
    /// White space whose meaning depends on what follows it.
    Space(LineEnds),
    /// Text that may become `]]>` or CR LF.
    TextEnd,
}

impl Scan {
    /// The scan of the token that `text` begins with, and its length if `text` holds all of it.
    pub(crate) fn of(text: &str, region: Region) -> (Scan, Option<usize>) {
        let in_content = matches!(region, Region::Content(_));
        let (mut scan, opener_len) = match (text.as_bytes(), region) {
            (_, Region::Cdata) | ([b'\r'] | [b']', ..], Region::Content(_)) => {
                return (Scan::TextEnd, None);
            }
            _ if text.starts_with("<!--") => (Scan::Comment(CommentParser::default()), 4),
            _ if "<!--".starts_with(text) || (in_content && CDATA_OPENER.starts_with(text)) => {
                return (Scan::Short, None);
            }
            ([b'<', b'!', ..], _) => (Scan::Declaration(None), 2),
            ([b'<', b'?', ..], _) => (Scan::Instruction(PiParser::default()), 2),
            ([b'<', ..], _) => (Scan::Tag(ElementParser::default()), 1),
            ([b'&' | b'%', ..], _) => (Scan::Reference, 1),
            ([b']' | b'[' | b'{', ..], Region::Outside(line_ends)) => (Scan::Space(line_ends), 1),
            (_, Region::Content(line_ends) | Region::Outside(line_ends)) => {
                (Scan::Space(line_ends), 0)
            }
        };
        let len = scan.feed(&text[opener_len..]).map(|len| opener_len + len);
        (scan, len)
    }

    /// How much of `text` the token still takes, if it ends there.
    pub(crate) fn feed(&mut self, text: &str) -> Option<usize> {
        let bytes = text.as_bytes();
        if bytes.is_empty() {
            return None;
        }
        let last_char = match self {
            Scan::Short => 0,
            Scan::Tag(parser) => {
                // No tag holds a second `<`, so a stray quote cannot swallow the rest of the input.
                let next_tag = memchr::memchr(b'<', bytes);
                parser.feed(&bytes[..next_tag.unwrap_or(bytes.len())]).or(next_tag)?
            }
            Scan::Comment(parser) => return parser.feed(bytes),
            Scan::Instruction(parser) => parser.feed(bytes)?,
            Scan::Declaration(quote) => declaration_end(quote, bytes)?,
            Scan::Reference => {
                text.find(|character| !is_name_char(character) && character != '#')?
            }
            Scan::Space(line_ends) => line_ends.skip_space(bytes, 0),
            // A few bytes settle it, and taking more would count text against the token limit.
            Scan::TextEnd => bytes
                .iter()
                .take(bytes.len().min(8) - 1)
                .take_while(|byte| matches!(byte, b']' | b'\r'))
                .count(),
        };
        Some(last_char + text[last_char..].chars().next()?.len_utf8())
    }
}

fn declaration_end(quote: &mut Option<u8>, bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        if let Some(closer) = *quote {
            at += memchr::memchr(closer, &bytes[at..])? + 1;
            *quote = None;
        }
        at += bytes[at..]
            .iter()
            .position(|byte| matches!(byte, b'"' | b'\'' | b'>' | b'[' | b'<'))?;
        if !matches!(bytes[at], b'"' | b'\'') {
            return Some(at);
        }
        *quote = Some(bytes[at]);
        at += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CONTENT: Region = Region::Content(LineEnds::Xml10);
    const OUTSIDE: Region = Region::Outside(LineEnds::Xml10);

    /// The scan must stop after `token`, whole and when resumed at every later character.
    #[track_caller]
    fn assert_ends(region: Region, opener: &str, token: &str) {
        let text = format!("{token} and > more --> text ?> '\">");
        assert_eq!(Scan::of(&text, region).1, Some(token.len()));
        for cut in (opener.len()..token.len()).filter(|&cut| token.is_char_boundary(cut)) {
            let (mut scan, len) = Scan::of(&text[..cut], region);
            assert_eq!(len, None, "at {cut}");
            assert_eq!(scan.feed(""), None);
            assert_eq!(scan.feed(&text[cut..]), Some(token.len() - cut), "from {cut}");
        }
    }

    #[test]
    fn a_closer_in_quotes_or_in_a_body_ends_nothing() {
        assert_ends(CONTENT, "<a", "<a k='>' l=\"'>é\">");
        assert_ends(CONTENT, "<!--", "<!--> -> - ->-->");
        assert_ends(CONTENT, "<?", "<?>p ? >??>");
        assert_ends(OUTSIDE, "<!E", "<!ENTITY e '>[<\"'>");
    }

    #[test]
    fn a_doctype_is_scanned_up_to_its_subset() {
        assert_ends(OUTSIDE, "<!D", "<!DOCTYPE a SYSTEM '[' [");
        assert_ends(OUTSIDE, "]", "] \r\n>");
    }

    #[test]
    fn a_scan_stops_where_its_token_is_sure_to_be_malformed() {
        assert_ends(CONTENT, "<a", "<a k='stray><");
        assert_ends(CONTENT, "&", "&naïve;");
        assert_ends(CONTENT, "&", "&#12«");
    }

    #[test]
    fn the_start_of_an_opener_asks_for_one_more_character() {
        for start in ["<", "<!", "<!-", "<![CDA"] {
            let (mut scan, len) = Scan::of(start, CONTENT);
            assert_eq!((len, scan.feed("éé")), (None, Some(2)), "{start}");
        }
    }

    #[test]
    fn a_run_of_brackets_is_taken_a_few_at_a_time() {
        let (mut scan, _) = Scan::of("]]", CONTENT);
        assert_eq!(scan.feed(&"]".repeat(1000)), Some(8));
    }
}
