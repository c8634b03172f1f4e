//! `lp-bound` is valid and as strong as it is said to be, and reports tell what it proves.

use itertools::Itertools;
use msp_sim::{Algorithm, Outcome, Rectangle, Scale, Setup};
use proptest::prelude::*;
use serde_json::Value;

use crate::support::{Folder, answer_of, column, mean, numbers, report_of, rows_of, seeded};

/// Too wide for any grid to have every width, but with an exact half and third.
const WIDE: u64 = 6_000_000_042;

fn bound(algorithm: Algorithm, rectangles: &[Rectangle], strip_width: u64) -> Outcome {
    let setup = Setup::new(algorithm, rectangles.len() as u64, 1, None).unwrap();
    setup.pack(rectangles, Scale::new(strip_width, 1000).unwrap()).unwrap().outcome()
}

/// Tries every two orders. A rectangle that is earlier than another in both lies left of it, and one
/// that is earlier in the first alone lies below it. Every packing can be pushed into such a form.
fn least_height(rectangles: &[Rectangle], strip_width: u64) -> u64 {
    let orders = Vec::from_iter((0..rectangles.len()).permutations(rectangles.len()));
    let height = |(first, ranks): (&Vec<usize>, &Vec<usize>)| {
        let (mut rights, mut tops) = ([0; 5], [0; 5]);
        for (place, &next) in first.iter().enumerate() {
            let (mut x, mut y) = (0, 0);
            for &earlier in &first[..place] {
                if ranks[earlier] < ranks[next] {
                    x = rights[earlier].max(x);
                } else {
                    y = tops[earlier].max(y);
                }
            }
            (rights[next], tops[next]) = (x + rectangles[next].width, y + rectangles[next].height);
        }
        tops.into_iter().max().filter(|_| rights.iter().all(|&right| right <= strip_width))
    };
    orders.iter().cartesian_product(&orders).filter_map(height).min().unwrap()
}

fn tiny_instance() -> impl Strategy<Value = (u64, Vec<Rectangle>)> {
    prop::sample::select(vec![6, 7, 12, 5004, WIDE, 6 << 57]).prop_flat_map(|strip: u64| {
        let near_a_fraction =
            (2..5u64, 0..3u64).prop_map(move |(parts, off)| strip / parts + off - 1);
        let rectangle = (prop_oneof![1..=strip, near_a_fraction], 1..9u64)
            .prop_map(|(width, height)| Rectangle { width: width.max(1), height });
        (Just(strip), prop::collection::vec(rectangle, 1..=5))
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn it_lies_between_the_lower_bound_and_the_best_packing((strip, rectangles) in tiny_instance()) {
        let [lower, lp] = [Algorithm::LowerBound, Algorithm::LpBound].map(|it| bound(it, &rectangles, strip));
        assert!(lower.s_sp <= lp.s_sp && lower.height <= lp.height && lower.area == lp.area);
        assert!(lp.height <= least_height(&rectangles, strip) as f64);
    }
}

#[test]
fn halves_and_thirds_are_priced_exactly() {
    let rows = |widths: &[(u64, usize)]| {
        let copies = |&(width, copies)| vec![Rectangle { width, height: 1 }; copies];
        Vec::from_iter(widths.iter().flat_map(copies))
    };
    // The width of 1 keeps the others off every coarse grid that a file could have.
    for (widths, strip, height) in [
        (&[(3, 60), (2, 60)][..], 6, 50.0),
        (&[(WIDE / 2, 60), (WIDE / 3, 60), (1, 1), (WIDE - 1, 1)], WIDE, 51.0),
        (&[(2 * WIDE / 5, 60), (1, 1)], WIDE, 30.0),
        (&[(334, 60), (1, 1)], 1000, 30.0),
        (&[(333, 60), (1, 1)], 1000, 20.0),
        (&[(3, 6), (4, 7)], 10, 5.0),
    ] {
        let found = bound(Algorithm::LpBound, &rows(widths), strip).height;
        assert!(found <= height && found > height - 1e-5, "{widths:?}: {found}");
    }
}

#[test]
fn it_finds_the_waste_that_a_law_forces() {
    for (range, share) in
        [("0.1:0.5", 0.0), ("0.2:0.4", 0.0), ("0.25:0.5", 0.00694), ("0.3:0.6", 0.00648)]
    {
        let rows =
            rows_of(&format!("--algo lp-bound --n 1e6 --k 1 --trials 16 --widths uniform:{range}"));
        assert!((mean(&numbers(&rows, "s_sp")) / 1e6 - share).abs() < 4e-5, "{range}: {rows}");
    }
}

fn series<'a>(report: &'a Value, algo: &str) -> &'a Value {
    report["series"].as_array().unwrap().iter().find(|it| it["algo"] == algo).unwrap()
}

