//! What becomes of each repair, under `qxml repair` and `--repair`.

use std::sync::Mutex;

use quick_sax::repair::{Repair, RepairKind};
use quick_sax::{Error, ErrorKind, Flow};

use crate::diagnostic::{Diagnostic, Form, Severity, printable};
use crate::job::Job;
use crate::output::Destination;

/// Of a longer text, a repair may give only the start.
const LONGEST_FOUND: usize = 4000;

/// Prints each repair as it is made, since a list of them can take far more memory than the file.
pub(crate) struct RepairLog {
    /// There is none if repairs are not to be printed.
    destination: Option<Mutex<Destination>>,
    form: Form,
    is_in_place: bool,
}

impl RepairLog {
    pub(crate) fn of(job: &Job<'_>) -> Self {
        RepairLog {
            destination: Some(Mutex::new(job.destination())),
            form: job.form(),
            is_in_place: false,
        }
    }

    pub(crate) fn silent(self) -> Self {
        RepairLog { destination: None, ..self }
    }

    /// Whether the file is to be replaced, so that a repair must not drop a document.
    pub(crate) fn in_place(self, is_in_place: bool) -> Self {
        RepairLog { is_in_place, ..self }
    }

    pub(crate) fn note(&self, repair: &Repair) -> Flow {
        if self.is_in_place && drops_a_document(repair) {
            let message = "this is another document, which repairing in place would delete; give \
                           --several-documents, or leave out --in-place";
            let error = Error::new(ErrorKind::Syntax, message);
            return Err(error.with_location(repair.location().clone()).into());
        }
        let Some(destination) = &self.destination else { return Ok(()) };
        let destination = destination.lock().expect("printing does not panic");
        let warning = || {
            Error::new(ErrorKind::Warning, repair.bare_message())
                .with_location(repair.location().clone())
        };
        let print = |line: fn(&Diagnostic<'_>) -> String| {
            let diagnostic = Diagnostic {
                keeps_lines: false,
                file: "-".as_ref(),
                severity: Severity::Warning,
                error: &warning(),
                names_flags: true,
            };
            destination.print(line(&diagnostic));
        };
        match self.form {
            Form::Text => destination.complain(
                printable(&format!("{}: {}", repair.location(), repair.bare_message())) + "\n",
            ),
            Form::Json => print(|diagnostic| diagnostic.to_json()),
            Form::Github => print(|diagnostic| diagnostic.to_annotation()),
        }
        Ok(())
    }
}

fn drops_a_document(repair: &Repair) -> bool {
    match repair.kind() {
        RepairKind::SecondRoot => true,
        RepairKind::Junk => may_hold_a_document(repair),
        _ => false,
    }
}

/// What begins with a tag of HTML counts as a server's chatter, with all that follows it.
fn may_hold_a_document(junk: &Repair) -> bool {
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
