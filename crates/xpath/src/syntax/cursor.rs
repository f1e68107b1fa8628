//! The tokens of an expression. What a name or a `*` means depends on where it stands, so the parser asks
//! for what it expects, and there is no list of tokens.

use quick_datatypes::exact::Decimal;
use quick_sax::error::Quoted;
use quick_sax::syntax::{is_name_char, is_name_start, is_space};

use crate::fault::{Fault, Outcome};
use crate::meter::Meter;
use crate::values::Atomic;

/// The tokens of two characters that are no names. `(:` is left only of a comment without an end.
const PAIRS: [&str; 12] = ["!=", "<=", ">=", "<<", ">>", "=>", "||", "//", "..", "::", ":=", "(:"];

/// It always stands at a token, or at the end.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'t> {
    text: &'t str,
    offset: usize,
    /// What [`Self::peek`] gives. The parser asks for it many times.
    token: &'t str,
}

#[derive(Clone, Copy)]
pub(super) struct WrittenName<'t> {
    pub(super) qualifier: Qualifier<'t>,
    /// It is `None` for `*`.
    pub(super) local: Option<&'t str>,
    pub(super) whole: &'t str,
    pub(super) offset: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Qualifier<'t> {
    None,
    /// `*:`
    Any,
    Prefix(&'t str),
    /// `Q{uri}`
    Uri(&'t str),
}

/// The name without a colon at the start of a text.
fn plain_name(text: &str) -> Option<&str> {
    if !text.starts_with(|first| first != ':' && is_name_start(first)) {
        return None;
    }
    let is_usual = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.' | b'_');
    let usual = text.bytes().take_while(is_usual).count();
    let further = text[usual..].find(|next| next == ':' || !is_name_char(next));
    Some(&text[..further.map_or(text.len(), |len| usual + len)])
}

/// What follows the comment at the start of a text. Comments nest.
fn after_comment(text: &str) -> Option<&str> {
    let mut rest = text.strip_prefix("(:")?;
    let mut open = 1_usize;
    while open > 0 {
        rest = &rest[rest.find(['(', ':'])?..];
        let (depth, len) = match rest.get(..2) {
            Some("(:") => (open + 1, 2),
            Some(":)") => (open - 1, 2),
            _ => (open, 1),
        };
        open = depth;
        rest = &rest[len..];
    }
    Some(rest)
}

impl<'t> Cursor<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Cursor::at(text, 0)
    }

    pub(super) fn at(text: &'t str, offset: usize) -> Self {
        let mut cursor = Cursor { text, offset, token: "" };
        cursor.advance(0);
        cursor
    }

    pub(super) fn offset(&self) -> usize {
        self.offset
    }

    pub(super) fn rest(&self) -> &'t str {
        &self.text[self.offset..]
    }

    /// Passes a token of this length, and the white space and the comments after it.
    fn advance(&mut self, len: usize) {
        let mut rest = self.rest()[len..].trim_start_matches(is_space);
        while let Some(after) = after_comment(rest) {
            rest = after.trim_start_matches(is_space);
        }
        self.offset = self.text.len() - rest.len();
        let pair = || rest.get(..2).filter(|pair| PAIRS.contains(pair));
        let first = || &rest[..rest.chars().next().map_or(0, char::len_utf8)];
        self.token = plain_name(rest).or_else(pair).unwrap_or_else(first);
    }

    /// The next token, if it is a word or a symbol. Of any other it is the first character.
    #[inline]
    pub(super) fn peek(&self) -> &'t str {
        self.token
    }

    /// The token after the next, which must be a word or a symbol.
    pub(super) fn peek_second(&self) -> &'t str {
        let mut ahead = *self;
        ahead.skip();
        ahead.peek()
    }

    pub(super) fn skip(&mut self) {
        self.advance(self.peek().len());
    }

    #[inline]
    pub(super) fn take(&mut self, token: &str) -> bool {
        let is_next = self.token == token;
        if is_next {
            self.advance(token.len());
        }
        is_next
    }

    pub(super) fn expect(&mut self, token: &str) -> Outcome<()> {
        if self.take(token) { Ok(()) } else { Err(self.expected(&format!("{token:?}"))) }
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        let found = match self.peek() {
            "" => "the end".to_owned(),
            "(:" => "a comment that is not closed".to_owned(),
            token => Quoted(token).to_string(),
        };
        fault!(XPST0003, "expected {what}, found {found}").at(self.offset)
    }

    /// [123] NCName
    pub(super) fn plain_name(&mut self) -> Option<&'t str> {
        plain_name(self.rest()).inspect(|name| self.advance(name.len()))
    }

    /// [112] EQName and [48] Wildcard, which have no white space inside.
    pub(super) fn name_or_wildcard(&mut self) -> Option<WrittenName<'t>> {
        let rest = self.rest();
        let name_in = |text: &'t str| {
            let is_token = text.len() == rest.len()
                && self.token.starts_with(|first: char| first.is_ascii_alphabetic());
            if is_token { Some(self.token) } else { plain_name(text) }
        };
        let part = |text: &'t str| name_in(text).or(text.starts_with('*').then_some("*"));
        let (qualifier, start) = if let Some(braced) = rest.strip_prefix("Q{") {
            let uri = &braced[..braced.find(['{', '}'])?];
            braced[uri.len()..].starts_with('}').then_some((Qualifier::Uri(uri), uri.len() + 3))?
        } else {
            let first = part(rest)?;
            match (first, rest[first.len()..].strip_prefix(':').and_then(part)) {
                (_, None) | ("*", Some("*")) => (Qualifier::None, 0),
                ("*", _) => (Qualifier::Any, 2),
                _ => (Qualifier::Prefix(first), first.len() + 1),
            }
        };
        let local = part(&rest[start..])?;
        let whole = &rest[..start + local.len()];
        let offset = self.offset;
        self.advance(whole.len());
        Some(WrittenName {
            qualifier,
            local: Some(local).filter(|&local| local != "*"),
            whole,
            offset,
        })
    }

    pub(super) fn name(&mut self) -> Outcome<WrittenName<'t>> {
        let before = *self;
        let name = self.name_or_wildcard().filter(|name| !name.is_wildcard());
        name.ok_or_else(|| before.expected("a name"))
    }

    /// [116] StringLiteral, in which a quote is written twice.
    pub(super) fn string(&mut self) -> Outcome<Option<String>> {
        let quote = self.peek();
        if !matches!(quote, "'" | "\"") {
            return Ok(None);
        }
        let mut value = String::new();
        let mut rest = &self.rest()[1..];
        loop {
            let Some((part, after)) = rest.split_once(quote) else {
                return Err(fault!(XPST0003, "the string has no closing {quote}").at(self.offset));
            };
            value += part;
            let Some(more) = after.strip_prefix(quote) else {
                self.advance(self.rest().len() - after.len());
                return Ok(Some(value));
            };
            value += quote;
            rest = more;
        }
    }

    /// [58] NumericLiteral
    pub(super) fn number(
        &mut self,
        follows_1_0: bool,
        meter: &mut Meter,
    ) -> Outcome<Option<Atomic<'static>>> {
        let rest = self.rest();
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let whole = digits(rest);
        let fraction = rest[whole..].strip_prefix('.').map(digits);
        if whole + fraction.unwrap_or(0) == 0 {
            return Ok(None);
        }
        let mantissa = whole + fraction.map_or(0, |places| places + 1);
        let exponent = rest[mantissa..].strip_prefix(['e', 'E']);
        let exponent = exponent.map(|signed| signed.strip_prefix(['+', '-']).unwrap_or(signed));
        let end = match exponent.filter(|&exponent| digits(exponent) > 0) {
            Some(exponent) => rest.len() - exponent.len() + digits(exponent),
            None => mantissa,
        };
        // A.2.2: `10div 3` needs a space, which it did not in XPath 1.0.
        let touches_name = plain_name(&rest[end..]).is_some() && !follows_1_0;
        if touches_name || rest[end..].starts_with('.') {
            let after = Cursor::at(self.text, self.offset + end);
            return Err(after.expected("a space or an operator after the number"));
        }
        let written = &rest[..end];
        meter.spend_on_digits(written.len().saturating_sub(36) as u64)?;
        let number = match (end > mantissa, fraction) {
            (true, _) => written.parse().ok().map(Atomic::Double),
            (false, Some(_)) => Decimal::read(written).ok().map(Atomic::decimal),
            (false, None) => Decimal::read(written).ok().map(Atomic::integer),
        };
        let number =
            number.ok_or_else(|| fault!(FOAR0002, "the number is too long").at(self.offset))?;
        self.advance(end);
        Ok(Some(number))
    }
}

impl WrittenName<'_> {
    pub(super) fn is_wildcard(&self) -> bool {
        self.local.is_none() || self.qualifier == Qualifier::Any
    }
}
