//! A value as elements, by where it stands.

use quick_sax::error::Remedy;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::compound::{Fields, Keys, List};
use super::draft::{Draft, Label, Owner};
use super::text::TextOut;
use super::{NoneAs, Wrote, single_values_as_text};
use crate::fault::{Fault, Wrappers};
use crate::names::{BY_TYPE, MARKUP, QNAME, TEXT};

const NIL: Label = Label::Fixed("{http://www.w3.org/2001/XMLSchema-instance}xsi:nil");

#[derive(Clone, Copy)]
pub(super) enum Position {
    /// With the name that the caller or a newtype has given.
    Root(Option<Label>),
    /// An element that is left out for `None`, and repeated for a list.
    Field(Label),
    /// As a field, in a map, where a key that is left out would be lost.
    Entry(Label),
    /// An element that is always there: in a list, or as what a variant holds. A list in it is words.
    Item(Label),
    /// `$value`, where an element has the name of its type or variant; and an item of its list.
    Value,
    ValueItem,
}

pub(crate) struct Place<'a> {
    draft: &'a mut Draft,
    position: Position,
    wrappers: Wrappers,
}

impl<'a> Place<'a> {
    #[inline]
    pub(super) fn new(draft: &'a mut Draft, position: Position) -> Self {
        Place { draft, position, wrappers: Wrappers::default() }
    }

    /// For a whole value, under the name `root` or else under that of its type.
    #[inline]
    pub(crate) fn of_root(draft: &'a mut Draft, root: Option<&str>) -> Self {
        let name = root.map(|name| draft.label(name));
        Place::new(draft, Position::Root(name))
    }

    /// The place of what a variant holds, in an element whose `xsi:type` names that variant.
    fn with_type(self, variant: &'static str) -> Result<Self, Fault> {
        let Some(name) = self.name() else {
            let fault = Fault::other("an enum that goes by xsi:type has no name for its element");
            return Err(fault.with_remedy(Remedy::NameRoot));
        };
        self.draft.give_next_a_type(variant)?;
        Ok(Place::new(self.draft, Position::Item(name)))
    }

    /// With `NoneAs::Empty`, `<a/>` is no way to say `Some`.
    #[cold]
    fn some_unless_empty<T: Serialize + ?Sized>(self, value: &T) -> Result<Wrote, Fault> {
        let Place { draft, position, wrappers } = self;
        let mark = draft.steps_len();
        let wrote = value.serialize(Place { draft, position, wrappers })?;
        if draft.is_one_empty_element(mark) { Wrote::Nothing } else { wrote }.inside_some()
    }

    fn wrapped(self) -> Result<Self, Fault> {
        Ok(Place { wrappers: self.wrappers.and_one_more()?, ..self })
    }

    #[inline]
    fn name(&self) -> Option<Label> {
        match self.position {
            Position::Root(name) => name,
            Position::Field(name) | Position::Entry(name) | Position::Item(name) => Some(name),
            Position::Value | Position::ValueItem => None,
        }
    }

    /// Whether a variant is the element itself here, rather than its text or its child.
    fn names_variants(&self) -> bool {
        matches!(self.position, Position::Root(_) | Position::Value | Position::ValueItem)
    }

    /// The name for an element that the value names itself.
    fn own_name(&mut self, name: &'static str) -> Label {
        self.draft.note_name(Owner::Value, name);
        Label::Fixed(name)
    }

    /// Starts the element that holds a variant's own, if there is one, and gives whether there is.
    fn start_holder(&mut self) -> Result<bool, Fault> {
        let holder = if self.names_variants() { None } else { self.name() };
        holder.map(|name| self.draft.start(name)).transpose().map(|started| started.is_some())
    }

    fn empty_element(self, name: Label) -> Result<Wrote, Fault> {
        self.draft.start(name)?;
        self.draft.end().map(|()| Wrote::Something)
    }

