//! Laws of sizes, samples, and the `sizes` column.

use msp_sim::{Algorithm, Kernel};

use crate::support::{Folder, column, numbers, rows_of};

const JOBS: &str = "w,h,copies\n1,3,40\n2,700,9\n16,2,5\n7,45,11\n12,9,3\n";
const SIZES: [&str; 9] = [
    "",
    "--widths uniform:0.2:0.8",
    "--widths uniform:0:0.5 --heights uniform:0.9:1",
    "--widths power:2 --heights power:0.5",
    "--widths grid:6 --heights grid:3",
    "--widths grid:1 --heights grid:1",
    "--sample jobs.csv --strip-width 16",
    "--sample fine.csv",
    "--widths cdf:mixed.csv --heights cdf:mixed.csv",
];

fn with_samples() -> Folder {
    let folder = Folder::new();
    folder.write("jobs.csv", JOBS);
    folder.write(
        "mixed.csv",
        "size,probability\n0,0\n0.1,0.3\n0.1,0.6\n0.4,0.6\n0.45,0.9\n1,0.9\n1,1\n",
    );
    folder.write("fine.csv", "w,h\n1,0.123456789012\n0.333333333333,5\n0.4,2.00000000001\n");
    folder
}

#[test]
fn a_sweep_row_is_the_checked_packing_for_every_law_algorithm_and_kernel() {
    let folder = with_samples();
    for sizes in SIZES {
        let few = Algorithm::ALL.iter().map(|it| it.name()).collect::<Vec<_>>().join(",");
        let cases = [1, 2, 3, 9].map(|n| (n, "1", &*few)).into_iter().chain([
            (5, "9", "storeys"),
            (333, "2*sqrt", "storeys,storeys-lp,shelf,offline,best-fit,bottom-left"),
            (2000, "n", "storeys"),
            (70_001, "1", "a,storeys,storeys-lp,lp-bound"),
            (70_001, "7", "a,a1,trushnikov,storeys,storeys-lp"),
            (200_000, "sqrt", "a,storeys"),
        ]);
        for (n, k, algo) in cases {
            let plan = format!("--n {n} --k {k} --algo {algo}, {sizes}").replace(", ", ",storeys ");
            let packed = folder.ok(&format!("pack {plan} --format json")).json();
            let figure = |name: &str| {
                Vec::from_iter(
                    packed.as_array().unwrap().iter().map(|it| it[name].as_f64().unwrap()),
                )
            };
            for kernel in Kernel::available() {
                let rows = folder
                    .ok(&format!("sweep {plan} --trials 1 -q --out - --kernel {}", kernel.name()))
                    .out;
                assert_eq!(
                    (numbers(&rows, "s_sp"), numbers(&rows, "area")),
                    (figure("s_sp"), figure("area")),
                    "{plan}"
                );
            }
        }
    }
}

#[test]
fn each_law_transforms_the_same_draws() {
    let sizes = |law: &str| {
        let placements =
            Folder::new().ok(&format!("pack --n 500 --widths {law} --heights {law} --out -")).out;
        [numbers(&placements, "width"), numbers(&placements, "height")].concat()
    };
    type Size = fn(f64) -> f64;
    let laws: [(_, Size, _); 3] = [
        ("uniform:0.2:0.7", |u| 0.2 + 0.5 * u, 2e-7),
        ("power:2.5", |u| u.powf(2.5), 1e-7),
        ("grid:10", |u| (10.0 * u).ceil() / 10.0, 0.0),
    ];
    for (law, formula, tolerance) in laws {
        assert!(
            sizes("uniform")
                .into_iter()
                .zip(sizes(law))
                .all(|(u, size)| (formula(u) - size).abs() <= tolerance),
            "{law}"
        );
    }
}

#[test]
fn only_a_file_with_other_sizes_has_the_column() {
    let plan = "--n 10 --trials 1";
    assert_eq!(rows_of(&format!("{plan} --widths uniform:0:1 --heights power:1")), rows_of(plan));
    let rows = rows_of(&format!("{plan} --widths POWER:2.0,uniform --heights grid:4,uniform"));
    assert_eq!(
        column(&rows, "sizes"),
        ["uniform", "uniform/grid:4", "power:2/uniform", "power:2/grid:4"]
    );
}

