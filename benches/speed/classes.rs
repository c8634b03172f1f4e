//! A Python class, through the package.

use std::cell::Cell;
use std::path::Path;
use std::process::Command;

use crate::earlier;
use crate::process::{BINARY, CHECKOUT};
use crate::timing::race;

/// The seconds of a sweep and of its rerun, or NaN if the package cannot run.
fn sweep(binary: &Path, checkout: &Path, plan: [&str; 2]) -> [f64; 2] {
    let mut python = Command::new("python3");
    python.arg(format!("{CHECKOUT}/benches/speed/class_sweep.py")).args(plan);
    python.env("MSP_SIM", binary).env("PYTHONPATH", checkout.join("python"));
    let output = python.output().map(|ended| ended.stdout).unwrap_or_default();
    let text = String::from_utf8_lossy(&output);
    let mut seconds = text.lines().map(|line| line.parse().ok());
    [(); 2].map(|()| seconds.next().flatten().unwrap_or(f64::NAN))
}

pub fn class() {
    let earlier = earlier::binary().zip(earlier::checkout());
    println!("100 trials of next fit; python3 needs the package's dependencies");
    println!("N         threads  seconds  rerun, as a share  times as fast as the earlier build");
    for plan in [["1e3", "2"], ["1e4", "2"], ["1e5", "1"], ["1e5", "2"], ["1e3..1e5", "2"]] {
        let rerun = Cell::new(f64::NAN);
        let ours = || {
            let [first, again] = sweep(BINARY.as_ref(), CHECKOUT.as_ref(), plan);
            rerun.set(rerun.get().min(again));
            first
        };
        let theirs = || match &earlier {
            Some((binary, checkout)) => sweep(binary.as_ref(), checkout, plan)[0],
            None => f64::NAN,
        };
        let [new, old] = race(3, [&ours, &theirs]);
        let ([n, threads], share) = (plan, rerun.get() / new);
        println!("{n:9} {threads:>7} {new:8.2} {share:18.3} {:9.2}×", old / new);
    }
}
