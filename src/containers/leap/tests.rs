use rayon::prelude::*;

use super::*;
use crate::algorithms::{Algorithm, Setup};
use crate::containers::geometry::Geometry;
use crate::containers::trial::simulate;
use crate::model::{Outcome, Problem, Scale};
use crate::support::monitor::Progress;
use crate::workload::Distribution;

const COLUMNS: [&str; 6] = ["s_sp", "h1", "h2", "area", "first_spill", "empty_room"];

fn problem(algorithm: Algorithm, n: u64, k: u64, d: Option<u64>) -> Problem {
    Setup::new(algorithm, n, k, d).unwrap().problem(Scale::RANDOM)
}

fn run(problem: Problem, trial: u64, leap: Option<Leap>) -> (Outcome, bool) {
    let draws = Draws {
        engine: if leap.is_some() { Engine::Leap } else { Engine::Direct },
        ..Draws::new(Trial { seed: 1, n: problem.n, trial }, &Distribution::Uniform)
    };
    let leap = leap.unwrap_or(Leap::CALIBRATED);
    let done = &simulate(&[problem], &draws, leap, Progress::UNHEARD).unwrap()[0];
    (done.outcome, done.leap_abandoned)
}

fn leapt(problem: Problem) -> u64 {
    let (geometry, n) = (Geometry::of(&problem), problem.n);
    let mut filling = Filling::new(geometry.empty_rooms(), Vec::new());
    let trial = Trial { seed: 1, n, trial: 0 };
    assert!(Leap::CALIBRATED.leap_while_safe(&mut filling, geometry.d + 1, trial, n).is_ok());
    filling.totals.arrived
}

/// One sorted sample for each of `COLUMNS`.
fn samples(problem: Problem, trials: u64, leap: Option<Leap>) -> [Vec<f64>; 6] {
    let numbers = |trial| {
        let (outcome, abandoned) = run(problem, trial, leap);
        assert!(!abandoned);
        let overflow = outcome.overflow.unwrap();
        let first_spill = overflow.first_spill.unwrap_or(problem.n + 1) as f64;
        [
            outcome.s_sp,
            overflow.h1,
            overflow.h2,
            outcome.area,
            first_spill,
            overflow.empty_room.unwrap(),
        ]
    };
    let rows: Vec<_> = (0..trials).into_par_iter().map(numbers).collect();
    std::array::from_fn(|number| {
        let mut sample: Vec<f64> = rows.iter().map(|row| row[number]).collect();
        sample.sort_by(f64::total_cmp);
        sample
    })
}

fn mean(sample: &[f64]) -> f64 {
    sample.iter().sum::<f64>() / sample.len() as f64
}

fn squared_deviations(sample: &[f64]) -> Vec<f64> {
    let centre = mean(sample);
    sample.iter().map(|value| (value - centre).powi(2)).collect()
}

fn z_score(a: &[f64], b: &[f64]) -> f64 {
    let variance = mean(&squared_deviations(a)) + mean(&squared_deviations(b));
    (mean(a) - mean(b)).abs() / (variance / a.len() as f64).sqrt()
}

fn kolmogorov_smirnov(a: &[f64], b: &[f64]) -> f64 {
    let rank = |sample: &[f64], x: &f64| sample.partition_point(|value| value <= x);
    let gap = a.iter().chain(b).map(|x| rank(a, x).abs_diff(rank(b, x))).max().unwrap();
    gap as f64 / (2.0 * a.len() as f64).sqrt()
}

/// The comparisons that fail, each at the level 0.001.
fn disagreements(a: &[Vec<f64>; 6], b: &[Vec<f64>; 6]) -> Vec<String> {
    let mut failed = Vec::new();
    for (name, (a, b)) in COLUMNS.iter().zip(a.iter().zip(b)) {
        for (test, statistic, critical) in [
            ("mean", z_score(a, b), 3.29),
            ("variance", z_score(&squared_deviations(a), &squared_deviations(b)), 3.29),
            ("KS", kolmogorov_smirnov(a, b), 1.95),
        ] {
            if statistic > critical {
                failed.push(format!("{name} {test}"));
            }
        }
    }
    failed
}

#[test]
fn the_engines_agree_in_distribution() {
    for (problem, trials) in [
        (problem(Algorithm::A, 1_000_000, 1000, None), 2000),
        (problem(Algorithm::A1, 100_000, 4, Some(40)), 6000),
        (problem(Algorithm::Trushnikov, 200_000, 3, Some(6)), 4000),
    ] {
        assert!(leapt(problem) > problem.n / 2);
        let leap = samples(problem, trials, Some(Leap::CALIBRATED));
        assert_eq!(disagreements(&samples(problem, trials, None), &leap), [""; 0]);
    }
}

#[test]
fn the_comparison_catches_a_wrong_variance() {
    let problem = problem(Algorithm::A, 100_000, 4, Some(40));
    let direct = samples(problem, 6000, None);
    for height_variance in [0.0, 1.0 / 6.0] {
        let wrong = samples(problem, 6000, Some(Leap { height_variance, ..Leap::CALIBRATED }));
        let failed = disagreements(&direct, &wrong);
        for expected in ["area variance", "first_spill mean", "first_spill KS"] {
            assert!(failed.iter().any(|name| name == expected), "{failed:?}");
        }
    }
}

#[test]
fn a_leap_is_as_long_as_the_tail_bound_allows() {
    for (d, room) in [(2, 1e4), (2000, 250.0), (2_000_000, 250_000.0)] {
        let bound = |count: u64| {
            let mean_count = count as f64 / (d + 1) as f64;
            let margin = room - mean_count / 2.0;
            let tail = (-margin * margin / (2.0 * (mean_count / 3.0 + margin / 3.0))).exp();
            tail * d as f64 * f64::from(MAX_LEAPS)
        };
        let length = Leap::CALIBRATED.safe_length(d, d + 1, room);
        assert!((0.9e-6..=1e-6).contains(&bound(length)), "{}", bound(length));
    }
}

#[test]
fn a_small_trial_runs_directly() {
    let problem = problem(Algorithm::A, 100_000, 316, None);
    assert_eq!(leapt(problem), 0);
    assert_eq!(run(problem, 0, Some(Leap::CALIBRATED)), run(problem, 0, None));
}

#[test]
fn an_overfilled_leap_is_reported_and_the_trial_runs_directly() {
    let problem = problem(Algorithm::A, 1_000_000, 1000, None);
    let wild = Leap { height_variance: 10.0, ..Leap::CALIBRATED };
    assert_eq!(run(problem, 0, Some(wild)), (run(problem, 0, None).0, true));
}
