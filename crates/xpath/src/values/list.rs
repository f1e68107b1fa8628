//! The members of an array, or the items of a long sequence.
//!
//! A fold that appends to its result, and a recursion on the tail, would be quadratic if each step
//! copied. So a part of a list shares it, and a long list that grows keeps its old members where they are.

use std::ops::Range;
use std::sync::Arc;

use rpds::VectorSync;

use super::contents::{Contents, Summed};
use crate::fault::Outcome;
use crate::meter::{Charge, Meter};

/// Up to so many members, a copy is quicker than sharing.
pub(super) const SHORT: usize = 32;

/// What a new version of a shared vector copies, on the way from its root to the change.
const BYTES_PER_VERSION: usize = 768;

#[derive(Clone)]
pub enum List<T> {
    Flat(Window<T>),
    Grown(Arc<Grown<T>>),
}

/// A part of a plain vector.
#[derive(Clone)]
pub struct Window<T> {
    store: Arc<Store<T>>,
    start: u32,
    end: u32,
}

struct Store<T> {
    members: Vec<T>,
    contents: Contents,
    _charge: Charge,
}

#[derive(Clone)]
pub struct Grown<T> {
    /// In reverse order, so that it grows at its end.
    front: Wing<T>,
    middle: Window<T>,
    back: Wing<T>,
    contents: Contents,
    _charge: Charge,
}

/// A part of a vector whose versions share their members.
#[derive(Clone)]
struct Wing<T> {
    members: VectorSync<(T, Charge)>,
    used: Range<usize>,
}

impl<T: Summed> Window<T> {
    #[inline]
    fn as_slice(&self) -> &[T] {
        &self.store.members[self.start as usize..self.end as usize]
    }

    fn part(&self, range: Range<usize>) -> Self {
        let [start, end] = [range.start, range.end].map(|index| self.start + index as u32);
        Window { store: self.store.clone(), start, end }
    }
}

impl<T: Summed> Wing<T> {
    fn new() -> Self {
        Wing { members: VectorSync::new_sync(), used: 0..0 }
    }

    fn get(&self, index: usize) -> Option<&T> {
        (index < self.used.len()).then(|| &self.members[self.used.start + index].0)
    }

    fn set(&mut self, index: usize, member: T) {
        let charge = Charge::new(size_of::<T>() + 48 + member.uncharged_bytes());
        if !self.members.set_mut(self.used.start + index, (member.clone(), charge.clone())) {
            self.members.push_back_mut((member, charge));
        }
    }

    fn push(&mut self, member: T) {
        self.set(self.used.len(), member);
        self.used.end += 1;
    }

    fn part(&self, range: Range<usize>) -> Self {
        if range.is_empty() {
            return Wing::new();
        }
        let used = self.used.start + range.start..self.used.start + range.end;
        Wing { members: self.members.clone(), used }
    }
}

impl<T: Summed> List<T> {
    /// It fails if the list is too large, or lies too deep.
    pub(crate) fn new(members: Vec<T>, meter: &mut Meter) -> Outcome<Self> {
        meter.spend(members.len() as u64 / 4)?;
        let list = Self::unchecked(members).ok_or_else(Meter::out_of_memory)?;
        list.checked(meter)
    }

    /// It is `None` for more than four billion members.
    pub(crate) fn unchecked(members: Vec<T>) -> Option<Self> {
        let end = u32::try_from(members.len()).ok()?;
        let mut contents = Contents::default();
        let mut bytes = 80 + members.capacity() * size_of::<T>();
        for member in &members {
            contents = contents.and(member.contents());
            bytes += member.uncharged_bytes();
        }
        let store = Arc::new(Store { members, contents, _charge: Charge::new(bytes) });
        Some(List::Flat(Window { store, start: 0, end }))
    }