#[test]
fn a_file_grows_resumes_and_merges_by_laws() {
    let (folder, plain) = (Folder::new(), "--n 10,100 --algo a,storeys --trials 2");
    let wide = format!("{plain} --widths uniform,power:2,power:25");
    let whole = rows_of(&wide);
    folder.ok(&format!("sweep {plain} --out a.csv"));
    folder.ok(&format!("sweep {wide} --out a.csv")).says(&["Reused 8 rows"]);
    assert!(
        folder.read("a.csv") == whole && folder.read("a.run.toml").contains("format_version = 5")
    );
    folder.refuses(&format!("sweep {plain} --out a.csv"), &["no sizes power:2/uniform"]);
    for length in (0..whole.len()).step_by(37) {
        folder.write("a.csv", &whole[..length]);
        folder.ok("resume a.csv");
        assert_eq!(folder.read("a.csv"), whole, "cut at {length}");
    }

    folder.write("plain.csv", rows_of(plain));
    folder.write("rest.csv", rows_of(&format!("{plain} --widths power:2,power:25")));
    assert_eq!(folder.ok("merge rest.csv plain.csv --out -").out, whole);
    (1..=5).for_each(|shard| {
        drop(folder.ok(&format!("sweep {wide} --shard {shard}/5 --out {shard}.csv")))
    });
    assert_eq!(folder.ok("merge 4.csv 2.csv 1.csv 5.csv 3.csv --out -").out, whole);
}

#[test]
fn a_row_cut_inside_its_sizes_is_never_counted() {
    let (folder, rows) = (Folder::new(), rows_of("--n 50 --trials 2 --heights power:25"));
    for cut in 1..25 {
        folder.write("a.csv", &rows[..rows.len() - cut]);
        let trials = numbers(&folder.ok("report a.csv --format csv").out, "trials");
        assert_eq!(trials, [if cut == 1 { 2.0 } else { 1.0 }], "{cut}");
    }
}

#[test]
fn a_sample_is_known_by_its_content() {
    let folder = with_samples();
    folder.write(
        "other.txt",
        "Height;Width;Qty\n90;120;3\n450;70;11\n20;160;5\n7000;20;9\n30;10;40\n",
    );
    let sweep = |sample: &str| format!("sweep --n 100 --trials 3 --sample {sample}");
    let name = folder.ok(&sweep("jobs.csv --strip-width 16 -q")).out;
    assert_eq!(folder.ok(&sweep("other.txt --strip-width 160 -q")).out, name);

    folder.ok(&sweep("jobs.csv --strip-width 16 --out a.csv"));
    folder.ok("resume a.csv").says(&["0 to compute"]);
    folder.write("jobs.csv", JOBS.replace("45", "46"));
    folder.refuses("resume a.csv", &["jobs.csv has changed", "restore"]);
    folder
        .refuses(&sweep("jobs.csv --strip-width 16 --out a.csv"), &["the sample file has changed"]);
    assert!(folder.ok("status a.csv").out.contains("complete"));
    folder.refuses(&sweep("jobs.csv --strip-width 16 --out jobs.csv --force"), &["also an input"]);
}

#[test]
fn the_report_keeps_laws_apart_and_knows_linear_growth() {
    let folder = Folder::new();
    folder.ok("sweep --n 1e3..1e5 --k 1 --widths uniform,uniform:0.5:1 --trials 30 --out a.csv");
    let series = folder.ok("report a.csv --check --format json").json()["series"].take();
    let (uniform, wide) = (&series[0], &series[1]);
    assert_eq!(
        (&uniform["sizes"], &wide["sizes"]),
        (&"uniform".into(), &"uniform:0.5:1/uniform".into())
    );
    assert!(wide["sentence"].as_str().unwrap().contains("grows like N") && wide["best_law"] == "N");
    assert!(!uniform["sentence"].as_str().unwrap().contains("like N"));
    assert!(
        wide["claims"].as_array().unwrap().is_empty()
            && wide["cells"][0]["overflow_limit"].is_null()
    );
    assert!(
        wide["cells"][0]["baseline_difference"].is_null()
            && uniform["cells"][0]["overflow_limit"].is_f64()
    );
}

#[test]
fn impossible_laws_and_unserved_engines_are_refused() {
    for (arguments, parts) in [
        ("sweep --widths uniform:0.5:0.5", ["--widths", "0 ≤ A < B ≤ 1"]),
        ("sweep --heights uniform:0:2", ["--heights", "0 ≤ A < B ≤ 1"]),
        ("sweep --widths power:0", ["power", "0 < P"]),
        ("sweep --widths grid:2.5", ["no grid", "whole M"]),
        ("sweep --widths gird:2", ["unknown law", "`grid`"]),
        ("sweep --widths power:2 --engine leap", ["only for uniform sizes", "--engine direct"]),
        ("sweep --sample jobs.csv --widths grid:2", ["--widths", "both"]),
        ("sweep --strip-width 3", ["--strip-width", "add --sample"]),
        ("pack --n 9 --widths grid:2,grid:3", ["one law", "sweep"]),
        ("pack jobs.csv --widths grid:2", ["random rectangles", "--n"]),
    ] {
        with_samples().refuses(arguments, &parts);
    }
}
