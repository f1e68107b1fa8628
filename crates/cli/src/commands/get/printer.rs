//! How `qxml get` prints its results.

use std::io::Write;
use std::ops::ControlFlow;

use quick_dom::{Document, Error, Limits, Node, Paths, WriteOptions};
use serde_json::json;

use super::answer::{Answer, Item};
use super::markup::Markup;
use crate::diagnostic::json_line;
use crate::job::Job;
use crate::options::Reading;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("instead").args(["json", "quiet", "count", "files_with_matches"]))]
pub(super) struct PrintFlags {
    /// Print each node's markup, not its text
    #[arg(long)]
    xml: bool,
    /// Indent that markup by itself, not as it stood in the file
    #[arg(long, requires = "xml")]
    pretty: bool,
    /// End each result with NUL, not with a line end
    #[arg(short = '0', long, conflicts_with = "json")]
    null: bool,
    /// Put FILE: before each result
    #[arg(short = 'H', long)]
    with_filename: bool,
    /// Put LINE: before each result
    #[arg(long)]
    line: bool,
    /// Print one object a line, with file, line, path and value
    #[arg(long)]
    json: bool,
    /// Stop at the first match in each file
    #[arg(long)]
    first: bool,
    /// Print only how many matches each file has
    #[arg(short, long)]
    count: bool,
    /// Print only the name of each file that has a match
    #[arg(short = 'l', long)]
    files_with_matches: bool,
    /// Print nothing; the exit code tells whether there is a match
    #[arg(short, long)]
    quiet: bool,
}

impl PrintFlags {
    pub(super) fn needs_lines(&self) -> bool {
        self.line || self.json
    }

    pub(super) fn is_quiet(&self) -> bool {
        self.quiet
    }
}

/// Where some results come from.
#[derive(Clone, Copy)]
pub(super) struct Origin<'d> {
    /// The document or the record as it was read.
    pub(super) original: &'d Document,
    /// That, or a copy of it inside its ancestors.
    pub(super) tree: &'d Document,
    pub(super) context: Node<'d>,
}

impl<'d> Origin<'d> {
    /// An ancestor's start tag has no line, so its record's stands for it.
    fn line_of(self, node: Node<'d>) -> u64 {
        node.line()
            .or_else(|| {
                self.original.document_element()?.line().filter(|_| self.context.is_element())
            })
            .unwrap_or(1)
    }

    /// The copy of a record does not know its place among its siblings, so the original says that part.
    fn path_of(self, node: Node<'d>, paths: &mut Paths<'d>) -> Result<String, Error> {
        let path = paths.of(node);
        if std::ptr::eq(self.original, self.tree) {
            return Ok(path);
        }
        let copies = [self.context].into_iter().chain(self.context.ancestors());
        let originals = [self.original.root()?].into_iter().chain(self.original.record_ancestors());
        let mut pairs = copies.zip(originals);
        let holds_node = |holder: Node<'_>| {
            holder == node
                || holder
                    .compare_document_position(node)
                    .has(quick_dom::w3c::DocumentPosition::CONTAINED_BY)
        };
        Ok(match pairs.find(|(copy, _)| holds_node(*copy)) {
            Some((copy, original)) => original.path() + &path[paths.of(copy).len()..],
            None => path,
        })
    }
}

/// The results of one file.
pub(super) struct Printer<'f> {
    flags: &'f PrintFlags,
    markup: Markup,
    limits: Limits,
    matches: usize,
}

impl<'f> Printer<'f> {
    pub(super) fn new(flags: &'f PrintFlags, reading: &Reading) -> Self {
        let markup = Markup::new(reading.for_writing(WriteOptions::new().pretty(flags.pretty)));
        Printer { flags, markup, limits: reading.limits(), matches: 0 }
    }

    /// Tells whether the rest of the file is of interest.
    pub(super) fn print<'d>(
        &mut self,
        answer: &Answer<'d>,
        is_match: bool,
        origin: Origin<'d>,
        job: &mut Job<'_>,
    ) -> Result<ControlFlow<()>, Error> {
        let PrintFlags { first, count, files_with_matches, quiet, .. } = *self.flags;
        let needs_one = first || files_with_matches || quiet;
        let most = if needs_one { 1 } else { usize::MAX };
        let len = answer.len().min(most);
        self.matches += if is_match { len } else { 0 };
        if !(count || files_with_matches || quiet) && len > 0 {
            self.print_items(answer, len, origin, job)?;
        }
        Ok(if needs_one && is_match { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    pub(super) fn finish(self, job: &mut Job<'_>) -> Result<(), Error> {
        if self.flags.count {
            self.print_file_if_asked(job)?;
            self.print_text(self.matches.to_string().as_bytes(), job)?;
        } else if self.flags.files_with_matches && self.matches > 0 {
            self.print_text(job.file().as_os_str().as_encoded_bytes(), job)?;
        }
        Ok(())
    }

    fn print_items<'d>(
        &mut self,
        answer: &Answer<'d>,
        len: usize,
        origin: Origin<'d>,
        job: &mut Job<'_>,
    ) -> Result<(), Error> {
        if self.flags.xml {
            self.markup.begin(origin.tree)?;
        }
        let mut paths = Paths::new(origin.tree);
        for index in 0..len {
            // A value that is no node of the file has the place of the document or the record.
            let (node, text, json) =
                match answer.item(index, self.flags.xml.then_some(&self.markup), self.limits)? {
                    Item::Node(node) if self.flags.xml => {
                        (*node, self.markup.text_of(&node)?.into(), None)
                    }
                    Item::Node(node) => (*node, node.text_content(), None),
                    Item::Other { text, json } => (origin.context, text.into(), Some(json)),
                };
            if self.flags.json {
                let json = json.unwrap_or_else(|| json!(text).to_string());
                print_object(&json, origin.line_of(node), &origin.path_of(node, &mut paths)?, job)?;
            } else {
                self.print_place(|| origin.line_of(node), job)?;
                self.print_text(text.as_bytes(), job)?;
            }
        }
        Ok(())
    }

    fn print_place(&self, line: impl FnOnce() -> u64, job: &mut Job<'_>) -> Result<(), Error> {
        self.print_file_if_asked(job)?;
        if self.flags.line {
            write!(job, "{}:", line())?;
        }
        Ok(())
    }

    fn print_file_if_asked(&self, job: &mut Job<'_>) -> Result<(), Error> {
        if self.flags.with_filename {
            job.write_all(job.file().as_os_str().as_encoded_bytes())?;
            job.write_all(b":")?;
        }
        Ok(())
    }

    fn print_text(&self, text: &[u8], job: &mut Job<'_>) -> Result<(), Error> {
        job.write_all(text)?;
        Ok(job.write_all(if self.flags.null { b"\0" } else { b"\n" })?)
    }
}

/// The value is JSON already, so that a decimal keeps all its digits.
fn print_object(value: &str, line: u64, path: &str, job: &mut Job<'_>) -> Result<(), Error> {
    let (file, path) = (json!(job.file().to_string_lossy()), json!(path));
    let object = format!(r#"{{"file":{file},"line":{line},"path":{path},"value":{value}}}"#);
    Ok(job.write_all(json_line(&object).as_bytes())?)
}
