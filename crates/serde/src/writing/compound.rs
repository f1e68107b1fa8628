//! The items of a list, and the fields of a struct or a map.

use std::ops::Range;

use quick_sax::error::Quoted;
use serde::ser::{
    Serialize, SerializeMap, SerializeSeq, SerializeStruct, SerializeStructVariant, SerializeTuple,
    SerializeTupleStruct, SerializeTupleVariant,
};

use smallvec::SmallVec;

use super::Wrote;
use super::draft::{Draft, Label, Owner, XSI_TYPE};
use super::place::{Place, Position};
use super::text::{TextOut, add_word};
use crate::fault::Fault;
use crate::names::{BY_TYPE, TEXT, VALUE, local_part, split_namespace, split_wrapper};

#[derive(Clone, Copy)]
enum Items {
    At(Position),
    /// With the start of the text.
    Words(usize),
}

pub(crate) struct List<'a> {
    draft: &'a mut Draft,
    state: ListState,
}

#[derive(Clone, Copy)]
pub(crate) struct ListState {
    items: Items,
    wrote: Wrote,
    /// Whether an element has been started for it.
    has_holder: bool,
}

impl<'a> List<'a> {
    #[inline]
    pub(super) fn of_items(draft: &'a mut Draft, position: Position, has_holder: bool) -> Self {
        List::resume(
            draft,
            ListState { items: Items::At(position), wrote: Wrote::Nothing, has_holder },
        )
    }

    pub(super) fn of_words(draft: &'a mut Draft, has_holder: bool) -> Self {
        let items = Items::Words(draft.text_len());
        List::resume(draft, ListState { items, wrote: Wrote::Nothing, has_holder })
    }

    /// Goes on with a list, for a caller that owns the draft and so cannot hold it between two items.
    #[inline]
    pub(crate) fn resume(draft: &'a mut Draft, state: ListState) -> Self {
        List { draft, state }
    }

    pub(crate) fn state(&self) -> ListState {
        self.state
    }

    #[inline]
    fn add<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Fault> {
        let position = match self.state.items {
            Items::At(position) => position,
            Items::Words(start) => return add_word(self.draft.text_mut(), start, value),
        };
        self.state.wrote =
            match (self.state.wrote, value.serialize(Place::new(self.draft, position))?) {
                (_, Wrote::Nothing) => {
                    return Err(Fault::other(
                        "an item that is None or empty would be lost from this list",
                    ));
                }
                (Wrote::Nothing, first) => first,
                _ => Wrote::Something,
            };
        Ok(())
    }

    #[inline]
    fn finish(self) -> Result<Wrote, Fault> {
        let wrote = match self.state.items {
            Items::Words(start) if self.draft.add_text(start)? => Wrote::Something,
            _ => self.state.wrote,
        };
        if self.state.has_holder { self.draft.end().map(|()| Wrote::Something) } else { Ok(wrote) }
    }
}

macro_rules! lists {
    ($($kind:ident $method:ident,)*) => {$(
        impl $kind for List<'_> {
            type Ok = Wrote;
            type Error = Fault;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Fault> {
                self.add(value)
            }

            #[inline]
            fn end(self) -> Result<Wrote, Fault> {
                self.finish()
            }
        }
    )*};
}

lists! {
    SerializeSeq serialize_element, SerializeTuple serialize_element,
    SerializeTupleStruct serialize_field, SerializeTupleVariant serialize_field,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keys {
    OfStruct,
    /// Of a map that has not said its length. serde writes a struct with `flatten` so.
    Flattened,
    OfMap,
    /// Of a map that has not said its length, and is known to be no struct.
    OfUncountedMap,
}

/// The members of the element that has just been started.
pub(crate) struct Fields<'a> {
    draft: &'a mut Draft,
    state: FieldsState,
}

#[derive(Clone, Copy)]
pub(crate) struct FieldsState {
    keys: Keys,
    /// Whether that element is a variant's, inside one that holds it.
    has_holder: bool,
    has_text_field: bool,
    value_has_text: bool,
    key: Option<Label>,
    /// Whether the latest key is one of a map, and no field's name.
    is_entry: bool,
    /// The path of the latest field, if the wrappers on it have been entered and not left.
    path: Option<Label>,
    has_had_path: bool,
}

