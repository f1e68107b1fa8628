//! `--untrusted` and `--limit`.

use quick_sax::Limits;

use super::Purpose;
use crate::advice::XPATH_STEPS;
use crate::stack::{MOST_STACK, STACK_FOR_STYLESHEETS};

#[derive(clap::Args)]
pub(super) struct LimitFlags {
    /// Read documents and schemas under tight limits; XPath 1.0 is bounded only by --limit max_steps=N
    #[arg(long, global = true)]
    untrusted: bool,
    /// Set one limit, such as max_depth=50000; the value `none` lifts it
    #[arg(long = "limit", global = true, value_name = "NAME=VALUE", value_parser = Setting::parse)]
    settings: Vec<Setting>,
}

/// All the limits of one run.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) limits: Limits,
    pub(super) xpath_steps: Option<u64>,
}

impl LimitFlags {
    pub(super) fn bounds(&self, purpose: Purpose) -> Bounds {
        let mut limits = if self.untrusted { Limits::untrusted() } else { Limits::default() };
        // An error is printed and not kept, so only a flag limits their number.
        if !self.untrusted {
            limits.max_errors = u64::MAX;
        }
        if purpose == Purpose::Transforming && !self.untrusted {
            limits.max_stack_bytes = STACK_FOR_STYLESHEETS;
        }
        let mut bounds = Bounds { limits, xpath_steps: None };
        for setting in &self.settings {
            (setting.apply)(&mut bounds, setting.value);
        }
        bounds
    }
}

type Apply = fn(&mut Bounds, u64);

const NAMES: [(&str, Apply); 21] = [
    ("max_depth", |bounds, value| bounds.limits.max_depth = as_size(value)),
    ("max_token_bytes", |bounds, value| bounds.limits.max_token_bytes = as_size(value)),
    ("max_attributes", |bounds, value| bounds.limits.max_attributes = as_size(value)),
    ("max_nesting", |bounds, value| bounds.limits.max_nesting = as_size(value)),
    ("growth_allowance", |bounds, value| bounds.limits.growth_allowance = value),
    ("max_growth_factor", |bounds, value| bounds.limits.max_growth_factor = value),
    ("max_validation_steps", |bounds, value| bounds.limits.max_validation_steps = value),
    ("max_input_bytes", |bounds, value| bounds.limits.max_input_bytes = value),
    ("max_record_bytes", |bounds, value| bounds.limits.max_record_bytes = value),
    ("max_tree_bytes", |bounds, value| bounds.limits.max_tree_bytes = value),
    ("max_doctype_bytes", |bounds, value| bounds.limits.max_doctype_bytes = value),
    ("max_repairs", |bounds, value| bounds.limits.max_repairs = value),
    ("max_schema_size", |bounds, value| bounds.limits.max_schema_size = value),
    ("max_errors", |bounds, value| bounds.limits.max_errors = value),
    ("max_key_bytes", |bounds, value| bounds.limits.max_key_bytes = value),
    ("max_evaluation_steps", |bounds, value| bounds.limits.max_evaluation_steps = value),
    ("max_value_bytes", |bounds, value| bounds.limits.max_value_bytes = value),
    ("max_stack_bytes", |bounds, value| {
        bounds.limits.max_stack_bytes = as_size(value).min(MOST_STACK)
    }),
    ("max_tail_calls", |bounds, value| bounds.limits.max_tail_calls = value),
    ("max_output_bytes", |bounds, value| bounds.limits.max_output_bytes = value),
    (XPATH_STEPS, |bounds, value| {
        bounds.xpath_steps = Some(value);
        bounds.limits.max_evaluation_steps = value;
    }),
];

/// A limit that is past what the machine can count is no limit.
fn as_size(value: u64) -> usize {
    usize::try_from(value).unwrap_or(usize::MAX)
}

#[derive(Clone)]
struct Setting {
    apply: Apply,
    value: u64,
}

impl Setting {
    fn parse(text: &str) -> Result<Self, String> {
        let (name, value) = text.split_once('=').ok_or("expected a name, = and a value")?;
        let name = name.replace('-', "_");
        let is_meant = |known: &str| known == name || known.strip_prefix("max_") == Some(&name);
        let Some(&(_, apply)) = NAMES.iter().find(|(known, _)| is_meant(known)) else {
            let known = NAMES.map(|(known, _)| known).join(", ");
            return Err(format!("there is no such limit; expected one of {known}"));
        };
        let value = count_or_none(value)?;
        Ok(Setting { apply, value })
    }
}

/// No count is as good as the greatest.
pub(crate) fn count_or_none(text: &str) -> Result<u64, &'static str> {
    if text == "none" {
        Ok(u64::MAX)
    } else {
        text.parse().map_err(|_| "expected a whole number, or none")
    }
}
