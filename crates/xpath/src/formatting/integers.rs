//! `format-integer`: §4.6.1.

use quick_datatypes::exact::Decimal;
use quick_sax::error::Quoted;

use super::digits::{DigitPattern, Grouping};
use super::numerals;
use crate::fault::Outcome;

pub struct IntegerFormat<'p> {
    token: &'p str,
    /// If the token has digits.
    pattern: Option<DigitPattern>,
    is_ordinal: bool,
}

impl<'p> IntegerFormat<'p> {
    /// Reads a token such as `001` or `Ww`, perhaps with a modifier such as `;o`.
    pub(crate) fn read(picture: &'p str) -> Outcome<Self> {
        let (token, modifier) = picture.rsplit_once(';').unwrap_or((picture, ""));
        let kind = modifier.strip_suffix(['a', 't']).unwrap_or(modifier);
        let variation = kind.strip_prefix(['c', 'o']).map(|rest| {
            rest.is_empty() || rest.len() > 2 && rest.starts_with('(') && rest.ends_with(')')
        });
        if token.is_empty() || !variation.unwrap_or(kind.is_empty()) {
            return Err(fault!(
                FODF1310,
                "expected a picture such as 001, i, Ww or 1;o, found {}",
                Quoted(picture)
            ));
        }
        IntegerFormat::new(token, kind.starts_with('o'))
    }

    pub fn new(token: &'p str, is_ordinal: bool) -> Outcome<Self> {
        Ok(IntegerFormat { token, pattern: DigitPattern::read(token)?, is_ordinal })
    }

    /// The same, with a separator before each so many digits from the right, as `xsl:number` has it.
    pub fn with_groups(mut self, size: usize, separator: char) -> Self {
        if let Some(pattern) = &mut self.pattern {
            pattern.grouping = Grouping::new(vec![(size, separator)], 0);
        }
        self
    }

    pub(super) fn pattern(&self) -> Option<&DigitPattern> {
        self.pattern.as_ref()
    }

    pub fn format(&self, number: &Decimal) -> String {
        let sign = if number.sign().is_lt() { "-" } else { "" };
        format!("{sign}{}", self.padded(&number.abs().to_string(), 0))
    }

    /// Zeros before digits, or spaces after anything else, make up the `least` width.
    pub(super) fn padded(&self, digits: &str, least: usize) -> String {
        if let Some(written) = digits.parse().ok().and_then(|number| self.without_digits(number)) {
            let spaces = least.saturating_sub(written.chars().count());
            return written + &" ".repeat(spaces);
        }
        // The standard falls back on `1` for a token that we do not know, and for a number beyond its range.
        let written = self.pattern.as_ref().unwrap_or(&DigitPattern::plain()).apply(digits, least);
        written + if self.is_ordinal { numerals::ordinal_suffix(digits) } else { "" }
    }

    fn without_digits(&self, number: u64) -> Option<String> {
        let words = || {
            let cardinal = numerals::words(number);
            if self.is_ordinal { numerals::ordinal_words(&cardinal) } else { cardinal }
        };
        let letters = |first: char, last: char| {
            // The Greek alphabet has a final sigma, and a gap where its capital would be.
            let alphabet = Vec::from_iter((first..=last).filter(|&letter| letter != '\u{3A2}'));
            numerals::alphabetic(number, &alphabet)
        };
        match self.token {
            "a" => letters('a', 'z'),
            "A" => letters('A', 'Z'),
            "α" => letters('α', 'ω'),
            "Α" => letters('Α', 'Ω'),
            "i" => numerals::roman(number),
            "I" => numerals::roman(number).map(|numeral| numeral.to_uppercase()),
            "w" => Some(words()),
            "W" => Some(words().to_uppercase()),
            "Ww" => Some(numerals::in_title_case(&words())),
            "一" => numerals::kanji(number),
            token => numerals::enclosed(number, token.parse().ok()?),
        }
    }
}
