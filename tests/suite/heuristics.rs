//! `offline`, `bottom-left`, `best-fit` and `search`.

use msp_sim::{Algorithm, Packing, Rectangle, Scale, Setup, Trial};
use proptest::prelude::*;

use crate::reference_rules::{self as rules, Place};
use crate::support::{grid_instance, mean, numbers, rows_of, seeded};

fn pack(algorithm: Algorithm, rectangles: &[Rectangle], unit: Rectangle, k: u64) -> Packing {
    let setup = Setup::new(algorithm, rectangles.len() as u64, k, None).unwrap();
    setup.pack(rectangles, Scale::new(unit.width, unit.height).unwrap()).unwrap()
}

fn assert_equal_to_references(rectangles: &[Rectangle], unit: Rectangle, k: u64) {
    let places = |algorithm| -> Vec<Place> {
        pack(algorithm, rectangles, unit, k).placements().map(|at| (at.strip, at.x, at.y)).collect()
    };
    assert_eq!(
        places(Algorithm::BottomLeft),
        rules::bottom_left(rectangles, unit.width, k as usize)
    );
    assert_eq!(places(Algorithm::BestFit), rules::best_fit(rectangles, unit.width, k as usize));
    assert_eq!(places(Algorithm::Offline), rules::two_stacks(rectangles, unit.width, k));
}

fn on_grid(seed: u64, n: u64, unit: Rectangle) -> Vec<Rectangle> {
    let resize = |it: Rectangle| Rectangle {
        width: ((it.width * unit.width) >> 40) + 1,
        height: ((it.height * unit.height) >> 24) + 1,
    };
    Trial { seed, n, trial: 0 }.rectangles().map(resize).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn ties_and_exact_fits_go_as_in_the_references((unit, rectangles) in grid_instance(120), k in 1..5u64) {
        assert_equal_to_references(&rectangles, unit, k);
    }

    #[test]
    fn search_is_never_above_best_fit_and_ignores_order_and_units((unit, rectangles) in grid_instance(9), k in 1..3u64) {
        let height = |algorithm, all: &[Rectangle], unit| pack(algorithm, all, unit, k).outcome().height;
        let found = height(Algorithm::Search, &rectangles, unit);
        assert!(found <= height(Algorithm::BestFit, &rectangles, unit));
        let scaled = |it: &Rectangle| Rectangle { width: 7 * it.width, height: 10 * it.height };
        let other: Vec<_> = rectangles.iter().rev().map(scaled).collect();
        assert_eq!(height(Algorithm::Search, &other, scaled(&unit)), 10.0 * found);
    }
}

#[test]
fn deep_trees_and_long_skylines_go_as_in_the_references() {
    let unit = Rectangle { width: 60, height: 9 };
    for (n, widest, k) in [(2500, 60, 1), (2500, 12, 3), (1500, 30, 70), (4200, 60, 2)] {
        assert_equal_to_references(&on_grid(k, n, Rectangle { width: widest, ..unit }), unit, k);
    }
}

#[test]
fn search_puts_a_cut_sheet_together_again() {
    let unit = Rectangle { width: 20, height: 20 };
    let sizes = [
        (3, 11),
        (9, 4),
        (8, 4),
        (5, 7),
        (12, 3),
        (6, 4),
        (6, 4),
        (7, 9),
        (13, 2),
        (4, 7),
        (9, 5),
        (9, 2),
    ];
    let rectangles = sizes.map(|(width, height)| Rectangle { width, height });
    assert!(pack(Algorithm::BestFit, &rectangles, unit, 1).outcome().height > 20.0);
    assert_eq!(pack(Algorithm::Search, &rectangles, unit, 1).outcome().s_sp, 0.0);
}

#[test]
fn best_fit_wastes_under_a_fifth_of_root_n() {
    for (n, trials) in [(1e3, 2000), (1e4, 600)] {
        let rows = rows_of(&format!("--n {n} --k 1 --algo best-fit --trials {trials}"));
        assert!((0.14..0.19).contains(&(mean(&numbers(&rows, "s_sp")) / f64::sqrt(n))));
    }
}

#[test]
fn sorted_rectangles_go_as_in_the_references() {
    let unit = Rectangle { width: 63, height: 9 };
    let mut rectangles = on_grid(1, 600, unit);
    rectangles.sort_by_key(|it| it.width);
    assert_equal_to_references(&rectangles, unit, 1);
    rectangles.reverse();
    assert_equal_to_references(&rectangles, unit, 1);
}
