//! The algorithms against plain references.

use msp_sim::{Algorithm, Engine, Kernel, OnlinePacker, Outcome, Rectangle, Scale, Setup, Trial};
use proptest::prelude::*;

use crate::reference::{self, Packed};
use crate::support::{grid_instance, seeded};

const RANDOM_UNIT: Rectangle = Rectangle { width: 1 << 40, height: 1 << 24 };

#[track_caller]
fn assert_close(found: f64, expected: f64, magnitude: f64) {
    assert!((found - expected).abs() <= 1e-13 * magnitude, "{found} is not {expected}");
}

/// `per` is the rectangle that the outcome reports as 1 × 1, and `floor` the strips' total width.
fn assert_same_figures(outcome: Outcome, expected: &Packed, per: Rectangle, floor: f64) {
    let (up, square) = (per.height as f64, per.width as f64 * per.height as f64);
    let (overflow, enclosed) = (outcome.overflow.unwrap(), floor * expected.height);
    assert_close(outcome.height * up, expected.height, expected.height);
    assert_eq!(outcome.area * square, expected.area);
    assert_close(outcome.s_sp * square, enclosed - expected.area, enclosed);
    assert_close(overflow.container_waste * square, expected.container_waste, enclosed);
    assert_eq!([overflow.h1 * up, overflow.h2 * up], expected.overflow_heights.map(|h| h as f64));
    assert_eq!([overflow.n1, overflow.n2], expected.overflow_counts);
    assert_eq!(overflow.height * up, expected.tallest_pile as f64);
    assert_eq!(overflow.first_spill, expected.first_spill);
}

/// The paper's algorithms, each with its number of strips and their width.
fn family(k: u64) -> [(Algorithm, (u64, u64)); 3] {
    [(Algorithm::A, (k, 1)), (Algorithm::A1, (1, 1)), (Algorithm::Trushnikov, (1, k))]
}

/// The tuned loops, the plain rule that `OnlinePacker` runs, and the reference all agree.
fn check_trial(trial: Trial, k: u64, d: Option<u64>) {
    let rectangles: Vec<_> = trial.rectangles().collect();
    for (algorithm, strips) in family(k).into_iter().take(if k == 1 { 1 } else { 3 }) {
        let setup = Setup::new(algorithm, trial.n, k, d).unwrap();
        let mut plain = OnlinePacker::new(&setup, Scale::RANDOM).unwrap();
        rectangles.iter().for_each(|&rectangle| _ = plain.place(rectangle).unwrap());
        let expected = reference::containers(&rectangles, RANDOM_UNIT, strips, setup.d().unwrap());
        assert_same_figures(
            plain.outcome(),
            &expected,
            RANDOM_UNIT,
            (strips.0 * strips.1 * RANDOM_UNIT.width) as f64,
        );
        for kernel in Kernel::available() {
            assert_eq!(
                setup.simulate(trial.seed, trial.trial, Engine::Direct, kernel).unwrap(),
                plain.outcome()
            );
        }
    }
}

#[test]
fn every_small_n_and_k_matches_the_reference() {
    for n in 1..=300u64 {
        for k in 1..=n.isqrt() {
            check_trial(Trial { seed: 1, n, trial: k }, k, None);
        }
    }
}

#[test]
fn lengths_across_block_boundaries_match_the_reference() {
    for boundary in [512, 4096, 32_768, 65_536] {
        for n in [boundary - 1, boundary, boundary + 1, boundary + 15, boundary + 17] {
            check_trial(Trial { seed: 2, n, trial: 0 }, 7, None);
        }
    }
}

#[test]
fn very_tall_and_very_many_containers_match_the_reference() {
    for (n, d) in [(1_000_000, 2), (2_000_000, 2828), (300_000, 40_000), (400_000, 100_000)] {
        check_trial(Trial { seed: 3, n, trial: 0 }, 1, Some(d));
    }
}

