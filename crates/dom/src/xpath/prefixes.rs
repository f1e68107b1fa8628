//! The prefixes of an expression that is put to many records or files.
//!
//! Only some of those may use a prefix. So a prefix is a mistake only if none of them knows it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use quick_sax::error::Remedy;
use quick_sax::{Error, ErrorKind};

use super::XPath;
use crate::view::Node;

/// Those of one expression. Several threads may show it their trees.
#[derive(Debug, Default)]
pub struct UnknownPrefixes {
    /// It is `None` until a tree has been seen.
    so_far: Mutex<Option<Vec<String>>>,
    are_all_known: AtomicBool,
}

impl UnknownPrefixes {
    /// Takes note of the prefixes that the tree of `node` knows.
    pub fn look_in(&self, xpath: &XPath, node: Node<'_>) {
        if self.are_all_known.load(Ordering::Relaxed) {
            return;
        }
        let here: Vec<String> = xpath.unknown_prefixes(node).map(str::to_owned).collect();
        let mut so_far = self.so_far.lock().unwrap_or_else(PoisonError::into_inner);
        let everywhere = so_far.get_or_insert_with(|| here.clone());
        everywhere.retain(|prefix| here.contains(prefix));
        self.are_all_known.store(everywhere.is_empty(), Ordering::Relaxed);
    }

    /// Fails if there is a prefix that no tree has known.
    pub fn check(&self) -> Result<(), Error> {
        let so_far = self.so_far.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(prefix) = so_far.iter().flatten().next() else { return Ok(()) };
        let message = format!("the prefix {prefix:?} is not bound anywhere in the input");
        Err(Error::new(ErrorKind::Expression, message).with_remedy(Remedy::BindPrefix))
    }
}
