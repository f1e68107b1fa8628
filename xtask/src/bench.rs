//! `cargo xtask bench`: builds and runs `xtask/bench`, which alone depends on the peers.

use std::ffi::OsString;
use std::process::Command;

use crate::corpus;
use crate::status::{Status, complain};
use crate::workspace;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Build {
    Default,
    FastTags,
}

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub(crate) struct Bench {
    /// Measure only this build. It must come before the benchmark's own options
    #[arg(long)]
    build: Option<Build>,
    /// First get the real files from Debian's packages. It must come before them too
    #[arg(long)]
    fetch: bool,
    /// Files to measure, and the benchmark's own options (see --help)
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

impl Bench {
    pub(crate) fn run(&self) -> Status {
        if self.fetch
            && let Err(error) = corpus::fetch()
        {
            complain(error);
            return Status::UsageOrIo;
        }
        let is_one_run = self
            .arguments
            .iter()
            .any(|argument| argument == "--help" || argument == "-h" || argument == "--once");
        match self.build {
            Some(build) => self.run_build(build),
            None => match self.run_build(Build::Default) {
                Status::Fine if !is_one_run => self.run_build(Build::FastTags),
                status => status,
            },
        }
    }

    fn run_build(&self, build: Build) -> Status {
        let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
        cargo
            .args(["run", "--quiet", "--release", "--manifest-path"])
            .arg(workspace().join("xtask/bench/Cargo.toml"))
            .args((build == Build::FastTags).then_some("--features=fast-tags"))
            .arg("--target-dir")
            .arg(workspace().join("target/bench"))
            .arg("--")
            .args(&self.arguments);
        match cargo.status().map(|status| status.code()) {
            Ok(Some(0)) => Status::Fine,
            Ok(Some(1)) => Status::Failed,
            Ok(_) => Status::UsageOrIo,
            Err(error) => {
                complain(format_args!("cannot run cargo: {error}"));
                Status::UsageOrIo
            }
        }
    }
}
