//! The grammar of RFC 7159.

use quick_sax::error::Quoted;

use super::strings::first_escape;
use crate::fault::{Fault, Outcome};

/// The start of a value, with its text as it is written.
pub(super) enum Token<'t> {
    Object,
    Array,
    /// Without its quotes. Its escapes have been checked.
    String(&'t str),
    Number(&'t str),
    Boolean(bool),
    Null,
}

pub(super) struct Reader<'t> {
    text: &'t str,
    rest: &'t str,
    /// Whether an object or an array has just been opened, so that no comma comes.
    is_at_first: bool,
}

fn without_space(text: &str) -> &str {
    text.trim_start_matches([' ', '\t', '\r', '\n'])
}

/// The length of the number at the start of a text.
fn number_len(text: &str) -> Option<usize> {
    fn after_digits(text: &str) -> Option<&str> {
        Some(text.trim_start_matches(|next: char| next.is_ascii_digit()))
            .filter(|rest| rest.len() < text.len())
    }
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let mut rest = unsigned.strip_prefix('0').or_else(|| after_digits(unsigned))?;
    if let Some(fraction) = rest.strip_prefix('.') {
        rest = after_digits(fraction)?;
    }
    if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
        rest = after_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent))?;
    }
    Some(text.len() - rest.len())
}

impl<'t> Reader<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Reader {
            text,
            rest: without_space(text.strip_prefix('\u{FEFF}').unwrap_or(text)),
            is_at_first: false,
        }
    }

    fn expected(&self, what: &str) -> Fault {
        let before = &self.text[..self.text.len() - self.rest.len()];
        let line = 1 + before.matches('\n').count();
        let column = 1 + before.chars().rev().take_while(|&earlier| earlier != '\n').count();
        let found = if self.rest.is_empty() {
            "the end".to_owned()
        } else {
            Quoted(&String::from_iter(self.rest.chars().take(12))).to_string()
        };
        fault!(FOJS0001, "the JSON is wrong at {line}:{column}: expected {what}, found {found}")
    }

    fn take(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = without_space(rest)).is_some()
    }

    pub(super) fn value(&mut self) -> Outcome<Token<'t>> {
        self.is_at_first = self.rest.starts_with(['{', '[']);
        Ok(match self.rest.as_bytes().first() {
            Some(b'"') => Token::String(self.string()?),
            Some(b'{') if self.take("{") => Token::Object,
            Some(b'[') if self.take("[") => Token::Array,
            Some(b't') if self.take("true") => Token::Boolean(true),
            Some(b'f') if self.take("false") => Token::Boolean(false),
            Some(b'n') if self.take("null") => Token::Null,
            _ => {
                let (number, rest) = self
                    .rest
                    .split_at(number_len(self.rest).ok_or_else(|| self.expected("a value"))?);
                self.rest = without_space(rest);
                Token::Number(number)
            }
        })
    }

    fn string(&mut self) -> Outcome<&'t str> {
        let content = self.rest.strip_prefix('"').ok_or_else(|| self.expected("a string"))?;
        self.rest = content;
        loop {
            let plain = self
                .rest
                .bytes()
                .take_while(|&byte| byte >= b' ' && byte != b'"' && byte != b'\\')
                .count();
            self.rest = &self.rest[plain..];
            let string = &content[..content.len() - self.rest.len()];
            if self.take("\"") {
                return Ok(string);
            }
            let escape = first_escape(self.rest)
                .ok_or_else(|| self.expected("an escape or the closing quote"))?;
            self.rest = &self.rest[escape.len..];
        }
    }

    /// Whether another member comes before the closing token.
    fn has_more(&mut self, close: &str) -> Outcome<bool> {
        let is_at_first = std::mem::take(&mut self.is_at_first);
        if self.take(close) {
            Ok(false)
        } else if is_at_first || self.take(",") {
            Ok(true)
        } else {
            Err(self.expected(&format!("\",\" or {close:?}")))
        }
    }

    /// In an array, whether a value comes next. If none does, the array is closed.
    pub(super) fn has_member(&mut self) -> Outcome<bool> {
        self.has_more("]")
    }

    /// In an object, the key of the value that comes next. If none does, the object is closed.
    pub(super) fn key(&mut self) -> Outcome<Option<&'t str>> {
        if !self.has_more("}")? {
            return Ok(None);
        }
        let key = self.string()?;
        if self.take(":") { Ok(Some(key)) } else { Err(self.expected("\":\"")) }
    }

    pub(super) fn finish(self) -> Outcome<()> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.expected("the end")) }
    }
}
