//! The bar chart, written as SVG with our own writer.

use std::fs::{self, File};
use std::path::Path;

use quick_sax::{Error, WriteOptions, Writer};

use crate::race::{Results, is_ours};

const WIDTH: usize = 680;
const ROW: usize = 24;
const BAR_START: usize = 170;
const LONGEST_BAR: f64 = 440.0;

fn start(
    svg: &mut Writer<File>,
    name: &str,
    numbers: &[(&str, usize)],
    fill: &str,
) -> Result<(), Error> {
    svg.start(name)?.attribute("fill", fill)?;
    numbers
        .iter()
        .try_for_each(|(name, number)| svg.attribute(*name, &number.to_string()).map(drop))
}

fn label(
    svg: &mut Writer<File>,
    x: usize,
    row: usize,
    text: &str,
    style: (&str, &str),
) -> Result<(), Error> {
    start(svg, "text", &[("x", x), ("y", row * ROW + 16)], "#1f2328")?;
    svg.attribute(style.0, style.1)?.text(text)?.end().map(drop)
}

/// The runners and their mean speeds, fastest first. Our own other ways of input are left out.
fn bars(results: &Results) -> Vec<(&str, f64)> {
    let runners = results
        .race
        .runners
        .iter()
        .enumerate()
        .filter(|(index, (name, _))| *index == 0 || !is_ours(name));
    let mut bars: Vec<_> =
        runners.filter_map(|(_, (name, _))| Some((*name, results.speed(name)?))).collect();
    bars.sort_by(|a, b| b.1.total_cmp(&a.1));
    bars
}

pub fn write(races: &[&Results], path: &Path) -> Result<(), Error> {
    let height = races.iter().map(|results| bars(results).len() + 2).sum::<usize>() * ROW;
    let fastest =
        races.iter().flat_map(|results| bars(results)).map(|(_, speed)| speed).fold(1.0, f64::max);
    path.parent().map(fs::create_dir_all).transpose()?;
    let svg = &mut Writer::with_options(File::create(path)?, WriteOptions::new().pretty(true));
    svg.start(("http://www.w3.org/2000/svg", "svg"))?
        .attribute("viewBox", &format!("0 -12 {WIDTH} {height}"))?;
    svg.attribute("width", &WIDTH.to_string())?
        .attribute("font-family", "sans-serif")?
        .attribute("font-size", "14")?;
    svg.indent_children()?.text_element("title", "Parsing speed in MB/s")?;
    start(svg, "rect", &[("width", WIDTH), ("height", height)], "#ffffff")?;
    svg.attribute("y", "-12")?.end()?;
    let mut row = 0;
    for results in races {
        label(svg, 12, row, &format!("{} (MB/s)", results.race.title), ("font-weight", "bold"))?;
        for (name, speed) in bars(results) {
            row += 1;
            let width = (speed / fastest * LONGEST_BAR) as usize;
            label(svg, BAR_START - 8, row, name, ("text-anchor", "end"))?;
            let place =
                [("x", BAR_START), ("y", row * ROW + 3), ("width", width), ("height", ROW - 6)];
            start(svg, "rect", &place, if is_ours(name) { "#0969da" } else { "#afb8c1" })?;
            svg.end()?;
            label(
                svg,
                BAR_START + width + 6,
                row,
                &format!("{speed:.0}"),
                ("text-anchor", "start"),
            )?;
        }
        row += 2;
    }
    svg.end().map(drop)
}
