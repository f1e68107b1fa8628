//! Runs qxml in a scratch folder.

use std::fs;
use std::process::{Command, Stdio};

pub(crate) struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub(crate) struct Ran {
    pub(crate) code: i32,
    pub(crate) stdout: Vec<u8>,
    pub(crate) stderr: String,
}

impl Folder {
    pub(crate) fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, bytes) in files {
            fs::write(folder.path().join(name), bytes).unwrap();
        }
        Folder(folder)
    }

    /// Each file's name and content.
    pub(crate) fn contents(&self) -> Vec<(String, Vec<u8>)> {
        let mut files = Vec::new();
        for entry in fs::read_dir(&self.0).unwrap() {
            let entry = entry.unwrap();
            let name = entry.file_name().into_string().unwrap();
            files.push((name, fs::read(entry.path()).unwrap()));
        }
        files.sort();
        files
    }

    /// Colour is forced on, since the stream that takes it out would hide a document's escapes too.
    pub(crate) fn qxml(&self, arguments: &[&str]) -> Ran {
        let output = Command::new(env!("CARGO_BIN_EXE_tested_qxml"))
            .args(arguments)
            .current_dir(&self.0)
            .env("CLICOLOR_FORCE", "1")
            .env_remove("NO_COLOR")
            .env("XML_CATALOG_FILES", "")
            .stdin(Stdio::null())
            .output()
            .unwrap();
        let mut stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        for style in ["0", "1", "31", "33", "34"] {
            stderr = stderr.replace(&format!("\x1B[{style}m"), "");
        }
        Ran { code: output.status.code().unwrap(), stdout: output.stdout, stderr }
    }
}
