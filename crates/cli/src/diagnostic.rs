//! An error or a warning, for a person or as JSON.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use anstyle::{AnsiColor, Style};
use quick_sax::{Error, Location};
use quick_schema::Violation;
use serde_json::json;

const BOLD: Style = Style::new().bold();
const GUTTER: Style = AnsiColor::Blue.on_default().bold();

/// How much of a file is read on each side of a spot, to show its line.
const REACH: u64 = 400;

/// The advice that the libraries give to programmers, and the same for users of the command.
const ADVICE: [(&str, &str); 9] = [
    (", or give the Loader another resolver", ", and give that to --catalog"),
    ("Parser::entity or Parser::html_entities", "--html-entities"),
    ("Parser::external_entities or html_entities", "--external or --html-entities"),
    ("Parser::external_entities", "--external"),
    ("Parser::html_entities", "--html-entities"),
    ("xpath::Options::namespace", "-n PREFIX=URI"),
    ("give the name as a pair with its namespace", "bind it by -n PREFIX=URI"),
    ("a series needs Parser::several_documents", "give each document a file of its own"),
    ("; Parser::several_documents would read it", ""),
];

pub(crate) fn in_terms_of_flags(message: &str) -> String {
    ADVICE.iter().fold(message.to_owned(), |text, (call, flag)| text.replace(call, flag))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
}

pub(crate) struct Diagnostic<'a> {
    /// What to call the input if the error does not name it.
    pub(crate) file: &'a Path,
    pub(crate) severity: Severity,
    pub(crate) error: &'a Error,
    /// Whether its advice is to name the flags of qxml.
    pub(crate) names_flags: bool,
}

impl Diagnostic<'_> {
    fn message(&self) -> String {
        if self.names_flags {
            in_terms_of_flags(self.error.message())
        } else {
            self.error.message().to_owned()
        }
    }

    fn file_name(&self) -> String {
        let named = self.error.location().and_then(Location::system_id);
        named.map_or_else(|| self.file.display().to_string(), str::to_owned)
    }

    /// `FILE:LINE:COLUMN: message`, the source line and a caret. It is in colour, which the stream
    /// takes out where it is not wanted.
    pub(crate) fn to_text(&self) -> String {
        let (file, message, location) = (self.file_name(), self.message(), self.error.location());
        let place =
            location.map_or(file.clone(), |at| format!("{file}:{}:{}", at.line(), at.column()));
        if self.severity == Severity::Warning {
            let yellow = AnsiColor::Yellow.on_default().bold();
            return format!("{BOLD}{place}:{BOLD:#} {yellow}warning:{yellow:#} {message}\n");
        }
        let red = AnsiColor::Red.on_default().bold();
        let mut text = format!("{BOLD}{place}:{BOLD:#} {red}{message}{red:#}\n");
        if let Some((at, excerpt)) = location
            .and_then(|at| Some((at, self.error.excerpt().or_else(|| excerpt_from_file(at))?)))
        {
            let (number, mut lines) = (
                at.line().to_string(),
                excerpt.lines().filter_map(|line| Some(line.split_once('|')?.1)),
            );
            let (source, caret) =
                (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
            let blank = " ".repeat(number.len());
            text += &format!(
                "{GUTTER}{number} |{GUTTER:#}{source}\n{GUTTER}{blank} |{GUTTER:#}{red}{caret}{red:#}\n"
            );
        }
        text
    }

    /// One line.
    pub(crate) fn to_json(&self) -> String {
        let location = self.error.location();
        let mut object = json!({
            "file": self.file_name(),
            "line": location.map(Location::line),
            "column": location.map(Location::column),
            "severity": if self.severity == Severity::Error { "error" } else { "warning" },
            "kind": kind_name(self.error),
            "message": self.message(),
        });
        if let Some(violation) = Violation::of(self.error) {
            object["path"] = violation.path().into();
            object["rule"] = violation.rule().into();
            object["found"] = violation.found().into();
            object["expected"] = violation.expected().into();
            object["near_miss"] = violation.near_miss().into();
        }
        format!("{object}\n")
    }
}

fn kind_name(error: &Error) -> &'static str {
    use quick_sax::ErrorKind::{Invalid, Io, Limit, Schema, Warning};
    match error.kind() {
        kind if kind.is_malformed() => "malformed",
        Limit(_) => "limit",
        Invalid => "invalid",
        Schema => "schema",
        Io => "io",
        Warning => "warning",
        _ => "other",
    }
}

/// For an error that showed only after the parser had let go of its line.
fn excerpt_from_file(at: &Location) -> Option<String> {
    // A pipe cannot be read twice.
    let path = Path::new(at.system_id()?);
    let mut file = File::open(Some(path).filter(|path| path.is_file())?).ok()?;
    let (start, mut bytes) = (at.range().start.saturating_sub(REACH), Vec::new());
    file.seek(SeekFrom::Start(start)).ok()?;
    file.take(2 * REACH).read_to_end(&mut bytes).ok()?;
    // Text with NUL in it is UTF-16.
    let (before, after) = bytes
        .split_at_checked((at.range().start - start) as usize)
        .filter(|_| !bytes.contains(&0))?;
    let (before, after) = (String::from_utf8_lossy(before), String::from_utf8_lossy(after));
    Error::new(quick_sax::ErrorKind::Io, "")
        .with_spot(&format!("{before}{after}"), before.len())
        .excerpt()
}
