//! `qxml outline`.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::PathBuf;

use quick_sax::resolve::{Catalog, EntityResolver};
use quick_sax::{Attributes, ContentHandler, Context, Flow, Name};

use crate::job::run_jobs;
use crate::options::Reading;
use crate::status::Status;

#[derive(clap::Args)]
pub(super) struct Outline {
    /// The files [default: stdin, which - also names]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Outline {
    pub(super) fn run(&self, reading: &Reading) -> Status {
        run_jobs(&self.files, |job| {
            let mut paths = Paths {
                steps: vec![Step::default()],
                open: Vec::new(),
                catalog: reading.catalog(),
            };
            reading.stream_parser().parse(job.source()?, &mut paths)?;
            if self.files.len() > 1 {
                writeln!(job, "{}:", job.file().display())?;
            }
            Ok(paths.print(job)?)
        })
    }
}

/// The end of one distinct path. The maps give the indices of those that go on from it.
#[derive(Default)]
struct Step {
    count: u64,
    attributes: HashMap<Box<str>, usize>,
    children: HashMap<Box<str>, usize>,
}

struct Paths {
    /// In the order in which they were met. The first is the document.
    steps: Vec<Step>,
    open: Vec<usize>,
    catalog: Catalog,
}

impl Paths {
    /// Counts `name` in one of the maps of the step `from`, and gives its index.
    fn count(
        &mut self,
        from: usize,
        map: fn(&mut Step) -> &mut HashMap<Box<str>, usize>,
        name: &str,
    ) -> usize {
        let index = map(&mut self.steps[from]).get(name).copied().unwrap_or_else(|| {
            let new = self.steps.len();
            map(&mut self.steps[from]).insert(name.into(), new);
            self.steps.push(Step::default());
            new
        });
        self.steps[index].count += 1;
        index
    }

    /// Each path comes under its parent, and attributes before children.
    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let mut path = String::new();
        let mut unprinted = vec![(0, 0, "", "")];
        while let Some((index, parent_len, mark, name)) = unprinted.pop() {
            path.truncate(parent_len);
            path.extend([mark, name]);
            let step = &self.steps[index];
            if index > 0 {
                writeln!(out, "{path}\t{}", step.count)?;
            }
            for (mark, map) in [("/", &step.children), ("/@", &step.attributes)] {
                let start = unprinted.len();
                unprinted
                    .extend(map.iter().map(|(name, &index)| (index, path.len(), mark, &**name)));
                unprinted[start..].sort_unstable_by(|one, other| other.cmp(one));
            }
        }
        Ok(())
    }
}

impl ContentHandler for Paths {
    fn start_element(
        &mut self,
        _: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let element = self.count(
            self.open.last().copied().unwrap_or(0),
            |step| &mut step.children,
            name.qname(),
        );
        for name in attributes.names() {
            self.count(element, |step| &mut step.attributes, name.qname());
        }
        self.open.push(element);
        Ok(())
    }

    fn end_element(&mut self, _: &Context<'_>, _: Name<'_>) -> Flow {
        self.open.pop();
        Ok(())
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        Some(&mut self.catalog)
    }
}
