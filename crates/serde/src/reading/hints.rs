//! What failed passes have shown about a type.
//!
//! serde tells too late that an absent field is a list, or that an `Option` holds no string. But it
//! says so through our error, and the next pass can act on that. Nothing is offered unasked, since
//! that would defeat `default` and `alias`.
//!
//! A value must depend only on its input and its type. So a hint is kept for later values only if it
//! saves them a pass and cannot change them. [`Lesson::holds_for_any_input`] says which those are.

use std::any::TypeId;
use std::sync::{Arc, Mutex, PoisonError};

use quick_sax::syntax::is_blank;

/// So many kinds of white space are tried under one field. If the type refuses them all, it is taken to
/// refuse any.
const MOST_BLANKS: usize = 8;

/// A struct or a map, by the type of its visitor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TypeKey {
    pub(super) visitor: TypeId,
    /// The variants of an enum may share a visitor.
    pub(super) variant: Option<&'static str>,
    pub(super) is_map: bool,
}

#[derive(Clone)]
pub(super) enum Lesson {
    /// The type insists on this field. These others were there.
    Required(TypeKey, &'static str, Vec<&'static str>),
    /// One of these others, which were there, is another name for the field.
    Aliased(TypeKey, &'static str, Vec<&'static str>),
    /// The `Option` under this field, or of this type in a map, is `None` if it has this blank text.
    BlankIsNone(TypeKey, &'static str, String),
    /// This visitor has refused a text with white space around it, as that of a decimal does.
    WantsTrimmed(TypeId),
    /// This visitor has refused an element with attributes, and may take its text.
    WantsText(TypeId),
    /// This visitor of a tag has these variants, of which some are qualified names.
    Variants(TypeId, &'static [&'static str]),
}

impl Lesson {
    fn holds_for_any_input(&self) -> bool {
        match self {
            // A struct with `flatten` is a map, and may need a field only for one variant of an enum.
            Lesson::Required(key, ..) | Lesson::Aliased(key, ..) => !key.is_map,
            // Other texts would count towards `MOST_BLANKS`.
            Lesson::BlankIsNone(_, _, text) => text.is_empty(),
            // The same visitor may take another text as it is.
            Lesson::WantsTrimmed(_) | Lesson::WantsText(_) | Lesson::Variants(..) => false,
        }
    }
}

#[derive(Clone)]
pub(super) struct Required {
    pub(super) field: &'static str,
    may_be_alias: Vec<&'static str>,
    is_no_alias: Vec<&'static str>,
}

impl Required {
    /// Whether the field needs offering, given which of the type's names are there.
    pub(super) fn is_absent(&self, is_there: impl Fn(&str) -> bool) -> bool {
        !is_there(self.field) && !self.may_be_alias.iter().any(|name| is_there(name))
    }
}

/// The blank texts that the value of an `Option` has refused. A `char` takes `" "`, but not `""`.
#[derive(Clone, Default)]
pub(super) struct RefusedBlanks {
    refuses_empty: bool,
    spaces: Vec<String>,
    /// Those that have the name of their element before them.
    named: Vec<String>,
}

impl RefusedBlanks {
    pub(super) fn of(text: &str) -> Self {
        let mut blanks = Self::default();
        blanks.add(text.to_owned());
        blanks
    }

    pub(super) fn has(&self, blank: &str) -> bool {
        if blank.is_empty() {
            return self.refuses_empty;
        }
        if !is_blank(blank) {
            return self.named.iter().any(|named| named == blank);
        }
        self.spaces.len() >= MOST_BLANKS || self.spaces.iter().any(|space| space == blank)
    }

