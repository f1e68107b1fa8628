//! The input of a command that changes it, which is read again to see whether it has changed.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};

use quick_dom::Error;

use crate::input::is_stdin;
use crate::job::Job;

pub(crate) enum Original {
    /// A regular file of this length, which can be opened again.
    OnDisk(usize),
    /// All that came through a pipe or the like.
    InMemory(Vec<u8>),
}

impl Original {
    pub(crate) fn of(job: &Job<'_>, max_input_bytes: u64) -> Result<Self, Error> {
        if !is_stdin(job.file())
            && let Ok(metadata) = job.file().metadata()
            && metadata.is_file()
        {
            return Ok(Original::OnDisk(metadata.len().try_into().unwrap_or(usize::MAX)));
        }
        // One byte past the limit is enough for the parser to refuse the input.
        let most_bytes = max_input_bytes.saturating_add(1);
        let mut bytes = Vec::new();
        job.open()?.take(most_bytes).read_to_end(&mut bytes).map_err(cannot_read)?;
        Ok(Original::InMemory(bytes))
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Original::OnDisk(len) => *len,
            Original::InMemory(bytes) => bytes.len(),
        }
    }

    /// The bytes, for the parser.
    pub(crate) fn open(&self, job: &Job<'_>) -> Result<Box<dyn Read + '_>, Error> {
        Ok(match self {
            Original::OnDisk(_) => Box::new(job.open()?),
            Original::InMemory(bytes) => Box::new(&bytes[..]),
        })
    }

    /// The bytes once more, which no longer count as progress.
    pub(crate) fn reopen(&self, job: &Job<'_>) -> Result<Box<dyn BufRead + '_>, Error> {
        Ok(match self {
            Original::OnDisk(_) => {
                Box::new(BufReader::new(File::open(job.file()).map_err(cannot_read)?))
            }
            Original::InMemory(bytes) => Box::new(&bytes[..]),
        })
    }
}

pub(crate) fn cannot_read(cause: io::Error) -> Error {
    Error::io("cannot read it", cause)
}
