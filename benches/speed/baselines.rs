//! What msp-sim is compared with.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::process::Command;

use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::{Pcg64, Pcg64Dxsm};

/// The waste of Algorithm A at k = √N, written the obvious way.
pub fn plain_loop(n: u64, seed: u64) -> f64 {
    let k = n.isqrt() as usize;
    let d = 2 * k;
    let capacity = n as f64 / (2 * d) as f64;
    let mut generator = Pcg64::seed_from_u64(seed);
    let mut fills = vec![0.0; d];
    // Floats that are not negative sort as their bits do.
    let mut piles = BinaryHeap::from(vec![Reverse(0f64.to_bits()); k]);
    let (mut area, mut tallest) = (0.0, 0f64);
    for _ in 0..n {
        let (width, height): (f64, f64) = (generator.random(), generator.random());
        area += width * height;
        let own = (width * (d + 1) as f64) as usize;
        if let Some(fill) = fills[own..].iter_mut().find(|fill| **fill + height <= capacity) {
            *fill += height;
        } else if let Some(mut lowest) = piles.peek_mut() {
            let top = f64::from_bits(lowest.0) + height;
            lowest.0 = top.to_bits();
            tallest = tallest.max(top);
        }
    }
    k as f64 * (capacity + tallest) - area
}

/// Draws one value for each rectangle, and packs nothing.
pub fn draw_only(n: u64, seed: u64) -> u64 {
    let mut generator = Pcg64Dxsm::seed_from_u64(seed);
    (0..n).fold(0, |sum, _| sum ^ generator.next_u64())
}

/// The seconds that Numba takes for the plain loop once it is compiled, or NaN without Numba.
pub fn numba_seconds(n: u64, trials: u64) -> f64 {
    python_seconds("plain_loop.py", &[&n.to_string(), &trials.to_string()])
}

/// The seconds that a script beside this file reports, or NaN if it cannot run.
pub fn python_seconds(script: &str, values: &[&str]) -> f64 {
    let script = format!("{}/benches/speed/{script}", env!("CARGO_MANIFEST_DIR"));
    let run = |(program, arguments): (&str, &[&str])| {
        let mut command = Command::new(program);
        command.args(arguments).arg(&script).args(values);
        let output = String::from_utf8(command.output().ok()?.stdout).ok()?;
        output.split_whitespace().next()?.parse().ok()
    };
    [("python3", &[][..]), ("uv", &["run"])].into_iter().find_map(run).unwrap_or(f64::NAN)
}
