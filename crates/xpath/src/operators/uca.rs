//! The Unicode Collation Algorithm, by ICU4X: §5.3.3 of the functions.

use std::cmp::Ordering;
use std::ops::Range;

use icu_collator::options::{AlternateHandling, CaseLevel, CollatorOptions, MaxVariable, Strength};
use icu_collator::preferences::{CollationCaseFirst, CollationNumericOrdering};
use icu_collator::{CollatorBorrowed, CollatorPreferences};
use icu_locale_core::{Locale, locale};
use quick_sax::error::Quoted;
use unicode_normalization::char::is_combining_mark;

use crate::fault::Outcome;

pub struct Uca {
    collator: CollatorBorrowed<'static>,
    is_numeric: bool,
}

impl Uca {
    /// Reads `lang=de;strength=primary`. What we lack is passed over, unless there is `fallback=no`.
    pub(super) fn new(parameters: &str) -> Outcome<Self> {
        let pairs = || parameters.split(';').filter_map(|pair| pair.split_once('='));
        let is_strict = pairs().any(|pair| pair == ("fallback", "no"));
        let locale =
            pairs().rfind(|&(name, _)| name == "lang").map(|(_, tag)| tag.parse::<Locale>());
        let mut preferences = match &locale {
            Some(Ok(locale)) => CollatorPreferences::from(locale),
            _ => CollatorPreferences::default(),
        };
        let language = locale.iter().flatten().map(|locale| locale.id.language.as_str()).next();
        let is_as_english = matches!(language, None | Some("en" | "fr" | "und"));
        let mut options = CollatorOptions::default();
        let mut is_blanked = false;
        for pair in pairs() {
            match pair {
                ("lang", _) if matches!(locale, Some(Ok(_))) => {}
                ("fallback" | "normalization", "yes" | "no") | ("backwards", "no") => {}
                // ICU4X compares accents from the end only for Canadian French, which is otherwise as English.
                ("backwards", "yes") if is_as_english => {
                    preferences.locale_preferences = (&locale!("fr-CA")).into();
                }
                ("strength", "primary" | "1") => options.strength = Some(Strength::Primary),
                ("strength", "secondary" | "2") => options.strength = Some(Strength::Secondary),
                ("strength", "tertiary" | "3") => options.strength = Some(Strength::Tertiary),
                ("strength", "quaternary" | "4") => options.strength = Some(Strength::Quaternary),
                ("strength", "identical" | "5") => options.strength = Some(Strength::Identical),
                ("maxVariable", "space") => options.max_variable = Some(MaxVariable::Space),
                ("maxVariable", "punct") => options.max_variable = Some(MaxVariable::Punctuation),
                ("maxVariable", "symbol") => options.max_variable = Some(MaxVariable::Symbol),
                ("maxVariable", "currency") => options.max_variable = Some(MaxVariable::Currency),
                ("alternate", "non-ignorable") => {
                    options.alternate_handling = Some(AlternateHandling::NonIgnorable)
                }
                ("alternate", "shifted" | "blanked") => {
                    options.alternate_handling = Some(AlternateHandling::Shifted);
                    is_blanked = pair.1 == "blanked";
                }
                ("caseLevel", "yes") => options.case_level = Some(CaseLevel::On),
                ("caseLevel", "no") => options.case_level = Some(CaseLevel::Off),
                ("caseFirst", "upper") => preferences.case_first = Some(CollationCaseFirst::Upper),
                ("caseFirst", "lower") => preferences.case_first = Some(CollationCaseFirst::Lower),
                ("numeric", "yes") => {
                    preferences.numeric_ordering = Some(CollationNumericOrdering::True)
                }
                ("numeric", "no") => {
                    preferences.numeric_ordering = Some(CollationNumericOrdering::False)
                }
                (name, value) if is_strict => {
                    return Err(fault!(
                        FOCH0002,
                        "the collation cannot have {} for {}",
                        Quoted(value),
                        Quoted(name)
                    ));
                }
                _ => {}
            }
        }
        // Only the fourth level tells what is shifted from what is blanked.
        if is_blanked && options.strength == Some(Strength::Quaternary) {
            options.strength = Some(Strength::Tertiary);
        }
        let collator = CollatorBorrowed::try_new(preferences, options)
            .map_err(|error| fault!(FOCH0002, "there is no such collation: {error}"))?;
        let is_numeric = preferences.numeric_ordering == Some(CollationNumericOrdering::True);
        Ok(Uca { collator, is_numeric })
    }

    pub(super) fn compare(&self, one: &str, other: &str) -> Ordering {
        self.collator.compare(one, other)
    }

    pub(super) fn key(&self, text: &str) -> Vec<u8> {
        let mut key = Vec::new();
        let Ok(()) = self.collator.write_sort_key_to(text, &mut key);
        key
    }

    /// Splits a text into characters with their accents, less those that the collation ignores.
    pub(super) fn units(&self, text: &str) -> Outcome<Units> {
        if self.is_numeric {
            return Err(fault!(FOCH0004, "a numeric collation cannot match a part of a string"));
        }
        let ignorable = self.key("");
        let mut units = Units::default();
        let mut start = 0;
        let ends = text.char_indices().skip(1).filter(|&(_, next)| !is_combining_mark(next));
        for end in ends.map(|(end, _)| end).chain([text.len()]) {
            let key = self.key(&text[start..end]);
            if key != ignorable {
                units.starts.push((units.keys.len(), start..end));
                units.keys += &hex::encode(key);
                units.keys.push('>');
            }
            start = end;
        }
        Ok(units)
    }
}

/// The keys of a text's units, spelt as one string so that a search in it is linear.
pub(super) struct Units {
    /// Each key has a `>` before it and after it.
    keys: String,
    /// Where each key begins, and where its unit is in the text.
    starts: Vec<(usize, Range<usize>)>,
}

impl Default for Units {
    fn default() -> Self {
        Units { keys: ">".to_owned(), starts: Vec::new() }
    }
}

impl Units {
    pub(super) fn find(&self, part: &Units) -> Option<Range<usize>> {
        let Some(more) = part.starts.len().checked_sub(1) else { return Some(0..0) };
        let offset = self.keys.find(&part.keys)?;
        let first = self.starts.partition_point(|(start, _)| *start <= offset);
        Some(self.starts[first].1.start..self.starts[first + more].1.end)
    }

    pub(super) fn starts_with(&self, part: &Units) -> bool {
        self.keys.starts_with(&part.keys)
    }

    pub(super) fn ends_with(&self, part: &Units) -> bool {
        self.keys.ends_with(&part.keys)
    }
}
