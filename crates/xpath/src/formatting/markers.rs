//! One `[...]` in the picture of a date: §9.8.4.1 to §9.8.4.6.

use quick_sax::error::Quoted;

use super::digits::{DigitPattern, in_script};
use super::integers::IntegerFormat;
use super::numerals::in_title_case;
use crate::fault::Outcome;

/// As `[D1o]` or `[MNn,3-3]`, with no white space.
pub(super) struct Marker<'m> {
    pub(super) component: char,
    /// It is empty for the component's default.
    token: &'m str,
    /// `o` for an ordinal, or `t` for traditional.
    modifier: Option<char>,
    has_width: bool,
    least: Option<usize>,
    most: Option<usize>,
}

impl<'m> Marker<'m> {
    pub(super) fn read(text: &'m str) -> Outcome<Self> {
        let wrong =
            |why: &str| fault!(FOFD1340, "the marker {} {why}", Quoted(&format!("[{text}]")));
        let component = text.chars().next().filter(|&letter| "YMDdFWwHhPmsfZzCE".contains(letter));
        let component =
            component.ok_or_else(|| wrong("must begin with one of YMDdFWwHhPmsfZzCE"))?;
        let (presentation, width) = match text[1..].rsplit_once(',') {
            Some((presentation, width)) => (presentation, Some(width)),
            None => (&text[1..], None),
        };
        let token = presentation
            .strip_suffix(['a', 't', 'c', 'o'])
            .filter(|token| !token.is_empty() || presentation != "a");
        let modifier = token.and_then(|_| presentation.chars().next_back());
        let read_width = |width: &str| match width.parse() {
            _ if width == "*" => Ok(None),
            Ok(width @ 1..) => Ok(Some(width)),
            _ => Err(wrong("has a wrong width")),
        };
        let (least, most) =
            width.map_or(("*", "*"), |width| width.split_once('-').unwrap_or((width, "*")));
        let (least, most) = (read_width(least)?, read_width(most)?);
        if least.zip(most).is_some_and(|(least, most)| least > most) {
            return Err(wrong("has a least width above its greatest"));
        }
        Ok(Marker {
            component,
            token: token.unwrap_or(presentation),
            modifier,
            has_width: width.is_some(),
            least,
            most,
        })
    }

    pub(super) fn least_width(&self) -> usize {
        self.least.unwrap_or(0)
    }

    pub(super) fn asks_for_name(&self) -> bool {
        matches!(self.token, "n" | "N" | "Nn")
    }

    pub(super) fn has_token(&self) -> bool {
        !self.token.is_empty()
    }

    /// A name that is given in lower case. One that is too long is cut, at a usual short form if there is one.
    pub(super) fn name(&self, name: &str, default_token: &str) -> String {
        let most = self.most.unwrap_or(usize::MAX);
        let usual = ["tues", "weds", "thurs", "sept"]
            .into_iter()
            .find(|short| short.len() <= most && short[..3] == name[..3.min(name.len())]);
        let cut = match usual {
            _ if name.len() <= most => name,
            Some(usual) => usual,
            None => {
                &name[..most.min(self.least_width().max(if name.starts_with("thu") {
                    4
                } else {
                    3
                }))]
            }
        };
        let padded = cut.to_owned() + &" ".repeat(self.least_width().saturating_sub(cut.len()));
        match if self.asks_for_name() { self.token } else { default_token } {
            "N" => padded.to_uppercase(),
            "Nn" => in_title_case(&padded),
            _ => padded,
        }
    }

