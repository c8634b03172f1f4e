//! Mean wastes that are known from independent simulations and from theory.

use crate::support::{column, mean_and_error, numbers, rows_of};

#[test]
fn the_three_reference_means_are_met() {
    for (plan, expected, its_error) in [
        ("--n 1e3 --k 31 --trials 1e5", 34.08, 0.01),
        ("--n 1e4 --k 100 --trials 2e4", 111.50, 0.06),
        ("--n 1e4 --k 1 --trials 2e4", 56.22, 0.04),
    ] {
        let (mean, error) = mean_and_error(&numbers(&rows_of(plan), "s_sp"));
        println!("{plan}: {mean:.3} ± {error:.3}");
        assert!((mean - expected).abs() < 3.0 * error.hypot(its_error));
    }
}

#[test]
fn each_algorithm_has_its_order_and_constant() {
    for (plan, exponent, constant) in [
        ("--algo a --k 1 --n 1e6 --trials 300", 0.5, 0.54),
        ("--algo a --k sqrt --n 1e6 --trials 300", 0.5, 1.14),
        ("--algo a1 --k 1 --n 1e6 --trials 300", 0.5, 0.54),
        ("--algo trushnikov --k 1 --n 1e6 --trials 300", 0.5, 0.54),
        ("--algo shelf --k 1 --n 1e3 --trials 1000", 2.0 / 3.0, 0.52),
        ("--algo shelf --k 1 --n 1e6 --trials 8", 2.0 / 3.0, 0.71),
        ("--algo offline --k 1 --n 1e4 --trials 1000", 0.5, 0.23),
        ("--algo offline --k 1 --n 1e5 --trials 400", 0.5, 0.23),
        ("--algo lower-bound --k 1 --n 1e5 --trials 1000", 0.5, 0.13),
    ] {
        let rows = rows_of(plan);
        let law = numbers(&rows, "n")[0].powf(exponent);
        let (mean, error) = mean_and_error(&numbers(&rows, "s_sp"));
        println!("{plan}: {:.3} ± {:.3}", mean / law, error / law);
        // The constants are known to two places.
        assert!((mean / law - constant).abs() < 0.005 + 3.0 * error / law);
        assert!(error < 0.05 * mean);
    }
}

#[test]
fn the_lower_bound_is_below_every_packing_on_every_trial() {
    for k in ["1", "n^0.25", "sqrt"] {
        let rows = rows_of(&format!("--n 1..1e4:x3 --k {k} --algo a,shelf,offline,lower-bound"));
        assert_eq!(column(&rows, "algo")[..4], ["a", "shelf", "offline", "lower-bound"]);
        for trial in numbers(&rows, "s_sp").chunks(4) {
            assert!(trial.iter().all(|&waste| trial[3] <= waste), "{trial:?}");
        }
        assert!(numbers(&rows, "area").chunks(4).all(|trial| trial == [trial[0]; 4]));
    }
}
