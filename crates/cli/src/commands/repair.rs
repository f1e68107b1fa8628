//! `qxml repair`.

use std::sync::Mutex;

use quick_dom::{Error, ErrorKind, Parser, WriteOptions};
use quick_sax::repair::RepairKind;

use crate::diagnostic::printable;
use crate::job::Job;
use crate::options::{Outcome, Reading, Targets};
use crate::status::{Aborted, Status};

/// Of a longer text, a repair may give only the start.
const LONGEST_FOUND: usize = 4000;

#[derive(clap::Args)]
pub(super) struct Repair {
    #[command(flatten)]
    targets: Targets,
}

impl Repair {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        // An entity that is known would be kept, and no other parser knows it.
        let parser = reading.tree_parser().html_entities(false).repair(true).list_repairs(false);
        self.targets.rewrite_with(
            reading,
            |job| self.reporting(parser.clone(), job),
            |_, _| Ok(Outcome::Write(WriteOptions::new())),
        )
    }

    /// Prints each repair as it is made, since a list of them can take far more memory than the file.
    fn reporting(&self, parser: Parser, job: &Job<'_>) -> Parser {
        let destination = Mutex::new(job.destination());
        let is_in_place = self.targets.is_in_place();
        parser.on_repair(move |repair| {
            if is_in_place && drops_a_document(repair) {
                let message = "this is another document, which repairing in place would delete; give \
                               each document a file of its own, or leave out --in-place";
                let error = Error::new(ErrorKind::Syntax, message);
                return Err(error.with_location(repair.location().clone()).into());
            }
            let line = printable(&format!("{}: {}", repair.location(), repair.bare_message()));
            destination.lock().expect("printing does not panic").complain(line + "\n");
            Ok(())
        })
    }
}

fn drops_a_document(repair: &quick_sax::repair::Repair) -> bool {
    match repair.kind() {
        RepairKind::SecondRoot => true,
        RepairKind::Junk => may_hold_a_document(repair),
        _ => false,
    }
}

/// What begins with a tag of HTML counts as a server's chatter, with all that follows it.
fn may_hold_a_document(junk: &quick_sax::repair::Repair) -> bool {
    let text = junk.found();
    let names: Vec<_> = text.split('<').skip(1).filter_map(name_of_start_tag).collect();
    let range = junk.location().range();
    let is_cut = text.len() >= LONGEST_FOUND && range.end - range.start > text.len() as u64;
    let is_foreign = |name: &&str| !quick_sax::is_html_chatter(name);
    if text.contains("<?xml ") || names.iter().any(is_foreign) || is_cut && !names.is_empty() {
        return true;
    }
    // `<p>2</p>` may be a document all the same, but a script is hardly one.
    let is_xml = quick_sax::Parser::new().several_documents(true).parse(text.trim(), ()).is_ok();
    is_xml && names.iter().any(|name| !["br", "script"].contains(name))
}

fn name_of_start_tag(after_bracket: &str) -> Option<&str> {
    let (name, _) = after_bracket.split_once(['>', '/', ' ', '\t', '\r', '\n'])?;
    quick_sax::syntax::is_name(name).then_some(name)
}
