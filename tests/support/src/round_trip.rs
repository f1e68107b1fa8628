//! A well-formed document must hold the same data whichever way it goes through the crates.

use quick_dom::{Document, Encoding, WriteOptions};
use quick_sax::{Error, Feature, InputSource, Parser, Writer};

use crate::{canonical, canonical_of_tree};

fn written(document: &Document, options: WriteOptions) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    document.write_to(&mut bytes, options).map(|()| bytes)
}

/// Checks that streaming, building and replaying, and writing and reading again all give one
/// canonical form, that a preserved tree gives `bytes` back, and that pretty printing is stable.
pub fn check_round_trips(parser: &Parser, bytes: &[u8], system_id: &str) -> Result<(), String> {
    let named = |bytes: &[u8]| InputSource::from(bytes.to_vec()).with_system_id(system_id);
    let failed = |way: &'static str| move |error: Error| format!("{way}: {error}");
    let streamed = canonical(parser, named(bytes)).map_err(failed("streamed"))?;
    let compare =
        |way: &'static str, form: Result<String, Error>| match form.map_err(failed(way))? {
            form if form == streamed => Ok(()),
            form => Err(format!("{way}, it gives {form:?}, and streamed {streamed:?}")),
        };
    let read_again = |bytes: Result<Vec<u8>, Error>| canonical(parser, named(&bytes?));

    let mut writer = Writer::new(Vec::new());
    let piped = parser
        .clone()
        .namespace_prefixes(true)
        .parse(named(bytes), &mut writer)
        .and_then(|()| writer.finish());
    compare("streamed into the writer", read_again(piped))?;

    let pull_and_write = || {
        let namespaces = parser.feature(Feature::Namespaces);
        let mut writer =
            Writer::with_options(Vec::new(), WriteOptions::new().namespaces(namespaces));
        let mut reader =
            parser.clone().namespace_prefixes(true).pull(named(bytes))?.keep_cdata(true);
        while let Some(event) = reader.next()? {
            writer.event(event)?;
        }
        writer.finish()
    };
    compare("pulled into the writer", read_again(pull_and_write()))?;

    for keeps_references in [false, true] {
        let trees =
            quick_dom::Parser::from(parser.clone()).keep_entity_references(keeps_references);
        let tree = trees.parse(named(bytes)).map_err(failed("built"))?;
        compare("built and replayed", canonical_of_tree(&tree))?;
        compare("built and written", read_again(written(&tree, WriteOptions::new())))?;
        let utf16 = WriteOptions::new().encoding(Encoding::UTF_16LE).crlf(true);
        compare("written in UTF-16 with CR LF", read_again(written(&tree, utf16)))?;

        let pretty = |tree: &Document| written(tree, WriteOptions::new().pretty(true));
        let once = pretty(&tree).map_err(failed("pretty"))?;
        let twice = trees
            .parse(named(&once))
            .and_then(|tree| pretty(&tree))
            .map_err(failed("pretty twice"))?;
        if once != twice {
            return Err(format!(
                "pretty printing again changes {:?}",
                String::from_utf8_lossy(&once)
            ));
        }

        let preserved = trees.preserve(true).parse(named(bytes)).map_err(failed("preserved"))?;
        let kept =
            written(&preserved, WriteOptions::new()).map_err(failed("preserved and written"))?;
        if kept != bytes || preserved != tree {
            return Err(format!(
                "preserved, it comes back as {:?}",
                String::from_utf8_lossy(&kept)
            ));
        }
    }
    Ok(())
}
