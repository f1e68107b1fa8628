//! Reading into structs and writing them, beside quick-xml's serde.

use std::cell::RefCell;
use std::hint::black_box;
use std::io::Write;
use std::time::Instant;

use serde::Serialize;
use serde::de::DeserializeOwned;
use support::corpus_types::{Languages, MimeInfo};

use crate::inputs::{self, Input};
use crate::message_types::{Order, Reading, StorageError, TrackPoint};
use crate::race::geometric_mean;
use crate::{FAST_TAGS, Fallible};

/// How many times as fast each of our two ways is as the peer's, which is the last, by the best turn of
/// each.
fn ratios(rounds: u32, repeats: usize, works: [&dyn Fn() -> bool; 3]) -> [f64; 2] {
    let mut best = [f64::MAX; 3];
    for _ in 0..rounds {
        for (work, best) in works.iter().zip(&mut best) {
            let start = Instant::now();
            (0..repeats).for_each(|_| assert!(work()));
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    [best[2] / best[0], best[2] / best[1]]
}

/// Our speeds as multiples of quick-xml's.
#[derive(Clone, Copy)]
struct Speeds {
    read: f64,
    read_kept: f64,
    write: f64,
    write_kept: f64,
}

/// The ratios for reading and for writing, if there is an input of this name.
fn measure<T: DeserializeOwned + Serialize + PartialEq>(
    all: &[Input],
    name: &str,
    rounds: u32,
    out: &mut dyn Write,
) -> Fallible<Option<Speeds>> {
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
    let kept = RefCell::new(quick_serde::Options::new().for_messages());
    let [read, read_kept] = ratios(
        rounds,
        repeats,
        [
            &|| black_box(quick_serde::from_str::<T>(black_box(xml))).is_ok(),
            &|| black_box(kept.borrow_mut().read_str::<T>(black_box(xml))).is_ok(),
            &|| black_box(quick_xml::de::from_str::<T>(black_box(xml))).is_ok(),
        ],
    );
    let [write, write_kept] = ratios(
        rounds,
        repeats,
        [
            &|| black_box(quick_serde::to_string(black_box(&value))).is_ok(),
            &|| black_box(kept.borrow_mut().to_string(black_box(&value))).is_ok(),
            &|| black_box(quick_xml::se::to_string(black_box(&value))).is_ok(),
        ],
    );
    let reading = format!("reading {read:.2}, kept {read_kept:.2}");
    writeln!(out, "{name:<22}{reading}   writing {write:.2}, kept {write_kept:.2}")?;
    Ok(Some(Speeds { read, read_kept, write, write_kept }))
}

pub fn print(files: &[Input], rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    writeln!(out, "\n## serde, as a multiple of the speed of quick-xml's\n")?;
    let of_files = [
        measure::<Languages>(files, "iso-639-3.xml", rounds, out)?,
        measure::<MimeInfo>(files, "freedesktop.xml", rounds, out)?,
    ];
    let messages = inputs::messages();
    let of_messages = [
        measure::<Order>(&messages, "order", rounds, out)?,
        measure::<StorageError>(&messages, "storage-error", rounds, out)?,
        measure::<TrackPoint>(&messages, "track-point", rounds, out)?,
        measure::<Reading>(&messages, "sensor", rounds, out)?,
    ];
    let mean = |all: &[Option<Speeds>], work: fn(&Speeds) -> f64| {
        geometric_mean(all.iter().flatten().map(work))
    };
    let for_message = if FAST_TAGS { 1.2 } else { 1.0 };
    for (what, found, target) in [
        ("reading files", mean(&of_files, |speeds| speeds.read), if FAST_TAGS { 2.0 } else { 1.5 }),
        ("writing files", mean(&of_files, |speeds| speeds.write), 1.2),
        ("reading messages", mean(&of_messages, |speeds| speeds.read), for_message),
        ("the same, kept", mean(&of_messages, |speeds| speeds.read_kept), 1.3),
        ("writing messages", mean(&of_messages, |speeds| speeds.write), for_message),
        ("the same, kept", mean(&of_messages, |speeds| speeds.write_kept), 1.3),
    ] {
        let Some(found) = found else { continue };
        let verdict = if found >= target { "met" } else { "MISSED" };
        writeln!(out, "{what:<22}{found:.2}  at least {target} {verdict}")?;
    }
    Ok(())
}
