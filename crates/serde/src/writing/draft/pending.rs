//! What waits for the next element: the wrappers around it, and its `xsi:type`.
//!
//! serde does not say beforehand whether a list is empty. So the wrapper of `modules/module` is started
//! only when something goes into it.

use quick_sax::error::Quoted;

use super::{Draft, Label};
use crate::fault::Fault;
use crate::names::{NO_TYPE, local_part, split_wrapper};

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

    /// Checks that no wrapper in the open element has the name of one of its other children.
    pub(in crate::writing) fn check_wrappers(&self) -> Result<(), Fault> {
        let first = self.open.last().map_or(0, |open| open.first_name);
        let names = self.open_names[first..].iter().map(|&(_, name)| name);
        for (wrapper, _) in names.clone().filter_map(split_wrapper) {
            let mut children = names.clone().filter(|name| split_wrapper(name).is_none());
            if children
                .any(|child| !child.starts_with('@') && local_part(child) == local_part(wrapper))
            {
                return Err(Fault::other(format_args!(
                    "{} is both a wrapper and a child, and would read back as both",
                    Quoted(wrapper)
                )));
            }
        }
        Ok(())
    }

    pub(in crate::writing) fn leave_wrapper(&mut self) -> Result<(), Fault> {
        match self.pending.wrappers.pop() {
            Some(_never_started) => Ok(()),
            None => self.end(),
        }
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
