//! Writes a user's text so that it can never become markup or change when it is read.

use std::fmt::Write;

use super::serializer::Serializer;
use super::{Written, unwritable};
use crate::report::{Error, Quoted};
use crate::syntax::{
    NameSpan, Version, find_any, illegal_char_message, is_char, is_restricted, name_at,
};

impl Serializer {
    /// Whether `c` reads back as itself when written literally in content.
    fn survives(&mut self, c: char) -> Result<bool, Error> {
        if !is_char(c, self.version) {
            return Err(unwritable(illegal_char_message(c, self.version)));
        }
        let ends_line =
            c == '\r' || (self.version == Version::V1_1 && matches!(c, '\u{85}' | '\u{2028}'));
        Ok(!ends_line && !is_restricted(c, self.version) && self.out.charset.has(c))
    }

    fn char_reference(&mut self, c: char) {
        let _ = write!(self.out.text, "&#{};", u32::from(c));
    }

    fn literal_char(&mut self, c: char) {
        match c {
            '\n' => self.out.text.push_str(self.line_end),
            _ => self.out.text.push(c),
        }
    }

    /// Writes character data, or with `quote` part of an attribute value.
    #[inline]
    pub(super) fn escaped(&mut self, text: &str, quote: Option<u8>) -> Written {
        let (bytes, closer) = (text.as_bytes(), quote.unwrap_or(b'>'));
        let keeps_layout = quote.is_none() && self.line_end == "\n";
        let (mut done, mut at) = (0, 0);
        loop {
            if self.is_simple {
                // 0xEF begins U+FFFE and U+FFFF.
                at = find_any(bytes, at, [b'&', b'<', closer, 0xEF]);
            }
            match bytes.get(at) {
                Some(b'\n' | b'\t') if keeps_layout => at += 1,
                Some(_) => {
                    self.out.text.push_str(&text[done..at]);
                    at += self.escaped_char(&text[at..], quote)?;
                    done = at;
                }
                None => {
                    self.out.text.push_str(&text[done..]);
                    return Ok(());
                }
            }
        }
    }

    /// Writes the first character of `text`, and gives its length.
    #[inline(never)]
    fn escaped_char(&mut self, text: &str, quote: Option<u8>) -> Result<usize, Error> {
        let c = text.chars().next().unwrap_or_default();
        match (c, quote) {
            ('&', _) => self.out.text.push_str("&amp;"),
            ('<', _) => self.out.text.push_str("&lt;"),
            ('>', None) => self.out.text.push_str("&gt;"),
            ('"', Some(b'"')) => self.out.text.push_str("&quot;"),
            ('\'', Some(b'\'')) => self.out.text.push_str("&apos;"),
            ('\t' | '\n', Some(_)) => self.char_reference(c),
            // First in the output, it would read as a byte order mark.
            ('\u{FEFF}', _) if self.out.last_byte().is_none() => self.char_reference(c),
            _ if self.survives(c)? => self.literal_char(c),
            _ => self.char_reference(c),
        }
        Ok(c.len_utf8())
    }

    /// Writes text where XML has no references, as in a comment.
    pub(super) fn unescaped(&mut self, text: &str, place: &str) -> Written {
        let (bytes, mut at) = (text.as_bytes(), 0);
        loop {
            let stop = if self.is_simple { find_any(bytes, at, [0xEF]) } else { at };
            self.out.text.push_str(&text[at..stop]);
            let Some(c) = text[stop..].chars().next() else { return Ok(()) };
            if !self.survives(c)? {
                let (code, encoding) = (u32::from(c), self.out.charset.encoding);
                return Err(unwritable(format!(
                    "U+{code:04X} would not read back from {encoding}, and {place} cannot hold a reference"
                )));
            }
            self.literal_char(c);
            at = stop + c.len_utf8();
        }
    }

    /// Writes inside a CDATA section, stepping out of it for whatever it cannot hold.
    pub(super) fn cdata_text(&mut self, text: &str, mut brackets: u8) -> Written {
        for c in text.chars() {
            if !self.survives(c)? {
                self.out.text.push_str("]]>");
                self.char_reference(c);
                self.out.text.push_str("<![CDATA[");
            } else if c == '>' && brackets >= 2 {
                self.out.text.push_str("]]><![CDATA[>");
            } else {
                self.literal_char(c);
            }
            brackets = if c == ']' { brackets.saturating_add(1) } else { 0 };
        }
        self.progress.cdata_brackets = Some(brackets);
        Ok(())
    }

    /// Checks the name of an element or attribute, and gives the offset of its local part.
    #[inline]
    pub(super) fn check_name(&self, name: &str) -> Result<usize, Error> {
        let span = name_at(name, 0);
        let local_at = if self.namespace_aware { span.local_at } else { 0 };
        if name.is_empty() || span.end < name.len() || local_at == NameSpan::NOT_QUALIFIED {
            return Err(unwritable(format!("{} is not a valid name in XML", Quoted(name))));
        }
        Ok(local_at)
    }

    #[inline]
    pub(super) fn name(&mut self, name: &str) -> Written {
        if self.is_simple {
            self.out.text.push_str(name);
            return Ok(());
        }
        self.unescaped(name, "a name")
    }
}
