//! §12.4: a list of numbers as a text, by a format such as `1.a)`.

use quick_datatypes::exact::Decimal;
use quick_xpath::engine::{IntegerFormat, Meter, Outcome, Text, TextBuilder, attempt};

pub(super) struct NumberFormat<'a> {
    written: Text<'a>,
    is_ordinal: bool,
    /// The size of a group of digits, and what stands between two.
    grouping: Option<(usize, char)>,
}

/// A format in its parts.
struct Tokens<'t> {
    prefix: &'t str,
    /// Each with the separator that stands before it.
    formats: Vec<(&'t str, &'t str)>,
    suffix: &'t str,
}

impl<'t> Tokens<'t> {
    fn of(format: &'t str) -> Self {
        let split = |text: &'t str, is_token: bool| {
            text.split_at(
                text.find(|character: char| character.is_alphanumeric() != is_token)
                    .unwrap_or(text.len()),
            )
        };
        let (prefix, mut rest) = split(format, false);
        // "If there is a single token that is not alphanumeric, it is both the prefix and the suffix."
        let mut separator = prefix;
        let mut formats = Vec::new();
        while !rest.is_empty() {
            let (token, after) = split(rest, true);
            formats.push((if formats.is_empty() { "." } else { separator }, token));
            (separator, rest) = split(after, false);
        }
        if formats.is_empty() {
            formats.push((".", "1"));
        }
        Tokens { prefix, formats, suffix: separator }
    }
}

impl<'a> NumberFormat<'a> {
    pub(super) fn new(
        written: Text<'a>,
        is_ordinal: bool,
        grouping: Option<(usize, char)>,
    ) -> Self {
        NumberFormat { written, is_ordinal, grouping }
    }

    pub(super) fn apply(&self, numbers: &[Decimal], meter: &mut Meter) -> Outcome<Text<'static>> {
        meter.spend(self.written.len() as u64)?;
        let tokens = Tokens::of(&self.written);
        let mut text = TextBuilder::default();
        text.push(tokens.prefix, meter)?;
        for (index, number) in numbers.iter().enumerate() {
            let (separator, token) = tokens.formats[index.min(tokens.formats.len() - 1)];
            meter.spend(8 + token.len() as u64)?;
            meter.spend_on_digits(8 * number.digits_on_heap())?;
            text.push(if index > 0 { separator } else { "" }, meter)?;
            text.push(&self.format_of(token)?.format(number), meter)?;
        }
        text.push(tokens.suffix, meter).map(|()| text.finish())
    }

    /// A token that we do not know stands for `1`, as the standard says.
    fn format_of<'t>(&self, token: &'t str) -> Outcome<IntegerFormat<'t>> {
        let known = attempt(IntegerFormat::new(token, self.is_ordinal))?;
        let format = known.map_or_else(|| IntegerFormat::new("1", self.is_ordinal), Ok)?;
        Ok(match self.grouping {
            Some((size, separator)) => format.with_groups(size, separator),
            None => format,
        })
    }
}
