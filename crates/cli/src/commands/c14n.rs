//! `qxml c14n`.

use std::io::Write;
use std::path::PathBuf;

use quick_dom::canonical::{Canonicalizer, Method, Options};
use quick_dom::xpath::XPath;
use quick_dom::{Error, NodeType};
use quick_sax::handler::Handlers;

use crate::job::Job;
use crate::matches::Matches;
use crate::options::{Bindings, Reading, mistakes, select};
use crate::status::{Aborted, Status};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum MethodName {
    #[value(name = "1.0")]
    V1_0,
    #[value(name = "1.1")]
    V1_1,
    Exclusive,
}

#[derive(clap::Args)]
pub(super) struct C14n {
    /// Which Canonical XML
    #[arg(long, default_value = "1.0")]
    method: MethodName,
    /// Keep the comments
    #[arg(long)]
    comments: bool,
    /// Under the exclusive method, declare these prefixes as 1.0 would; #default names the default namespace
    #[arg(long, alias = "inclusive-prefixes", value_name = "LIST")]
    prefixes: Option<String>,
    /// Write only these nodes; a single element is written with all that it holds
    #[arg(long, value_name = "XPATH")]
    select: Option<String>,
    #[command(flatten)]
    bindings: Bindings,
    /// The file [default: stdin, which - also names]
    file: Option<PathBuf>,
}

impl C14n {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let options = Options::new().comments(self.comments).method(match self.method {
            MethodName::V1_0 => Method::V1_0,
            MethodName::V1_1 => Method::V1_1,
            MethodName::Exclusive => Method::Exclusive,
        });
        let options = match &self.prefixes {
            Some(_) if self.method != MethodName::Exclusive => {
                return Err(mistakes::refuse("--prefixes needs --method exclusive".to_owned()));
            }
            Some(list) => options.inclusive_prefixes(&list.replace(',', " ")),
            None => options,
        };
        let xpath =
            self.select.as_ref().map(|text| self.bindings.compile(text, reading)).transpose()?;
        let files = reading.files(self.file.as_slice())?;
        // One canonical form has no line end after it, but several need something between them.
        let ending: &[u8] = if files.len() > 1 || reading.reads_series() { b"\n" } else { b"" };
        Ok(reading.each(&files, |job| match &xpath {
            None if ending.is_empty() => write_whole(&options, reading, job),
            xpath => write_each_document(xpath.as_ref(), &options, ending, reading, job),
        }))
    }
}

/// It streams.
fn write_whole(options: &Options, reading: &Reading, job: &mut Job<'_>) -> Result<(), Error> {
    let parser = reading.stream_parser(job);
    let source = job.source()?;
    let mut canonicalizer = Canonicalizer::new(job, options);
    let mut handlers = Handlers::new();
    handlers.set_content_handler(&mut canonicalizer).set_entity_resolver(reading.catalog());
    parser.parse(source, handlers)?;
    canonicalizer.finish().map(drop)
}

fn write_each_document(
    xpath: Option<&XPath>,
    options: &Options,
    ending: &[u8],
    reading: &Reading,
    job: &mut Job<'_>,
) -> Result<(), Error> {
    let mut matches = Matches::default();
    for document in reading.documents(&reading.tree_parser(job).locations(true), job.source()?)? {
        let document = document?;
        let Some(xpath) = xpath else {
            document.as_node().write_canonical(&mut *job, options)?;
            job.write_all(ending)?;
            continue;
        };
        let nodes = select(xpath, &document)?;
        matches.note(!nodes.is_empty(), xpath, &document);
        match nodes.first() {
            None => continue,
            Some(only)
                if nodes.len() == 1
                    && only.as_namespace().is_none()
                    && matches!(only.node_type(), NodeType::Element | NodeType::Document) =>
            {
                only.write_canonical(&mut *job, options)?;
            }
            Some(_) => nodes.write_canonical(&mut *job, options)?,
        }
        job.write_all(ending)?;
    }
    if let Some(xpath) = xpath {
        matches.require(xpath, job);
    }
    Ok(())
}
