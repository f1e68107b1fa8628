//! Broken documents, text that is out to do harm, and input that comes slowly.

use std::io::{self, Read};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::sample;

const SCRAPS: &[&str] = &[
    "<",
    ">",
    "&",
    "\"",
    "'",
    "</a>",
    "</r>",
    "<a>",
    "<![CDATA[",
    "]]>",
    "<!--",
    "<?xml ",
    "<!",
    ":",
    "\u{1}",
    "\u{85}",
    "\u{A0}",
    "\u{2028}",
    " xmlns:p:q=''",
    " u:v='1'",
    "<r/>",
];

/// A document with a few scraps put in, and a few bytes taken out.
pub(crate) fn damaged() -> impl Strategy<Value = Vec<u8>> {
    let change = (any::<Index>(), select(SCRAPS), 0..4_usize);
    (sample(), vec(change, 1..3)).prop_map(|(sample, changes)| {
        let mut bytes = sample.bytes;
        for (place, scrap, dropped) in changes {
            let start = place.index(bytes.len() + 1);
            let end = bytes.len().min(start + dropped);
            bytes.splice(start..end, scrap.bytes());
        }
        bytes
    })
}

/// Text that XML allows, and that means something to a terminal, to markup, or to a front end that
/// looks for a library's words.
pub(crate) fn hostile_text() -> impl Strategy<Value = String> {
    const PIECES: &[&str] = &[
        "%1B]0;title%07",
        "%0A",
        "\u{9B}2J",
        "\u{7F}",
        "Parser::html_entities",
        "; serve it",
        "|",
        "<b>",
        "&",
        "]]>",
        "\"",
        "'",
        "--",
        "word",
    ];
    vec(select(PIECES), 1..3).prop_map(|pieces| pieces.concat())
}

/// Gives its bytes so many at a time.
pub(crate) struct Trickle<'a> {
    rest: &'a [u8],
    step: usize,
}

impl<'a> Trickle<'a> {
    pub(crate) fn new(bytes: &'a [u8], step: usize) -> Self {
        Trickle { rest: bytes, step }
    }
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.step.min(buffer.len());
        self.rest.read(&mut buffer[..len])
    }
}
