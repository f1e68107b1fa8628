//! libxml2's XPath, with its index of the document's order and its cache of objects.

use std::ffi::{CStr, CString, c_char, c_int, c_long, c_void};
use std::ptr::null;

use super::libxml2::{Node, begin, xmlFreeDoc, xmlReadMemory};
use crate::queries::{Answer, Question};

const NODES: c_int = 1;
const STRING: c_int = 4;

/// The leading fields of `xmlXPathObject`. A node set begins with its length.
#[repr(C)]
struct Object {
    kind: c_int,
    nodes: *const c_int,
    boolean: c_int,
    number: f64,
    string: *const c_char,
}

unsafe extern "C" {
    fn xmlXPathOrderDocElems(document: *mut Node) -> c_long;
    fn xmlXPathNewContext(document: *mut Node) -> *mut c_void;
    fn xmlXPathContextSetCache(
        context: *mut c_void,
        on: c_int,
        most: c_int,
        options: c_int,
    ) -> c_int;
    fn xmlXPathRegisterNs(context: *mut c_void, prefix: *const c_char, uri: *const c_char)
    -> c_int;
    fn xmlXPathSetContextNode(node: *mut Node, context: *mut c_void) -> c_int;
    fn xmlXPathCompile(expression: *const c_char) -> *mut c_void;
    fn xmlXPathCompiledEval(compiled: *mut c_void, context: *mut c_void) -> *mut Object;
    fn xmlXPathFreeObject(object: *mut Object);
    fn xmlXPathFreeCompExpr(compiled: *mut c_void);
    fn xmlXPathFreeContext(context: *mut c_void);
}

struct Query {
    document: *mut Node,
    context: *mut c_void,
    compiled: *mut c_void,
}

impl Query {
    fn run(&self) -> f64 {
        // SAFETY: all three live until this is dropped, and the object is read before it is freed.
        unsafe {
            xmlXPathSetContextNode(self.document, self.context);
            let object = xmlXPathCompiledEval(self.compiled, self.context);
            let measure = object.as_ref().map_or(f64::NAN, |object| match object.kind {
                NODES => object.nodes.as_ref().map_or(0.0, |&len| len.into()),
                STRING => CStr::from_ptr(object.string).count_bytes() as f64,
                _ => object.number,
            });
            xmlXPathFreeObject(object);
            measure
        }
    }
}

impl Drop for Query {
    fn drop(&mut self) {
        // SAFETY: nothing else has these pointers.
        unsafe {
            xmlXPathFreeCompExpr(self.compiled);
            xmlXPathFreeContext(self.context);
            xmlFreeDoc(self.document);
        }
    }
}

pub fn query(question: &Question<'_>) -> Option<Answer> {
    let len = begin(question.xml)?;
    let expression = CString::new(question.expression).ok()?;
    // SAFETY: libxml2 copies the input and the strings.
    let query = unsafe {
        let document = xmlReadMemory(question.xml.as_ptr(), len, null(), null(), 0);
        xmlXPathOrderDocElems(document);
        let context = xmlXPathNewContext(document);
        xmlXPathContextSetCache(context, 1, -1, 0);
        for &(prefix, uri) in &question.prefixes {
            xmlXPathRegisterNs(
                context,
                CString::new(prefix).ok()?.as_ptr(),
                CString::new(uri).ok()?.as_ptr(),
            );
        }
        Query { document, context, compiled: xmlXPathCompile(expression.as_ptr()) }
    };
    Some(Box::new(move || query.run()))
}
