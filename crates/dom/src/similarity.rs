//! How alike two names are, for a message that suggests one.

/// So many characters of a name are compared, since that costs the product of two lengths.
const COMPARED: usize = 32;

/// Levenshtein's distance, blind to case. This crate stays light, so it has no dependency for that.
pub(crate) fn letters_apart(one: &str, other: &str) -> usize {
    let letters = |name: &str| {
        name.chars().take(COMPARED).map(|letter| letter.to_ascii_lowercase()).collect()
    };
    let (one, other): (Vec<char>, Vec<char>) = (letters(one), letters(other));
    let mut row: Vec<usize> = (0..=other.len()).collect();
    for letter in one {
        let mut diagonal = row[0];
        row[0] += 1;
        for (index, &other_letter) in other.iter().enumerate() {
            let by_replacing = diagonal + usize::from(letter != other_letter);
            diagonal = row[index + 1];
            row[index + 1] = by_replacing.min(diagonal + 1).min(row[index] + 1);
        }
    }
    row[other.len()]
}

/// Whether names that are so many letters apart look like one name with a slip in it.
pub(crate) fn is_slip(letters: usize, name: &str) -> bool {
    let len = name.chars().take(COMPARED).count();
    // Two swapped letters count as two, and `vaule` is still meant as `value`.
    letters <= len / 3 || letters <= 2 && len >= 4
}