    fn integer_format(&self, default_token: &'m str) -> Outcome<IntegerFormat<'m>> {
        let token =
            if self.has_token() && !self.asks_for_name() { self.token } else { default_token };
        IntegerFormat::new(token, self.modifier == Some('o'))
            .map_err(|fault| fault.with_code(crate::code::Code::FOFD1340))
    }

    pub(super) fn number(&self, number: impl Into<u64>, default_token: &'m str) -> Outcome<String> {
        // `[m,1]` asks for no zero before the minute.
        let default_token = if self.has_width { "1" } else { default_token };
        Ok(self
            .integer_format(default_token)?
            .padded(&number.into().to_string(), self.least_width()))
    }

    /// Unlike other numbers, a year is cut to its width: `[Y01]` gives its last two digits.
    pub(super) fn year(&self, year: u64) -> Outcome<String> {
        let format = self.integer_format("1")?;
        let signs = format
            .pattern()
            .map(|pattern| pattern.mandatory + pattern.optional)
            .filter(|&signs| signs >= 2);
        let width = self
            .most
            .map(|most| most.max(signs.unwrap_or(0)))
            .or(signs.filter(|_| !self.has_width));
        let modulus = width.and_then(|width| 10_u64.checked_pow(width.try_into().ok()?));
        self.number(modulus.map_or(year, |modulus| year % modulus), "1")
    }

    /// §9.8.4.5: the digits are formatted backwards, with the picture backwards too.
    pub(super) fn fraction(&self, nanoseconds: u32) -> Outcome<String> {
        let backwards = String::from_iter(self.token.chars().rev());
        let pattern = DigitPattern::read(&backwards)
            .map_err(|fault| fault.with_code(crate::code::Code::FOFD1340))?;
        let pattern = pattern.unwrap_or_else(DigitPattern::plain);
        let signs = pattern.mandatory + pattern.optional;
        let least = pattern.mandatory.max(self.least_width());
        let most = match self.most {
            Some(most) => most.max(signs),
            None if self.has_width || signs == 1 => usize::MAX,
            None => signs,
        };
        let all = format!("{nanoseconds:09}");
        let digits = all[..most.min(9)].trim_end_matches('0');
        let mut written = String::new();
        for (index, digit) in digits
            .chars()
            .chain(std::iter::repeat_n('0', least.saturating_sub(digits.len())))
            .enumerate()
        {
            let separators = pattern.grouping.separators();
            written.extend(
                separators
                    .binary_search_by_key(&index, |&(place, _)| place)
                    .ok()
                    .map(|found| separators[found].1),
            );
            written.push(in_script(digit, pattern.zero));
        }
        Ok(written)
    }

    /// §9.8.4.6. The offset is in minutes.
    pub(super) fn zone(&self, offset: Option<i16>, name: Option<&str>) -> Outcome<String> {
        let Some(offset) = offset else {
            return Ok(if self.token == "Z" { "J" } else { "" }.to_owned());
        };
        let (hours, minutes) = (offset.unsigned_abs() / 60, offset.unsigned_abs() % 60);
        if self.token == "Z" && minutes == 0 && hours <= 12 {
            // The military's letters, from the west on.
            return Ok("YXWVUTSRQPONZABCDEFGHIKLM"[(12 + offset / 60) as usize..][..1].to_owned());
        }
        if let Some(name) = name.filter(|_| self.asks_for_name()) {
            return Ok(self.name(&name.to_lowercase(), "N"));
        }
        if offset == 0 && self.modifier == Some('t') {
            return Ok("Z".to_owned());
        }
        let format = self.integer_format("01:01")?;
        let default = DigitPattern::read("01:01")?.expect("it has digits");
        let pattern = format.pattern().unwrap_or(&default);
        let has_minutes =
            !pattern.grouping.separators().is_empty() || pattern.mandatory + pattern.optional > 2;
        let digits = if has_minutes {
            pattern.apply(&format!("{hours}{minutes:02}"), 0)
        } else if minutes > 0 {
            format!(
                "{}:{}",
                pattern.apply(&hours.to_string(), 0),
                pattern.apply(&minutes.to_string(), 2)
            )
        } else {
            pattern.apply(&hours.to_string(), 0)
        };
        Ok(format!(
            "{}{}{digits}",
            if self.component == 'z' { "GMT" } else { "" },
            if offset < 0 { '-' } else { '+' }
        ))
    }
}
