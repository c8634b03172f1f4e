//! Strips of unequal width.

use msp_sim::{Algorithm, Packing, Rectangle, Scale, Setup};
use proptest::prelude::*;

use crate::reference_rules::{self as rules, Place};
use crate::support::{Folder, column, grid_instance, numbers, rows_of, seeded};

fn pack(setup: Setup, all: &[Rectangle], unit: Rectangle, strips: &[u64]) -> Packing {
    let setup =
        setup.with_strips(&Vec::from_iter(strips.iter().map(|&width| width as f64))).unwrap();
    setup.pack(all, Scale::new(unit.width, unit.height).unwrap()).unwrap()
}

/// Where `bottom-left` puts the last of some rectangles in one strip.
fn last_place(all: &[Rectangle], strip: usize, width: u64) -> Place {
    let (_, x, y) = *rules::bottom_left(all, width, 1).last().unwrap();
    (strip as u32 + 1, x, y)
}

fn plain(all: &[Rectangle], strips: &[u64], tenths: Option<u64>) -> Vec<Place> {
    let mut held = vec![Vec::<Rectangle>::new(); strips.len()];
    let place = |&next: &Rectangle| {
        let mut list = Vec::from_iter((0..strips.len()).filter(|&at| strips[at] >= next.width));
        let place_in = |at: usize| last_place(&[&held[at][..], &[next]].concat(), at, strips[at]);
        let chosen = match tenths {
            None => list.into_iter().min_by_key(|&at| place_in(at).2 as u64),
            Some(tenths) => {
                list.sort_by_key(|&at| strips[at]);
                let width = |some: &[usize]| some.iter().map(|&at| strips[at]).sum::<u64>();
                let length = (1..)
                    .find(|&length| 10 * width(&list[..length]) >= tenths * width(&list))
                    .unwrap();
                let area = |at: usize| held[at].iter().map(|it| it.width * it.height).sum::<u64>();
                list[..length]
                    .iter()
                    .copied()
                    .min_by(|&a, &b| (area(a) * strips[b]).cmp(&(area(b) * strips[a])))
            }
        };
        let place = place_in(chosen.unwrap());
        held[chosen.unwrap()].push(next);
        place
    };
    all.iter().map(place).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_rules_and_the_bound_are_the_plain_ones(
        (unit, all) in grid_instance(40),
        others in prop::collection::vec(1..=24u64, 1..7),
        tenths in 0..=10u64,
    ) {
        let mut strips = Vec::from_iter(others.iter().map(|&width| width.min(unit.width)));
        strips.insert(tenths as usize % others.len(), unit.width);
        let setup = |algorithm| Setup::new(algorithm, all.len() as u64, 1, None).unwrap();
        let run = |setup| pack(setup, &all, unit, &strips);
        let places = |setup| Vec::from_iter(run(setup).placements().map(|at| (at.strip, at.x, at.y)));
        let admissible = setup(Algorithm::Admissible).with_parameter("share", tenths as f64 / 10.0).unwrap();
        assert_eq!(places(admissible), plain(&all, &strips, Some(tenths)));
        assert_eq!(places(setup(Algorithm::BottomLeft)), plain(&all, &strips, None));

        let area_above = |t| all.iter().filter(|it| it.width > t).map(|it| it.width * it.height).sum::<u64>() as f64;
        let width_above = |t| strips.iter().filter(|&&width| width > t).sum::<u64>() as f64;
        let tallest = all.iter().map(|it| it.height).max().unwrap() as f64;
        let least = (0..unit.width).map(|t| area_above(t) / width_above(t)).fold(tallest, f64::max);
        let bound = run(setup(Algorithm::LowerBound)).outcome();
        assert!(bound.height == least || strips.iter().all(|&width| width == unit.width));
        for algorithm in [Algorithm::LowerBound, Algorithm::BottomLeft, Algorithm::BestFit, Algorithm::OnDemand, Algorithm::Admissible] {
            let outcome = run(setup(algorithm)).outcome();
            assert!(outcome.height >= bound.height);
            assert!((outcome.s_sp - (width_above(0) * outcome.height - area_above(0))).abs() < 1e-9);
        }
    }
}

