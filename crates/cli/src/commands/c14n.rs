//! `qxml c14n`.

use std::path::PathBuf;

use quick_dom::canonical::{Canonicalizer, Method, Options};
use quick_dom::{Error, NodeType};
use quick_sax::handler::Handlers;

use crate::job::Job;
use crate::options::{Bindings, Expression, Reading};
use crate::status::{Aborted, Status};

#[derive(Clone, Copy, clap::ValueEnum)]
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
        let expression =
            self.select.as_ref().map(|text| self.bindings.compile(text, reading)).transpose()?;
        Ok(reading.each(self.file.as_slice(), |job| match &expression {
            Some(expression) => write_selected(expression, &options, reading, job),
            None => {
                let source = job.source()?;
                let mut canonicalizer = Canonicalizer::new(job, &options);
                let mut handlers = Handlers::new();
                handlers
                    .set_content_handler(&mut canonicalizer)
                    .set_entity_resolver(reading.catalog());
                reading.stream_parser().parse(source, handlers)?;
                canonicalizer.finish().map(drop)
            }
        }))
    }
}

fn write_selected(
    expression: &Expression<'_>,
    options: &Options,
    reading: &Reading,
    job: &mut Job<'_>,
) -> Result<(), Error> {
    let document = reading.tree_parser().locations(true).parse(job.source()?)?;
    let nodes = expression.select(document.as_node())?;
    match nodes.first() {
        None => expression.report_no_match(job),
        Some(only)
            if nodes.len() == 1
                && only.as_namespace().is_none()
                && matches!(only.node_type(), NodeType::Element | NodeType::Document) =>
        {
            only.write_canonical(job, options)?;
        }
        Some(_) => nodes.write_canonical(job, options)?,
    }
    Ok(())
}
