//! What failed passes have shown about a type.
//!
//! serde tells too late that an absent field is a list, or that an `Option` holds no string. But it
//! says so through our error, and the next pass can act on that. Nothing is offered unasked, since
//! that would defeat `default` and `alias`.

use std::sync::{Arc, Mutex, PoisonError};

/// A struct or a map, by the name of its visitor's type. The variants of an enum share that, so
/// each has its own name too.
pub(super) type TypeName = (&'static str, Option<&'static str>);

pub(super) enum Lesson {
    /// The type insists on this field. These others were there.
    Required(TypeName, &'static str, Vec<&'static str>),
    /// One of these others, which were there, is another name for the field.
    Aliased(TypeName, &'static str, Vec<&'static str>),
    /// The `Option` under this field, or of this type in a map, is `None` if it is blank.
    BlankIsNone(TypeName, &'static str),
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

#[derive(Clone, Default)]
pub(super) struct TypeHints {
    pub(super) required: Vec<Required>,
    blank_is_none: Vec<&'static str>,
}

impl TypeHints {
    #[inline]
    pub(super) fn has_blank_options(&self) -> bool {
        !self.blank_is_none.is_empty()
    }

    pub(super) fn is_blank_none(&self, key: &str) -> bool {
        self.blank_is_none.contains(&key)
    }

    fn required_mut(&mut self, field: &'static str) -> &mut Required {
        let at = self.required.iter().position(|it| it.field == field).unwrap_or_else(|| {
            self.required.push(Required {
                field,
                may_be_alias: Vec::new(),
                is_no_alias: Vec::new(),
            });
            self.required.len() - 1
        });
        &mut self.required[at]
    }
}

#[derive(Clone, Default)]
pub(crate) struct Hints(Vec<(TypeName, TypeHints)>);

impl Hints {
    #[inline]
    pub(super) fn of(&self, name: TypeName) -> &TypeHints {
        static NONE: TypeHints = TypeHints { required: Vec::new(), blank_is_none: Vec::new() };
        self.0.iter().find(|it| it.0 == name).map_or(&NONE, |it| &it.1)
    }

    fn of_mut(&mut self, name: TypeName) -> &mut TypeHints {
        let at = self.0.iter().position(|it| it.0 == name).unwrap_or_else(|| {
            self.0.push((name, TypeHints::default()));
            self.0.len() - 1
        });
        &mut self.0[at].1
    }

    fn learn(&mut self, lesson: Lesson) {
        match lesson {
            Lesson::Required(name, field, others) => {
                let required = self.of_mut(name).required_mut(field);
                required.may_be_alias.retain(|it| !others.contains(it));
                required.is_no_alias.retain(|it| !others.contains(it));
                required.is_no_alias.extend(others);
            }
            Lesson::Aliased(name, field, mut others) => {
                let required = self.of_mut(name).required_mut(field);
                others.retain(|it| {
                    !required.is_no_alias.contains(it) && !required.may_be_alias.contains(it)
                });
                required.may_be_alias.extend(others);
            }
            Lesson::BlankIsNone(name, key) => {
                let keys = &mut self.of_mut(name).blank_is_none;
                keys.retain(|it| *it != key);
                keys.push(key);
            }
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

    pub(super) fn learn(&self, lessons: Vec<Lesson>) {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let hints = Arc::make_mut(known.get_or_insert_default());
        lessons.into_iter().for_each(|lesson| hints.learn(lesson));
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
