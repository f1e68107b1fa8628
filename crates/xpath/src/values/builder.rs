//! Gathers the items of a sequence.

use super::contents::Summed;
use super::{Item, Sequence};
use crate::fault::Outcome;
use crate::meter::{Charge, Meter};

/// It allocates nothing for a single item, and pays for the others as they come.
#[derive(Default)]
pub struct SequenceBuilder<'a> {
    /// All that there is, until a second part comes.
    first: Sequence<'a>,
    items: Vec<Item<'a>>,
    charge: Charge,
}

impl<'a> SequenceBuilder<'a> {
    #[inline]
    pub fn push(&mut self, item: Item<'a>, meter: &mut Meter) -> Outcome<()> {
        if self.items.is_empty() {
            return self.append(item.into(), meter);
        }
        self.add(item, meter)
    }

    pub fn append(&mut self, part: Sequence<'a>, meter: &mut Meter) -> Outcome<()> {
        if self.items.is_empty() && self.first.is_empty() {
            self.first = part;
            return Ok(());
        }
        if part.is_empty() {
            return Ok(());
        }
        for item in std::mem::take(&mut self.first).iter() {
            self.add(item, meter)?;
        }
        match part.into_only() {
            Ok(item) => self.add(item, meter),
            Err(several) => several.iter().try_for_each(|item| self.add(item, meter)),
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.items.is_empty() && self.first.is_empty()
    }

    #[inline]
    fn add(&mut self, item: Item<'a>, meter: &mut Meter) -> Outcome<()> {
        meter.spend(1)?;
        let mut bytes = item.uncharged_bytes();
        let more =
            if self.items.len() == self.items.capacity() { 8 + self.items.len() / 2 } else { 0 };
        bytes += more * size_of::<Item<'_>>();
        // The item may bring memory of its own, which has been charged but not checked.
        meter.make_room(bytes)?;
        self.charge.add(bytes);
        self.items.reserve_exact(more);
        self.items.push(item);
        Ok(())
    }

    #[inline]
    pub fn finish(self, meter: &mut Meter) -> Outcome<Sequence<'a>> {
        if self.items.is_empty() {
            return Ok(self.first);
        }
        drop(self.charge);
        Sequence::of_items(self.items, meter)
    }
}
