//! Saves a document so that a failure, or a crash, leaves the old file or none, and never half.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use quick_sax::{Error, WriteOptions};

use super::access;
use crate::document::Document;

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

/// ## Saving to a file
impl Document {
    /// Writes the document to a file, which appears or is replaced only once it is complete and on
    /// the disk. Its folder must be writable.
    ///
    /// On Unix, a file that is replaced keeps its permissions, owner, group and extended attributes (on
    /// Linux, its ACL with them) as far as this process may keep them, and never grants more than the
    /// old one did. On Windows it keeps only the read-only flag. A symbolic link to it stays one; other
    /// hard links keep the old content. A path that is no regular file, such as a pipe, is written to.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.save_with(path, WriteOptions::new())
    }

    /// As [`save`](Self::save), with options.
    pub fn save_with(&self, path: impl AsRef<Path>, options: WriteOptions) -> Result<(), Error> {
        replace_file(path.as_ref(), |sink| self.write_to(sink, options))
    }
}

/// Gives a file the content that `write` makes, in the way of [`Document::save`].
pub fn replace_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    let failed = |cause| Error::io(format_args!("cannot write {}", path.display()), cause);
    // What is written in place cannot be taken back, and a pipe's reader sees even that it is opened.
    // So there all the output must be certain first.
    let mut bytes = Vec::new();
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        write(&mut bytes)?;
        return File::options()
            .write(true)
            .open(path)
            .and_then(|mut file| file.write_all(&bytes))
            .map_err(failed);
    }
    match Target::of(path).map_err(failed)? {
        Target::Replaced(target, old) => {
            let mut refusal = None;
            let replaced = replace(&target, old.map(|old| *old), |file| {
                write(file).map_err(|error| match error.downcast() {
                    Ok(cause) => cause,
                    Err(error) => {
                        refusal = Some(error);
                        io::ErrorKind::InvalidData.into()
                    }
                })
            });
            replaced.map_err(|cause| refusal.unwrap_or_else(|| failed(cause)))
        }
        Target::Overwritten { mut file, is_regular } => {
            write(&mut bytes)?;
            if is_regular {
                file.set_len(0).map_err(failed)?;
            }
            file.write_all(&bytes).map_err(failed)
        }
    }
}

/// How a path gets its new content.
enum Target {
    /// A new file takes the place of the one behind any links, if there is one.
    Replaced(PathBuf, Option<Box<(Metadata, File)>>),
    Overwritten {
        file: File,
        is_regular: bool,
    },
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        // Renaming would get round a file's being read-only, so it is opened first.
        let old = match File::options().write(true).open(path) {
            Ok(file) => Some((file.metadata()?, file)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let target = behind_links(path)?;
        Ok(match old {
            // A file that has no name any more, as behind `/dev/fd`, cannot be replaced.
            Some((metadata, file)) if !metadata.is_file() || !target.exists() => {
                Target::Overwritten { file, is_regular: metadata.is_file() }
            }
            old => Target::Replaced(target, old.map(Box::new)),
        })
    }
}

/// Where a chain of symbolic links ends, whether or not there is a file.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..=MOST_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        path = path.with_file_name("").join(fs::read_link(&path)?);
    }
    Err(io::Error::other("too many symbolic links"))
}

fn replace(
    path: &Path,
    old: Option<(Metadata, File)>,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let folder =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let options = if old.is_some() { access::for_owner_alone() } else { File::options() };
    let (temporary, mut file) = create_in(folder, options)?;
    // Writing clears the set-id bits, so the access is set afterwards.
    let written = write(&mut file)
        .and_then(|()| old.map_or(Ok(()), |(metadata, old)| access::copy(&old, &metadata, &file)))
        .and_then(|()| file.sync_all());
    drop(file);
    written
        .and_then(|()| fs::rename(&temporary, path))
        .inspect_err(|_| _ = fs::remove_file(&temporary))?;
    sync_folder(folder)
}

fn create_in(folder: &Path, mut options: fs::OpenOptions) -> io::Result<(PathBuf, File)> {
    options.write(true).create_new(true);
    let mut number = 0u32;
    loop {
        let name = folder.join(format!(".saving-{}-{number}", std::process::id()));
        match options.open(&name) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
            created => return created.map(|file| (name, file)),
        }
    }
}

/// Puts the new name on the disk. Not every system can open a folder, or sync one.
fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        synced => synced,
    }
}
