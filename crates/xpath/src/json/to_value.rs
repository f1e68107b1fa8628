//! `parse-json`.

use std::borrow::Cow;

use super::reader::{Reader, Token};
use super::strings::decoded;
use super::{Duplicates, Strings};
use crate::fault::Outcome;
use crate::meter::Charge;
use crate::values::{Array, Atomic, Described, Map, Sequence, Text};

struct Maker<'m, 't, 'a> {
    whole: &'t Text<'a>,
    reader: Reader<'t>,
    duplicates: Duplicates,
    strings: &'m mut dyn Strings,
}

pub(crate) fn to_value<'a>(
    text: &Text<'a>,
    duplicates: Duplicates,
    strings: &mut dyn Strings,
) -> Outcome<Sequence<'a>> {
    let mut maker = Maker { whole: text, reader: Reader::new(text), duplicates, strings };
    let value = maker.value()?;
    maker.reader.finish().map(|()| value)
}

impl<'a> Maker<'_, '_, 'a> {
    fn value(&mut self) -> Outcome<Sequence<'a>> {
        self.strings.meter().descend()?;
        Ok(match self.reader.value()? {
            Token::Object => self.map()?.into(),
            Token::Array => self.array()?.into(),
            Token::String(written) => self.string(written)?.into(),
            Token::Number(written) => {
                written.parse::<f64>().expect("Rust reads every number of JSON").into()
            }
            Token::Boolean(truth) => truth.into(),
            Token::Null => Sequence::EMPTY,
        })
    }

    fn string(&mut self, written: &str) -> Outcome<Atomic<'a>> {
        Ok(Atomic::string(match decoded(written, self.strings)? {
            Cow::Borrowed(plain) => {
                let start = plain.as_ptr().addr() - self.whole.as_ptr().addr();
                self.whole.part(start..start + plain.len())
            }
            Cow::Owned(value) => value.into(),
        }))
    }

    fn array(&mut self) -> Outcome<Array<'a>> {
        let mut members = Vec::new();
        let mut charge = Charge::default();
        while self.reader.has_member()? {
            members.push(self.value()?);
            charge.grow_to(members.capacity() * size_of::<Sequence<'_>>());
            self.strings.meter().make_room(0)?;
        }
        drop(charge);
        members.shrink_to_fit();
        Array::new(members, self.strings.meter())
    }

    fn map(&mut self) -> Outcome<Map<'a>> {
        let mut map = Map::new();
        while let Some(key) = self.reader.key()? {
            let key = self.string(key)?;
            let value = self.value()?;
            match (self.duplicates, map.get(&key)) {
                (Duplicates::Reject, Some(_)) => {
                    return Err(fault!(
                        FOJS0003,
                        "an object has {} as a key twice",
                        key.described()
                    ));
                }
                (Duplicates::UseFirst, Some(_)) => {}
                _ => map.put(key, value, self.strings.meter())?,
            }
        }
        Ok(map)
    }
}
