//! What waits for the next element: the wrappers around it, and its `xsi:type`.
//!
//! serde does not say beforehand whether a list is empty. So the wrapper of `modules/module` is started
//! only when something goes into it.

use quick_sax::error::Quoted;
use smallvec::SmallVec;

use super::{Draft, Label, Owner};
use crate::fault::Fault;
use crate::names::{NO_TYPE, VALUE, local_part, split_wrapper};

pub(in crate::writing) const XSI_TYPE: Label =
    Label::Fixed("{http://www.w3.org/2001/XMLSchema-instance}xsi:type");

#[derive(Default)]
pub(super) struct Pending {
    wrappers: Vec<Label>,
    /// The name of a variant.
    xsi_type: Option<&'static str>,
}

impl Pending {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.wrappers.is_empty() && self.xsi_type.is_none()
    }

    pub(super) fn wrappers_len(&self) -> usize {
        self.wrappers.len()
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.wrappers.clear();
        self.xsi_type = None;
    }
}

impl Draft {
    pub(in crate::writing) fn enter_wrapper(&mut self, name: Label) {
        // In plain XML, the end of this wrapper would drop the text of the next field's name.
        if matches!(name, Label::Made(..)) {
            self.take_to_steps();
        }
        self.pending.wrappers.push(name);
    }

    /// Checks that nothing in the open element would read back as a path's wrapper or child too.
    pub(in crate::writing) fn check_wrappers(&self) -> Result<(), Fault> {
        let fields: Vec<_> = self.own_names(Owner::Field).map(local_steps).collect();
        for field in &fields {
            let Some((&last, wrappers)) = field.split_last() else { continue };
            // The steps of the other fields, from where this one has its last.
            let mut beside = fields.iter().filter_map(|other| other.strip_prefix(wrappers));
            if last == VALUE {
                let owner = if wrappers.is_empty() { Owner::Value } else { Owner::WrappedValue };
                let is_variant =
                    |name: &&str| self.own_names(owner).any(|own| local_part(own) == *name);
                if let Some(name) =
                    beside.filter_map(|steps| steps.first().copied()).find(is_variant)
                {
                    return Err(Fault::other(format_args!(
                        "{} in $value would read back as the field of that name",
                        Quoted(name)
                    )));
                }
            } else if beside.any(|steps| steps.len() > 1 && steps[0] == last) {
                return Err(Fault::other(format_args!(
                    "{} is both a wrapper and a child, and would read back as both",
                    Quoted(last)
                )));
            }
        }
        Ok(())
    }

    /// The names of one owner in the open element.
    fn own_names(&self, owner: Owner) -> impl Iterator<Item = &'static str> {
        let first = self.open.last().map_or(0, |open| open.first_name);
        let own = self.open_names[first..].iter().filter(move |(its_owner, _)| *its_owner == owner);
        own.map(|&(_, name)| name)
    }

    pub(in crate::writing) fn leave_wrapper(&mut self) -> Result<(), Fault> {
        let has_never_started = self.pending.wrappers.pop().is_some();
        if has_never_started {
            return Ok(());
        }
        // The names that were noted while it was open belong to the struct around it.
        let first = self.open.last().map_or(0, |open| open.first_name);
        let names: SmallVec<[_; 8]> = self.open_names.drain(first..).collect();
        self.end()?;
        for (owner, name) in names {
            self.note_name(if owner == Owner::Value { Owner::WrappedValue } else { owner }, name);
        }
        Ok(())
    }

    /// Starts the wrappers that have been entered.
    pub(in crate::writing) fn start_wrappers(&mut self) -> Result<(), Fault> {
        for wrapper in std::mem::take(&mut self.pending.wrappers) {
            self.start_alone(wrapper)?;
        }
        Ok(())
    }

    pub(in crate::writing) fn give_next_a_type(
        &mut self,
        variant: &'static str,
    ) -> Result<(), Fault> {
        match self.pending.xsi_type.replace(variant) {
            Some(_) => Err(Fault::other("an element can have only one xsi:type")),
            None => Ok(()),
        }
    }

    #[cold]
    pub(super) fn start_with_pending(&mut self, name: Label) -> Result<(), Fault> {
        self.start_wrappers()?;
        self.start_alone(name)?;
        let Some(variant) = self.pending.xsi_type.take().filter(|&variant| variant != NO_TYPE)
        else {
            return Ok(());
        };
        let start = self.text.len();
        self.text.push_str(variant);
        if variant.starts_with('{') {
            self.text.make_qualified(start)?;
        } else {
            self.relies_on_default |= !variant.contains(':');
        }
        self.add_attribute(XSI_TYPE, start);
        Ok(())
    }
}

/// The local name of each step of a path. An attribute keeps its whole name, since no child is like it.
fn local_steps(mut path: &str) -> SmallVec<[&str; 4]> {
    let mut steps = SmallVec::new();
    while let Some((step, rest)) = split_wrapper(path) {
        steps.push(local_part(step));
        path = rest;
    }
    steps.push(if path.starts_with('@') { path } else { local_part(path) });
    steps
}
