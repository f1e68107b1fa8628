//! A box for what few documents have.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

/// An `Option<Box<T>>` whose code for dropping and cloning exists once in a program. The compiler would
/// otherwise make it anew for each unit of code that drops a document.
pub(super) struct Seldom<T>(ManuallyDrop<Option<Box<T>>>);

impl<T> Default for Seldom<T> {
    #[inline]
    fn default() -> Self {
        Seldom(ManuallyDrop::new(None))
    }
}

impl<T> Seldom<T> {
    #[inline(never)]
    fn free(&mut self) {
        *self.0 = None;
    }
}

impl<T> Drop for Seldom<T> {
    #[inline]
    fn drop(&mut self) {
        if self.0.is_some() {
            self.free();
        }
    }
}

impl<T: Clone> Clone for Seldom<T> {
    #[inline(never)]
    fn clone(&self) -> Self {
        Seldom(self.0.clone())
    }
}

impl<T> Deref for Seldom<T> {
    type Target = Option<Box<T>>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for Seldom<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
