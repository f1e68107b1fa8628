//! Who races whom, on what, and for which target.

use crate::inputs::{self, Input};
use crate::peers::{self, rust};
use crate::race::Target::{HeapBytes, HeapPerByte, NeverBehind, Speed};
use crate::race::{Race, Target, Work};
use crate::{FAST_TAGS, ours};

const SAX: (&str, Work) = ("quick-sax", Work::Parse(ours::slice));
const DOM: (&str, Work) = ("quick-dom", Work::Parse(ours::tree));
const EXPAT: (&str, Work) = ("expat", peers::EXPAT);
const ROXMLTREE: (&str, Work) = ("roxmltree", Work::Parse(rust::roxmltree));

const TWO_THREADS: &str = "quick-dom, 2 threads";
const TWO_AT_ONCE: (&str, Work) = ("quick-dom, 2 at once", Work::Twice(ours::tree));
const SKIPPING: &str = "quick-dom records, skipping";
const KEPT_PARSER: &str = "quick-dom, kept parser";

fn stream_targets() -> Vec<Target> {
    let peers = if FAST_TAGS {
        vec![
            Speed("quick-sax", "simdxml index", 0.6),
            Speed("quick-sax", "uppsala pull", 2.0),
            Speed("quick-sax", "libxml2 SAX2", 2.5),
            NeverBehind("quick-sax", "uppsala pull"),
            NeverBehind("quick-sax", "libxml2 SAX2"),
        ]
    } else {
        vec![
            Speed("quick-sax", "expat", 3.3),
            Speed("quick-sax", "libxml2 SAX2", 1.5),
            Speed("quick-sax", "quick-xml NsReader", 1.5),
            Speed("quick-sax", "uppsala pull", 1.0),
            NeverBehind("quick-sax", "expat"),
            Speed("quick-sax pull", "quick-sax", 0.77),
        ]
    };
    let own = [
        Speed("quick-sax Read", "quick-sax", 0.85),
        Speed("quick-sax fed 4 KiB", "quick-sax", 0.85),
        HeapBytes("quick-sax Read", 256 << 10),
        Speed("quick-sax pull", "quick-xml NsReader", 1.0),
        HeapBytes("quick-sax pull", 512 << 10),
    ];
    peers.into_iter().chain(own).collect()
}

fn tree_targets() -> Vec<Target> {
    let peers = if FAST_TAGS {
        vec![Speed("quick-dom", "pugixml", 1.25), Speed("quick-dom", "uppsala read-only", 1.0)]
    } else {
        vec![
            Speed("quick-dom", "roxmltree", 1.25),
            Speed("quick-dom", "libxml2", 3.0),
            Speed("quick-dom", "uppsala editable", 1.0),
        ]
    };
    peers
        .into_iter()
        .chain([HeapPerByte("quick-dom", 2.0), HeapPerByte(TWO_THREADS, 2.85)])
        .collect()
}

