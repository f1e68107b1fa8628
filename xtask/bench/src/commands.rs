//! `qxml` beside `xmllint`, as whole processes.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::turns::best_times;
use crate::{FAST_TAGS, Fallible, inputs};

/// About 24 MB of them.
const RECORDS: usize = 150_000;

/// Our arguments, xmllint's, and how many times as fast we mean to be.
const RACES: [(&[&str], &[&str], Option<f64>); 5] = [
    (&["check"], &["--noout", "--stream"], Some(2.5)),
    (&["get", "count(//name)"], &["--xpath", "count(//name)"], Some(2.0)),
    (&["set", "/*/@edited", "yes"], &[], Some(3.0)),
    (&["format"], &["--format"], Some(1.5)),
    (&["c14n"], &["--c14n"], None),
];

pub fn succeeds(command: &mut Command) -> bool {
    command.stdout(Stdio::null()).status().is_ok_and(|status| status.success())
}

/// The most memory that the command takes, in MB, if GNU time is installed.
pub fn peak_memory(program: &Path, arguments: &[&str], file: &Path) -> Option<f64> {
    let timed = Command::new("time")
        .args(["-f", "%M"])
        .arg(program)
        .args(arguments)
        .arg(file)
        .stdout(Stdio::null())
        .output();
    Some(String::from_utf8(timed.ok()?.stderr).ok()?.lines().last()?.parse::<f64>().ok()? / 1e3)
}

pub fn build_qxml() -> Fallible<PathBuf> {
    let target = inputs::workspace().join("target/bench");
    let mut build = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    build.current_dir(inputs::workspace()).args([
        "build",
        "--quiet",
        "--release",
        "--package",
        "quick-cli",
        "--target-dir",
    ]);
    if !succeeds(build.arg(&target).args(FAST_TAGS.then_some("--features=fast-tags"))) {
        return Err("qxml does not build".into());
    }
    Ok(target.join("release/qxml"))
}

pub fn print(rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    writeln!(
        out,
        "\n## qxml: our speed as a multiple of xmllint's, and the peak memory of both\n"
    )?;
    let xmllint = Path::new("xmllint");
    let target = inputs::workspace().join("target/bench");
    if !succeeds(Command::new(xmllint).arg("--version").stderr(Stdio::null())) {
        return Ok(writeln!(out, "NOT RUN: install libxml2-utils")?);
    }
    let qxml = build_qxml()?;
    let large = target.join("large.xml");
    let tiny = target.join("tiny.xml");
    fs::write(&large, inputs::record_list(RECORDS))?;
    fs::write(&tiny, "<a/>")?;
    let run = |program: &Path, arguments: &[&str], file: &Path| {
        f64::from(succeeds(Command::new(program).args(arguments).arg(file)))
    };
    for (ours, theirs, target) in RACES {
        if run(&qxml, ours, &large) * run(xmllint, theirs, &large) == 0.0 {
            return Err(format!("{} fails", ours[0]).into());
        }
        let times =
            best_times(&[&|| run(&qxml, ours, &large), &|| run(xmllint, theirs, &large)], rounds);
        let ratio = times[1] / times[0];
        let memory = peak_memory(&qxml, ours, &large).zip(peak_memory(xmllint, theirs, &large));
        let memory = memory.map_or("install time for memory".to_owned(), |(a, b)| {
            format!("{a:4.0} MB and {b:4.0} MB")
        });
        let verdict = target.map(|least| {
            format!("; at least {least} {}", if ratio >= least { "met" } else { "MISSED" })
        });
        writeln!(out, "{:<8} {ratio:5.2}, {memory}{}", ours[0], verdict.unwrap_or_default())?;
    }
    let start = best_times(&[&|| run(&qxml, &["check"], &tiny)], rounds)[0];
    Ok(writeln!(out, "It starts, checks four bytes and ends in {:.1} ms", start * 1e3)?)
}