fn check_shelves(rectangles: &[Rectangle], scale: Scale, unit: Rectangle) {
    let setup = Setup::new(Algorithm::Shelf, rectangles.len() as u64, 3, None).unwrap();
    let packing = setup.pack(rectangles, scale).unwrap();
    assert!(packing.placements().map(|it| it.slot).eq(reference::shelves(rectangles, unit)));
}

#[test]
fn many_shelves_match_the_reference() {
    let rectangles: Vec<_> = Trial { seed: 4, n: 530_000, trial: 0 }.rectangles().collect();
    check_shelves(&rectangles, Scale::RANDOM, RANDOM_UNIT);
    // Thousands of shelves with the same free width.
    let equal = [6, 6, 6, 3].map(|width| Rectangle { width, height: 1 }).repeat(2000);
    check_shelves(&equal, Scale::new(10, 1).unwrap(), Rectangle { width: 10, height: 1 });
}

fn instance() -> impl Strategy<Value = (Rectangle, Vec<Rectangle>)> {
    grid_instance(150)
}

/// `search` spends its whole budget on more than a few rectangles.
fn algorithms_for(n: usize) -> impl Iterator<Item = Algorithm> {
    Algorithm::ALL
        .iter()
        .copied()
        .filter(move |&algorithm| algorithm != Algorithm::Search || n < 10)
}

