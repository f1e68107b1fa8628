//! Arguments that clap lets pass, though they were hardly meant as they would be taken.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use quick_sax::{Error, ErrorKind};

use crate::job::Job;
use crate::status::{Aborted, Status};

/// How much of a file is read to see whether it begins like XML.
const FIRST_BYTES: u64 = 256;

/// Reports a usage error.
pub(crate) fn refuse(message: String) -> Aborted {
    Job::abort(Status::UsageOrIo, "qxml", &Error::new(ErrorKind::NotSupported, message))
}

pub(crate) fn xml_name(text: &str) -> Result<String, &'static str> {
    if quick_sax::syntax::is_name(text) { Ok(text.to_owned()) } else { Err("expected an XML name") }
}

/// `--json` and `-r` are XPath too, but whoever types them wants a flag.
pub(crate) fn check_expression(text: &str) -> Result<(), Aborted> {
    let name = text.strip_prefix("--").or(text.strip_prefix('-'));
    if name.is_some_and(is_flag_name) && !follows_separator(text) {
        return Err(unknown_flag(text, "the expression"));
    }
    Ok(())
}

/// Any text is a piece of XML, but some texts are attempts to give a flag or a file.
pub(crate) fn check_xml(text: &str) -> Result<(), Aborted> {
    if follows_separator(text) {
        return Ok(());
    }
    if is_long_flag(text) {
        return Err(unknown_flag(text, "text to add"));
    }
    let is_file = |name: &str| name.ends_with(".xml") || Path::new(name).is_file();
    // A shell makes such a path of `<(command)`.
    let is_stream =
        ["/dev/fd/", "/dev/stdin", "/proc/self/fd/"].iter().any(|path| text.starts_with(path));
    if text == "-" || is_stream || text.strip_prefix('@').is_some_and(is_file) {
        return Err(refuse(format!(
            "XML is the markup itself, and {text:?} does not read it from anywhere; give \
             --from FILE, or put -- before {text:?} to add it as text"
        )));
    }
    Ok(())
}

/// What to warn of, for a value that may be a misspelt flag, or a FILE after a value that was left out.
pub(crate) fn doubt_about_value(value: &str) -> Option<String> {
    let what = if follows_separator(value) {
        return None;
    } else if is_long_flag(value) {
        "looks like a flag"
    } else if is_xml_file(Path::new(value)) {
        "names an XML file"
    } else {
        return None;
    };
    Some(format!("{value:?} {what}, but is taken as text; put -- before it if that is meant"))
}

fn unknown_flag(text: &str, meaning: &str) -> Aborted {
    refuse(format!("unknown flag {text}; if it is {meaning}, put -- before it"))
}

fn is_long_flag(text: &str) -> bool {
    text.strip_prefix("--").is_some_and(is_flag_name)
}

fn is_flag_name(text: &str) -> bool {
    let name = text.split_once('=').map_or(text, |(name, _)| name);
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || matches!(letter, '-' | '_'))
}

fn follows_separator(text: &str) -> bool {
    std::env::args_os().skip_while(|argument| argument != "--").any(|argument| argument == text)
}

fn is_xml_file(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_read = path.is_file()
        && File::open(path).and_then(|file| file.take(FIRST_BYTES).read_to_end(&mut start)).is_ok();
    // A byte order mark and the zeros of UTF-16 are not graphic.
    is_read && start.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'<')
}
