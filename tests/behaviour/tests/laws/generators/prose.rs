//! Documents with a place that holds only markup, and yet is text.

use proptest::prelude::*;

/// What stands around the text. The last is no known vocabulary, but shows that its `note` is text.
const FRAMES: &[(&str, &str, &str)] = &[
    ("<html><body><p>", "b", "</p></body></html>"),
    ("<svg><g><text>", "tspan", "</text></g></svg>"),
    (
        "<book xmlns='http://docbook.org/ns/docbook'><programlisting>",
        "prompt",
        "</programlisting></book>",
    ),
    ("<book><chapter><para>", "emphasis", "</para></chapter></book>"),
    ("<article><front><article-title>", "italic", "</article-title></front></article>"),
    ("<TEI xmlns='http://www.tei-c.org/ns/1.0'><title>", "hi", "</title></TEI>"),
    ("<concept id='c'><conbody><p>", "ph", "</p></conbody></concept>"),
    (
        "<xliff xmlns='urn:oasis:names:tc:xliff:document:2.0'><segment><source>",
        "pc",
        "</source></segment></xliff>",
    ),
    ("<d xmlns:t='urn:oasis:names:tc:opendocument:xmlns:text:1.0'><t:p>", "t:span", "</t:p></d>"),
    ("<resources><string name='s'>", "b", "</string></resources>"),
    ("<notes><note>", "k", "</note><note>a <k>b</k></note></notes>"),
];

#[derive(Clone, Debug)]
pub(crate) struct Prose {
    pub(crate) document: String,
    /// The tag before the text and the text itself, which must stay as they are.
    pub(crate) passage: String,
    /// Whether it can be told to be text without looking ahead.
    pub(crate) is_known: bool,
}

pub(crate) fn prose() -> impl Strategy<Value = Prose> {
    (0..FRAMES.len(), 1..4_usize).prop_map(|(frame, words)| {
        let (before, inline, after) = FRAMES[frame];
        let text = format!("<{inline}>word</{inline}>").repeat(words);
        Prose {
            document: format!("{before}{text}{after}"),
            passage: format!(">{text}</"),
            is_known: frame + 1 < FRAMES.len(),
        }
    })
}
