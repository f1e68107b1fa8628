//! An atomic value as a string: §19.1.2 of the functions.

use std::fmt::{Display, UpperExp};

use base64::Engine;
use quick_datatypes::exact::Duration;

use super::{Atomic, AtomicType, Text};

impl<'a> Atomic<'a> {
    /// The canonical form, which is what `string()` gives.
    #[inline]
    pub fn to_text(&self) -> Text<'a> {
        match self {
            Atomic::Text(text, _) => text.clone(),
            _ => self.spell(),
        }
    }

    fn spell(&self) -> Text<'a> {
        match self {
            Atomic::Text(text, _) => text.clone(),
            Atomic::Boolean(true) => "true".into(),
            Atomic::Boolean(false) => "false".into(),
            Atomic::Exact(number, _) => number.to_string().into(),
            Atomic::Double(number) => spell_float(*number),
            Atomic::Float(number) => spell_float(*number),
            Atomic::Duration(duration, AtomicType::YearMonthDuration)
                if *duration == Duration::default() =>
            {
                "P0M".into()
            }
            Atomic::Duration(duration, _) => duration.to_string().into(),
            Atomic::Date(moment, _) => moment.to_string().into(),
            Atomic::Binary(bytes, AtomicType::HexBinary) => hex::encode_upper(&bytes.0).into(),
            Atomic::Binary(bytes, _) => base64::prelude::BASE64_STANDARD.encode(&bytes.0).into(),
            Atomic::QName(name) => name.to_string().into(),
        }
    }
}

/// Rust prints the fewest digits that read back as the same number.
fn spell_float<F: Copy + Display + UpperExp + Into<f64>>(number: F) -> Text<'static> {
    let wide: f64 = number.into();
    if wide.is_nan() {
        return "NaN".into();
    }
    if wide.is_infinite() {
        return if wide > 0.0 { "INF" } else { "-INF" }.into();
    }
    // The float that is nearest to a millionth is a little less than that.
    if wide == 0.0
        || (1e-6..1e6).contains(&wide.abs())
        || wide.abs() == f64::from(1e-6_f32) && size_of::<F>() == 4
    {
        return number.to_string().into();
    }
    let scientific = format!("{number:E}");
    if scientific.contains('.') { scientific } else { scientific.replace('E', ".0E") }.into()
}
