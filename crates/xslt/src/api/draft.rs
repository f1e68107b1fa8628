//! Files that are made empty first, so that a name which cannot be had shows before anything is written.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// Unless it is [kept](Self::keep), it removes the files and folders that it has made.
#[derive(Default)]
pub(super) struct Draft {
    files: Vec<PathBuf>,
    /// Each comes after the one that it is in.
    folders: Vec<PathBuf>,
}

impl Draft {
    /// Makes sure that a file can be written, and gives its canonical path. One that is there stays as it is.
    pub(super) fn add(&mut self, file: &Path) -> io::Result<PathBuf> {
        let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
        let missing = Vec::from_iter(file.ancestors().skip(1).take_while(is_missing));
        if let Some(innermost) = missing.first() {
            self.folders.extend(missing.iter().rev().map(PathBuf::from));
            fs::create_dir_all(innermost)?;
        }
        let is_new = !file.exists();
        File::options().append(true).create(true).open(file)?;
        if is_new {
            self.files.push(file.to_owned());
        }
        file.canonicalize()
    }

    pub(super) fn keep(mut self) {
        self.files.clear();
        self.folders.clear();
    }
}

impl Drop for Draft {
    /// The caller has an error to tell already, so one in clearing up is passed over.
    fn drop(&mut self) {
        for file in &self.files {
            _ = fs::remove_file(file);
        }
        for folder in self.folders.iter().rev() {
            _ = fs::remove_dir(folder);
        }
    }
}
