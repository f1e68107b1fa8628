//! Where a part of an expression is evaluated.

use std::sync::Arc;

use crate::fault::{Fault, Outcome};
use crate::settings::{Settings, Source};
use crate::values::{Described, Item, Node};

/// The standard's focus, with the frame and the source of the code that runs.
#[derive(Clone, Copy)]
pub struct Focus<'f, 'a> {
    item: Option<&'f Item<'a>>,
    position: usize,
    /// Where items are taken as they come it is not known, and nothing asks for it.
    size: Option<usize>,
    frame: usize,
    source: &'f Arc<Source>,
}

#[cold]
fn absent() -> Fault {
    fault!(XPDY0002, "there is no context item here")
}

impl<'f, 'a> Focus<'f, 'a> {
    #[inline]
    pub fn absent(frame: usize, source: &'f Arc<Source>) -> Self {
        Focus { item: None, position: 0, size: None, frame, source }
    }

    /// The position counts from 1.
    #[inline]
    pub fn at<'i>(&self, item: &'i Item<'a>, position: usize, size: Option<usize>) -> Focus<'i, 'a>
    where
        'f: 'i,
    {
        Focus { item: Some(item), position, size, frame: self.frame, source: self.source }
    }

    #[inline]
    pub fn item_if_any(&self) -> Option<&'f Item<'a>> {
        self.item
    }

    #[inline]
    pub(crate) fn item(&self) -> Outcome<&'f Item<'a>> {
        self.item.ok_or_else(absent)
    }

    /// Places a fault in the expression, and at the context item.
    #[cold]
    pub(super) fn place(&self, fault: Fault, offset: usize) -> Fault {
        let fault = fault.at(offset);
        if let Some(item) = self.item { item.blame(fault) } else { fault }
    }

    /// The node that a path starts from.
    #[inline]
    pub(super) fn node(&self) -> Outcome<&'f Node<'a>> {
        let item = self.item()?;
        item.as_node().ok_or_else(|| {
            fault!(XPTY0020, "expected a node to start the path from, found {}", item.described())
        })
    }

    #[inline]
    pub fn position(&self) -> Outcome<usize> {
        self.item().map(|_| self.position)
    }

    #[inline]
    pub fn size(&self) -> Outcome<usize> {
        self.item()
            .map(|_| self.size.expect("items are counted first wherever their number is used"))
    }

    #[inline]
    pub fn frame(&self) -> usize {
        self.frame
    }

    #[inline]
    pub fn source(&self) -> &'f Arc<Source> {
        self.source
    }

    #[inline]
    pub fn settings(&self) -> &'f Settings {
        self.source.settings()
    }
}
