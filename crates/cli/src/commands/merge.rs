//! `qxml merge`.

use std::collections::HashSet;
use std::io::{self, Seek, Write};
use std::path::PathBuf;

use quick_dom::xpath::{Context, XPath};
use quick_dom::{Document, Element, Error, ErrorKind, Name, WriteOptions};
use quick_sax::Writer;
use tempfile::SpooledTempFile;

use crate::matches::Matches;
use crate::options::{Bindings, Reading, mistakes, select};
use crate::status::{Aborted, Status};

/// A result of up to this size waits in memory until all the files have been read, and any more in a
/// temporary file.
const HELD_IN_MEMORY: usize = 16 << 20;

#[derive(clap::Args)]
pub(super) struct Merge {
    /// The name of the new root
    #[arg(long, value_name = "NAME", value_parser = mistakes::xml_name)]
    root: String,
    #[command(flatten)]
    bindings: Bindings,
    /// The elements to take from each file; one inside another comes only with that
    xpath: String,
    /// The files and folders [default: stdin, which - also names]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Merge {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let xpath = self.bindings.compile(&self.xpath, reading)?;
        let files = reading.files(&self.files)?;
        let options = reading.for_writing(WriteOptions::new());
        let writer = Writer::with_options(tempfile::spooled_tempfile(HELD_IN_MEMORY), options);
        let mut merged = Merged { root: self.bindings.name(&self.root), writer, has_root: false };
        let status = reading.in_turn(&files).run(|job| {
            let mut matches = Matches::default();
            for document in reading.documents(&reading.tree_parser(job), job.source()?)? {
                let document = document?;
                matches.note(merged.add(&document, &xpath)?, &xpath, &document);
            }
            if let Some(failure) = matches.failure(&xpath) {
                job.warn(&failure);
            }
            Ok(())
        });
        // A report that lacks one of its files must not look whole.
        if status != Status::Fine || !merged.has_root {
            return Ok(status.and(Status::NoMatch));
        }
        reading.beside_files(|job| merged.print(job).map(|()| Status::Fine))
    }
}

struct Merged<'a> {
    root: Name<'a>,
    writer: Writer<SpooledTempFile>,
    has_root: bool,
}

impl Merged<'_> {
    /// Tells whether anything has matched.
    fn add(&mut self, document: &Document, xpath: &XPath) -> Result<bool, Error> {
        let matches = select(xpath, Context::new(document).allow_unknown_prefixes(true))?;
        // The matches come in document order, so one that lies in another comes after that.
        let mut written = HashSet::new();
        for found in &matches {
            let whole =
                if *found == document.as_node() { document.document_element() } else { None };
            let Some(element) =
                whole.or(found.as_element()).filter(|_| found.as_namespace().is_none())
            else {
                return Err(Error::new(
                    ErrorKind::Expression,
                    format!("XPATH must select elements, but finds {}", found.node_name()),
                ));
            };
            if written.contains(&element.id()) {
                continue;
            }
            written = element
                .descendants_named("*")
                .map(|inner| inner.id())
                .chain([element.id()])
                .collect();
            if !std::mem::replace(&mut self.has_root, true) {
                self.start_root(document.root()?)?;
            }
            self.writer.text("\n  ")?;
            element.write_into(&mut self.writer)?;
        }
        Ok(!matches.is_empty())
    }

    /// If the first file's root has the same name, as when sitemaps are merged, the new one has its namespaces.
    fn start_root(&mut self, model: Element<'_>) -> Result<(), Error> {
        if self.root.is_resolved() || model.tag_name() != self.root.qname() {
            return self.writer.start(self.root).map(drop);
        }
        let declarations = model
            .attributes()
            .filter(|attribute| Name::new(attribute.name()).declared_prefix().is_some());
        let declarations: Vec<_> =
            declarations.map(|attribute| (attribute.name(), attribute.value())).collect();
        self.writer.start_with(self.root, declarations).map(drop)
    }

    fn print(mut self, stdout: &mut impl Write) -> Result<(), Error> {
        self.writer.text("\n")?.end()?;
        let mut whole = self.writer.finish()?;
        whole.rewind()?;
        io::copy(&mut whole, stdout)?;
        Ok(stdout.write_all(b"\n")?)
    }
}
