//! libxml2: SAX2, the tree, the validating reader, and saving.
//!
//! The structs are the leading fields of libxml2's public ones. Every pointer that is followed here
//! comes from libxml2 and is used only before its owner is freed.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::sync::Once;

use crate::heap::{counted_free, counted_malloc, counted_realloc};
use crate::race::Job;

const SUBSTITUTE_ENTITIES: c_int = 1 << 1;
const VALIDATE: c_int = 1 << 4;
const NO_NETWORK: c_int = 1 << 11;
const SAX2_MAGIC: usize = 0xDEED_BEAF;

const ELEMENT: c_int = 1;
const TEXT: c_int = 3;
const CDATA: c_int = 4;
const READER_SPACE: c_int = 13;
const READER_SIGNIFICANT_SPACE: c_int = 14;

#[repr(C)]
pub(super) struct Node {
    private: *mut c_void,
    kind: c_int,
    name: *const c_char,
    children: *mut Node,
    last: *mut Node,
    parent: *mut Node,
    next: *mut Node,
    previous: *mut Node,
    document: *mut Node,
    namespace: *mut c_void,
    content: *const c_char,
    attributes: *mut Node,
}

#[repr(C)]
struct ParserContext {
    /// `xmlSAXHandler`, as one word for each field.
    callbacks: *mut [usize; 32],
    user_data: *mut usize,
}

type Reader = *mut c_void;

unsafe extern "C" {
    fn xmlMemSetup(
        free: unsafe extern "C" fn(*mut c_void),
        malloc: unsafe extern "C" fn(usize) -> *mut c_void,
        realloc: unsafe extern "C" fn(*mut c_void, usize) -> *mut c_void,
        strdup: unsafe extern "C" fn(*const c_char) -> *mut c_char,
    ) -> c_int;
    fn xmlStrdup(text: *const c_char) -> *mut c_char;
    fn xmlCreateMemoryParserCtxt(bytes: *const u8, len: c_int) -> *mut ParserContext;
    fn xmlCtxtUseOptions(context: *mut ParserContext, options: c_int) -> c_int;
    fn xmlParseDocument(context: *mut ParserContext) -> c_int;
    fn xmlFreeParserCtxt(context: *mut ParserContext);
    pub(super) fn xmlReadMemory(bytes: *const u8, len: c_int, url: *const c_char, encoding: *const c_char, options: c_int) -> *mut Node;
    pub(super) fn xmlFreeDoc(document: *mut Node);
    fn xmlDocDumpMemoryEnc(document: *mut Node, bytes: &mut *mut u8, len: &mut c_int, encoding: *const c_char);
    fn xmlReaderForMemory(bytes: *const u8, len: c_int, url: *const c_char, encoding: *const c_char, options: c_int) -> Reader;
    fn xmlTextReaderRead(reader: Reader) -> c_int;
    fn xmlTextReaderNodeType(reader: Reader) -> c_int;
    fn xmlTextReaderCurrentNode(reader: Reader) -> *mut Node;
    fn xmlTextReaderIsValid(reader: Reader) -> c_int;
    fn xmlFreeTextReader(reader: Reader);
}

/// Readies the library, and gives the input's length.
pub(super) fn begin(bytes: &[u8]) -> Option<c_int> {
    static HOOKS: Once = Once::new();
    HOOKS.call_once(|| _ = unsafe { xmlMemSetup(counted_free, counted_malloc, counted_realloc, xmlStrdup) });
    bytes.len().try_into().ok()
}

unsafe fn len(text: *const c_char) -> usize {
    if text.is_null() { 0 } else { unsafe { CStr::from_ptr(text) }.count_bytes() }
}

unsafe extern "C" fn start(
    sum: &mut usize,
    local_name: *const c_char,
    _prefix: *const c_char,
    _uri: *const c_char,
    _namespace_count: c_int,
    _namespaces: *const c_void,
    attribute_count: c_int,
    _defaulted_count: c_int,
    attributes: *const [*const c_char; 5],
) {
    unsafe {
        *sum += len(local_name);
        for index in 0..attribute_count as usize {
            let [local_name, _, _, value, value_end] = *attributes.add(index);
            *sum += len(local_name) + (value_end.addr() - value.addr());
        }
    }
}