fn check_placements(rectangles: &[Rectangle], scale: Scale, width: f64, k: u64, d: u64) {
    let pack = |algorithm| {
        let setup = Setup::new(algorithm, rectangles.len() as u64, k, Some(d)).unwrap();
        setup.pack(rectangles, scale).unwrap()
    };
    let bounds = [Algorithm::LowerBound, Algorithm::LpBound];
    let [lower_bound, lp_bound] = bounds.map(|bound| pack(bound).outcome().s_sp);
    assert!(lower_bound <= lp_bound);
    for algorithm in algorithms_for(rectangles.len()).filter(|it| !bounds.contains(it)) {
        let (strips, span) =
            family(k).iter().find(|(it, _)| *it == algorithm).map_or((k, 1), |(_, strips)| *strips);
        let packing = pack(algorithm);
        let sizes = rectangles.iter().map(|&rectangle| scale.size(rectangle));
        let blocks: Vec<_> =
            packing.placements().zip(sizes).map(|(at, size)| reference::block(at, size)).collect();
        assert_eq!(blocks.len(), rectangles.len());
        assert_eq!(reference::fault(&blocks, strips, span as f64 * width), None, "{algorithm}");

        let top = blocks.iter().map(|(_, [_, y, _, height])| y + height).fold(0.0, f64::max);
        let area: f64 = blocks.iter().map(|(_, [_, _, width, height])| width * height).sum();
        let enclosed = (strips * span) as f64 * width * top;
        assert_close(packing.outcome().s_sp, enclosed - area, enclosed);
        if strips == k && span == 1 {
            assert!(lp_bound <= packing.outcome().s_sp);
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn random_trials_match_the_reference(seed: u64, trial: u64, n in 1..20_000u64, k in 1..40u64, d in 1..3000u64) {
        check_trial(Trial { seed, n, trial }, k, Some(d));
        check_trial(Trial { seed, n, trial }, k.min(n.isqrt()), None);
    }

    #[test]
    fn exact_fits_are_placed_as_by_the_reference((unit, rectangles) in instance(), k in 1..5u64, d in 1..30u64) {
        for (algorithm, strips) in family(k) {
            let setup = Setup::new(algorithm, rectangles.len() as u64, k, Some(d)).unwrap();
            let expected = reference::containers(&rectangles, unit, strips, setup.d().unwrap());
            let scale = Scale::new(unit.width, unit.height).unwrap();
            let mut packer = OnlinePacker::new(&setup, scale).unwrap();
            for (&rectangle, &(strip, x, y, slot)) in rectangles.iter().zip(&expected.places) {
                let found = packer.place(rectangle).unwrap();
                assert_eq!((found.strip, found.x, found.slot), (strip, x, slot));
                assert_close(found.y, y, y);
            }
            let (per, floor) = (Rectangle { width: 1, height: 1 }, strips.0 * strips.1 * unit.width);
            assert_same_figures(packer.outcome(), &expected, per, floor as f64);
        }
    }

    #[test]
    fn shelves_break_ties_as_the_reference_does((unit, rectangles) in instance()) {
        check_shelves(&rectangles, Scale::new(unit.width, unit.height).unwrap(), unit);
    }

    #[test]
    fn no_algorithm_overlaps_on_a_grid((unit, rectangles) in instance(), k in 1..9u64, d in 1..30u64) {
        let scale = Scale::new(unit.width, unit.height).unwrap();
        check_placements(&rectangles, scale, unit.width as f64, k, d);
    }

    #[test]
    fn no_algorithm_overlaps_at_random(seed: u64, n in 1..400u64, k in 1..25u64, d in 1..60u64) {
        let rectangles: Vec<_> = Trial { seed, n, trial: 0 }.rectangles().collect();
        check_placements(&rectangles, Scale::RANDOM, 1.0, k, d);
    }

    #[test]
    fn packing_a_trial_gives_its_simulated_figures(seed: u64, n in 1..3000u64, k in 1..9u64) {
        let rectangles: Vec<_> = Trial { seed, n, trial: 5 }.rectangles().collect();
        for algorithm in algorithms_for(rectangles.len()) {
            let setup = Setup::new(algorithm, n, k.min(n.isqrt()), None).unwrap();
            let simulated = setup.simulate(seed, 5, Engine::Direct, Kernel::default()).unwrap();
            assert_eq!(setup.pack(&rectangles, Scale::RANDOM).unwrap().outcome(), simulated);
        }
    }

    #[test]
    fn the_lower_bound_is_its_formula((unit, rectangles) in instance(), k in 1..4u64) {
        let sum = |term: &dyn Fn(i64, i64) -> i64| -> i64 {
            rectangles.iter().map(|it| term(it.width as i64, it.height as i64)).sum()
        };
        let strip = unit.width as i64;
        let unfilled = |t: i64| {
            sum(&|w, h| if strip - w <= t && 2 * w > strip { (strip - w) * h } else { 0 })
                - sum(&|w, h| if w <= t { w * h } else { 0 })
        };
        let tallest = rectangles.iter().map(|it| it.height).max().unwrap();
        let beside_tallest = (k * unit.width * tallest) as i64 - sum(&|w, h| w * h);
        let expected = (0..=strip / 2).map(unfilled).fold(beside_tallest, i64::max);

        let setup = Setup::new(Algorithm::LowerBound, rectangles.len() as u64, k, None).unwrap();
        let packing = setup.pack(&rectangles, Scale::new(unit.width, unit.height).unwrap());
        assert_eq!(packing.unwrap().outcome().s_sp, expected as f64);
    }
}

#[test]
fn the_library_refuses_what_it_cannot_pack() {
    let (setup, scale) = (Setup::new(Algorithm::A, 1, 1, None).unwrap(), Scale::new(4, 4).unwrap());
    let mut packer = OnlinePacker::new(&setup, scale).unwrap();
    for (width, height) in [(0, 1), (1, 0), (5, 1), (1, 5)] {
        assert!(packer.place(Rectangle { width, height }).is_err());
    }
    assert!(packer.place(Rectangle { width: 4, height: 4 }).is_ok());
    assert!(packer.place(Rectangle { width: 1, height: 1 }).is_err());
    assert!(setup.pack(&[], scale).is_err());
    assert!(Scale::new(0, 1).is_err());
    let leap = Setup::new(Algorithm::Shelf, 9, 1, None).unwrap().simulate(
        1,
        0,
        Engine::Leap,
        Kernel::default(),
    );
    let setups = [(99, 10, None), (0, 1, None), (9, 0, None), (9, 1, Some(1 << 30))]
        .map(|(n, k, d)| Setup::new(Algorithm::A, n, k, d));
    for error in setups.map(Result::unwrap_err).into_iter().chain([leap.unwrap_err()]) {
        assert!(
            matches!(&error, msp_sim::Error::Input(message) if !message.contains("--")),
            "{error}"
        );
    }
}