#[test]
fn equal_widths_are_the_usual_problem() {
    let plan = "--n 300 --algo all --param effort=0.001 --trials 2";
    assert_eq!(rows_of(&format!("{plan} --strips 2x64,64")), rows_of(&format!("{plan} --k 3")));
    let folder = Folder::new();
    folder.write("in.csv", "w,h,copies\n40,3,5\n9.5,7,6\n");
    let packed = |flags| folder.ok(&format!("pack in.csv --algo storeys --svg - {flags}")).out;
    assert_eq!(packed("--strips 64,64"), packed("--k 2 --strip-width 64"));
    folder.ok("sweep --n 50 --sample in.csv --strips 2x64 --out a.csv");
    folder.ok("resume a.csv").says(&["; 0 to compute"]);
}

#[test]
fn sweeps_record_the_strips_and_agree_with_pack() {
    let folder = Folder::new();
    folder.write("in.csv", "w,h\n40,3\n200,7\n100,1\n");
    for (name, sizes) in [("a", ""), ("b", "--widths grid:3"), ("c", "--sample in.csv")] {
        let plan = format!("--n 200 --algo all --strips 64,64,100.5,256 {sizes}");
        folder.ok(&format!("sweep {plan} --trials 1 --out {name}.csv"));
        let rows = folder.read(&format!("{name}.csv"));
        assert_eq!(
            column(&rows, "algo"),
            ["lower-bound", "bottom-left", "best-fit", "on-demand", "admissible"]
        );
        assert_eq!((column(&rows, "strips")[0], column(&rows, "k")[0]), ("2x64 100.5 256", "4"));
        let packed = folder.ok(&format!("pack {plan} --format json")).json();
        for (at, waste) in numbers(&rows, "s_sp").into_iter().enumerate() {
            assert_eq!(packed[at]["s_sp"], waste);
            assert!(
                (484.5 / 256.0 * numbers(&rows, "height")[at] - numbers(&rows, "area")[at] - waste)
                    .abs()
                    < 1e-9
            );
        }
        folder.ok(&format!("resume {name}.csv")).says(&["; 0 to compute"]);
    }
}

#[test]
fn the_picture_has_each_strips_width() {
    let text = Folder::new().ok("pack --n 30 --strips 1,4,2 --algo admissible --svg -").out;
    let picture = roxmltree::Document::parse(&text).unwrap();
    let strips = picture.descendants().filter(|node| node.attribute("class") == Some("strip"));
    let widths =
        Vec::from_iter(strips.map(|node| node.attribute("width").unwrap().parse::<f64>().unwrap()));
    assert_eq!(
        Vec::from_iter(widths.iter().map(|width| (width / widths[0]).round())),
        [1.0, 4.0, 2.0]
    );
}

#[test]
fn mistakes_are_refused() {
    let folder = Folder::new();
    folder.write("in.csv", "w,h\n40,3\n300,7\n");
    for (arguments, parts) in [
        (
            "sweep --strips 1,2",
            ["`a` takes only strips of equal width", "best-fit, on-demand or admissible"],
        ),
        ("pack --n 9 --strips 1,2 --algo search", ["`search`", "bottom-left"]),
        ("sweep --strips 1,2 --k 2", ["--strips", "--k"]),
        ("pack in.csv --strips 1,2 --strip-width 2", ["--strips", "--strip-width"]),
        ("sweep --strips 1,,2", ["gives no strips", "4x64"]),
        ("sweep --strips 0x4", ["gives no strips", "`0x4`"]),
        ("sweep --strips 1e9x4", ["past the limit", "fewer"]),
        (
            "pack in.csv --strips 64,256 --algo best-fit",
            ["in.csv, line 3", "the widest strip, which is 256"],
        ),
    ] {
        folder.refuses(arguments, &parts);
    }
}