#[test]
fn a_report_tells_a_hard_law_from_a_poor_algorithm() {
    let plan =
        "--n 1e3..1e5 --k 1 --trials 10 --algo storeys,storeys-lp,lp-bound --widths uniform:";
    let (hard, easy) = (rows_of(&format!("{plan}0.3:0.4")), rows_of(&format!("{plan}0.1:0.3")));
    let answer = answer_of(&hard, "");
    for part in [
        "56% of the waste of Storeys is proved unavoidable; the rest is 4.",
        "√N on average, and grows faster than √N ln N.",
        "95% of the waste of Storeys LP is proved unavoidable; the rest is 0.30",
        "√N on average, and grows more slowly than √N ln N.",
        "The LP bound grows like N, so no packing's waste grows more slowly.",
    ] {
        assert!(answer.contains(part), "{part}: {answer}");
    }
    assert!(!answer.contains("grows like N, not like"), "{answer}");
    let answer = answer_of(&easy, "");
    assert!(
        answer.contains(" none of the waste of Storeys is") && !answer.contains("no packing's"),
        "{answer}"
    );

    let last = |algo: &str| {
        let rows =
            itertools::izip!(column(&hard, "algo"), column(&hard, "n"), numbers(&hard, "s_sp"));
        mean(&Vec::from_iter(rows.filter(|it| (it.0, it.1) == (algo, "100000")).map(|it| it.2)))
    };
    let report = report_of(&hard, "");
    let cell = &series(&report, "storeys-lp")["cells"][2];
    let (waste, bound) = (last("storeys-lp"), last("lp-bound"));
    assert!((cell["excess"].as_f64().unwrap() - (waste - bound)).abs() < 1e-9);
    assert!((cell["unavoidable_share"].as_f64().unwrap() - bound / waste).abs() < 1e-12);
    assert_eq!(series(&report, "storeys-lp")["excess_growth"]["verdict"], "within");
    assert!(series(&report, "lp-bound")["cells"][2]["excess"].is_null());

    let folder = Folder::new();
    folder.write("a.csv", &hard);
    let tables = folder.ok("report a.csv --only excess").out;
    assert!(tables.contains("Waste above the LP bound") && tables.contains(" 95% "), "{tables}");
}

#[test]
fn the_bound_is_held_only_against_packings_of_its_own_strips_and_rectangles() {
    let plan = "--n 400 --k 4 --trials 3 --widths uniform:0.6:0.7";
    let rows = rows_of(&format!("{plan} --algo a,a1,trushnikov,lower-bound,lp-bound"));
    let has_excess = |report: &Value, algo| !series(report, algo)["cells"][0]["excess"].is_null();
    let report = report_of(&rows, "");
    assert_eq!(
        ["a", "a1", "trushnikov", "lower-bound"].map(|algo| has_excess(&report, algo)),
        [true, false, false, false]
    );
    assert!(!has_excess(&report_of(&rows, "--of height"), "a"));

    let folder = Folder::new();
    folder.ok(&format!("sweep {plan} --algo a --out a.csv"));
    folder.ok(&format!("sweep {plan} --algo lp-bound --seed 2 --out b.csv"));
    let report = folder.ok("report a.csv b.csv --format json").json();
    assert!(!has_excess(&report, "a") && !report["answer"].to_string().contains("unavoidable"));

    folder
        .ok("sweep --n 400 --k 4 --trials 2 --widths uniform:0.6:0.7 --algo lp-bound --out c.csv");
    let partial =
        folder.ok("report a.csv c.csv --only answer,excess").out.split_whitespace().join(" ");
    assert!(
        partial.contains("Algorithm A, in the 2 trials that the bound shares, is proved"),
        "{partial}"
    );
    assert!(partial.contains("these tables rest on 2 trials at each N"), "{partial}");

    let full =
        rows_of("--n 50 --k 1 --trials 3 --widths uniform:0.6:0.7 --algo bottom-left,lp-bound");
    assert!(answer_of(&full, "").contains(", all the waste of Bottom-left is proved unavoidable."));
}
