//! Gives a new file the permissions of the one that it replaces, where the system is no Unix.

use std::fs::{File, Metadata, OpenOptions};
use std::io;

/// The standard library has no way to narrow a new file's access here.
pub(super) fn for_owner_alone() -> OpenOptions {
    File::options()
}

pub(super) fn copy(_old: &File, metadata: &Metadata, new: &File) -> io::Result<()> {
    new.set_permissions(metadata.permissions())
}