    #[inline]
    fn serialize_text(
        self,
        write: impl FnOnce(TextOut<'_>) -> Result<Wrote, Fault>,
    ) -> Result<Wrote, Fault> {
        let Some(name) = self.name() else { return self.bare_text(write) };
        self.draft.start(name)?;
        let start = self.draft.text_len();
        write(TextOut::new(self.draft.text_mut()))?;
        self.draft.add_text(start)?;
        self.draft.end().map(|()| Wrote::Something)
    }

    /// Text that has no element of its own.
    fn bare_text(
        self,
        write: impl FnOnce(TextOut<'_>) -> Result<Wrote, Fault>,
    ) -> Result<Wrote, Fault> {
        let start = self.draft.text_len();
        write(TextOut::for_content(self.draft.text_mut()))?;
        Ok(if self.draft.add_text(start)? { Wrote::Something } else { Wrote::Nothing })
    }

    fn markup<T: Serialize + ?Sized>(self, xml: &T) -> Result<Wrote, Fault> {
        let name = self.name();
        if matches!(self.position, Position::Root(None) | Position::ValueItem) {
            return Err(Fault::other("markup needs an element to be the content of"));
        }
        name.map(|name| self.draft.start(name)).transpose()?;
        let start = self.draft.text_len();
        xml.serialize(TextOut::new(self.draft.text_mut()))?;
        let is_empty = start == self.draft.text_len();
        self.draft.add_markup(start);
        name.map(|_| self.draft.end()).transpose()?;
        Ok(if name.is_none() && is_empty { Wrote::Nothing } else { Wrote::Something })
    }

    fn start_map(self, keys: Keys) -> Result<Fields<'a>, Fault> {
        let unnamed = || {
            Fault::other("a map, or a struct with flatten, has no name")
                .with_remedy(Remedy::NameRoot)
        };
        self.draft.start(self.name().ok_or_else(unnamed)?)?;
        Ok(Fields::new(self.draft, keys, false))
    }

    fn check_text_variant(&self) -> Result<(), Fault> {
        match self.position {
            Position::Value | Position::ValueItem => Ok(()),
            _ => Err(Fault::other("outside $value, the variant $text could read back as another")),
        }
    }
}

impl<'a> Serializer for Place<'a> {
    type Ok = Wrote;
    type Error = Fault;
    type SerializeSeq = List<'a>;
    type SerializeTuple = List<'a>;
    type SerializeTupleStruct = List<'a>;
    type SerializeTupleVariant = List<'a>;
    type SerializeMap = Fields<'a>;
    type SerializeStruct = Fields<'a>;
    type SerializeStructVariant = Fields<'a>;

    single_values_as_text!();

