//! The items of a list, and the fields of a struct or a map.

use quick_sax::error::Quoted;
use serde::ser::{
    Serialize, SerializeMap, SerializeSeq, SerializeStruct, SerializeStructVariant, SerializeTuple,
    SerializeTupleStruct, SerializeTupleVariant,
};

use super::Wrote;
use super::draft::{Draft, Label, Owner};
use super::place::{Place, Position};
use super::text::{TextOut, add_word};
use crate::fault::Fault;
use crate::names::{TEXT, VALUE, local_part};

enum Items {
    At(Position),
    /// With the start of the text.
    Words(usize),
}

pub(super) struct List<'a> {
    draft: &'a mut Draft,
    items: Items,
    wrote: Wrote,
    /// Whether an element has been started for it.
    has_holder: bool,
}

impl<'a> List<'a> {
    #[inline]
    pub(super) fn of_items(draft: &'a mut Draft, position: Position, has_holder: bool) -> Self {
        List { draft, items: Items::At(position), wrote: Wrote::Nothing, has_holder }
    }

    pub(super) fn of_words(draft: &'a mut Draft, has_holder: bool) -> Self {
        List { items: Items::Words(draft.text_len()), draft, wrote: Wrote::Nothing, has_holder }
    }

    #[inline]
    fn add<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Fault> {
        let position = match self.items {
            Items::At(position) => position,
            Items::Words(start) => return add_word(self.draft.text_mut(), start, value),
        };
        self.wrote = match (self.wrote, value.serialize(Place::new(self.draft, position))?) {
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
        let wrote = match self.items {
            Items::Words(start) if self.draft.add_text(start)? => Wrote::Something,
            _ => self.wrote,
        };
        if self.has_holder { self.draft.end().map(|()| Wrote::Something) } else { Ok(wrote) }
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
pub(super) struct Fields<'a> {
    draft: &'a mut Draft,
    keys: Keys,
    /// Whether that element is a variant's, inside one that holds it.
    has_holder: bool,
    has_text_field: bool,
    value_has_text: bool,
    key: Option<Label>,
    /// Whether the latest key is one of a map, and no field's name.
    is_entry: bool,
}

impl<'a> Fields<'a> {
    #[inline]
    pub(super) fn new(draft: &'a mut Draft, keys: Keys, has_holder: bool) -> Self {
        Fields {
            draft,
            keys,
            has_holder,
            has_text_field: false,
            value_has_text: false,
            key: None,
            is_entry: false,
        }
    }

    #[inline]
    fn add<T: Serialize + ?Sized>(&mut self, key: Label, value: &T) -> Result<Wrote, Fault> {
        let start = self.draft.text_len();
        match self.draft.spelling(key) {
            name if name.starts_with('@') => {
                let name = match key {
                    Label::Fixed(name) => Label::Fixed(&name[1..]),
                    Label::Made(start, end) => Label::Made(start + 1, end),
                };
                let wrote = value.serialize(TextOut::new(self.draft.text_mut()))?;
                if wrote == Wrote::Something {
                    self.draft.add_attribute(name, start);
                }
                Ok(wrote)
            }
            TEXT => {
                self.has_text_field = true;
                value.serialize(match self.keys {
                    Keys::Flattened => TextOut::for_flattened_content(self.draft.text_mut()),
                    _ => TextOut::for_content(self.draft.text_mut()),
                })?;
                Ok(if self.draft.add_text(start)? { Wrote::Something } else { Wrote::Nothing })
            }
            VALUE if self.keys == Keys::OfStruct => {
                let texts = self.draft.texts();
                let wrote = value.serialize(Place::new(self.draft, Position::Value))?;
                self.value_has_text |= self.draft.texts() > texts;
                Ok(wrote)
            }
            VALUE => Err(Fault::other(
                "$value would not read back in a map, or in a struct with flatten",
            )),
            _ if self.is_entry => value.serialize(Place::new(self.draft, Position::Entry(key))),
            _ => value.serialize(Place::new(self.draft, Position::Field(key))),
        }
    }

    #[inline]
    fn add_field<T: Serialize + ?Sized>(
        &mut self,
        key: &'static str,
        value: &T,
    ) -> Result<(), Fault> {
        self.draft.note_name(Owner::Field, key);
        self.add(Label::Fixed(key), value).map(drop).map_err(|fault| fault.in_field(key))
    }

    #[inline]
    fn finish(self) -> Result<Wrote, Fault> {
        if self.has_text_field && self.value_has_text {
            return Err(Fault::other("the text in $value would read back in $text"));
        }
        self.draft.end()?;
        self.has_holder.then(|| self.draft.end()).transpose().map(|_| Wrote::Something)
    }
}

macro_rules! structs {
    ($($kind:ident)*) => {$(
        impl $kind for Fields<'_> {
            type Ok = Wrote;
            type Error = Fault;

            #[inline]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &'static str, value: &T) -> Result<(), Fault> {
                self.add_field(key, value)
            }

            fn skip_field(&mut self, key: &'static str) -> Result<(), Fault> {
                self.draft.note_name(Owner::Field, key);
                self.has_text_field |= key == TEXT;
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
        self.is_entry = self.keys != Keys::Flattened || typeid::of::<T>() != typeid::of::<str>();
        self.key = Some(Label::Made(start, self.draft.text_len()));
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Fault> {
        let key =
            self.key.take().ok_or_else(|| Fault::other("a value was given before its key"))?;
        let wrote =
            self.add(key, value).map_err(|fault| fault.in_field(self.draft.spelling(key)))?;
        let is_text_entry = self.is_entry && self.draft.spelling(key) == TEXT;
        if self.keys == Keys::Flattened && !is_text_entry {
            return Ok(());
        }
        self.draft.refuse_blank_text();
        let key = self.draft.spelling(key);
        let keeps_prefix = self.keys == Keys::OfUncountedMap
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
