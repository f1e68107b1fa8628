//! Reading into structs and writing them, beside quick-xml's serde.

use std::hint::black_box;
use std::io::Write;
use std::time::Instant;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use support::corpus_types::{Languages, MimeInfo};

use crate::inputs::{self, Input};
use crate::race::geometric_mean;
use crate::{FAST_TAGS, Fallible};

#[derive(PartialEq, Deserialize, Serialize)]
#[serde(rename = "order")]
struct Order {
    #[serde(rename = "@id")]
    id: u32,
    #[serde(rename = "@status")]
    status: String,
    customer: String,
    line: Vec<Line>,
    total: f64,
}

#[derive(PartialEq, Deserialize, Serialize)]
struct Line {
    #[serde(rename = "@sku")]
    sku: String,
    #[serde(rename = "@count")]
    count: u16,
    #[serde(rename = "$text")]
    name: String,
}

/// How many times as fast the first is as the second, by the best turn of each.
fn ratio(rounds: u32, repeats: usize, works: [&dyn Fn() -> bool; 2]) -> f64 {
    let mut best = [f64::MAX; 2];
    for _ in 0..rounds {
        for (work, best) in works.iter().zip(&mut best) {
            let start = Instant::now();
            (0..repeats).for_each(|_| assert!(work()));
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best[1] / best[0]
}

/// The ratios for reading and for writing, if there is an input of this name.
fn measure<T: DeserializeOwned + Serialize + PartialEq>(
    all: &[Input],
    name: &str,
    rounds: u32,
    out: &mut dyn Write,
) -> Fallible<Option<[f64; 2]>> {
    let Some(input) = all.iter().find(|input| input.name == name) else {
        writeln!(out, "{name:<22}NOT RUN: it is not among the inputs")?;
        return Ok(None);
    };
    let xml = str::from_utf8(&input.bytes)?;
    let repeats = (300_000 / input.bytes.len()).max(1);
    let value: T = quick_serde::from_str(xml)?;
    if value != quick_xml::de::from_str(xml)? {
        return Err(format!("quick-serde and quick-xml read {name} differently").into());
    }
    let ours = || black_box(quick_serde::from_str::<T>(black_box(xml))).is_ok();
    let read = ratio(
        rounds,
        repeats,
        [&ours, &|| black_box(quick_xml::de::from_str::<T>(black_box(xml))).is_ok()],
    );
    let ours = || black_box(quick_serde::to_string(black_box(&value))).is_ok();
    let write = ratio(
        rounds,
        repeats,
        [&ours, &|| black_box(quick_xml::se::to_string(black_box(&value))).is_ok()],
    );
    writeln!(out, "{name:<22}reading {read:.2}   writing {write:.2}")?;
    Ok(Some([read, write]))
}

pub fn print(files: &[Input], rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    writeln!(out, "\n## serde, as a multiple of the speed of quick-xml's\n")?;
    let of_files = [
        measure::<Languages>(files, "iso-639-3.xml", rounds, out)?,
        measure::<MimeInfo>(files, "freedesktop.xml", rounds, out)?,
    ];
    let message = measure::<Order>(&inputs::messages(), "order", rounds, out)?;
    let mean = |work: usize| geometric_mean(of_files.iter().flatten().map(|ratios| ratios[work]));
    for (what, found, target) in [
        ("reading files", mean(0), if FAST_TAGS { 1.6 } else { 1.2 }),
        ("writing files", mean(1), 1.0),
        ("reading a message", message.map(|ratios| ratios[0]), 1.0),
    ] {
        let Some(found) = found else { continue };
        let verdict = if found >= target { "met" } else { "MISSED" };
        writeln!(out, "{what:<22}{found:.2}  at least {target} {verdict}")?;
    }
    Ok(())
}
