//! Writes a user's text so that it can never become markup or change when it is read.

use std::borrow::Cow;

use super::charset::Charset;
use super::output::Output;
use super::{Forbidden, Written, unwritable};
use crate::report::{Assured, Error};
use crate::syntax::{Version, find_any, illegal_char_message, is_char, is_restricted};

#[derive(Debug)]
pub(super) struct Escaper {
    charset: Charset,
    line_end: &'static str,
    version: Version,
    /// Whether it is XML 1.0 in Unicode, so that a search for a few bytes finds all to escape.
    is_simple: bool,
    forbidden: Forbidden,
}

impl Escaper {
    pub(super) fn new(
        charset: Charset,
        line_end: &'static str,
        version: Version,
        forbidden: Forbidden,
    ) -> Self {
        let mut escaper = Escaper { charset, line_end, version, is_simple: false, forbidden };
        escaper.set_version(version);
        escaper
    }

    pub(super) fn set_version(&mut self, version: Version) {
        self.version = version;
        self.is_simple = version == Version::V1_0 && self.charset.has_all();
    }

    pub(super) fn charset(&self) -> &Charset {
        &self.charset
    }

    pub(super) fn charset_mut(&mut self) -> &mut Charset {
        &mut self.charset
    }

    pub(super) fn line_end(&self) -> &'static str {
        self.line_end
    }

    /// Whether text with no markup or control characters in it is written as it stands.
    pub(super) fn leaves_text_alone(&self) -> bool {
        self.is_simple && self.line_end == "\n"
    }

    /// The text without the characters that XML forbids, if the options ask for that.
    #[inline]
    pub(super) fn cleaned<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let is_forbidden = |character| !is_char(character, self.version);
        match self.forbidden {
            Forbidden::Drop if text.contains(is_forbidden) => text.replace(is_forbidden, "").into(),
            Forbidden::Replace if text.contains(is_forbidden) => {
                text.replace(is_forbidden, "\u{FFFD}").into()
            }
            _ => text.into(),
        }
    }

    /// Whether `c` reads back as itself when written literally in content.
    fn survives(&mut self, c: char) -> Result<bool, Error> {
        if !is_char(c, self.version) {
            if self.forbidden == Forbidden::Reference && is_char(c, Version::V1_1) {
                return Ok(false);
            }
            return Err(unwritable(illegal_char_message(c, self.version)));
        }
        let ends_line =
            c == '\r' || (self.version == Version::V1_1 && matches!(c, '\u{85}' | '\u{2028}'));
        Ok(!ends_line && !is_restricted(c, self.version) && self.charset.has(c))
    }

    fn literal_char(&self, out: &mut Output, c: char) {
        match c {
            '\n' => out.push_str(self.line_end),
            _ => out.push(c),
        }
    }

    /// Writes character data, or with `quote` part of an attribute value.
    #[inline]
    pub(super) fn escape(&mut self, out: &mut Output, text: &str, quote: Option<u8>) -> Written {
        let text = &*self.cleaned(text);
        let bytes = text.as_bytes();
        let closer = quote.unwrap_or(b'>');
        let keeps_layout = quote.is_none() && self.line_end == "\n";
        let mut done = 0;
        let mut at = 0;
        loop {
            if self.is_simple {
                // 0xEF begins U+FFFE and U+FFFF.
                at = find_any(bytes, at, [b'&', b'<', closer, 0xEF]);
            }
            match bytes.get(at) {
                Some(b'\n' | b'\t') if keeps_layout => at += 1,
                Some(_) => {
                    out.push_str(&text[done..at]);
                    at += self.escape_char(out, &text[at..], quote)?;
                    done = at;
                }
                None => {
                    out.push_str(&text[done..]);
                    return Ok(());
                }
            }
        }
    }

    /// Writes the first character of `text`, and gives its length.
    #[inline(never)]
    fn escape_char(
        &mut self,
        out: &mut Output,
        text: &str,
        quote: Option<u8>,
    ) -> Result<usize, Error> {
        let c = text.chars().next().assured("there is a character to write");
        match (c, quote) {
            ('&', _) => out.push_str("&amp;"),
            ('<', _) => out.push_str("&lt;"),
            ('>', None) => out.push_str("&gt;"),
            ('"', Some(b'"')) => out.push_str("&quot;"),
            ('\'', Some(b'\'')) => out.push_str("&apos;"),
            ('\t' | '\n', Some(_)) => char_reference(out, c),
            // First in the output, it would read as a byte order mark.
            ('\u{FEFF}', _) if out.last_byte().is_none() => char_reference(out, c),
            _ if self.survives(c)? && !self.charset.is_ambiguous(c) => self.literal_char(out, c),
            _ => char_reference(out, c),
        }
        Ok(c.len_utf8())
    }

    /// Writes text where XML has no references, as in a comment.
    pub(super) fn write_literally(&mut self, out: &mut Output, text: &str, place: &str) -> Written {
        let bytes = text.as_bytes();
        let mut at = 0;
        loop {
            let stop = if self.is_simple { find_any(bytes, at, [0xEF]) } else { at };
            out.push_str(&text[at..stop]);
            let Some(c) = text[stop..].chars().next() else { return Ok(()) };
            if !self.survives(c)? {
                let code = u32::from(c);
                let encoding = self.charset.encoding();
                return Err(unwritable(format!(
                    "U+{code:04X} would not read back from {encoding}, and {place} cannot hold a reference"
                )));
            }
            self.literal_char(out, c);
            at = stop + c.len_utf8();
        }
    }

    /// Writes inside a CDATA section, stepping out of it for whatever it cannot hold. Takes and
    /// gives how many `]` the section ends in.
    pub(super) fn write_in_cdata(
        &mut self,
        out: &mut Output,
        text: &str,
        mut brackets: u8,
    ) -> Result<u8, Error> {
        for c in text.chars() {
            if !self.survives(c)? || self.charset.is_ambiguous(c) {
                out.push_str("]]>");
                char_reference(out, c);
                out.push_str("<![CDATA[");
            } else if c == '>' && brackets >= 2 {
                out.push_str("]]><![CDATA[>");
            } else {
                self.literal_char(out, c);
            }
            brackets = if c == ']' { brackets.saturating_add(1) } else { 0 };
        }
        Ok(brackets)
    }

    #[inline]
    pub(super) fn name(&mut self, out: &mut Output, name: &str) -> Written {
        if self.is_simple {
            out.push_str(name);
            return Ok(());
        }
        self.write_literally(out, name, "a name")
    }

    /// Keeps a CR that ends the output from joining a line end that `next` begins with.
    #[inline]
    pub(super) fn separate_line_ends(&self, out: &mut Output, next: &str) {
        let joins =
            next.starts_with('\n') || (self.version == Version::V1_1 && next.starts_with('\u{85}'));
        if joins && out.last_byte() == Some(b'\r') {
            out.push('\n');
        }
    }
}

fn char_reference(out: &mut Output, c: char) {
    out.push_str(&format!("&#{};", u32::from(c)));
}
