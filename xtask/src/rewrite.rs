//! `cargo xtask rewrite`.

use std::io::Write;
use std::path::PathBuf;

use quick_cli::{Job, SkippedEntities, Status, run_jobs};
use quick_dom::{Document, Error, ErrorKind, Parser, WriteOptions};

#[derive(clap::Args)]
pub(crate) struct Rewrite {
    /// Indent wherever white space cannot be data
    #[arg(long, conflicts_with = "preserve")]
    pretty: bool,
    /// Keep the file's spelling and encoding
    #[arg(long)]
    preserve: bool,
    /// First set this attribute on the first element of this name
    #[arg(long, num_args = 3, value_names = ["ELEMENT", "ATTRIBUTE", "VALUE"], allow_hyphen_values = true)]
    set: Vec<String>,
    /// The file, or - for stdin
    file: PathBuf,
}

impl Rewrite {
    pub(crate) fn run(&self) -> Status {
        run_jobs(std::slice::from_ref(&self.file), |job| self.rewrite(job))
    }

    fn rewrite(&self, job: &mut Job<'_>) -> Result<(), Error> {
        job.keep_wording();
        let mut document = Parser::new().preserve(self.preserve).parse(job.source()?)?;
        let mut skipped = SkippedEntities::default();
        skipped.note_all(&document);
        for [element, attribute, value] in self.set.as_chunks().0 {
            set(&mut document, element, attribute, value)
                .map_err(|why| Error::new(ErrorKind::NotSupported, why))?;
        }
        // All or nothing: stdout is often the file that will replace the original.
        let mut bytes = Vec::new();
        document.write_to(&mut bytes, WriteOptions::new().pretty(self.pretty))?;
        skipped.warn(job);
        Ok(job.write_all(&bytes)?)
    }
}

fn set(document: &mut Document, element: &str, attribute: &str, value: &str) -> Result<(), String> {
    let as_written = document.get_elements_by_tag_name(element).next();
    let found = as_written.or_else(|| document.as_node().descendant(element));
    let found = found.ok_or_else(|| format!("--set: there is no element {element:?}"))?;
    document.set_attribute(found.id(), attribute, value).map_err(|error| format!("--set: {error}"))
}
