//! The suites that come as archives.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Fallible;
use crate::workspace;

/// The suite's folder. `entry` is that folder, or an archive that unpacks to one of this name.
pub(super) fn unpacked(entry: &Path, name: &str) -> Fallible<PathBuf> {
    if entry.is_dir() {
        return Ok(entry.to_owned());
    }
    let target = workspace().join("target");
    if !target.join(name).exists() {
        // Only a whole suite gets the name.
        let scratch = target.join(format!("{name}-{}", std::process::id()));
        fs::create_dir_all(&scratch)?;
        if !Command::new("tar").arg("-xf").arg(entry).arg("-C").arg(&scratch).status()?.success() {
            return Err(format!("tar cannot unpack {}", entry.display()).into());
        }
        fs::rename(scratch.join(name), target.join(name))?;
        fs::remove_dir_all(scratch)?;
    }
    Ok(target.join(name))
}
