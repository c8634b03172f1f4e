use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};
use rand_pcg::Pcg64;
use rayon::prelude::*;

use super::*;

/// Turns a normal draw and a place in the range, from 0 to 1, into a factor with a mean of 1.
type Noise = fn(f64, f64) -> f64;

const NORMAL: Noise = |z, _| 1.0 + 0.25 * z;
/// Its skewness is 1.3.
const SKEWED: Noise = |z, _| (0.4 * z - 0.08).exp();
const FADING: Noise = |z, place| 1.0 + 0.25 * 0.05f64.powf(place) * z;

/// Cells spread evenly from N = 1e3 to 1e7.
fn synthetic(
    seed: u64,
    (cells, trials): (u32, u32),
    noise: Noise,
    law: impl Fn(f64) -> f64,
) -> Growth {
    let mut generator = Pcg64::seed_from_u64(seed);
    let cell = |index: u32| {
        let place = f64::from(index) / f64::from(cells - 1);
        let n = 10f64.powf(3.0 + 4.0 * place).round();
        let (mut moments, mean) = (Moments::default(), law(n));
        (0..trials)
            .for_each(|_| moments.add(mean * noise(StandardNormal.sample(&mut generator), place)));
        (n as u64, moments)
    };
    Points::new((0..cells).map(cell), 1).unwrap().growth()
}

#[test]
fn the_interval_covers_the_true_beta_and_a_true_model_seldom_misfits() {
    let mut outside = Vec::new();
    for (name, noise) in [("normal", NORMAL), ("skewed", SKEWED), ("fading", FADING)] {
        for shape @ (cells, trials) in [
            (3, 10),
            (5, 10),
            (13, 10),
            (41, 10),
            (3, 100),
            (5, 100),
            (41, 100),
            (3, 1000),
            (41, 1000),
        ] {
            let runs = if cells * trials > 10_000 { 3000 } else { 10_000 };
            let fit = |seed| synthetic(seed, shape, noise, |n| n.sqrt() * n.ln());
            let fits: Vec<_> = (0..runs).into_par_iter().map(fit).collect();
            let share = |holds: fn(&&Growth) -> bool| {
                fits.iter().filter(holds).count() as f64 / runs as f64
            };
            let (covers, misfits) =
                (share(|fit| fit.verdict == Verdict::Borderline), share(|fit| fit.misfit.unwrap()));
            let line = format!(
                "{name}, {cells} cells of {trials}: coverage {covers:.4}, misfits {misfits:.4}"
            );
            println!("{line}");
            outside.extend(
                (!(0.94..=0.97).contains(&covers) || !(0.02..0.10).contains(&misfits))
                    .then_some(line),
            );
        }
    }
    assert_eq!(outside, [""; 0]);
}

#[test]
fn each_law_is_recognised() {
    use Verdict::*;
    for ((name, a, b), verdict) in
        RATES.into_iter().zip([Within, Within, Borderline, Exceeds, Exceeds, Exceeds])
    {
        let fit = synthetic(2, (5, 5000), NORMAL, |n| 3.0 * n.powf(a) * n.ln().powf(b));
        assert_eq!((fit.best_rate, fit.verdict, fit.is_linear()), (Some(name), verdict, a == 1.0));
    }
}

#[test]
fn a_misfit_is_judged_at_the_large_end() {
    type Waste = fn(f64) -> f64;
    let laws: [(Waste, _); 3] = [
        (|n| n.powf(2.0 / 3.0), Verdict::Exceeds),
        // Steep and then flat, and the reverse: a line through all the cells misjudges both.
        (|n| n.sqrt() * n.min(1e5), Verdict::Within),
        (|n| n.sqrt() * (1e5 / n + n / 1e7 + 1.0), Verdict::Exceeds),
    ];
    for (law, verdict) in laws {
        let fit = synthetic(3, (9, 5000), NORMAL, law);
        assert_eq!((fit.misfit, fit.verdict), (Some(true), verdict));
        assert!(fit.beta_from_n > Some(1000));
    }
}

#[test]
fn nearly_linear_growth_is_not_called_linear() {
    assert!(!synthetic(4, (5, 1000), NORMAL, |n| n.powf(0.93)).is_linear());
    assert!(!synthetic(4, (9, 1000), NORMAL, |n| n.min(1e6)).is_linear());
}
