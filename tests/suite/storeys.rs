//! `storeys` and `storeys-lp` are online and exact, and `storeys` is as good as it is said to be.

use msp_sim::{Algorithm, Rectangle, Scale, Setup, Trial};
use proptest::prelude::*;

use crate::support::{Folder, grid_instance, mean_and_error, numbers, rows_of, seeded};

fn variant() -> impl Strategy<Value = Algorithm> {
    prop::sample::select(&[Algorithm::Storeys, Algorithm::StoreysLp][..])
}

fn assert_online(
    algorithm: Algorithm,
    rectangles: &[Rectangle],
    scale: Scale,
    k: u64,
    seen: usize,
) {
    let setup = Setup::new(algorithm, rectangles.len() as u64, k, None).unwrap();
    let start =
        |all: &[Rectangle]| Vec::from_iter(setup.pack(all, scale).unwrap().placements().take(seen));
    let mut reordered = rectangles.to_vec();
    reordered[seen..].sort_by_key(|it| std::cmp::Reverse((it.width, it.height)));
    assert_eq!(start(&reordered), start(rectangles));
    // A file's law is its histogram, which must stay. Under a known law, the future can be anything.
    if scale == Scale::RANDOM {
        for other in [
            Rectangle { width: 1, height: 1 },
            Rectangle { width: (1 << 40) - 1, height: (1 << 24) - 1 },
        ] {
            reordered[seen..].fill(other);
            assert_eq!(start(&reordered), start(rectangles));
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn later_rectangles_change_no_earlier_placement(
        (unit, rectangles) in grid_instance(600), seed: u64, n in 1..5000u64, k in 1..90u64, share in 0.0..1.0f64,
        algorithm in variant(),
    ) {
        let seen = |count: usize| (count as f64 * share.sqrt()) as usize;
        assert_online(algorithm, &rectangles, Scale::new(unit.width, unit.height).unwrap(), k % 9 + 1, seen(rectangles.len()));
        assert_online(Algorithm::Storeys, &Vec::from_iter(Trial { seed, n, trial: 0 }.rectangles()), Scale::RANDOM, k, seen(n as usize));
    }

    #[test]
    fn sorted_and_equal_sizes_pass_the_overlap_check((unit, mut rectangles) in grid_instance(600), k in 1..40u64, algorithm in variant()) {
        let setup = Setup::new(algorithm, rectangles.len() as u64, k, None).unwrap();
        let packs = |all: &[Rectangle]| setup.pack(all, Scale::new(unit.width, unit.height).unwrap()).is_ok();
        assert!(packs(&vec![rectangles[0]; rectangles.len()]));
        rectangles.sort_by_key(|it| (it.width, it.height));
        assert!(packs(&rectangles));
        rectangles.reverse();
        assert!(packs(&rectangles));
    }

    #[test]
    fn layers_of_any_range_of_widths_pass_the_overlap_check(
        seed: u64, n in 1..4000u64, k in 1..9u64, least in 0..50u32, span in 1..50u32, heights in 0..3usize,
    ) {
        let widths = format!("uniform:0.{least:02}:0.{:02}", least + span).parse().unwrap();
        let heights = ["uniform", "grid:1", "power:9"][heights].parse().unwrap();
        let (scale, rectangles) = Trial { seed, n, trial: 0 }.rectangles_of(widths, heights);
        Setup::new(Algorithm::StoreysLp, n, k, None).unwrap().pack(&Vec::from_iter(rectangles), scale).unwrap();
    }
}

#[test]
fn long_trials_of_other_laws_give_the_checked_packing() {
    let folder = Folder::new();
    folder.write("jobs.csv", "w,h,copies\n1,3,40\n1,900,2\n2,17,9\n5,1,9\n16,60,3\n");
    for plan in [
        "storeys --widths uniform:0:0.5",
        "storeys --widths power:2.5 --heights power:3",
        "storeys --sample jobs.csv --strip-width 16",
        "storeys-lp --widths uniform:0.1:0.45 --param forecast=0.98",
    ] {
        let plan = format!("--n 7e5 --k 2 --algo {plan}");
        let packed = folder.ok(&format!("pack {plan} --format json")).json();
        for kernel in ["auto", "scalar"] {
            assert_eq!(
                packed["s_sp"],
                numbers(
                    &folder.ok(&format!("sweep {plan} --trials 1 --kernel {kernel} -o -")).out,
                    "s_sp"
                )[0]
            );
        }
    }
}

#[test]
fn it_wastes_less_than_its_targets() {
    for (plan, most) in [
        ("--n 1e3 --k 1 --trials 4000", 0.585),
        ("--n 1e4 --k 1 --trials 1000", 0.51),
        ("--n 1e4 --k sqrt --trials 1000", 0.90),
        ("--n 1e6 --k 1 --trials 200", 0.36),
        ("--n 1e6 --k sqrt --trials 100", 0.53),
        ("--n 1e6 --k 1 --trials 60 --widths uniform:0:0.5", 0.30),
        ("--n 1e6 --k 1 --trials 100 --widths uniform:0.2:0.8", 0.46),
        ("--n 1e6 --k 1 --trials 20 --widths power:2", 0.46),
    ] {
        let rows = rows_of(&format!("--algo storeys --seed 2026 {plan}"));
        let constant = mean_and_error(&numbers(&rows, "s_sp")).0 / numbers(&rows, "n")[0].sqrt();
        assert!(constant < most, "{plan}: {constant}");
    }
}

#[test]
fn it_is_never_a_tenth_worse_than_algorithm_a() {
    let folder = Folder::new();
    folder.ok("sweep --n 1e3 --k 1..sqrt:+1 --algo a,storeys --trials 300 --seed 2026 --out a.csv");
    let means = numbers(&folder.ok("report a.csv --format csv").out, "mean");
    let (a, storeys) = means.split_at(means.len() / 2);
    assert!(
        a.len() == 32 && a.iter().zip(storeys).all(|(a, storeys)| *storeys < 1.1 * a),
        "{means:?}"
    );
}

#[test]
fn its_engines_agree_in_mean_and_scatter() {
    let rows =
        |engine| rows_of(&format!("--algo storeys --n 4e6 --k 30 --trials 600 --engine {engine}"));
    let (direct, leap) = (rows("direct"), rows("leap"));
    assert_ne!(numbers(&direct, "area"), numbers(&leap, "area"));
    for name in ["s_sp", "area"] {
        let [(a, a_error), (b, b_error)] =
            [&direct, &leap].map(|rows| mean_and_error(&numbers(rows, name)));
        assert!((a - b).abs() < 3.3 * a_error.hypot(b_error), "{name}: {a} and {b}");
        assert!(3.3 * a_error.hypot(b_error) < 0.08 * a, "{name}: the test is too weak");
        assert!((a_error / b_error).ln().abs() < 0.2, "{name}: errors of {a_error} and {b_error}");
    }
}

#[test]
fn the_picture_shows_both_storeys() {
    let picture = Folder::new().ok("pack --n 400 --k 2 --algo storeys --svg -").out;
    assert!(
        ["first storey (", "second storey (", "first ceiling", "second ceiling"]
            .iter()
            .all(|part| picture.contains(part))
    );
}
