//! The tokens of element content, as quick-xml's `Reader` finds them.

use std::io::BufRead;
use std::mem::ManuallyDrop;
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::Event;

#[cfg(feature = "fast-tags")]
use super::plain::{PlainToken, PlainTokens};
use super::{CDATA_OPENER, Outline, Region, Scan};
use crate::syntax::{LineEnds, skip_ascii_space};

/// A run of text, and the markup that follows it. Either may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    /// The markup starts where this ends.
    pub(crate) text: Range<usize>,
    pub(crate) kind: TokenKind,
    /// The offset after the markup, if that is whole.
    pub(crate) end: usize,
}

/// What follows the text of a [`Token`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// Nothing yet: the next token has it.
    Text,
    /// A start tag or an empty-element tag. It may seem to end too soon: at a `>` in a value, or
    /// with `fast-tags` at once. It may then even be cut. Its parser corrects that by
    /// [`Tokens::skip_to`].
    StartTag,
    EndTag,
    Reference,
    Comment,
    Instruction,
    Cdata,
    /// The end of the text. No token comes after this kind or those below.
    End,
    /// A CDATA section that does not end in this text. It streams, so it is never `Cut`.
    CdataStart,
    /// Markup whose end may come with more input.
    Cut,
    /// Markup that more input would not mend.
    Malformed(MeantAs),
}

/// What malformed markup was meant to be, and so whose parser can say what is wrong with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MeantAs {
    StartTag,
    EndTag,
    Reference,
    Comment,
    Instruction,
    /// `<!` that opens no comment or CDATA section.
    Declaration,
    /// Too short to tell, such as a last `<`.
    Unknown,
}

/// Hands out the tokens of one text, from some offset on.
///
/// The `Reader` cannot resume after the end of its input or an error, so each text gets a new one.
pub(crate) struct Tokens<'a> {
    reader: Reader<&'a [u8]>,
    text: &'a str,
    /// Whether more input may follow `text`.
    may_go_on: bool,
    /// The offset in `text` that the `Reader` counts from.
    base: usize,
    /// The offset after the last token.
    done: usize,
    #[cfg(feature = "fast-tags")]
    plain: PlainTokens<'a>,
}

impl<'a> Tokens<'a> {
    #[inline]
    pub(crate) fn new(outline: Outline<'a>, from: usize, may_go_on: bool) -> Self {
        // A new `Reader` would drop U+FEFF as a byte order mark, and not count it. So it starts
        // after any such characters, and the first token's text takes them in.
        let mut rest = &outline.bytes()[from..];
        while let Some(after_mark) = rest.strip_prefix("\u{FEFF}".as_bytes()) {
            rest = after_mark;
        }
        let mut reader = Reader::from_reader(rest);
        let config = reader.config_mut();
        // It sees one window of the document, so it cannot match end tags. The parser does.
        config.check_end_names = false;
        config.allow_unmatched_ends = true;
        // A tag's start is found from its length, which must therefore be the whole of it.
        config.trim_markup_names_in_closing_tags = false;
        // Indentation then comes with the markup after it, which halves the `Reader`'s events.
        // Nothing is lost, since a token's text runs from the end of the token before it.
        config.trim_text_start = true;
        let text = outline.text();
        Tokens {
            reader,
            text,
            may_go_on,
            base: text.len() - rest.len(),
            done: from,
            #[cfg(feature = "fast-tags")]
            plain: PlainTokens::new(text),
        }
    }

    #[cfg(not(feature = "fast-tags"))]
    #[inline(always)]
    pub(crate) fn next(&mut self) -> Token {
        self.read(self.done)
    }

    #[cfg(feature = "fast-tags")]
    #[inline(always)]
    pub(crate) fn next(&mut self) -> Token {
        match self.plain.next(self.done) {
            PlainToken::Token(token) => {
                self.done = token.end;
                token
            }
            PlainToken::Other(start) => self.catch_up_and_read(start),
        }
    }

    /// The short cut leaves the `Reader` behind until it is needed.
    #[cfg(feature = "fast-tags")]
    #[inline(never)]
    fn catch_up_and_read(&mut self, start: usize) -> Token {
        let behind = start - self.base - self.reader.buffer_position() as usize;
        self.reader.stream().consume(behind);
        self.read(start)
    }

    /// Takes the next token from the `Reader`, which stands at `from`.
    #[inline(always)]
    fn read(&mut self, from: usize) -> Token {
        let Ok(event) = self.reader.read_event() else { return self.refused(from) };
        let end = self.base + self.reader.buffer_position() as usize;
        // An event from a slice only borrows, so there is nothing to drop, and asking costs time.
        let (kind, start) = match &*ManuallyDrop::new(event) {
            Event::Start(tag) => (TokenKind::StartTag, end - tag.len() - "<>".len()),
            Event::Empty(tag) => (TokenKind::StartTag, end - tag.len() - "</>".len()),
            Event::End(tag) => (TokenKind::EndTag, end - tag.len() - "</>".len()),
            Event::Text(_) => (TokenKind::Text, end),
            Event::GeneralRef(_) => (TokenKind::Reference, self.markup_start(from)),
            Event::Comment(_) => (TokenKind::Comment, self.markup_start(from)),
            Event::PI(_) | Event::Decl(_) => (TokenKind::Instruction, self.markup_start(from)),
            Event::CData(_) => (TokenKind::Cdata, self.markup_start(from)),
            Event::Eof => (TokenKind::End, end),
            Event::DocType(_) => return self.refused(from),
        };
        let text = self.done..start;
        self.done = end;
        Token { text, kind, end }
    }

