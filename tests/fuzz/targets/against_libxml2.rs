//! Random expressions over random trees give what libxml2 gives. Needs libxml2.
//!
//! Its known faults are left out: how it writes and reads numbers, `following` from an attribute, and
//! the order of namespace nodes. It is told to join text, CDATA and references as it parses.

#![no_main]

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::null;

use quick_dom::Document;
use quick_dom::xpath::{Options, XPath};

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

/// Takes its choices from the fuzzer's bytes. When they run out it takes the first, which ends things.
struct Dice<'a>(std::slice::Iter<'a, u8>);

const NODES: &[&str] = &[
    "%s",
    "//%s",
    "/%s",
    "%s/%s",
    "%s//%s",
    "(%N)/%s",
    "(%N | %N)",
    "(%N)[%p]",
    "//%s/%s/%s",
    ".",
];
const STEP: &[&str] = &[
    "%t",
    "@%a",
    "%x::%t",
    "%t[%p]",
    "%x::%t[%p]",
    "%x::%t[%p][%p]",
    "..",
    "@%a[%p]",
    "self::node()[count(. | ../@*) != count(../@*)]/following::%t",
    "self::*/following::%t[%p]",
];
const AXIS: &[&str] = &[
    "child",
    "descendant",
    "descendant-or-self",
    "parent",
    "ancestor",
    "ancestor-or-self",
    "following-sibling",
    "preceding-sibling",
    "preceding",
    "self",
];
const TEST: &[&str] =
    &["*", "a", "b", "node()", "text()", "p:a", "p:*", "comment()", "processing-instruction('a')"];
const PREDICATE: &[&str] = &[
    "1",
    "%B",
    "%N",
    "2",
    "last()",
    "position() %c %F",
    "%F",
    "%S %c preceding::%t/@%a",
    "%N = preceding-sibling::%t",
    "following-sibling::%t/@%a = %N",
    "self::*[@%a = following::%t/@%a]",
    "self::*[not(following::%t)]",
];
const BOOLEAN: &[&str] = &[
    "boolean(%N)",
    "not(%B)",
    "(%B or %B)",
    "(%B and %B)",
    "(%V %c %V)",
    "(%V %c %V %c %V)",
    "contains(%S, %S)",
    "starts-with(%S, %N)",
    "lang('en')",
];
const NUMBER: &[&str] = &[
    "1",
    "2",
    "0",
    "count(%N)",
    "number(%S)",
    "sum(%N)",
    "(%F + %F)",
    "(%F - %N)",
    "(%F mod %F)",
    "round(%F div 2)",
    "floor(%F div %F)",
    "-%F",
    "string-length(%S)",
    "count((%N)/namespace::*)",
];
const STRING: &[&str] = &[
    "'1'",
    "''",
    "'x'",
    "string(%N)",
    "name(%N)",
    "local-name(%N)",
    "namespace-uri(%N)",
    "concat(%S, %N)",
    "substring(%S, %F, %F)",
    "substring-before(%S, %S)",
    "substring-after(%S, %S)",
    "normalize-space(%N)",
    "translate(%S, %S, %S)",
    "translate(%N, '1x', '2')",
];
const CONTENT: &[&str] = &[
    "",
    "<a%A>%C</a>%C",
    "<b%A>%C%C</b>%C",
    "1%C",
    "<p:a%A>%C</p:a>%C",
    "x %C",
    "<![CDATA[2]]>%C",
    "<!--1-->%C",
    "<?a 2?>%C",
    "<a xmlns='urn:p'>%C</a>%C",
    "&t;%C",
    "<b/>%C",
];

impl Dice<'_> {
    /// Replaces each `%` and letter by one of that letter's choices.
    fn fill(&mut self, pattern: &str, depth: usize) -> String {
        let mut parts = pattern.split('%');
        let mut text = parts.next().unwrap().to_owned();
        for (letter, rest) in parts.map(|part| part.split_at(1)) {
            let choices = match letter {
                "N" => NODES,
                "s" => STEP,
                "x" => AXIS,
                "t" => TEST,
                "p" => PREDICATE,
                "B" => BOOLEAN,
                "F" => NUMBER,
                "S" => STRING,
                "C" => CONTENT,
                "V" => &["%N", "%S", "%F", "%B"],
                "c" => &["=", "!=", "<", "<=", ">", ">="],
                "a" => &["*", "k", "p:k", "l"],
                _ => &["", " k='1'", " k='2' l='x'", " p:k='1' xml:lang='en-GB'", " l=''"],
            };
            let byte = self.0.next().copied().unwrap_or_default();
            let roll = if depth < 10 { usize::from(byte) } else { 0 };
            text += &(self.fill(choices[roll % choices.len()], depth + 1) + rest);
        }
        text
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
    let content = Dice(for_tree.iter()).fill("<r xmlns:p='urn:p'%A>%C%C</r>", 0);
    let xml = format!("<!DOCTYPE r [<!ENTITY t '1'>]>{content}");
    let plain = content.replace("&t;", "1");
    let expression = Dice(for_expression.iter()).fill("%V", 0);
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
