//! The ways to write a whole number without decimal digits. Each is `None` for a number beyond its range.

/// `a`, `b`, ..., `z`, `aa`, ...
pub(super) fn alphabetic(mut number: u64, alphabet: &[char]) -> Option<String> {
    let mut letters = Vec::new();
    while number > 0 {
        number -= 1;
        letters.push(alphabet[(number % alphabet.len() as u64) as usize]);
        number /= alphabet.len() as u64;
    }
    (!letters.is_empty()).then(|| letters.iter().rev().collect())
}

pub(super) fn roman(mut number: u64) -> Option<String> {
    #[rustfmt::skip]
    const NUMERALS: [(u64, &str); 13] = [
        (1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc"), (50, "l"), (40, "xl"),
        (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"),
    ];
    if !(1..10_000).contains(&number) {
        return None;
    }
    let mut written = String::new();
    for (value, numeral) in NUMERALS {
        written += &numeral.repeat((number / value) as usize);
        number %= value;
    }
    Some(written)
}

/// Numbers that have a character each, as `①` does. The token is the one for 1.
pub(super) fn enclosed(number: u64, token: char) -> Option<String> {
    // Each run of characters has the token, its least and its greatest number, and the character of the least.
    #[rustfmt::skip]
    const RUNS: [(char, u64, u64, char); 29] = [
        ('①', 0, 0, '⓪'), ('①', 1, 20, '①'), ('①', 21, 35, '㉑'), ('①', 36, 50, '㊱'),
        ('⑴', 1, 20, '⑴'), ('⒈', 0, 0, '🄀'), ('⒈', 1, 20, '⒈'), ('⓵', 1, 10, '⓵'),
        ('❶', 0, 0, '⓿'), ('❶', 1, 10, '❶'), ('❶', 11, 20, '⓫'),
        ('➀', 0, 0, '🄋'), ('➀', 1, 10, '➀'), ('➊', 0, 0, '🄌'), ('➊', 1, 10, '➊'),
        ('㈠', 1, 10, '㈠'), ('㊀', 1, 10, '㊀'), ('🄂', 0, 9, '🄁'),
        // The numbers of the Aegean, of Coptic accounts, and of Rumi, Brahmi and Sinhala.
        ('\u{10107}', 1, 10, '\u{10107}'), ('\u{102E1}', 1, 10, '\u{102E1}'), ('\u{10E60}', 1, 10, '\u{10E60}'),
        ('\u{11052}', 1, 10, '\u{11052}'), ('\u{111E1}', 1, 10, '\u{111E1}'),
        // Counting rods, Mende Kikakui, Ethiopic, and the Roman numerals that are one character.
        ('\u{1D360}', 1, 9, '\u{1D360}'), ('\u{1E8C7}', 1, 9, '\u{1E8C7}'), ('\u{1369}', 1, 10, '\u{1369}'),
        ('Ⅰ', 1, 12, 'Ⅰ'), ('ⅰ', 1, 12, 'ⅰ'), ('〡', 1, 9, '〡'),
    ];
    let is_meant = |&&(own, least, greatest, _): &&(char, u64, u64, char)| {
        own == token && (least..=greatest).contains(&number)
    };
    let &(_, least, _, first) = RUNS.iter().find(is_meant)?;
    char::from_u32(u32::from(first) + (number - least) as u32).map(String::from)
}

pub(super) fn kanji(number: u64) -> Option<String> {
    const DIGITS: [char; 10] = ['〇', '一', '二', '三', '四', '五', '六', '七', '八', '九'];
    if number == 0 {
        return Some(DIGITS[0].into());
    }
    let mut written = String::new();
    for (power, myriad) in [(16, "京"), (12, "兆"), (8, "億"), (4, "万"), (0, "")] {
        let group = number / 10_u64.pow(power) % 10_000;
        for (value, unit) in [(1000, "千"), (100, "百"), (10, "十"), (1, "")] {
            let digit = (group / value % 10) as usize;
            if digit > 1 || digit == 1 && value == 1 {
                written.push(DIGITS[digit]);
            }
            written += if digit > 0 { unit } else { "" };
        }
        written += if group > 0 { myriad } else { "" };
    }
    Some(written)
}

/// In English and in lower case: `one hundred and twenty-three`.
pub(super) fn words(number: u64) -> String {
    #[rustfmt::skip]
    const SMALL: [&str; 20] = [
        "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve",
        "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen",
    ];
    const TENS: [&str; 8] =
        ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"];
    #[rustfmt::skip]
    const POWERS: [(u32, &str); 7] = [
        (18, "quintillion"), (15, "quadrillion"), (12, "trillion"), (9, "billion"), (6, "million"), (3, "thousand"), (2, "hundred"),
    ];
    let Some((unit, name)) = POWERS
        .iter()
        .map(|&(power, name)| (10_u64.pow(power), name))
        .find(|&(unit, _)| number >= unit)
    else {
        return match (number as usize / 10, number as usize % 10) {
            (0 | 1, _) => SMALL[number as usize].to_owned(),
            (tens, 0) => TENS[tens - 2].to_owned(),
            (tens, ones) => format!("{}-{}", TENS[tens - 2], SMALL[ones]),
        };
    };
    let rest = match number % unit {
        0 => String::new(),
        rest @ ..100 => format!(" and {}", words(rest)),
        rest => format!(" {}", words(rest)),
    };
    format!("{} {name}{rest}", words(number / unit))
}

/// From `twenty-one`, `twenty-first`.
pub(super) fn ordinal_words(cardinal: &str) -> String {
    #[rustfmt::skip]
    const ENDINGS: [(&str, &str); 8] = [
        ("one", "first"), ("two", "second"), ("three", "third"), ("five", "fifth"), ("eight", "eighth"),
        ("nine", "ninth"), ("twelve", "twelfth"), ("y", "ieth"),
    ];
    let irregular = ENDINGS
        .iter()
        .find_map(|(ending, ordinal)| Some(format!("{}{ordinal}", cardinal.strip_suffix(ending)?)));
    irregular.unwrap_or_else(|| format!("{cardinal}th"))
}

/// The `st` of `21st`.
pub(super) fn ordinal_suffix(digits: &str) -> &'static str {
    match digits.as_bytes() {
        [.., b'1', _] => "th",
        [.., b'1'] => "st",
        [.., b'2'] => "nd",
        [.., b'3'] => "rd",
        _ => "th",
    }
}

/// `One Hundred and Twenty-Three`.
pub(super) fn in_title_case(words: &str) -> String {
    let capitalized = |word: &str| match word.split_at_checked(1) {
        Some((first, rest)) if word != "and " => first.to_uppercase() + rest,
        _ => word.to_owned(),
    };
    words.split_inclusive([' ', '-']).map(capitalized).collect()
}