    #[inline]
    fn serialize_none(self) -> Result<Wrote, Fault> {
        let name = match (self.position, self.draft.none_as()) {
            (Position::Entry(name) | Position::Item(name) | Position::Root(Some(name)), _) => name,
            (Position::Field(name), NoneAs::Nil) => name,
            (Position::Field(name), NoneAs::Empty) => {
                return self.empty_element(name).map(|_| Wrote::Nil);
            }
            _ => return Ok(Wrote::Nothing),
        };
        self.draft.start(name)?;
        let start = self.draft.text_len();
        self.draft.text_mut().push_str("true");
        self.draft.add_attribute(NIL, start);
        self.draft.end().map(|()| Wrote::Nil)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Wrote, Fault> {
        if self.draft.none_as() == NoneAs::Empty && matches!(self.position, Position::Field(_)) {
            return self.wrapped()?.some_unless_empty(value);
        }
        value.serialize(self.wrapped()?)?.inside_some()
    }

    fn serialize_unit(self) -> Result<Wrote, Fault> {
        self.name().map_or(Ok(Wrote::Nothing), |name| self.empty_element(name))
    }

    fn serialize_unit_struct(mut self, name: &'static str) -> Result<Wrote, Fault> {
        let name = self.name().unwrap_or_else(|| self.own_name(name));
        self.empty_element(name)
    }

    fn serialize_unit_variant(
        mut self,
        name: &'static str,
        index: u32,
        variant: &'static str,
    ) -> Result<Wrote, Fault> {
        if name == BY_TYPE {
            return self.with_type(variant)?.serialize_unit();
        }
        if self.names_variants() && variant != TEXT {
            let name = self.own_name(variant);
            return self.empty_element(name);
        }
        self.serialize_text(|text| text.serialize_unit_variant(name, index, variant))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        mut self,
        name: &'static str,
        value: &T,
    ) -> Result<Wrote, Fault> {
        if name == MARKUP {
            return self.markup(value);
        }
        if name == QNAME {
            return self.serialize_text(|text| text.qualified(value));
        }
        if let Position::Root(root @ None) = &mut self.position {
            *root = Some(Label::Fixed(name));
        }
        value.serialize(self.wrapped()?)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        mut self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Wrote, Fault> {
        if name == BY_TYPE {
            return value.serialize(self.with_type(variant)?);
        }
        if variant == TEXT {
            self.check_text_variant()?;
            return self.bare_text(|text| match value.serialize(text)? {
                Wrote::Nothing => {
                    Err(Fault::other("the variant $text would be lost, since it holds None"))
                }
                wrote => Ok(wrote),
            });
        }
        let has_holder = self.start_holder()?;
        let name = self.own_name(variant);
        let wrote = value.serialize(Place::new(self.draft, Position::Item(name)))?;
        if has_holder {
            return self.draft.end().map(|()| Wrote::Something);
        }
        // An `Option` around the variant would take `<Variant xsi:nil="true"/>` for its own `None`.
        Ok(if wrote == Wrote::Nil { Wrote::Nil } else { Wrote::Something })
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Result<List<'a>, Fault> {
        Ok(match self.position {
            Position::Root(Some(name)) | Position::Field(name) | Position::Entry(name) => {
                List::of_items(self.draft, Position::Item(name), false)
            }
            Position::Root(None) | Position::Value => {
                self.draft.refuse_blank_text();
                List::of_items(self.draft, Position::ValueItem, false)
            }
            Position::Item(name) => {
                self.draft.start(name)?;
                List::of_words(self.draft, true)
            }
            Position::ValueItem => List::of_words(self.draft, false),
        })
    }

    fn serialize_tuple(self, _: usize) -> Result<List<'a>, Fault> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_struct(mut self, name: &'static str, _: usize) -> Result<List<'a>, Fault> {
        if let Position::Root(root @ None) = &mut self.position {
            *root = Some(Label::Fixed(name));
        }
        self.serialize_seq(None)
    }

    fn serialize_tuple_variant(
        mut self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<List<'a>, Fault> {
        if name == BY_TYPE {
            return Err(Fault::other("a variant that goes by xsi:type can hold only one value"));
        }
        if variant == TEXT {
            return self.check_text_variant().map(|()| List::of_words(self.draft, false));
        }
        let has_holder = self.start_holder()?;
        let name = self.own_name(variant);
        Ok(List::of_items(self.draft, Position::Item(name), has_holder))
    }

    fn serialize_map(self, len: Option<usize>) -> Result<Fields<'a>, Fault> {
        self.start_map(if len.is_some() { Keys::OfMap } else { Keys::Flattened })
    }

    /// A struct with `flatten` never comes this way, so this is a map even if its length is not known.
    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<Wrote, Fault> {
        let mut entries = entries.into_iter();
        let (least, most) = entries.size_hint();
        let mut map =
            self.start_map(if most == Some(least) { Keys::OfMap } else { Keys::OfUncountedMap })?;
        entries.try_for_each(|(key, value)| map.serialize_entry(&key, &value))?;
        SerializeMap::end(map)
    }

    #[inline]
    fn serialize_struct(mut self, name: &'static str, _: usize) -> Result<Fields<'a>, Fault> {
        let name = self.name().unwrap_or_else(|| self.own_name(name));
        self.draft.start(name)?;
        Ok(Fields::new(self.draft, Keys::OfStruct, false))
    }

    fn serialize_struct_variant(
        mut self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Fields<'a>, Fault> {
        if name == BY_TYPE {
            return self.with_type(variant)?.serialize_struct(variant, len);
        }
        let has_holder = self.start_holder()?;
        let name = self.own_name(variant);
        self.draft.start(name)?;
        Ok(Fields::new(self.draft, Keys::OfStruct, has_holder))
    }
}
