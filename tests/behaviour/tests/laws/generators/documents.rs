//! Well-formed documents, with DTD defaults that touch namespaces, references that are kept or
//! skipped, CDATA, comments that share a line, every line end, and legacy encodings.

use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

/// A schema that some of the documents meet and most do not.
pub(crate) const SCHEMA: &str = r"<schema xmlns='http://www.w3.org/2001/XMLSchema'
    xmlns:p='urn:p' targetNamespace='urn:p' elementFormDefault='qualified'>
  <attribute name='x' type='int'/>
  <element name='a'>
    <complexType mixed='true'>
      <choice minOccurs='0' maxOccurs='unbounded'>
        <element ref='p:a'/>
        <any namespace='##other' processContents='lax'/>
        <any namespace='##local' processContents='lax'/>
      </choice>
      <attribute ref='p:x'/>
      <attribute name='k' type='int'/>
    </complexType>
  </element>
</schema>";

const DECLARATIONS: &[&str] = &[
    "<!ATTLIST c xmlns CDATA 'urn:c'>",
    "<!ATTLIST a p:d CDATA 'v'>",
    "<!ATTLIST b xmlns:q CDATA 'urn:q2' q:d CDATA 'w'>",
    "<!ATTLIST p:a k CDATA '7'>",
    "<!-- a <!note> -->",
];

/// Every DTD declares these, so that any content may refer to them.
const ENTITIES: &str =
    "<!ENTITY text 'x<!--c-->y'><!ENTITY markup \"<q:b xmlns:q='urn:v' xmlns:p='urn:d'/>\">";

const NAMES: &[&str] = &["a", "b", "c", "p:a", "q:b"];

const ATTRIBUTES: &[&str] = &[
    " k='1'",
    " p:x=\"2\"",
    " t='q:name'",
    " xml:base='up/'",
    " xmlns='urn:d'",
    " xmlns:q='urn:other'",
    " xmlns:s='urn:p'",
];

const LEAVES: &[&str] = &[
    "word",
    "caf\u{E9}",
    " ",
    "\n",
    "\n  ",
    "\n\n  ",
    "\n  ",
    "<![CDATA[x]]>",
    "<!--c-->",
    "<?i d?>",
    "&amp;",
    "&text;",
    "&markup;",
    "&skipped;",
];

/// A document as text, and as the bytes of a file.
#[derive(Clone)]
pub(crate) struct Sample {
    pub(crate) text: String,
    pub(crate) bytes: Vec<u8>,
}

impl fmt::Debug for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.text)
    }
}

fn element(name: &str, attributes: &str, content: &str) -> String {
    if content.is_empty() {
        format!("<{name}{attributes}/>")
    } else {
        format!("<{name}{attributes}>{content}</{name}>")
    }
}

fn attributes() -> impl Strategy<Value = String> {
    subsequence(ATTRIBUTES, 0..=2).prop_map(|chosen| chosen.concat())
}

fn content() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![
        select(LEAVES).prop_map(String::from),
        (select(NAMES), attributes()).prop_map(|(name, attributes)| element(name, &attributes, "")),
    ];
    let node = leaf.prop_recursive(3, 16, 4, |child| {
        let separator = select(&["", "", "\n  "][..]);
        (select(NAMES), attributes(), vec(child, 0..4), separator).prop_map(
            |(name, attributes, children, separator)| {
                let content = format!("{separator}{}{separator}", children.join(separator));
                element(name, &attributes, &content)
            },
        )
    });
    (vec(node, 0..5), select(&["", "\n  "][..]))
        .prop_map(|(nodes, separator)| format!("{separator}{}", nodes.join(separator)))
}

fn root() -> impl Strategy<Value = String> {
    let default_namespace = select(&["", " xmlns='urn:d'"][..]);
    let more_declarations = select(&[0, 0, 0, 20][..]);
    (select(&["r", "p:a"][..]), default_namespace, more_declarations, content()).prop_map(
        |(name, default_namespace, more_declarations, content)| {
            let mut attributes = format!(" xmlns:p='urn:p' xmlns:q='urn:q'{default_namespace}");
            for number in 0..more_declarations {
                attributes += &format!(" xmlns:n{number}='urn:n{number}'");
            }
            element(name, &attributes, &content)
        },
    )
}

/// Adds a DOCTYPE or none, and takes out the references that it leaves no room for.
fn with_doctype(root: &str, declarations: Option<Vec<&str>>, is_external: bool) -> String {
    let Some(declarations) = declarations else {
        return root.replace("&text;", "").replace("&markup;", "").replace("&skipped;", "");
    };
    let subset = declarations.concat() + ENTITIES;
    if is_external {
        format!("<!DOCTYPE r SYSTEM 'unread.dtd' [{subset}]>\n{root}")
    } else {
        format!("<!DOCTYPE r [{subset}]>\n{}", root.replace("&skipped;", ""))
    }
}

fn encoded(body: &str, label: &str, padding: usize) -> Sample {
    let space = " ".repeat(padding);
    let text = match label {
        "" => body.to_owned(),
        _ => format!("<?xml version='1.0' encoding='{label}'{space}?>{body}"),
    };
    let bytes = match label {
        "ISO-8859-1" | "windows-1252" => text.chars().map(|letter| letter as u8).collect(),
        "UTF-16" => format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => text.clone().into_bytes(),
    };
    Sample { text, bytes }
}

pub(crate) fn sample() -> impl Strategy<Value = Sample> {
    let declarations = proptest::option::of(subsequence(DECLARATIONS, 0..=3));
    let epilog = select(&["", "\n", "\n<!--e-->\n", "<!--e--> <?f?>"][..]);
    let line_end = select(&["\n", "\n", "\r\n", "\r"][..]);
    let label = select(&["", "", "UTF-8", "ISO-8859-1", "windows-1252", "UTF-16"][..]);
    let padding = select(&[0, 0, 60][..]);
    (root(), declarations, prop::bool::weighted(0.2), epilog, line_end, label, padding).prop_map(
        |(root, declarations, is_external, epilog, line_end, label, padding)| {
            let body = with_doctype(&root, declarations, is_external) + epilog;
            encoded(&body.replace('\n', line_end), label, padding)
        },
    )
}
