//! The maps of options that some functions take: §1.5 of the functions.

use quick_datatypes::wording::one_of;
use quick_sax::error::Quoted;

use super::Call;
use crate::fault::Outcome;
use crate::values::{AtomicType, ItemType, Map, Occurrence, Sequence, SequenceType, Text};

impl<'a> Call<'_, 'a> {
    /// The value of an option, if it is there, as that type.
    pub(super) fn option(
        &mut self,
        options: Option<&Map<'a>>,
        name: &'a str,
        wanted: &SequenceType,
    ) -> Outcome<Option<Sequence<'a>>> {
        let value = options.and_then(|options| options.get_named(name));
        let coerced = value.map(|value| self.evaluator.coerce(value.clone(), wanted)).transpose();
        coerced.map_err(|fault| fault.about(format_args!("the option {name:?}")))
    }

    pub(super) fn boolean_option(
        &mut self,
        options: Option<&Map<'a>>,
        name: &'a str,
    ) -> Outcome<Option<bool>> {
        let wanted = SequenceType::new(ItemType::Atomic(AtomicType::Boolean), Occurrence::Once);
        self.option(options, name, &wanted)?.map(|value| value.truth()).transpose()
    }

    /// An option that is one of some words, each of which stands for a value.
    pub(super) fn choice<T: Copy>(
        &mut self,
        options: Option<&Map<'a>>,
        name: &'a str,
        choices: &[(&str, T)],
    ) -> Outcome<Option<T>> {
        let wanted = SequenceType::new(ItemType::Atomic(AtomicType::String), Occurrence::Once);
        let value = self.option(options, name, &wanted)?;
        let Some(word): Option<Text<'a>> =
            value.and_then(|value| Some(value.only_atomic()?.to_text()))
        else {
            return Ok(None);
        };
        match choices.iter().find(|(own, _)| **own == *word) {
            Some(&(_, choice)) => Ok(Some(choice)),
            None => {
                let words = Vec::from_iter(choices.iter().map(|(word, _)| format!("{word:?}")));
                Err(fault!(
                    FOJS0005,
                    "expected {} for the option {name:?}, found {}",
                    one_of(&words),
                    Quoted(&word)
                ))
            }
        }
    }
}