pub fn all(files: &[Input], wants: impl Fn(&str) -> bool) -> Vec<Race> {
    let variants = |key, make: fn(&Input) -> Option<Input>| {
        if wants(key) { files.iter().filter_map(make).collect() } else { Vec::new() }
    };
    let against_expat = |key, title, inputs, ratio| Race {
        key,
        title,
        inputs,
        runners: vec![SAX, EXPAT],
        targets: vec![Speed("quick-sax", "expat", ratio)],
    };
    vec![
        Race {
            key: "stream",
            title: "Streaming",
            inputs: files.to_vec(),
            runners: vec![
                SAX,
                ("quick-sax Read", Work::Parse(ours::reader)),
                ("quick-sax fed 4 KiB", Work::Parse(ours::fed)),
                ("quick-sax through a tape", Work::Parse(ours::taped)),
                ("quick-sax pull", Work::Parse(ours::pulled)),
                ("quick-sax pull, async", Work::Parse(ours::pulled_under_tokio)),
                EXPAT,
                ("libxml2 SAX2", peers::LIBXML2_SAX),
                ("quick-xml NsReader", Work::Parse(rust::ns_reader)),
                ("uppsala pull", Work::Parse(rust::uppsala_pull)),
                ("simdxml index", Work::Parse(rust::simdxml_index)),
            ],
            targets: stream_targets(),
        },
        Race {
            key: "tree",
            title: "Tree: build, walk and drop",
            inputs: files.to_vec(),
            runners: vec![
                DOM,
                (TWO_THREADS, Work::Parse(ours::tree_on_two_threads)),
                TWO_AT_ONCE,
                ROXMLTREE,
                ("libxml2", peers::LIBXML2_TREE),
                ("uppsala editable", Work::Parse(rust::uppsala_editable)),
                ("uppsala read-only", Work::Parse(rust::uppsala_read_only)),
                ("pugixml", peers::PUGIXML),
            ],
            targets: tree_targets(),
        },
        Race {
            key: "threads",
            title: "A tree on two threads, from 1 MB on",
            inputs: files.iter().filter(|file| file.bytes.len() >= 1_000_000).cloned().collect(),
            runners: vec![(TWO_THREADS, Work::Parse(ours::tree_on_two_threads)), DOM, TWO_AT_ONCE],
            targets: vec![NeverBehind(TWO_THREADS, "quick-dom")],
        },
        Race {
            key: "threads",
            title: "A tree on two threads, of a generated file of 50 MB",
            inputs: if wants("threads") { inputs::many_records() } else { Vec::new() },
            runners: vec![(TWO_THREADS, Work::Parse(ours::tree_on_two_threads)), DOM, TWO_AT_ONCE],
            targets: vec![Speed(TWO_THREADS, TWO_AT_ONCE.0, 0.85)],
        },
        Race {
            key: "options",
            title: "Locations, preserving, and replaying a tree",
            inputs: files.to_vec(),
            runners: vec![
                DOM,
                ("quick-dom locations", Work::Parse(ours::tree_with_locations)),
                ("quick-dom preserve", Work::Parse(ours::tree_that_preserves)),
                ("quick-dom Replay", Work::Prepared(ours::replay)),
            ],
            targets: vec![],
        },
        Race {
            key: "repair",
            title: "Well-formed input with repair on",
            inputs: files.to_vec(),
            runners: vec![
                ("quick-sax repair", Work::Parse(ours::repairing)),
                ("quick-sax", Work::Parse(ours::slice)),
            ],
            targets: vec![Speed("quick-sax repair", "quick-sax", 0.95)],
        },
        Race {
            key: "repair",
            title: "A dump in which one record in a hundred lacks its end tag",
            inputs: inputs::small_records(),
            runners: vec![("quick-sax repair", Work::Prepared(ours::repairing_records)), SAX],
            targets: vec![],
        },
        Race {
            key: "records",
            title: "Records of 160 bytes",
            inputs: inputs::small_records(),
            runners: vec![
                ("quick-dom records", Work::Parse(ours::records)),
                (SKIPPING, Work::Parse(ours::records_past_bad_ones)),
                DOM,
            ],
            targets: vec![
                Speed("quick-dom records", "quick-dom", 0.67),
                Speed(SKIPPING, "quick-dom records", 0.95),
            ],
        },
        against_expat("message", "Short messages, streamed", inputs::messages(), 1.0),
        Race {
            key: "message",
            title: "Short messages, as trees",
            inputs: inputs::messages(),
            runners: vec![DOM, (KEPT_PARSER, Work::Prepared(ours::tree_by_kept_parser)), ROXMLTREE],
            targets: vec![
                Speed("quick-dom", "roxmltree", if FAST_TAGS { 1.2 } else { 1.0 }),
                Speed(KEPT_PARSER, "roxmltree", 1.3),
            ],
        },
        Race {
            key: "validate",
            title: "Validating, on the files that hold their DTD",
            inputs: variants("validate", inputs::if_valid),
            runners: vec![
                ("quick-sax", Work::Parse(ours::validating)),
                ("libxml2 tree", peers::LIBXML2_VALID_TREE),
                ("libxml2 reader", peers::LIBXML2_VALID_READER),
            ],
            targets: vec![
                Speed("quick-sax", "libxml2 tree", 2.0),
                Speed("quick-sax", "libxml2 reader", 2.0),
            ],
        },
        against_expat("utf16", "UTF-16 input", variants("utf16", inputs::in_utf16), 2.0),
        against_expat("crlf", "CRLF input", variants("crlf", inputs::with_crlf), 2.0),
        Race {
            key: "write",
            title: "Writing a tree",
            inputs: files.to_vec(),
            runners: vec![
                ("quick-dom", Work::Prepared(ours::writer)),
                ("quick-dom preserved, one edit", Work::Prepared(ours::writer_after_an_edit)),
                ("libxml2", peers::LIBXML2_WRITER),
            ],
            targets: vec![Speed("quick-dom", "libxml2", 2.0)],
        },
    ]
}