extern "C" fn text(sum: &mut usize, _: *const c_char, len: c_int) {
    *sum += len as usize;
}

pub fn sax(bytes: &[u8]) -> Option<usize> {
    let mut sum = 0;
let mut callbacks = [0; 32];
    let [characters, ignorable_whitespace, initialized, start_element_ns] = [17, 18, 27, 29];
    callbacks[characters] = text as *const () as usize;
callbacks[ignorable_whitespace] = text as *const () as usize;
    callbacks[initialized] = SAX2_MAGIC;
callbacks[start_element_ns] = start as *const () as usize;
    unsafe {
        let context = xmlCreateMemoryParserCtxt(bytes.as_ptr(), begin(bytes)?).as_mut()?;
        xmlCtxtUseOptions(context, NO_NETWORK | SUBSTITUTE_ENTITIES);
        *context.callbacks = callbacks;
context.user_data = &raw mut sum;
        let status = xmlParseDocument(context);
        xmlFreeParserCtxt(context);
        (status == 0).then_some(sum)
    }
}

struct Tree(*mut Node);

impl Tree {
    fn read(bytes: &[u8], options: c_int) -> Option<Self> {
        let document = unsafe { xmlReadMemory(bytes.as_ptr(), begin(bytes)?, null(), null(), NO_NETWORK | options) };
        (!document.is_null()).then(|| Tree(document))
    }

    fn sum(self) -> usize {
        let mut sum = 0;
        unsafe {
            let mut node = (*self.0).children;
            while !node.is_null() {
                sum += own_sum(node);
                if (*node).kind == ELEMENT && !(*node).children.is_null() {
                    node = (*node).children;
                    continue;
                }
                while (*node).next.is_null() && (*node).parent != self.0 {
                    node = (*node).parent;
                }
                node = (*node).next;
            }
        }
        sum
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        unsafe { xmlFreeDoc(self.0) }
    }
}

unsafe fn own_sum(node: *mut Node) -> usize {
    unsafe {
        match (*node).kind {
            TEXT | CDATA => len((*node).content),
            ELEMENT => {
                let mut sum = len((*node).name);
let mut attribute = (*node).attributes;
                while !attribute.is_null() {
                    let value = (*attribute).children;
                    sum += len((*attribute).name) + if value.is_null() { 0 } else { len((*value).content) };
                    attribute = (*attribute).next;
                }
                sum
            }
            _ => 0,
        }
    }
}

pub fn tree(bytes: &[u8]) -> Option<usize> {
    Tree::read(bytes, 0).map(Tree::sum)
}

pub fn valid_tree(bytes: &[u8]) -> Option<usize> {
    Tree::read(bytes, VALIDATE).map(Tree::sum)
}

pub fn valid_reader(bytes: &[u8]) -> Option<usize> {
    let mut sum = 0;
    unsafe {
        let reader = xmlReaderForMemory(bytes.as_ptr(), begin(bytes)?, null(), null(), NO_NETWORK | VALIDATE);
        while xmlTextReaderRead(reader) == 1 {
            if matches!(xmlTextReaderNodeType(reader), ELEMENT | TEXT | CDATA | READER_SPACE | READER_SIGNIFICANT_SPACE) {
                sum += own_sum(xmlTextReaderCurrentNode(reader));
            }
        }
        let is_valid = xmlTextReaderIsValid(reader) == 1;
        xmlFreeTextReader(reader);
        is_valid.then_some(sum)
    }
}

struct Output(*mut u8, c_int);

impl AsRef<[u8]> for Output {
    fn as_ref(&self) -> &[u8] {
        unsafe { std::slice::from_raw_parts(self.0, self.1 as usize) }
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        unsafe { counted_free(self.0.cast()) }
    }
}

pub fn writer(bytes: &[u8]) -> Job<'_> {
    let tree = Tree::read(bytes, 0);
    Job::writing(move || {
        let mut output = Output(null_mut(), 0);
        unsafe { xmlDocDumpMemoryEnc(tree.as_ref()?.0, &mut output.0, &mut output.1, c"UTF-8".as_ptr()) };
        (!output.0.is_null()).then_some(output)
    })
}
