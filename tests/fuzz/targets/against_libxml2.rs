//! Random expressions over random trees give what libxml2 gives. Needs libxml2.
//!
//! Its known faults are left out: how it writes and reads numbers, `following` from an attribute, and
//! the order of namespace nodes. It is told to join text, CDATA and references as it parses.

#![no_main]

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::null;

use quick_dom::Document;
use quick_dom::xpath::{Options, XPath};
use support::expressions::{self, Dialect};

type Pointer = *mut c_void;

const JOIN_TEXT: c_int = 1 << 1 | 1 << 14;

#[link(name = "xml2")]
unsafe extern "C" {
    static xmlFree: unsafe extern "C" fn(*mut c_char);
    fn xmlReadMemory(
        bytes: *const u8,
        len: c_int,
        url: *const c_char,
        encoding: *const c_char,
        options: c_int,
    ) -> Pointer;
    fn xmlXPathNewContext(document: Pointer) -> Pointer;
    fn xmlXPathRegisterNs(context: Pointer, prefix: *const c_char, uri: *const c_char) -> c_int;
    fn xmlXPathNodeEval(node: Pointer, expression: *const c_char, context: Pointer) -> Pointer;
    fn xmlXPathCastToString(object: Pointer) -> *mut c_char;
    fn xmlXPathFreeObject(object: Pointer);
    fn xmlXPathFreeContext(context: Pointer);
    fn xmlFreeDoc(document: Pointer);
}

fn libxml2(xml: &str, expression: &str) -> String {
    let expression = CString::new(expression).unwrap();
    // SAFETY: each pointer comes from libxml2, and is used only before it is freed.
    unsafe {
        let document = xmlReadMemory(xml.as_ptr(), xml.len() as c_int, null(), null(), JOIN_TEXT);
        let context = xmlXPathNewContext(document);
        xmlXPathRegisterNs(context, c"p".as_ptr(), c"urn:p".as_ptr());
        let object = xmlXPathNodeEval(document, expression.as_ptr(), context);
        let text = xmlXPathCastToString(object);
        let string = CStr::from_ptr(text).to_string_lossy().into_owned();
        xmlFree(text);
        xmlXPathFreeObject(object);
        xmlXPathFreeContext(context);
        xmlFreeDoc(document);
        string
    }
}

/// An expression that tells a node from any other of its tree.
fn identity(node: &str) -> String {
    format!(
        "concat(name({node}), ' ', count({node}/ancestor::node()), ' ', count({node}/../preceding::node()), ' ', count({node}/preceding-sibling::node()), ' ', {node})"
    )
}

fn compile(expression: &str) -> XPath {
    Options::new().namespace("p", "urn:p").max_steps(20_000).compile(expression).unwrap()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (for_tree, for_expression) = bytes.split_at(bytes.len() / 2);
    let content = expressions::root(for_tree);
    let xml = format!("<!DOCTYPE r [<!ENTITY t '1'>]>{content}");
    let plain = content.replace("&t;", "1");
    let expression = expressions::expression(for_expression, Dialect::Old);
    let xpath = compile(&expression);
    let mut document = Document::parse(&xml).unwrap();
    // The second round follows links, as in any tree that has been edited.
    for _ in 0..2 {
        let Ok(value) = xpath.evaluate(&document) else { return };
        let agree = |ours: String, theirs: &str| {
            assert_eq!(ours, libxml2(&plain, theirs), "{theirs} on {xml}")
        };
        if let Some(nodes) = value.as_nodes() {
            agree(nodes.len().to_string(), &format!("count({expression})"));
            for (node, position) in nodes.iter().zip(1..6) {
                agree(
                    node.select_string(&identity(".")).unwrap(),
                    &identity(&format!("({expression})[{position}]")),
                );
            }
            assert!(
                document.select_first(&xpath).ok().is_none_or(|first| first == nodes.first()),
                "{expression} on {xml}"
            );
        } else if value.number().abs() < 1e9 || !value.number().is_finite() {
            agree(value.string(), &expression);
        }
        assert!(
            document.select_boolean(&xpath).ok().is_none_or(|answer| answer == value.boolean()),
            "{expression} on {xml}"
        );
        document.create_comment("").unwrap();
    }
});
