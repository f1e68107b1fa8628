//! A place in the text of an expression. It always stands after any white space.

use std::fmt::Display;

use quick_sax::syntax::{is_name, is_name_char, is_space};
use quick_sax::{Error, ErrorKind};

#[derive(Clone, Copy)]
pub(super) struct Cursor<'t> {
    text: &'t str,
    rest: &'t str,
}

/// The length of the name without a colon that `text` begins with.
fn name_len(text: &str) -> Option<usize> {
    let len =
        text.find(|character| character == ':' || !is_name_char(character)).unwrap_or(text.len());
    is_name(&text[..len]).then_some(len)
}

impl<'t> Cursor<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Cursor { text, rest: text.trim_start_matches(is_space) }
    }

    pub(super) fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    fn take(&mut self, len: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(len);
        self.rest = rest.trim_start_matches(is_space);
        taken
    }

    /// Passes a sign or an operator's name, if that comes next.
    pub(super) fn eat(&mut self, token: &str) -> bool {
        let is_word = token.starts_with(|character: char| character.is_ascii_alphabetic());
        let is_next =
            self.rest.starts_with(token) && (!is_word || name_len(self.rest) == Some(token.len()));
        is_next.then(|| self.take(token.len())).is_some()
    }

    pub(super) fn require(&mut self, token: &str, expected: &str) -> Result<(), Error> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(expected)) }
    }

    /// `QName`, or `NCName ':' '*'`.
    pub(super) fn name(&mut self) -> Option<&'t str> {
        let first = name_len(self.rest)?;
        let second = self.rest[first..]
            .strip_prefix(':')
            .and_then(|after| if after.starts_with('*') { Some(1) } else { name_len(after) });
        Some(self.take(first + second.map_or(0, |len| len + 1)))
    }

    /// `Number ::= Digits ('.' Digits?)? | '.' Digits`
    pub(super) fn number(&mut self) -> Option<f64> {
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let whole = digits(self.rest);
        let len =
            whole + self.rest[whole..].strip_prefix('.').map_or(0, |fraction| digits(fraction) + 1);
        let number = self.rest[..len].parse().ok()?;
        self.take(len);
        Some(number)
    }

    /// `Literal ::= '"' [^"]* '"' | "'" [^']* "'"`
    pub(super) fn literal(&mut self) -> Result<Option<&'t str>, Error> {
        let Some(quote @ ('"' | '\'')) = self.peek() else { return Ok(None) };
        let Some(len) = self.rest[1..].find(quote) else {
            return Err(self.error(format_args!("expected a closing {quote} for this string")));
        };
        Ok(Some(&self.take(len + 2)[1..=len]))
    }

    pub(super) fn error(&self, message: impl Display) -> Error {
        self.error_of_kind(ErrorKind::Expression, message)
    }

    pub(super) fn error_of_kind(&self, kind: ErrorKind, message: impl Display) -> Error {
        Error::new(kind, message.to_string()).with_spot(self.text, self.offset())
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        let found = match (self.clone().name(), self.peek()) {
            (Some(name), _) => format!("{name:?}"),
            (None, Some(c)) => format!("{:?}", c.to_string()),
            (None, None) => "the end of the expression".to_owned(),
        };
        self.error(format_args!("expected {what}, found {found}"))
    }
}
