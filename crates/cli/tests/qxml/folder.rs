use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A scratch folder in which `qxml` is on the path.
pub(crate) struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub(crate) struct Ran {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Folder {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// The output of a line that must succeed with nothing on stderr.
    #[track_caller]
    pub(crate) fn output(&self, line: &str) -> String {
        let ran = self.run(line);
        assert!(ran.code == 0 && ran.stderr.is_empty(), "{line}: {ran:?}");
        ran.stdout
    }

    /// Runs a line that must end with this code and say these words on stderr.
    #[track_caller]
    pub(crate) fn expect(&self, line: &str, code: i32, words: &str) -> Ran {
        let ran = self.run(line);
        assert!(ran.code == code && ran.stderr.contains(words), "{line}: {ran:?}");
        ran
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_qxml")).parent().unwrap().display();
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(self.0.path());
        shell
            .env("PATH", format!("{binaries}:{}", std::env::var("PATH").unwrap()))
            .env("TERM", "xterm");
        for variable in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "XML_CATALOG_FILES"] {
            shell.env_remove(variable);
        }
        // The user's own settings for Git, and its variables inside a hook, must not reach a test.
        for (variable, _) in std::env::vars().filter(|(variable, _)| variable.starts_with("GIT_")) {
            shell.env_remove(variable);
        }
        shell
            .env("HOME", self.0.path())
            .env("GIT_CONFIG_NOSYSTEM", "1")
            .env_remove("XDG_CONFIG_HOME");
        shell
    }

    pub(crate) fn run(&self, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ran { code: output.status.code().unwrap(), stdout, stderr }
    }
}