impl<'a> Fields<'a> {
    #[inline]
    pub(super) fn new(draft: &'a mut Draft, keys: Keys, has_holder: bool) -> Self {
        let state = FieldsState {
            keys,
            has_holder,
            has_text_field: false,
            value_has_text: false,
            key: None,
            is_entry: false,
            path: None,
            has_had_path: false,
        };
        Fields::resume(draft, state)
    }

    /// As [`List::resume`].
    #[inline]
    pub(crate) fn resume(draft: &'a mut Draft, state: FieldsState) -> Self {
        Fields { draft, state }
    }

    pub(crate) fn state(&self) -> FieldsState {
        self.state
    }

    #[inline]
    fn add<T: Serialize + ?Sized>(
        &mut self,
        mut key: Label,
        may_be_path: bool,
        value: &T,
    ) -> Result<Wrote, Fault> {
        if may_be_path {
            key = self.go_along(key)?;
        } else if self.state.path.is_some() {
            self.leave_wrappers()?;
        }
        let start = self.draft.text_len();
        match self.draft.spelling(key) {
            name if name.starts_with('@') => {
                let prefix =
                    name.starts_with(DECLARING).then(|| key.part(DECLARING.len()..name.len()));
                let mut name = key.part(1..name.len());
                let wrote = value.serialize(TextOut::new(self.draft.text_mut()))?;
                if wrote == Wrote::Something {
                    if self.state.path.is_some() {
                        self.draft.start_wrappers()?;
                    }
                    if typeid::of::<T>() == typeid::of::<str>() && self.is_tag_of_type(key, start) {
                        self.draft.text_mut().make_qualified(start)?;
                        name = XSI_TYPE;
                    }
                    if let Some(prefix) = prefix {
                        self.draft.text_mut().reserve_prefix(prefix, start);
                    }
                    self.draft.add_attribute(name, start);
                }
                Ok(wrote)
            }
            TEXT => {
                self.state.has_text_field = true;
                let wrote = value.serialize(match self.state.keys {
                    Keys::Flattened => TextOut::for_flattened_content(self.draft.text_mut()),
                    _ => TextOut::for_content(self.draft.text_mut()),
                })?;
                if self.state.path.is_some() && wrote != Wrote::Nothing {
                    self.draft.start_wrappers()?;
                }
                Ok(if self.draft.add_text(start)? { Wrote::Something } else { Wrote::Nothing })
            }
            VALUE if self.state.keys == Keys::OfStruct => {
                let texts = self.draft.texts();
                let wrote = value.serialize(Place::new(self.draft, Position::Value))?;
                self.state.value_has_text |= self.draft.texts() > texts;
                Ok(wrote)
            }
            VALUE => Err(Fault::other(
                "$value would not read back in a map, or in a struct with flatten",
            )),
            _ if self.state.is_entry => {
                value.serialize(Place::new(self.draft, Position::Entry(key)))
            }
            _ => value.serialize(Place::new(self.draft, Position::Field(key))),
        }
    }

    /// Whether a value is a variant `{uri}name` of an enum with `#[serde(tag = "@xsi:type")]`. serde
    /// gives that as a `str`.
    fn is_tag_of_type(&mut self, key: Label, value_start: usize) -> bool {
        let is_for_type = self.draft.spelling(key) == BY_TYPE;
        is_for_type && split_namespace(&self.draft.text_mut()[value_start..]).0.is_some()
    }

    fn leave_wrappers(&mut self) -> Result<(), Fault> {
        self.go_along(Label::Fixed("")).map(drop)
    }

    /// Leaves the wrappers of the latest field that this one does not share, and enters its own. Gives
    /// its last step.
    #[cold]
    fn go_along(&mut self, path: Label) -> Result<Label, Fault> {
        let wrappers = wrappers_on(self.draft.spelling(path));
        let earlier = self.state.path.map_or("", |earlier| self.draft.spelling(earlier));
        let entered = wrappers_on(earlier);
        let pairs = wrappers.iter().zip(&entered);
        let is_shared = |(own, other): &(&Range<usize>, &Range<usize>)| {
            self.draft.spelling(path)[(*own).clone()] == earlier[(*other).clone()]
        };
        let shared = pairs.take_while(is_shared).count();
        for _ in shared..entered.len() {
            self.draft.leave_wrapper()?;
        }
        for wrapper in &wrappers[shared..] {
            self.draft.enter_wrapper(path.part(wrapper.clone()));
        }
        let Some(innermost) = wrappers.last() else {
            self.state.path = None;
            return Ok(path);
        };
        self.state.path = Some(path);
        self.state.has_had_path = true;
        let last_step = path.part(innermost.end + 1..self.draft.spelling(path).len());
        // That writes into the element that is open.
        if self.draft.spelling(last_step) == VALUE {
            self.draft.start_wrappers()?;
        }
        Ok(last_step)
    }

