//! `qxml format`.

use std::collections::HashSet;
use std::path::Path;

use ec4rs::property::{IndentSize, IndentStyle};
use quick_dom::{Document, Error, ErrorKind, WriteOptions};
use quick_sax::write::TextReason;

use crate::files::{Member, is_stdin};
use crate::job::Job;
use crate::options::{Change, Outcome, Reading, Targets};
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
    /// Indent as .editorconfig says, as is always done for the files of a folder
    #[arg(long)]
    editorconfig: bool,
    /// Never read .editorconfig
    #[arg(long, conflicts_with = "editorconfig")]
    no_editorconfig: bool,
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
        // A script that names its files must get the bytes that it always got.
        let named: HashSet<&Path> = self.targets.arguments().iter().map(|file| &**file).collect();
        let has_own_indent = self.indent.is_some() || self.compact || self.no_editorconfig;
        let format = |job: &Job<'_>| {
            let file = job.file();
            let is_on_disk = !is_stdin(file) && Member::of(file).is_none();
            let is_configured =
                !has_own_indent && is_on_disk && (self.editorconfig || !named.contains(file));
            let indent = if is_configured {
                configured_indent(file)?
            } else {
                self.indent.clone().map_or(Indent::AsInFile, Indent::By)
            };
            Ok(Layout { options: self.options(), indent, has_warned: false })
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
        if let Some(width) = self.width {
            options = options.max_tag_width(width);
        }
        for name in &self.keep_text_in {
            options = options.keep_text_in(name.as_str());
        }
        options
    }
}

enum Indent {
    AsInFile,
    /// As in the file, unless that has tabs.
    AnySpaces,
    By(String),
}

fn configured_indent(file: &Path) -> Result<Indent, Error> {
    let unreadable =
        |error| Error::new(ErrorKind::Io, format!("cannot read .editorconfig: {error}"));
    // `..` in a path would hide the folders that really lie above the file.
    let folder = crate::files::folder_of(file)
        .canonicalize()
        .map_err(|cause| Error::io("cannot open it", cause))?;
    let mut properties = ec4rs::properties_of(folder.join(file.file_name().unwrap_or_default()))
        .map_err(unreadable)?;
    properties.use_fallbacks();
    Ok(match (properties.get::<IndentStyle>(), properties.get::<IndentSize>()) {
        (Ok(IndentStyle::Tabs), _) => Indent::By("\t".to_owned()),
        (_, Ok(IndentSize::Value(count))) => Indent::By(" ".repeat(count.min(MAX_INDENT))),
        (Ok(IndentStyle::Spaces), _) => Indent::AnySpaces,
        _ => Indent::AsInFile,
    })
}

struct Layout {
    options: WriteOptions,
    indent: Indent,
    has_warned: bool,
}

impl Change for Layout {
    fn apply(&mut self, document: &mut Document, job: &mut Job<'_>) -> Result<Outcome, Error> {
        if !self.has_warned
            && let Some(note) = why_left_alone(document, &self.options)
        {
            job.warn(&note);
            self.has_warned = true;
        }
        let has_tabs = || {
            document
                .document_element()
                .and_then(|root| root.text())
                .is_some_and(|space| space.contains('\t'))
        };
        Ok(Outcome::Format(match &self.indent {
            Indent::By(indent) => self.options.clone().indent(indent),
            Indent::AnySpaces if has_tabs() => self.options.clone().indent("  "),
            Indent::AsInFile | Indent::AnySpaces => self.options.clone(),
        }))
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
