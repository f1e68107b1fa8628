//! `qxml get`.

use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use quick_dom::xpath::Value;
use quick_dom::{Error, Node};

use crate::findings::SkippedEntities;
use crate::job::{Job, run_jobs};
use crate::options::{Bindings, Expression, Reading};
use crate::status::Status;

#[derive(clap::Args)]
pub(super) struct Get {
    /// Stream the file, and evaluate XPATH at each element of this name or path
    #[arg(long, value_name = "PATH")]
    records: Option<String>,
    /// Print each node's markup, not its text
    #[arg(long)]
    xml: bool,
    /// End each result with NUL, not with a line end
    #[arg(short = '0', long)]
    null: bool,
    #[command(flatten)]
    bindings: Bindings,
    /// An expression of XPath 1.0; a bare name also matches in a default namespace
    #[arg(allow_hyphen_values = true)]
    xpath: String,
    /// The files [default: stdin, which - also names]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Get {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Status> {
        let (expression, parser) = (self.bindings.compile(&self.xpath)?, reading.tree_parser());
        if let Some(path) = &self.records {
            Job::prepare("--records", |_| parser.record_feed(path))
                .map_err(|_| Status::BadRules)?;
        }
        let has_matched = AtomicBool::new(false);
        let status = run_jobs(&self.files, |job| {
            let mut skipped = SkippedEntities::default();
            if let Some(path) = &self.records {
                for record in parser.records(job.source()?, path)? {
                    let record = record?;
                    skipped.note_all(&record);
                    self.print(&expression, record.root()?.into(), &has_matched, job)?;
                }
            } else {
                let document = parser.parse(job.source()?)?;
                skipped.note_all(&document);
                self.print(&expression, document.as_node(), &has_matched, job)?;
            }
            skipped.warn(job);
            Ok(())
        });
        // As with grep, a match in any file is enough, and none is no error to be told of.
        Ok(if has_matched.into_inner() { status } else { status.and(Status::NoMatch) })
    }

    fn print(
        &self,
        expression: &Expression<'_>,
        node: Node<'_>,
        has_matched: &AtomicBool,
        job: &mut Job<'_>,
    ) -> Result<(), Error> {
        let mut print = |text: &str| {
            has_matched.store(true, Ordering::Relaxed);
            job.write_all(text.as_bytes())
                .and_then(|()| job.write_all(if self.null { b"\0" } else { b"\n" }))
        };
        match expression.evaluate(node)? {
            Value::Nodes(nodes) if self.xml => {
                nodes.iter().try_for_each(|node| print(&node.to_string()))?
            }
            Value::Nodes(nodes) => nodes.iter().try_for_each(|node| print(&node.text_content()))?,
            value => print(&value.string())?,
        }
        Ok(job.flush_if_watched()?)
    }
}
