//! How the work grows when one feature of the input grows ten times. Linear cost gives about 10.

use std::io::Write;
use std::time::Instant;

use quick_sax::Error;
use support::growth::{SHAPES, Shape};

use crate::Fallible;

/// The smaller size of each input. Ten times this stays under the default limits, depth aside.
const SMALL: usize = 9_000;

fn best_seconds(work: impl Fn() -> Result<(), Error>) -> Result<f64, Error> {
    (0..7).try_fold(f64::MAX, |best, _| {
        let start = Instant::now();
        work().map(|()| best.min(start.elapsed().as_secs_f64()))
    })
}

/// The times to stream the input, to build its tree, and to write that.
fn times(shape: &Shape, count: usize) -> Result<[f64; 3], Error> {
    let xml = shape.input(count);
    let document = shape.build(&xml)?;
    Ok([
        best_seconds(|| shape.stream(&xml))?,
        best_seconds(|| shape.build(&xml).map(drop))?,
        best_seconds(|| document.to_xml().map(drop))?,
    ])
}

pub fn print(out: &mut dyn Write) -> Fallible<()> {
    writeln!(
        out,
        "\n## Growth: the time for ten times the input\n\n{:<36}{:>8}{:>8}{:>8}",
        "", "stream", "tree", "write"
    )?;
    for shape in &SHAPES {
        let small = times(shape, SMALL)?;
        let large = times(shape, 10 * SMALL)?;
        let ratios: String = large
            .iter()
            .zip(small)
            .map(|(large, small)| format!("{:>8.1}", large / small))
            .collect();
        writeln!(out, "{:<36}{ratios}", shape.name())?;
    }
    Ok(())
}
