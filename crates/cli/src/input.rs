//! The file that a command reads.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::progress::Progress;

pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) struct Input {
    reader: Box<dyn Read>,
    progress: Progress,
}

impl Input {
    pub(crate) fn open(path: &Path, progress: Progress) -> io::Result<Self> {
        let reader: Box<dyn Read> =
            if is_stdin(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        Ok(Input { reader, progress })
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&len| self.progress.advance(len))
    }
}
