//! Saves a document so that a failure leaves the old file whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use quick_sax::{Error, ErrorKind, WriteOptions};

use crate::document::Document;

impl Document {
    /// Writes the document to a file.
    ///
    /// An existing file is replaced only once the new one is complete. It keeps its permissions,
    /// and a symbolic link to it stays one. Its folder must be writable, and it does not keep its
    /// owner or other hard links; where those matter, use [`write_to`](Self::write_to).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (path, mut bytes) = (path.as_ref(), Vec::new());
        self.write_to(&mut bytes, WriteOptions::new())?;
        replace(path, &bytes).map_err(|cause| {
            Error::new(ErrorKind::Io, format!("cannot write {}: {cause}", path.display()))
                .with_cause(cause)
        })
    }
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let Some(old) = fs::metadata(path).ok().filter(|it| it.is_file()) else {
        return fs::write(path, bytes);
    };
    // Renaming would get round a file's being read-only.
    File::options().write(true).open(path)?;
    let path = fs::canonicalize(path)?;
    let (name, mut file) = create_beside(&path)?;
    let written = file
        .set_permissions(old.permissions())
        .and_then(|()| file.write_all(bytes))
        .and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&name, path)).inspect_err(|_| _ = fs::remove_file(&name))
}

fn create_beside(path: &Path) -> io::Result<(PathBuf, File)> {
    let mut number = 0u32;
    loop {
        let name = path.with_file_name(format!(".saving-{}-{number}", std::process::id()));
        match File::create_new(&name) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
            created => return created.map(|file| (name, file)),
        }
    }
}
