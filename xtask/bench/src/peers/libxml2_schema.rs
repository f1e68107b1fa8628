//! libxml2's XML Schema validator, on a stream.

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::Path;
use std::ptr::null_mut;

use super::libxml2::begin;

unsafe extern "C" {
    fn xmlLoadCatalog(path: *const c_char) -> c_int;
    fn xmlSchemaNewParserCtxt(path: *const c_char) -> *mut c_void;
    fn xmlSchemaSetParserStructuredErrors(
        context: *mut c_void,
        report: Reporter,
        data: *mut c_void,
    );
    fn xmlSchemaParse(context: *mut c_void) -> *mut c_void;
    fn xmlSchemaFreeParserCtxt(context: *mut c_void);
    fn xmlSchemaFree(schema: *mut c_void);
    fn xmlSchemaNewValidCtxt(schema: *mut c_void) -> *mut c_void;
    fn xmlSchemaFreeValidCtxt(context: *mut c_void);
    fn xmlParserInputBufferCreateMem(bytes: *const u8, len: c_int, encoding: c_int) -> *mut c_void;
    fn xmlSchemaValidateStream(
        context: *mut c_void,
        input: *mut c_void,
        encoding: c_int,
        sax: *mut c_void,
        data: *mut c_void,
    ) -> c_int;
}

type Reporter = extern "C" fn(*mut c_void, *const c_void);

/// It warns each time that a namespace is imported again.
extern "C" fn ignore(_: *mut c_void, _: *const c_void) {}

fn c_path(path: &Path) -> Option<CString> {
    CString::new(path.to_str()?).ok()
}

pub struct Schema(*mut c_void);

impl Schema {
    pub fn use_catalog(path: &Path) -> Option<()> {
        begin(&[])?;
        // SAFETY: libxml2 copies the string.
        (unsafe { xmlLoadCatalog(c_path(path)?.as_ptr()) } == 0).then_some(())
    }

    pub fn compile(path: &Path) -> Option<Self> {
        // SAFETY: libxml2 copies the string, and the schema outlives its parser.
        unsafe {
            let context = xmlSchemaNewParserCtxt(c_path(path)?.as_ptr());
            xmlSchemaSetParserStructuredErrors(context, ignore, null_mut());
            let schema = xmlSchemaParse(context);
            xmlSchemaFreeParserCtxt(context);
            (!schema.is_null()).then(|| Schema(schema))
        }
    }

    pub fn accepts(&self, xml: &[u8]) -> bool {
        let Some(len) = begin(xml) else { return false };
        // SAFETY: the buffer is a copy, which the validator frees.
        unsafe {
            let context = xmlSchemaNewValidCtxt(self.0);
            let input = xmlParserInputBufferCreateMem(xml.as_ptr(), len, 0);
            let errors = xmlSchemaValidateStream(context, input, 0, null_mut(), null_mut());
            xmlSchemaFreeValidCtxt(context);
            errors == 0
        }
    }
}

impl Drop for Schema {
    fn drop(&mut self) {
        // SAFETY: nothing else has the pointer.
        unsafe { xmlSchemaFree(self.0) }
    }
}
