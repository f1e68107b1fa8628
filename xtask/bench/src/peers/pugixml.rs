//! pugixml, through the C++ beside this file.

use std::ffi::c_void;

use crate::heap::{counted_free, counted_malloc};

unsafe extern "C" {
    fn pugixml_sum(
        bytes: *const u8,
        len: usize,
        malloc: unsafe extern "C" fn(usize) -> *mut c_void,
        free: unsafe extern "C" fn(*mut c_void),
    ) -> isize;
}

pub fn sum(bytes: &[u8]) -> Option<usize> {
    // SAFETY: the shim copies the bytes and keeps nothing.
    unsafe { pugixml_sum(bytes.as_ptr(), bytes.len(), counted_malloc, counted_free) }.try_into().ok()
}
