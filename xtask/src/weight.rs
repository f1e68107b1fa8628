//! `cargo xtask weight`: builds the smallest programs in `xtask/weight`, and tells what each library
//! adds to them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use std::{env, fs, io};

use crate::status::{Status, complain};
use crate::workspace;

/// A program that counts the elements of a file.
struct Program {
    package: &'static str,
    most_kilobytes: Option<u64>,
}

/// The program that only reads its input. The others are measured by what they add to it.
const EMPTY: &str = "with-nothing";

/// The program whose build time the others' are compared with.
const PEER: &str = "with-quick-xml";

const PROGRAMS: [Program; 5] = [
    Program { package: PEER, most_kilobytes: None },
    Program { package: "with-roxmltree", most_kilobytes: None },
    Program { package: "with-handler", most_kilobytes: Some(800) },
    Program { package: "with-pull", most_kilobytes: Some(800) },
    Program { package: "with-tree", most_kilobytes: Some(1100) },
];

#[derive(clap::Args)]
pub(crate) struct Weight {
    /// Also time a clean build of each, on one core
    #[arg(long)]
    times: bool,
}

impl Weight {
    pub(crate) fn run(&self) -> Status {
        self.measure().unwrap_or_else(|error| {
            complain(error);
            Status::UsageOrIo
        })
    }

    fn measure(&self) -> io::Result<Status> {
        let status = print_sizes()?;
        if self.times {
            print_times()?;
        }
        Ok(status)
    }
}

fn print_sizes() -> io::Result<Status> {
    let target = workspace().join("target/weight");
    let size = |package| fs::metadata(build(package, &target, &[])?).map(|file| file.len());
    let empty = size(EMPTY)?;
    let mut status = Status::Fine;
    for Program { package, most_kilobytes } in PROGRAMS {
        let added = size(package)?.saturating_sub(empty).div_ceil(1000);
        let verdict = match most_kilobytes {
            Some(most) if added > most => {
                status = Status::Failed;
                format!(", which is MORE than {most}")
            }
            Some(most) => format!(" of at most {most}"),
            None => String::new(),
        };
        println!("{package:<16} adds {added:>4} kB{verdict}");
    }
    Ok(status)
}

fn print_times() -> io::Result<()> {
    let peer = time_clean_build(PEER)?;
    for Program { package, .. } in PROGRAMS {
        let seconds = if package == PEER { peer } else { time_clean_build(package)? };
        let ratio = seconds / peer;
        println!("{package:<16} builds in {seconds:>5.1} s, {ratio:>4.1} times as long as {PEER}");
    }
    Ok(())
}

/// With one job at a time, the time on the clock is the CPU's time.
fn time_clean_build(package: &str) -> io::Result<f64> {
    let target = workspace().join("target/weight-clean");
    if target.exists() {
        fs::remove_dir_all(&target)?;
    }
    let start = Instant::now();
    build(package, &target, &["--jobs", "1"])?;
    Ok(start.elapsed().as_secs_f64())
}

/// Builds one program alone, so that no other turns on a feature for it, and gives its path.
fn build(package: &str, target: &Path, options: &[&str]) -> io::Result<PathBuf> {
    let status = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["build", "--quiet", "--release", "--locked", "--package", package])
        .args(options)
        .arg("--manifest-path")
        .arg(workspace().join("xtask/weight/Cargo.toml"))
        .arg("--target-dir")
        .arg(target)
        .status()?;
    if !status.success() {
        return Err(io::Error::other(format!("{package} does not build")));
    }
    Ok(target.join("release").join(format!("{package}{}", env::consts::EXE_SUFFIX)))
}
