//! The project's own cases in `tests/cases`, which `cases.tsv` there lists.

use std::path::{Path, PathBuf};
use std::{fs, io};

use quick_sax::Parser;

use crate::{canonical, check_chunking, check_pulling, check_round_trips};

/// Sizes that cut everywhere, and sizes that meet the cuts built into the `edge` cases.
const CHUNK_SIZES: [usize; 9] = [1, 2, 3, 5, 7, 64, 4096, 8192, 65536];

/// One input and what must come of it.
#[derive(Debug)]
pub struct Case {
    /// The file's name.
    pub name: String,
    /// The file's content.
    pub bytes: Vec<u8>,
    /// What the default settings must make of it.
    pub verdict: Verdict,
}

/// What must come of a [`Case`].
#[derive(Debug)]
pub enum Verdict {
    /// It is well-formed, with this canonical form.
    Accept(String),
    /// It is malformed.
    Reject {
        /// The error's line.
        line: u64,
        /// Terms of which the message must have one.
        words: Vec<String>,
    },
}

/// The folder of the cases.
pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("cases")
}

/// Reads every case.
pub fn all() -> io::Result<Vec<Case>> {
    let list = fs::read_to_string(folder().join("cases.tsv"))?;
    list.lines().skip(1).map(read_case).collect()
}

fn read_case(row: &str) -> io::Result<Case> {
    let malformed = || io::Error::other(format!("cases.tsv has a malformed row: {row}"));
    let [name, verdict, line, words, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
        return Err(malformed());
    };
    let path = folder().join(name);
    let verdict = match verdict {
        "accept" => Verdict::Accept(fs::read_to_string(path.with_extension("out"))?),
        "reject" => Verdict::Reject {
            line: line.parse().map_err(|_| malformed())?,
            words: words.split('|').map(str::to_owned).collect(),
        },
        _ => return Err(malformed()),
    };
    Ok(Case { name: name.to_owned(), bytes: fs::read(path)?, verdict })
}

impl Case {
    /// Runs the case whole, in pieces and through the tree, and says what is wrong.
    pub fn run(&self) -> Result<(), String> {
        let parser = Parser::new();
        check_pulling(&parser, &self.bytes, &self.name, &[1, 4096])?;
        let failure = check_chunking(&parser, &self.bytes, &self.name, &CHUNK_SIZES)?.failure;
        match (&self.verdict, failure) {
            (Verdict::Accept(expected), None) => match canonical(&parser, &self.bytes) {
                Ok(form) if form == *expected => {
                    check_round_trips(&parser, &self.bytes, &self.name)
                }
                other => Err(format!("expected {expected:?}, got {other:?}")),
            },
            (Verdict::Accept(_), Some(error)) => Err(format!("expected no error, got {error}")),
            (Verdict::Reject { .. }, None) => Err("expected a fatal error, got none".to_owned()),
            (Verdict::Reject { line, words }, Some(error)) => {
                let message = error.message().to_lowercase();
                let is_right = error.kind().is_malformed()
                    && error.location().is_some_and(|at| at.line() == *line)
                    && words.iter().any(|word| message.contains(word))
                    && quick_dom::Document::parse(&self.bytes)
                        .is_err_and(|other| other.message() == error.message());
                is_right
                    .then_some(())
                    .ok_or(format!("expected one of {words:?} on line {line}, got {error:?}"))
            }
        }
    }
}