    fn checked(self, meter: &Meter) -> Outcome<Self> {
        meter.check_nesting(self.contents().nesting())?;
        meter.make_room(0).map(|()| self)
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        match self {
            List::Flat(window) => (window.end - window.start) as usize,
            List::Grown(grown) => {
                grown.front.used.len() + grown.middle.as_slice().len() + grown.back.used.len()
            }
        }
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<&T> {
        let grown = match self {
            List::Flat(window) => return window.as_slice().get(index),
            List::Grown(grown) => grown,
        };
        let in_front = grown.front.used.len();
        let Some(index) = index.checked_sub(in_front) else {
            return grown.front.get(in_front - 1 - index);
        };
        let middle = grown.middle.as_slice();
        middle.get(index).or_else(|| grown.back.get(index - middle.len()))
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> + ExactSizeIterator {
        (0..self.len()).map(|index| self.get(index).expect("it is below the length"))
    }

    pub(super) fn contents(&self) -> Contents {
        match self {
            List::Flat(window) => window.store.contents,
            List::Grown(grown) => grown.contents,
        }
    }

    /// The range must lie within the list.
    pub(crate) fn part(&self, range: Range<usize>) -> Self {
        let grown = match self {
            List::Flat(window) => return List::Flat(window.part(range)),
            List::Grown(grown) => grown,
        };
        let clip = |offset: usize, len: usize| {
            range.start.saturating_sub(offset).min(len)..range.end.saturating_sub(offset).min(len)
        };
        let in_front = grown.front.used.len();
        let in_middle = grown.middle.as_slice().len();
        let front = clip(0, in_front);
        List::Grown(Arc::new(Grown {
            front: grown.front.part(in_front - front.end..in_front - front.start),
            middle: grown.middle.part(clip(in_front, in_middle)),
            back: grown.back.part(clip(in_front + in_middle, grown.back.used.len())),
            contents: grown.contents,
            _charge: Charge::new(size_of::<Grown<T>>()),
        }))
    }

    /// The list with more members before it and after it.
    pub(crate) fn between(
        &self,
        before: Vec<T>,
        after: Vec<T>,
        meter: &mut Meter,
    ) -> Outcome<Self> {
        let added = before.len() + after.len();
        if self.len() <= SHORT || self.len() < 8 * added {
            meter.make_room((self.len() + added) * size_of::<T>())?;
            let all = before.into_iter().chain(self.iter().cloned()).chain(after);
            return List::new(all.collect(), meter);
        }
        meter.spend(8 * added as u64)?;
        let mut grown = self.to_grown();
        for member in before.into_iter().rev() {
            grown.contents = grown.contents.and(member.contents());
            grown.front.push(member);
        }
        for member in after {
            grown.contents = grown.contents.and(member.contents());
            grown.back.push(member);
        }
        List::Grown(Arc::new(grown)).checked(meter)
    }

    /// The list with another member at an index, which must lie within it.
    pub(crate) fn with(&self, index: usize, member: T, meter: &mut Meter) -> Outcome<Self> {
        if self.len() <= SHORT {
            let mut members = Vec::from_iter(self.iter().cloned());
            members[index] = member;
            return List::new(members, meter);
        }
        let mut grown = self.to_grown();
        // The first change puts all the members where they can be replaced.
        if self.len() > grown.back.used.len() {
            meter.spend(4 * self.len() as u64)?;
            meter.make_room(self.len() * (size_of::<T>() + 48))?;
            grown.front = Wing::new();
            grown.middle = grown.middle.part(0..0);
            grown.back = Wing::new();
            self.iter().for_each(|old| grown.back.push(old.clone()));
        }
        meter.spend(8)?;
        grown.contents = grown.contents.and(member.contents());
        grown.back.set(index, member);
        List::Grown(Arc::new(grown)).checked(meter)
    }

    fn to_grown(&self) -> Grown<T> {
        let (front, middle, back) = match self {
            List::Flat(window) => (Wing::new(), window.clone(), Wing::new()),
            List::Grown(old) => (old.front.clone(), old.middle.clone(), old.back.clone()),
        };
        let charge = Charge::new(BYTES_PER_VERSION);
        Grown { front, middle, back, contents: self.contents(), _charge: charge }
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (List::Flat(one), List::Flat(other)) => std::ptr::eq(one.as_slice(), other.as_slice()),
            (List::Grown(one), List::Grown(other)) => Arc::ptr_eq(one, other),
            _ => false,
        }
    }
}