    #[inline]
    fn add_field<T: Serialize + ?Sized>(
        &mut self,
        key: &'static str,
        may_be_path: bool,
        value: &T,
    ) -> Result<(), Fault> {
        self.draft.note_name(Owner::Field, key);
        self.add(Label::Fixed(key), may_be_path, value)
            .map(drop)
            .map_err(|fault| fault.in_field(key))
    }

    #[inline]
    fn finish(mut self) -> Result<Wrote, Fault> {
        if self.state.has_had_path {
            self.leave_wrappers()?;
            self.draft.check_wrappers()?;
        }
        if self.state.has_text_field && self.state.value_has_text {
            return Err(Fault::other("the text in $value would read back in $text"));
        }
        self.draft.end()?;
        self.state.has_holder.then(|| self.draft.end()).transpose().map(|_| Wrote::Something)
    }
}

const DECLARING: &str = "@xmlns:";

#[inline(always)]
fn has_slash(name: &str) -> bool {
    name.bytes().any(|byte| byte == b'/')
}

/// Where each step of a path but the last stands in it.
fn wrappers_on(path: &str) -> SmallVec<[Range<usize>; 4]> {
    let mut wrappers = SmallVec::new();
    let mut start = 0;
    while let Some((step, _)) = split_wrapper(&path[start..]) {
        wrappers.push(start..start + step.len());
        start += step.len() + 1;
    }
    wrappers
}

macro_rules! structs {
    ($($kind:ident)*) => {$(
        impl $kind for Fields<'_> {
            type Ok = Wrote;
            type Error = Fault;

            // The key is a constant where this is called, so the compiler looks for its slash.
            #[inline(always)]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &'static str, value: &T) -> Result<(), Fault> {
                self.add_field(key, has_slash(key), value)
            }

            fn skip_field(&mut self, key: &'static str) -> Result<(), Fault> {
                self.draft.note_name(Owner::Field, key);
                self.state.has_text_field |= key == TEXT;
                Ok(())
            }

            #[inline]
            fn end(self) -> Result<Wrote, Fault> {
                self.finish()
            }
        }
    )*};
}

structs!(SerializeStruct SerializeStructVariant);

impl SerializeMap for Fields<'_> {
    type Ok = Wrote;
    type Error = Fault;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Fault> {
        let start = self.draft.text_len();
        key.serialize(TextOut::for_key(self.draft.text_mut()))?;
        // serde's derive gives each field's name as a `str`.
        self.state.is_entry =
            self.state.keys != Keys::Flattened || typeid::of::<T>() != typeid::of::<str>();
        self.state.key = Some(Label::Made(start, self.draft.text_len()));
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Fault> {
        let key = self
            .state
            .key
            .take()
            .ok_or_else(|| Fault::other("a value was given before its key"))?;
        let may_be_path = !self.state.is_entry && has_slash(self.draft.spelling(key));
        let wrote = self
            .add(key, may_be_path, value)
            .map_err(|fault| fault.in_field(self.draft.spelling(key)))?;
        let is_text_entry = self.state.is_entry && self.draft.spelling(key) == TEXT;
        if self.state.keys == Keys::Flattened && !is_text_entry {
            return Ok(());
        }
        self.draft.refuse_blank_text();
        let key = self.draft.spelling(key);
        let keeps_prefix = self.state.keys == Keys::OfUncountedMap
            || key.starts_with("@xmlns:")
            || key.starts_with("@xml:");
        if wrote == Wrote::Nothing {
            Err(Fault::other(format_args!(
                "the key {} would be lost, since its value is empty",
                Quoted(key)
            )))
        } else if local_part(key) != key && !keeps_prefix {
            Err(Fault::other(format_args!(
                "the key {} would read back as its local name",
                Quoted(key)
            )))
        } else {
            Ok(())
        }
    }

    fn end(self) -> Result<Wrote, Fault> {
        self.finish()
    }
}
