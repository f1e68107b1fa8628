//! `qxml format`.

use quick_dom::{Document, Error, ErrorKind, WriteOptions};
use quick_sax::write::TextReason;

use crate::job::Job;
use crate::options::{Outcome, Reading, Targets};
use crate::status::{Aborted, Status};

const MAX_INDENT: usize = 16;

#[derive(clap::Args)]
pub(super) struct Format {
    /// Only name the files that would change
    #[arg(long, conflicts_with = "in_place")]
    check: bool,
    /// Indent by this many spaces, or by a tab [default: as the file does, else 2]
    #[arg(long, value_name = "N|tab", value_parser = indentation)]
    indent: Option<String>,
    /// Take the indentation out
    #[arg(long, conflicts_with = "indent")]
    compact: bool,
    /// Leave the content of this element as it is, since its white space is text
    #[arg(long, value_name = "NAME")]
    keep_text_in: Vec<String>,
    /// Take a space between two elements on one line for indentation, not for text
    #[arg(long)]
    split_shared_lines: bool,
    /// Give each attribute a line if the tag would be wider than this
    #[arg(long, alias = "max-tag-width", value_name = "N", conflicts_with = "compact")]
    width: Option<usize>,
    #[command(flatten)]
    targets: Targets,
}

fn indentation(text: &str) -> Result<String, String> {
    match text.parse() {
        Ok(count @ 0..=MAX_INDENT) => Ok(" ".repeat(count)),
        _ if text == "tab" => Ok("\t".to_owned()),
        _ => Err(format!("expected tab, or a number up to {MAX_INDENT}")),
    }
}

impl Format {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let options = self.options();
        let format = |document: &mut Document, job: &mut Job<'_>| {
            if let Some(note) = why_left_alone(document, &options) {
                job.warn(&note);
            }
            Ok(Outcome::Format(options.clone()))
        };
        if self.check {
            self.targets.check(reading, format)
        } else {
            self.targets.rewrite(reading, format)
        }
    }

    fn options(&self) -> WriteOptions {
        let options =
            WriteOptions::new().keep_spelling(true).split_shared_lines(self.split_shared_lines);
        let mut options = if self.compact {
            options.compact(true)
        } else {
            options.pretty(true).keep_blank_lines(true).keep_trailing_comments(true)
        };
        if let Some(indent) = &self.indent {
            options = options.indent(indent);
        }
        if let Some(width) = self.width {
            options = options.max_tag_width(width);
        }
        for name in &self.keep_text_in {
            options = options.keep_text_in(name.as_str());
        }
        options
    }
}

fn why_left_alone(document: &Document, options: &WriteOptions) -> Option<Error> {
    let root = document.document_element()?;
    // Nobody expects lines in an element that holds no other.
    root.child_elements().next()?;
    let reason = document.reason_not_to_indent(options)?;
    let mut message =
        format!("its layout stays as it is, since the root <{}> {reason}", root.tag_name());
    if reason == TextReason::SharedLine {
        message += "; if that space is no text, give --split-shared-lines";
    }
    Some(Error::new(ErrorKind::Warning, message))
}