    fn add(&mut self, blank: String) {
        if blank.is_empty() {
            self.refuses_empty = true;
        } else if !self.has(&blank) {
            let list = if is_blank(&blank) { &mut self.spaces } else { &mut self.named };
            list.push(blank);
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct TypeHints {
    pub(super) required: Vec<Required>,
    blanks: Vec<(&'static str, RefusedBlanks)>,
}

/// The entry of a list that `is_it`, which is added if there is none.
fn entry<T>(list: &mut Vec<T>, is_it: impl Fn(&T) -> bool, new: impl FnOnce() -> T) -> &mut T {
    let index = list.iter().position(is_it).unwrap_or_else(|| {
        list.push(new());
        list.len() - 1
    });
    &mut list[index]
}

impl TypeHints {
    #[inline]
    pub(super) fn blanks_of(&self, subject: impl Fn() -> &'static str) -> Option<&RefusedBlanks> {
        self.blanks.iter().find(|(known, _)| *known == subject()).map(|(_, blanks)| blanks)
    }

    fn required_mut(&mut self, field: &'static str) -> &mut Required {
        let new = || Required { field, may_be_alias: Vec::new(), is_no_alias: Vec::new() };
        entry(&mut self.required, |required| required.field == field, new)
    }
}

#[derive(Clone, Default)]
pub(super) struct Hints {
    of_types: Vec<(TypeKey, TypeHints)>,
    want_trimmed: Vec<TypeId>,
    want_text: Vec<TypeId>,
    variants: Vec<(TypeId, &'static [&'static str])>,
}

impl Hints {
    #[inline]
    pub(super) fn of(&self, key: TypeKey) -> &TypeHints {
        static NONE: TypeHints = TypeHints { required: Vec::new(), blanks: Vec::new() };
        self.of_types.iter().find(|(known, _)| *known == key).map_or(&NONE, |(_, hints)| hints)
    }

    pub(super) fn wants_trimmed(&self, visitor: TypeId) -> bool {
        self.want_trimmed.contains(&visitor)
    }

    pub(super) fn wants_text(&self, visitor: TypeId) -> bool {
        self.want_text.contains(&visitor)
    }

    pub(super) fn variants_of(&self, visitor: TypeId) -> Option<&'static [&'static str]> {
        self.variants.iter().find(|(known, _)| *known == visitor).map(|(_, variants)| *variants)
    }

    fn of_mut(&mut self, key: TypeKey) -> &mut TypeHints {
        &mut entry(&mut self.of_types, |(known, _)| *known == key, || (key, TypeHints::default())).1
    }

    pub(super) fn learn(&mut self, lesson: Lesson) {
        match lesson {
            Lesson::Required(key, field, others) => {
                let required = self.of_mut(key).required_mut(field);
                required.may_be_alias.retain(|name| !others.contains(name));
                required.is_no_alias.retain(|name| !others.contains(name));
                required.is_no_alias.extend(others);
            }
            Lesson::Aliased(key, field, mut others) => {
                let required = self.of_mut(key).required_mut(field);
                others.retain(|name| {
                    !required.is_no_alias.contains(name) && !required.may_be_alias.contains(name)
                });
                required.may_be_alias.extend(others);
            }
            Lesson::BlankIsNone(key, subject, text) => {
                let new = || (subject, RefusedBlanks::default());
                entry(&mut self.of_mut(key).blanks, |(known, _)| *known == subject, new)
                    .1
                    .add(text);
            }
            Lesson::WantsTrimmed(visitor) => self.want_trimmed.push(visitor),
            Lesson::WantsText(visitor) => self.want_text.push(visitor),
            Lesson::Variants(visitor, variants) => self.variants.push((visitor, variants)),
        }
    }
}

/// Keeps the hints from one value to the next, and among threads.
#[derive(Default)]
pub(crate) struct Memory(Mutex<Option<Arc<Hints>>>);

impl Memory {
    pub(super) fn recall(&self) -> Option<Arc<Hints>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).is_none()
    }

    /// Takes the lessons of a value that has been read.
    pub(super) fn learn(&self, lessons: Vec<Lesson>) {
        for lesson in lessons.into_iter().filter(Lesson::holds_for_any_input) {
            let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            Arc::make_mut(known.get_or_insert_default()).learn(lesson);
        }
    }
}

impl Clone for Memory {
    fn clone(&self) -> Self {
        Memory(Mutex::new(self.recall()))
    }
}

impl std::fmt::Debug for Memory {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Memory").finish_non_exhaustive()
    }
}
