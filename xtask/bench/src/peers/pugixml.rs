//! pugixml, through the C++ beside this file.

use std::ffi::{CString, c_char, c_void};

use crate::heap::{counted_free, counted_malloc};
use crate::queries::{Answer, Question};

unsafe extern "C" {
    fn pugixml_sum(
        bytes: *const u8,
        len: usize,
        malloc: unsafe extern "C" fn(usize) -> *mut c_void,
        free: unsafe extern "C" fn(*mut c_void),
    ) -> isize;
    fn pugixml_query_new(bytes: *const u8, len: usize, expression: *const c_char) -> *mut c_void;
    fn pugixml_query_run(query: *mut c_void) -> f64;
    fn pugixml_query_free(query: *mut c_void);
}

pub fn sum(bytes: &[u8]) -> Option<usize> {
    // SAFETY: the shim copies the bytes and keeps nothing.
    unsafe { pugixml_sum(bytes.as_ptr(), bytes.len(), counted_malloc, counted_free) }.try_into().ok()
}

struct Query(*mut c_void);

impl Query {
    fn run(&self) -> f64 {
        // SAFETY: the query lives until this is dropped.
        unsafe { pugixml_query_run(self.0) }
    }
}

impl Drop for Query {
    fn drop(&mut self) {
        // SAFETY: nothing else has the pointer.
        unsafe { pugixml_query_free(self.0) }
    }
}

/// pugixml knows no namespaces, so it gets the names as the file writes them.
pub fn query(question: &Question<'_>) -> Option<Answer> {
    let expression = CString::new(question.as_the_file_writes_it()).ok()?;
    // SAFETY: the shim copies both.
    let query = Query(unsafe { pugixml_query_new(question.xml.as_ptr(), question.xml.len(), expression.as_ptr()) });
    Some(Box::new(move || query.run()))
}
