//! `cargo xtask rewrite`.

use std::io::{self, Write};
use std::path::PathBuf;

use quick_dom::{Document, Error, ErrorKind, InputSource, Parser, WriteOptions};

use crate::input::Input;
use crate::skipped::warn_of_skipped;
use crate::status::{Status, report};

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
        self.rewrite().map_or_else(|error| report(&self.file, &error), |()| Status::Fine)
    }

    fn rewrite(&self) -> Result<(), Error> {
        let input = InputSource::from_path(&self.file).with_byte_stream(Input::open(&self.file)?);
        let mut document = Parser::new().preserve(self.preserve).parse(input)?;
        let skipped = document.skipped_references().map(|it| it.node_name().to_owned()).collect();
        for [element, attribute, value] in self.set.as_chunks().0 {
            set(&mut document, element, attribute, value)
                .map_err(|why| Error::new(ErrorKind::NotSupported, why))?;
        }
        // All or nothing: stdout is often the file that will replace the original.
        let mut bytes = Vec::new();
        document.write_to(&mut bytes, WriteOptions::new().pretty(self.pretty))?;
        warn_of_skipped(&self.file, &skipped);
        let mut stdout = io::stdout().lock();
        Ok(stdout.write_all(&bytes).and_then(|()| stdout.flush())?)
    }
}

fn set(document: &mut Document, element: &str, attribute: &str, value: &str) -> Result<(), String> {
    let as_written = document.get_elements_by_tag_name(element).next();
    let found = as_written.or_else(|| document.as_node().descendant(element));
    let found = found.ok_or_else(|| format!("--set: there is no element {element:?}"))?;
    document.set_attribute(found.id(), attribute, value).map_err(|error| format!("--set: {error}"))
}
