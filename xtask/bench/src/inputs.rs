//! The files that are measured, and their variants.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use quick_dom::{Encoding, Parser, WriteOptions};

use crate::Fallible;

#[derive(Clone)]
pub struct Input {
    pub name: String,
    pub bytes: Vec<u8>,
}

fn input(name: &str, bytes: impl Into<Vec<u8>>) -> Input {
    Input { name: name.to_owned(), bytes: bytes.into() }
}

pub fn workspace() -> &'static Path {
    let bench = Path::new(env!("CARGO_MANIFEST_DIR"));
    bench.ancestors().nth(2).unwrap_or(bench)
}

pub fn load(files: &[PathBuf], out: &mut dyn Write) -> Fallible<Vec<Input>> {
    let mut paths = files.to_vec();
    if paths.is_empty() {
        let Some(corpus) = support::corpus::files() else {
            writeln!(
                out,
                "No files were given or fetched with --fetch, so the inputs are generated."
            )?;
            return Ok(generated());
        };
        paths = corpus;
    }
    let read = |path: &PathBuf| -> Fallible<Input> {
        quick_sax::parse(path, ())?;
        Ok(input(&path.file_name().unwrap_or_default().to_string_lossy(), fs::read(path)?))
    };
    paths.iter().map(read).collect()
}

/// A list of `count` records with a DTD.
pub fn record_list(count: usize) -> String {
    let dtd = "<!ELEMENT list (item*)><!ELEMENT item (name, price, note?)><!ELEMENT name (#PCDATA)>\
        <!ELEMENT price (#PCDATA)><!ELEMENT note (#PCDATA)><!ATTLIST price currency (EUR|USD) #REQUIRED>\
        <!ATTLIST item id ID #REQUIRED stock CDATA #IMPLIED>";
    let item = |n: usize| {
        let stock = n * 7 % 90;
        let price = n * 13 % 999;
        format!(
            "  <item id=\"i{n}\" stock=\"{stock}\">\n    <name>Part {n}</name>\n    <price currency=\"EUR\">{price}.50</price>\n    \
            <note>Nuts &amp; bolts, sold by the box</note>\n  </item>\n"
        )
    };
    format!(
        "<!DOCTYPE list [{dtd}]>\n<list>\n{}</list>\n",
        (0..count).map(item).collect::<String>()
    )
}

fn generated() -> Vec<Input> {
    let entry = |n: usize| {
        format!(
            "<a:entry xml:lang=\"en\"><a:id>urn:entry:{n}</a:id><a:link m:rel=\"self\" href=\"/entries/{n}\"/></a:entry>\n"
        )
    };
    let feed = format!(
        "<a:feed xmlns:a=\"urn:feed\" xmlns:m=\"urn:meta\">{}</a:feed>",
        (0..10_000).map(entry).collect::<String>()
    );
    let paragraph = "<p>Plain words run on for a while, with <em>some</em> markup, a café and a longer tail of text.\n</p>";
    vec![
        input("records", record_list(6_000)),
        input("namespaces", feed),
        input("prose", format!("<text>{}</text>", paragraph.repeat(10_000))),
    ]
}

/// A dozen messages of about 300 bytes.
pub fn messages() -> Vec<Input> {
    let lines = include_str!("messages.tsv").lines().filter(|line| !line.starts_with('#'));
    let named = lines.map(|line| line.split_once('\t').expect("a line has a name and a message"));
    named.map(|(name, xml)| input(name, xml.replace("\\n", "\n"))).collect()
}

/// The same document, spelled the same, in UTF-16.
pub fn in_utf16(file: &Input) -> Option<Input> {
    let document = Parser::new().preserve(true).parse(&file.bytes).ok()?;
    let mut bytes = Vec::new();
    document.write_to(&mut bytes, WriteOptions::new().encoding(Encoding::UTF_16LE)).ok()?;
    Some(input(&file.name, bytes))
}

pub fn with_crlf(file: &Input) -> Option<Input> {
    Some(input(
        &file.name,
        str::from_utf8(&file.bytes).ok()?.replace("\r\n", "\n").replace('\n', "\r\n"),
    ))
}

/// The file, if it is valid by its internal subset alone.
pub fn if_valid(file: &Input) -> Option<Input> {
    let parser = Parser::new().validation(true).resolver(quick_sax::MemoryResolver::new());
    parser.parse(&file.bytes).ok().map(|_| file.clone())
}

/// About 50 MB of them.
pub fn many_records() -> Vec<Input> {
    vec![input("list", record_list(310_000))]
}

pub fn small_records() -> Vec<Input> {
    vec![input("list", record_list(20_000))]
}
