//! Pieces of the messages of a validator: lists of alternatives, and near misses.

use quick_sax::error::Quoted;

/// How many alternatives a message lists.
const SHOWN_ALTERNATIVES: usize = 12;

/// How many alternatives an error keeps, so that its cost does not follow the size of the schema.
#[doc(hidden)]
pub const KEPT_ALTERNATIVES: usize = 256;

/// Comparing so many pairs of letters takes as long as a step of validation.
const PAIRS_PER_STEP: usize = 16;

/// The text as a message shows it.
#[doc(hidden)]
pub fn quoted(text: &str) -> String {
    Quoted(text).to_string()
}

/// `a, b or c`.
pub fn one_of(alternatives: &[String]) -> String {
    match alternatives {
        [] => "nothing".to_owned(),
        [only] => only.clone(),
        [first @ .., last] if first.len() < SHOWN_ALTERNATIVES => {
            format!("{} or {last}", first.join(", "))
        }
        _ => {
            format!("{} or others", alternatives[..SHOWN_ALTERNATIVES].join(", "))
        }
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub fn nearest<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    nearest_counting(word, candidates, &mut 0)
}

/// As [`nearest`], and adds the work to `steps`.
#[doc(hidden)]
pub fn nearest_counting<'c>(
    word: &str,
    candidates: impl IntoIterator<Item = &'c str>,
    steps: &mut u64,
) -> Option<&'c str> {
    // The distance costs the product of the lengths.
    if word.len() > Quoted::SHOWN {
        return None;
    }
    let lower = word.to_lowercase();
    let allowed = word.chars().count().div_ceil(4).min(3);
    candidates
        .into_iter()
        .filter(|&candidate| candidate != word && candidate.len().abs_diff(word.len()) <= allowed)
        .inspect(|candidate| *steps += 1 + (word.len() * candidate.len() / PAIRS_PER_STEP) as u64)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed && distance < word.chars().count())
        .min()
        .map(|(_, candidate)| candidate)
}
