//! The string functions that need more than a call. They count characters, not bytes.

use std::borrow::Cow;
use std::ops::Range;

use quick_sax::syntax::is_space;

use super::numbers::round;
use crate::arena::Map;

/// A part of a text, which is still borrowed if the text was.
pub(super) fn part(text: Cow<'_, str>, range: Range<usize>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => text[range].into(),
        Cow::Owned(text) => text[range].to_owned().into(),
    }
}

pub(super) fn normalize_space(text: Cow<'_, str>) -> Cow<'_, str> {
    let mut normal = Vec::with_capacity(text.len());
    let mut follows_space = true;
    for &byte in text.as_bytes() {
        let is_blank = is_space(byte.into());
        if !(is_blank && follows_space) {
            normal.push(if is_blank { b' ' } else { byte });
        }
        follows_space = is_blank;
    }
    normal.pop_if(|last| *last == b' ');
    // Only whole characters of ASCII were dropped or changed.
    String::from_utf8(normal).map_or(text, Cow::Owned)
}

/// The characters at the positions from `start` up to `start + length`, counted from 1.
pub(super) fn substring(text: Cow<'_, str>, start: f64, length: Option<f64>) -> Cow<'_, str> {
    let start = round(start);
    let end = length.map_or(f64::INFINITY, |length| start + round(length));
    if start.is_nan() || end.is_nan() || end <= start {
        return "".into();
    }
    // The cast takes what is below zero to zero.
    let offset = |position: f64| {
        text.char_indices().nth((position - 1.0) as usize).map_or(text.len(), |(at, _)| at)
    };
    let range = offset(start)..if length.is_some() { offset(end) } else { text.len() };
    part(text, range)
}

/// The last two arguments of `translate`. A character that maps to `None` is dropped.
#[derive(Clone)]
pub(super) struct Translation {
    ascii: [Option<char>; 128],
    others: Map<char, Option<char>>,
}

impl Translation {
    pub(super) fn new(from: &str, to: &str) -> Self {
        let mut ascii = std::array::from_fn(|code| Some(char::from(code as u8)));
        let mut others = Map::default();
        let mut replacements = to.chars();
        let pairs: Vec<_> = from.chars().map(|old| (old, replacements.next())).collect();
        // Backwards, since a character's first occurrence decides.
        for (old, new) in pairs.into_iter().rev() {
            match ascii.get_mut(old as usize) {
                Some(entry) => *entry = new,
                None => _ = others.insert(old, new),
            }
        }
        Translation { ascii, others }
    }

    pub(super) fn apply(&self, text: &str) -> String {
        let mut translated = String::with_capacity(text.len());
        for c in text.chars() {
            let entry = self.ascii.get(c as usize).or_else(|| self.others.get(&c));
            if let Some(new) = entry.copied().unwrap_or(Some(c)) {
                translated.push(new);
            }
        }
        translated
    }
}
