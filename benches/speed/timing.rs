//! Timing on a noisy machine.

use std::hint::black_box;
use std::time::Instant;

/// Runs once, and returns the seconds that it took.
pub type Contender<'a> = &'a dyn Fn() -> f64;

pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}

/// How many times as fast `ours` is: the median over rounds in which it runs right after `theirs`.
/// For two that are nearly level this is steadier than their best times, which one lucky run sets.
pub fn median_speed_up(rounds: usize, theirs: Contender, ours: Contender) -> f64 {
    let mut ratios = Vec::from_iter((0..rounds).map(|_| theirs() / ours()));
    ratios.sort_by(f64::total_cmp);
    ratios[rounds / 2]
}

/// Lets the contenders take turns, and returns the best time of each.
pub fn race<const COUNT: usize>(rounds: u32, contenders: [Contender; COUNT]) -> [f64; COUNT] {
    let mut best = [f64::NAN; COUNT];
    for _ in 0..rounds {
        for (best, contender) in best.iter_mut().zip(contenders) {
            *best = best.min(contender());
        }
    }
    best
}
