//! Numbers as XPath reads, writes and rounds them.

use quick_sax::syntax::is_space;

/// `Number ::= Digits ('.' Digits?)? | '.' Digits`, with an optional minus and white space.
pub(super) fn parse(text: &str) -> f64 {
    let text = text.trim_matches(is_space);
    // Rust would also take `1e3`, `+1` and `inf`.
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    if unsigned.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        text.parse().unwrap_or(f64::NAN)
    } else {
        f64::NAN
    }
}

/// The shortest digits that read back, with no exponent.
pub(super) fn spell(number: f64) -> String {
    match number {
        f64::INFINITY => "Infinity".to_owned(),
        f64::NEG_INFINITY => "-Infinity".to_owned(),
        0.0 => "0".to_owned(),
        _ => number.to_string(),
    }
}

/// Halves go up, and what is rounded to zero keeps its sign.
pub(super) fn round(number: f64) -> f64 {
    let below = number.floor();
    (if number - below >= 0.5 { below + 1.0 } else { below }).copysign(number)
}

pub(super) fn is_true(number: f64) -> bool {
    number != 0.0 && !number.is_nan()
}
