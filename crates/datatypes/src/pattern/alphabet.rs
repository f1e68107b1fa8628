//! Makes Unicode small for one pattern.
//!
//! `\w` takes hundreds of states in UTF-8, and `\w{1,255}` that many times over. But a pattern tells
//! only a few kinds of character apart. So beyond ASCII one character stands for each kind, both in
//! the automaton and in the text.

use std::borrow::Cow;

use foldhash::HashMap;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

const FIRST_WIDE: char = '\u{80}';

#[derive(Debug)]
pub(super) struct Alphabet {
    /// The first character of each run that no class divides, and the one that stands for it.
    runs: Vec<(char, char)>,
    /// ASCII, and each character that stands for others.
    letters: ClassUnicode,
}

impl Alphabet {
    /// The most steps that [`Self::of`] takes.
    pub(super) fn cost(classes: &[ClassUnicode]) -> u64 {
        let counts = classes.iter().map(|class| wide_ranges(class).count() as u64);
        counts.clone().filter(|&count| count > 0).count() as u64 * counts.sum::<u64>()
    }

    pub(super) fn of(classes: &[ClassUnicode]) -> Self {
        let after = |character: char| (character..=char::MAX).nth(1);
        let edges = classes
            .iter()
            .flat_map(wide_ranges)
            .flat_map(|(first, last)| [Some(first), after(last)]);
        let mut starts: Vec<char> = edges.flatten().chain([FIRST_WIDE]).collect();
        starts.sort_unstable();
        starts.dedup();

        // Each class splits every kind in two: the runs that it holds, and the others.
        let mut kinds = vec![0usize; starts.len()];
        let mut kind_count = 0;
        for class in classes {
            let mut split_off = HashMap::default();
            for (first, last) in wide_ranges(class) {
                let inside = starts.partition_point(|&character| character < first)
                    ..starts.partition_point(|&character| character <= last);
                for kind in &mut kinds[inside] {
                    *kind = *split_off.entry(*kind).or_insert_with(|| {
                        kind_count += 1;
                        kind_count
                    });
                }
            }
        }

        let mut first_of = HashMap::default();
        let runs = starts
            .iter()
            .zip(kinds)
            .map(|(&character, kind)| (character, *first_of.entry(kind).or_insert(character)));
        let runs = runs.collect();
        let letters =
            first_of.into_values().map(|character| (character, character)).chain([('\0', '\x7F')]);
        Alphabet {
            runs,
            letters: ClassUnicode::new(
                letters.map(|(first, last)| ClassUnicodeRange::new(first, last)),
            ),
        }
    }

    pub(super) fn narrow(&self, class: &ClassUnicode) -> ClassUnicode {
        let mut narrow = class.clone();
        narrow.intersect(&self.letters);
        narrow
    }

    pub(super) fn translate<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if text.is_ascii() {
            return text.into();
        }
        let run_of =
            |character| self.runs.partition_point(|&(start, _)| start <= character).checked_sub(1);
        text.chars()
            .map(|character| run_of(character).map_or(character, |run| self.runs[run].1))
            .collect()
    }
}

fn wide_ranges(class: &ClassUnicode) -> impl Iterator<Item = (char, char)> {
    let wide = class.iter().filter(|range| range.end() >= FIRST_WIDE);
    wide.map(|range| (range.start().max(FIRST_WIDE), range.end()))
}
