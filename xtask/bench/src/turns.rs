//! Timing several runners fairly.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Once one runner has taken this long in all, the turns end early for everyone.
const PATIENCE: Duration = Duration::from_secs(3);

/// However slow a runner is, a best time is the best of so many.
const FEWEST_ROUNDS: u32 = 3;

/// The best time of each, in seconds. They take turns, and all get the same number.
pub fn best_times(runners: &[&dyn Fn() -> f64], rounds: u32) -> Vec<f64> {
    let mut best = vec![Duration::MAX; runners.len()];
    let mut spent = vec![Duration::ZERO; runners.len()];
    for round in 1..=rounds {
        for (index, runner) in runners.iter().enumerate() {
            let start = Instant::now();
            black_box(runner());
            let time = start.elapsed();
            best[index] = best[index].min(time);
            spent[index] += time;
        }
        if round >= FEWEST_ROUNDS && spent.iter().any(|&total| total >= PATIENCE) {
            break;
        }
    }
    best.iter().map(Duration::as_secs_f64).collect()
}
