//! `qxml format`.

use quick_dom::WriteOptions;

use crate::options::{Outcome, Reading, Targets};
use crate::status::Status;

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
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Status> {
        let options = WriteOptions::new().keep_spelling(true);
        let mut options = match self.compact {
            true => options.compact(true),
            false => options.pretty(true).keep_blank_lines(true).keep_trailing_comments(true),
        };
        if let Some(indent) = &self.indent {
            options = options.indent(indent);
        }
        let outcome = if self.check { Outcome::Compare } else { Outcome::Write };
        self.targets.rewrite(reading.tree_parser(), |_, _| Ok(outcome(options.clone())))
    }
}
