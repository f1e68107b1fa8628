//! An error or a warning, for a person or as JSON.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use anstyle::{AnsiColor, Style};
use quick_sax::error::SourceLine;
use quick_sax::{Error, Location};
use quick_schema::Violation;
use serde_json::json;

use crate::advice;
use crate::files::Compression;

const BOLD: Style = Style::new().bold();
const GUTTER: Style = AnsiColor::Blue.on_default().bold();

/// How much of a file is read on each side of a spot, to show its line.
const REACH: u64 = 400;

/// The text with its control characters spelt out, so that it cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    escape_controls(text, |control| control.escape_default().to_string())
}

/// As [`printable`], for a text that may have several lines.
pub(crate) fn printable_lines(text: &str) -> String {
    escape_controls(text, |control| {
        if matches!(control, '\n' | '\t') {
            control.to_string()
        } else {
            control.escape_default().to_string()
        }
    })
}

fn escape_controls(text: &str, escape: impl Fn(char) -> String) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            escaped += &escape(character);
        } else {
            escaped.push(character);
        }
    }
    escaped
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
}

impl Severity {
    fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

/// How errors and warnings are printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Form {
    /// For a person, on stderr
    #[default]
    Text,
    /// One object a line, on stdout
    Json,
    /// As annotations of GitHub Actions, on stdout
    Github,
}

pub(crate) struct Diagnostic<'a> {
    /// What to call the input if the error does not name it.
    pub(crate) file: &'a Path,
    pub(crate) severity: Severity,
    pub(crate) error: &'a Error,
    /// Whether its advice is to name the flags of qxml.
    pub(crate) names_flags: bool,
    /// Whether the lines of its message after the first are printed as lines, below the source.
    pub(crate) keeps_lines: bool,
}

impl Diagnostic<'_> {
    fn message(&self) -> String {
        if self.names_flags {
            let advice = self.error.remedy().and_then(advice::for_remedy);
            self.error.message_with_advice(advice.as_deref())
        } else {
            self.error.message().to_owned()
        }
    }

    fn file_name(&self) -> String {
        let named = self.error.location().and_then(Location::system_id);
        named.map_or_else(|| self.file.display().to_string(), str::to_owned)
    }

    /// What came from no source text has the line 0, which would tell a reader nothing.
    fn location(&self) -> Option<&Location> {
        self.error.location().filter(|location| location.line() > 0)
    }

    /// `FILE:LINE:COLUMN: message`, the source line and a caret. It is in colour, which the stream
    /// takes out where it is not wanted.
    pub(crate) fn to_text(&self) -> String {
        let file = printable(&self.file_name());
        let whole = self.message();
        let lines = whole.split_once('\n').filter(|_| self.keeps_lines);
        let (first, further) = lines.unwrap_or((&whole, ""));
        let message = printable(first);
        let location = self.location();
        let place =
            location.map_or(file.clone(), |at| format!("{file}:{}:{}", at.line(), at.column()));
        if self.severity == Severity::Warning {
            let yellow = AnsiColor::Yellow.on_default().bold();
            return format!("{BOLD}{place}:{BOLD:#} {yellow}warning:{yellow:#} {message}\n");
        }
        let red = AnsiColor::Red.on_default().bold();
        let mut text = format!("{BOLD}{place}:{BOLD:#} {red}{message}{red:#}\n");
        if let Some(at) = location
            && let Some(line) = self.error.source_line().or_else(|| line_from_file(at))
        {
            let number = at.line().to_string();
            let margin = " ".repeat(number.len());
            let before_caret = " ".repeat(line.caret());
            text += &format!("{GUTTER}{number} |{GUTTER:#} {}\n", line.text());
            text += &format!("{GUTTER}{margin} |{GUTTER:#}{red} {before_caret}^{red:#}\n");
        }
        text.extend(further.lines().map(|line| printable(line) + "\n"));
        text
    }

    /// One line.
    pub(crate) fn to_json(&self) -> String {
        let location = self.location();
        let mut object = json!({
            "file": self.file_name(),
            "line": location.map(Location::line),
            "column": location.map(Location::column),
            "severity": self.severity.name(),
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
        json_line(&object)
    }

    /// A workflow command of GitHub Actions, on one line.
    pub(crate) fn to_annotation(&self) -> String {
        // Once the line ends are gone, nothing in a text can begin another command.
        let escape = |text: &str| {
            printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"))
        };
        let name = self.file_name();
        let file = escape(name.trim_start_matches("./")).replace(':', "%3A").replace(',', "%2C");
        let place = self
            .location()
            .map(|at| format!(",line={},col={}", at.line(), at.column()))
            .unwrap_or_default();
        format!("::{} file={file}{place}::{}\n", self.severity.name(), escape(&self.message()))
    }
}

pub(crate) fn json_line(object: &impl std::fmt::Display) -> String {
    // JSON allows U+007F to U+009F as they are, but a terminal obeys them.
    escape_controls(&object.to_string(), |control| format!("\\u{:04x}", u32::from(control))) + "\n"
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
fn line_from_file(at: &Location) -> Option<SourceLine> {
    // A pipe cannot be read twice.
    let path = Path::new(at.system_id()?);
    let mut file = File::open(Some(path).filter(|path| path.is_file())?).ok()?;
    if Compression::sniff(&mut file).ok()?.0.is_some() {
        return None;
    }
    let start = at.range().start.saturating_sub(REACH);
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(start)).ok()?;
    file.take(2 * REACH).read_to_end(&mut bytes).ok()?;
    // Text with NUL in it is UTF-16.
    if bytes.contains(&0) {
        return None;
    }
    let (before, after) = bytes.split_at_checked((at.range().start - start) as usize)?;
    let before = String::from_utf8_lossy(before);
    let after = String::from_utf8_lossy(after);
    Error::new(quick_sax::ErrorKind::Io, "")
        .with_spot(&format!("{before}{after}"), before.len())
        .source_line()
}