    /// Goes on from the true end of the start tag that came last.
    #[inline]
    pub(crate) fn skip_to(&mut self, end: usize) {
        debug_assert!(end >= self.done, "a tag can seem too short, but never too long");
        #[cfg(not(feature = "fast-tags"))]
        self.reader.stream().consume(end - self.done);
        self.done = end;
    }

    /// Where the markup starts that the `Reader` has just met. It would have given any other text
    /// than white space as an event of its own.
    #[inline]
    fn markup_start(&self, from: usize) -> usize {
        skip_ascii_space(self.text.as_bytes(), from.max(self.base))
    }

    #[inline]
    fn refused(&self, from: usize) -> Token {
        let start = self.markup_start(from);
        let kind = diagnose(&self.text[start..], self.may_go_on);
        Token { text: self.done..start, kind, end: start }
    }
}

/// The `Reader` fails alike on markup that is cut and on markup that is malformed. This tells them
/// apart.
#[inline(never)]
fn diagnose(markup: &str, may_go_on: bool) -> TokenKind {
    if markup.starts_with(CDATA_OPENER) {
        return TokenKind::CdataStart;
    }
    // Line ends matter only to a scan of white space, which markup does not begin with.
    let (scan, len) = Scan::of(markup, Region::Content(LineEnds::Xml10));
    TokenKind::Malformed(match scan {
        Scan::Declaration(_) => MeantAs::Declaration,
        _ if len.is_none() && may_go_on => return TokenKind::Cut,
        Scan::Comment(_) => MeantAs::Comment,
        Scan::Instruction(_) => MeantAs::Instruction,
        Scan::Tag(_) if markup.starts_with("</") => MeantAs::EndTag,
        Scan::Tag(_) => MeantAs::StartTag,
        Scan::Reference => MeantAs::Reference,
        Scan::Short | Scan::Space(_) | Scan::TextEnd => MeantAs::Unknown,
    })
}

#[cfg(test)]
mod tests {
    use super::super::Outliner;
    use super::*;

    /// Each token as its text, its kind and its markup. Text alone is joined with what follows.
    fn tokens_of(outline: Outline<'_>, may_go_on: bool) -> Vec<(&str, TokenKind, &str)> {
        let mut tokens = Tokens::new(outline, 0, may_go_on);
        let source = outline.text();
        let mut found = Vec::new();
        let mut from = 0;
        loop {
            let Token { text, kind, mut end } = tokens.next();
            if kind == TokenKind::StartTag {
                end = text.end + source[text.end..].find('>').unwrap() + 1;
                tokens.skip_to(end);
            }
            if kind != TokenKind::Text {
                found.push((&source[from..text.end], kind, &source[text.end..end]));
                from = end;
            }
            if matches!(
                kind,
                TokenKind::End | TokenKind::CdataStart | TokenKind::Cut | TokenKind::Malformed(_)
            ) {
                return found;
            }
        }
    }

    fn last_kind(text: &str, may_go_on: bool) -> TokenKind {
        tokens_of(Outline::verbatim(text), may_go_on).last().unwrap().1
    }

    #[test]
    fn the_tokens_cover_the_text_with_or_without_an_outline() {
        let expected = [
            ("\u{FEFF}\u{FEFF} ", TokenKind::Comment, "<!--'é-->"),
            ("\n\t", TokenKind::StartTag, "<é k='\"日'>"),
            (" it's ", TokenKind::Reference, "&é;"),
            ("", TokenKind::StartTag, "<b />"),
            (" ", TokenKind::Instruction, "<?p \"?>"),
            ("😀", TokenKind::Cdata, "<![CDATA[']]>"),
            ("", TokenKind::EndTag, "</é >"),
            (" \n", TokenKind::End, ""),
        ];
        let text: String = expected.iter().flat_map(|(text, _, markup)| [*text, *markup]).collect();
        let mut outliner = Outliner::default();
        outliner.prepare(&text);
        assert_eq!(tokens_of(outliner.outline(&text), true), expected);
        assert_eq!(tokens_of(Outline::verbatim(&text), true), expected);
    }

    #[test]
    #[cfg(not(feature = "fast-tags"))]
    fn a_tag_that_seemed_too_short_is_corrected() {
        let text = "<a k='>'> </a>";
        let mut outliner = Outliner::default();
        outliner.prepare(text);
        let mut tokens = Tokens::new(outliner.outline(text), 0, true);
        assert_eq!(tokens.next().end, "<a k='>".len());
        tokens.skip_to("<a k='>'>".len());
        assert_eq!(tokens.next(), Token { text: 9..10, kind: TokenKind::EndTag, end: text.len() });
    }

    #[test]
    fn cut_markup_is_malformed_only_if_nothing_can_follow() {
        for (text, suspect) in [
            ("<a k='", MeantAs::StartTag),
            ("</a", MeantAs::EndTag),
            ("&am", MeantAs::Reference),
            ("<!-- -", MeantAs::Comment),
            ("<?p ?", MeantAs::Instruction),
            ("x <![CD", MeantAs::Unknown),
        ] {
            assert_eq!(last_kind(text, true), TokenKind::Cut, "{text}");
            assert_eq!(last_kind(text, false), TokenKind::Malformed(suspect), "{text}");
        }
    }

    #[test]
    fn markup_that_no_input_would_mend_is_not_cut() {
        assert_eq!(last_kind("&a<", true), TokenKind::Malformed(MeantAs::Reference));
        assert_eq!(last_kind("<a k='<", true), TokenKind::Malformed(MeantAs::StartTag));
        assert_eq!(last_kind("<!DOCTYPE a>", true), TokenKind::Malformed(MeantAs::Declaration));
        assert_eq!(last_kind("<![CDATA[ ]]", true), TokenKind::CdataStart);
    }
}
