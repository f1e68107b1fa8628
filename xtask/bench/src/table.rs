//! Prints the figures.

use std::io::{self, Write};

use crate::race::{Figures, Results, Target, Work, geometric_mean};

const LABEL: usize = 22;

fn row(out: &mut dyn Write, label: &str, cells: impl Iterator<Item = String>) -> io::Result<()> {
    writeln!(
        out,
        "{label:<LABEL$}{}",
        cells.map(|cell| format!(" {cell:>11.11}")).collect::<String>()
    )
}

fn cell(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".to_owned(), |value| format!("{value:.decimals$}"))
}

pub fn print_race(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let race = &results.race;
    writeln!(out, "\n## {}\n", race.title)?;
    if race.inputs.is_empty() {
        return writeln!(out, "NOT RUN: no input is of this kind");
    }
    let names = || race.inputs.iter().map(|input| input.name.clone());
    let first = race.runners[0].0;
    row(out, "MB/s", names().chain(["mean".into(), "first/this".into()]))?;
    for &(runner, work) in &race.runners {
        if let Work::NotInstalled(package) = work {
            writeln!(out, "{runner:<LABEL$} NOT RUN: install {package}")?;
            continue;
        }
        let speed = |(figures, checksum): (Option<Figures>, &Option<usize>)| match figures {
            Some(figures) => format!(
                "{:.0}{}",
                figures.mb_per_s,
                if Some(figures.checksum) == *checksum { " " } else { "*" }
            ),
            None => "refused".to_owned(),
        };
        let means = [
            cell(results.speed(runner), 0),
            cell(geometric_mean(results.ratios(first, runner)), 2),
        ];
        row(out, runner, results.of(runner).zip(&results.checksums).map(speed).chain(means))?;
    }
    row(
        out,
        "checksum (* differs)",
        results.checksums.iter().map(|sum| cell(sum.map(|sum| sum as f64), 0)),
    )?;
    let runners = race
        .runners
        .iter()
        .map(|(runner, _)| *runner)
        .filter(|runner| results.speed(runner).is_some());
    if race.key == "tree" {
        row(out, "heap per input byte", names().chain(["mean".into()]))?;
        for runner in runners {
            let mean = geometric_mean(results.heap_per_byte(runner).flatten());
            row(
                out,
                runner,
                results.heap_per_byte(runner).chain([mean]).map(|value| cell(value, 2)),
            )?;
        }
    } else if race.key == "stream" {
        row(out, "heap in KiB", names())?;
        for runner in runners {
            row(
                out,
                runner,
                results
                    .of(runner)
                    .map(|figures| cell(figures.map(|figures| figures.heap as f64 / 1024.0), 0)),
            )?;
        }
    }
    Ok(())
}

pub fn print_targets(all: &[Results], out: &mut dyn Write) -> io::Result<()> {
    for (index, results) in all.iter().enumerate() {
        if index == 0 {
            writeln!(out, "\n## Targets\n")?;
        }
        for target in &results.race.targets {
            let (what, found, bound, is_floor) = match *target {
                Target::Speed(ours, peer, ratio) => (
                    format!("{ours} / {peer}"),
                    geometric_mean(results.ratios(ours, peer)),
                    ratio,
                    true,
                ),
                Target::NeverBehind(ours, peer) => (
                    format!("{ours} / {peer}, worst file"),
                    results.ratios(ours, peer).reduce(f64::min),
                    1.0,
                    true,
                ),
                Target::HeapPerByte(ours, most) => (
                    format!("{ours} heap per byte"),
                    geometric_mean(results.heap_per_byte(ours).flatten()),
                    most,
                    false,
                ),
                Target::HeapBytes(ours, most) => {
                    let found = results
                        .of(ours)
                        .flatten()
                        .map(|figures| figures.heap as f64 / 1024.0)
                        .reduce(f64::max);
                    (format!("{ours} heap in KiB"), found, most as f64 / 1024.0, false)
                }
            };
            let verdict = found.map_or("NOT RUN", |found| {
                if (found >= bound) == is_floor { "met" } else { "MISSED" }
            });
            let title = results.race.title;
            let sign = if is_floor { "at least" } else { "at most" };
            writeln!(
                out,
                "{title:<28.26}{what:<36}{:>7}  {sign:<8} {bound:<5} {verdict}",
                cell(found, 2)
            )?;
        }
    }
    Ok(())
}
