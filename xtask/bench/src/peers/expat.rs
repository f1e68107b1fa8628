//! expat, with namespaces on.

use std::ffi::{CStr, c_char, c_int, c_void};

use crate::heap::{counted_free, counted_malloc, counted_realloc};

#[repr(C)]
struct Memory {
    malloc: unsafe extern "C" fn(usize) -> *mut c_void,
    realloc: unsafe extern "C" fn(*mut c_void, usize) -> *mut c_void,
    free: unsafe extern "C" fn(*mut c_void),
}

type Parser = *mut c_void;

unsafe extern "C" {
    fn XML_ParserCreate_MM(encoding: *const c_char, memory: &Memory, separator: *const c_char) -> Parser;
    fn XML_SetUserData(parser: Parser, sum: *mut usize);
    fn XML_SetStartElementHandler(parser: Parser, handler: unsafe extern "C" fn(&mut usize, *const c_char, *const *const c_char));
    fn XML_SetCharacterDataHandler(parser: Parser, handler: extern "C" fn(&mut usize, *const c_char, c_int));
    fn XML_Parse(parser: Parser, bytes: *const u8, len: c_int, is_final: c_int) -> c_int;
    fn XML_ParserFree(parser: Parser);
}

unsafe fn local_len(name: *const c_char) -> usize {
    unsafe { CStr::from_ptr(name) }.to_bytes().iter().rev().take_while(|&&byte| byte != b'\n').count()
}

unsafe extern "C" fn start(sum: &mut usize, name: *const c_char, mut attributes: *const *const c_char) {
    // SAFETY: expat passes C strings, and pairs of them up to a null.
    unsafe {
        *sum += local_len(name);
        while !(*attributes).is_null() {
            *sum += local_len(*attributes) + CStr::from_ptr(*attributes.add(1)).count_bytes();
            attributes = attributes.add(2);
        }
    }
}

extern "C" fn text(sum: &mut usize, _: *const c_char, len: c_int) {
    *sum += len as usize;
}

pub fn sum(bytes: &[u8]) -> Option<usize> {
    let mut sum = 0;
let len = bytes.len().try_into().ok()?;
    let memory = Memory { malloc: counted_malloc, realloc: counted_realloc, free: counted_free };
    // SAFETY: the parser is freed before `sum` and `bytes` go.
    let status = unsafe {
        let parser = XML_ParserCreate_MM(std::ptr::null(), &memory, c"\n".as_ptr());
        XML_SetUserData(parser, &raw mut sum);
        XML_SetStartElementHandler(parser, start);
        XML_SetCharacterDataHandler(parser, text);
        let status = XML_Parse(parser, bytes.as_ptr(), len, 1);
        XML_ParserFree(parser);
        status
    };
    (status == 1).then_some(sum)
}
