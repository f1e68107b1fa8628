//! Lets parsers take turns on the same inputs, and keeps each one's best time.

use std::hint::black_box;
use std::time::Instant;

use crate::inputs::Input;
use crate::{heap, ours};

/// A turn on a short input is repeated until it covers this many bytes, so that it can be timed.
const BYTES_PER_TURN: usize = 300_000;

/// One parser's work on one input. It gives a checksum, which is computed only when asked for.
pub struct Job<'a>(Box<dyn Fn(bool) -> Option<usize> + 'a>);

impl<'a> Job<'a> {
    pub fn summing(sum: impl Fn() -> Option<usize> + 'a) -> Self {
        Job(Box::new(move |_| sum()))
    }

    /// The checksum of a writer is that of what it wrote.
    pub fn writing<B: AsRef<[u8]>>(write: impl Fn() -> Option<B> + 'a) -> Self {
        Job(Box::new(move |checks| {
            write().and_then(|written| {
                if checks { ours::slice(written.as_ref()) } else { Some(written.as_ref().len()) }
            })
        }))
    }
}

#[derive(Clone, Copy)]
pub enum Work {
    Parse(fn(&[u8]) -> Option<usize>),
    /// The same parse on each of two threads, which shows what the machine lets a second gain.
    Twice(fn(&[u8]) -> Option<usize>),
    Prepared(fn(&[u8]) -> Job<'_>),
    /// A C peer, and the Debian package that it needs.
    #[cfg_attr(all(expat, libxml2, pugixml), expect(dead_code))]
    NotInstalled(&'static str),
}

impl Work {
    fn on(self, bytes: &[u8]) -> Option<Job<'_>> {
        match self {
            Work::Parse(parse) => Some(Job(Box::new(move |_| parse(black_box(bytes))))),
            Work::Twice(parse) => Some(Job::summing(move || {
                std::thread::scope(|scope| {
                    let other = scope.spawn(|| parse(bytes));
                    parse(bytes).and(other.join().ok()?)
                })
            })),
            Work::Prepared(prepare) => Some(prepare(bytes)),
            Work::NotInstalled(_) => None,
        }
    }
}

pub enum Target {
    /// The first runner's speed is at least this many times the second's.
    Speed(&'static str, &'static str, f64),
    /// As `Speed` with 1, on every single file.
    NeverBehind(&'static str, &'static str),
    HeapPerByte(&'static str, f64),
    HeapBytes(&'static str, usize),
}

pub struct Race {
    pub key: &'static str,
    pub title: &'static str,
    pub inputs: Vec<Input>,
    /// Our own come first.
    pub runners: Vec<(&'static str, Work)>,
    pub targets: Vec<Target>,
}

#[derive(Clone, Copy)]
pub struct Figures {
    pub mb_per_s: f64,
    pub heap: usize,
    pub checksum: usize,
}

pub struct Results {
    pub race: Race,
    /// By input, then by runner. `None` where the runner is absent or refuses the input.
    pub figures: Vec<Vec<Option<Figures>>>,
    /// By input: expat's checksum, or ours where expat is absent.
    pub checksums: Vec<Option<usize>>,
}

pub fn is_ours(runner: &str) -> bool {
    runner.starts_with("quick-sax") || runner.starts_with("quick-dom")
}

impl Race {
    pub fn run_ours_once(&self) {
        for input in &self.inputs {
            self.runners[0].1.on(&input.bytes).inspect(|job| turn(job, input));
        }
    }

    pub fn run(self, rounds: u32) -> Results {
        let figures = self.inputs.iter().map(|input| self.run_on(input, rounds)).collect();
        let reference = |input: &Input| {
            crate::peers::EXPAT
                .on(&input.bytes)
                .and_then(|job| job.0(true))
                .or(ours::slice(&input.bytes))
        };
        Results { figures, checksums: self.inputs.iter().map(reference).collect(), race: self }
    }

    fn run_on(&self, input: &Input, rounds: u32) -> Vec<Option<Figures>> {
        let prepare = |(_, work): &(&str, Work)| {
            let job = work.on(&input.bytes)?;
            let checksum = job.0(true)?;
            let heap = heap::peak_of(|| _ = job.0(false));
            let copies = if matches!(work, Work::Twice(_)) { 2 } else { 1 };
            Some((job, copies, Figures { mb_per_s: 0.0, heap, checksum }))
        };
        let mut entries: Vec<_> = self.runners.iter().map(prepare).collect();
        for _ in 0..rounds {
            for (job, copies, figures) in entries.iter_mut().flatten() {
                let start = Instant::now();
                turn(job, input);
                let megabytes = (input.bytes.len() * repeats(input) * *copies) as f64 / 1e6;
                figures.mb_per_s = figures.mb_per_s.max(megabytes / start.elapsed().as_secs_f64());
            }
        }
        entries.into_iter().map(|entry| entry.map(|(.., figures)| figures)).collect()
    }
}

/// Never inlined, so that a profiler can be told to count this alone.
#[inline(never)]
fn turn(job: &Job<'_>, input: &Input) {
    (0..repeats(input)).for_each(|_| _ = black_box(job.0(false)));
}

fn repeats(input: &Input) -> usize {
    (BYTES_PER_TURN / input.bytes.len()).max(1)
}

pub fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (count, sum) = values.fold((0, 0.0), |(count, sum), value| (count + 1, sum + value.ln()));
    (count > 0).then(|| (sum / f64::from(count)).exp())
}

impl Results {
    /// A runner's figures on each input.
    pub fn of(&self, runner: &str) -> impl Iterator<Item = Option<Figures>> {
        let index = self.race.runners.iter().position(|(name, _)| *name == runner);
        self.figures.iter().map(move |row| row[index?])
    }

    pub fn speed(&self, runner: &str) -> Option<f64> {
        geometric_mean(self.of(runner).flatten().map(|figures| figures.mb_per_s))
    }

    /// The ratio of speeds on each input that both runners take.
    pub fn ratios(&self, runner: &str, peer: &str) -> impl Iterator<Item = f64> {
        self.of(runner)
            .zip(self.of(peer))
            .filter_map(|(ours, theirs)| Some(ours?.mb_per_s / theirs?.mb_per_s))
    }

    pub fn heap_per_byte(&self, runner: &str) -> impl Iterator<Item = Option<f64>> {
        self.of(runner)
            .zip(&self.race.inputs)
            .map(|(figures, input)| Some(figures?.heap as f64 / input.bytes.len() as f64))
    }

    pub fn our_checksums_agree(&self) -> bool {
        let mut ours = self.race.runners.iter().filter(|(name, _)| is_ours(name));
        ours.all(|(name, _)| {
            self.of(name).map(|figures| Some(figures?.checksum)).eq(self.checksums.iter().copied())
        })
    }
}
