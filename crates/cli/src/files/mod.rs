//! What a FILE stands for: stdin, a file that may be compressed, a member of a ZIP archive, or a folder.

mod archive;
mod compression;
pub(crate) mod folders;
mod splice;
mod zstd;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use quick_sax::{Error, Limits};

pub(crate) use self::archive::Member;
pub(crate) use self::compression::Compression;
use crate::progress::Progress;

pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// The folder that a file is in. For a bare name that is `.`.
pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file on the disk that has a FILE's bytes.
pub(crate) fn holder_of(path: &Path) -> &Path {
    Member::of(path).map_or(path, |member| member.archive())
}

/// A FILE's bytes, unpacked.
pub(crate) struct Input {
    reader: Box<dyn Read>,
    compression: Option<Compression>,
}

impl Input {
    pub(crate) fn open(path: &Path, limits: &Limits, progress: Progress) -> io::Result<Self> {
        let stored: Box<dyn Read> = match Member::of(path) {
            Some(member) => Box::new(member.open()?),
            None if is_stdin(path) => Box::new(io::stdin()),
            None => Box::new(File::open(path)?),
        };
        let mut stored = Counted { reader: stored, progress };
        let (compression, start) = Compression::sniff(&mut stored)?;
        let stored = io::Cursor::new(start).chain(stored);
        let reader: Box<dyn Read> = match compression {
            Some(compression) => Box::new(compression.unpack(buffered(stored), limits)),
            None => Box::new(stored),
        };
        Ok(Input { reader, compression })
    }

    pub(crate) fn compression(&self) -> Option<Compression> {
        self.compression
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer)
    }
}

fn buffered(reader: impl Read) -> impl BufRead {
    BufReader::with_capacity(64 << 10, reader)
}

/// Progress goes by the bytes on the disk, since only their number is known beforehand.
struct Counted {
    reader: Box<dyn Read>,
    progress: Progress,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&len| self.progress.advance(len))
    }
}

/// Replaces a FILE atomically by what `write` makes, packed as it was.
pub(crate) fn save(
    path: &Path,
    compression: Option<Compression>,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    let member = Member::of(path);
    if member.is_none() && compression.is_none() {
        return quick_dom::replace_file(path, write);
    }
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    if let Some(compression) = compression {
        bytes = compression.pack(&bytes)?;
    }
    match member {
        Some(member) => member.replace(&bytes),
        None => quick_dom::replace_file(path, |file| Ok(file.write_all(&bytes)?)),
    }
}
