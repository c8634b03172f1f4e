//! Files of each released format open whole, and their seeds still give their rows.
//!
//! The files in `tests/data/format-*` are never regenerated.

use crate::support::{Folder, fixture, plan_in, widened};

/// The files that `format-4/own-sizes.run.toml` names.
fn add_own_sizes(folder: &Folder) {
    for name in ["mixed.csv", "jumps.csv", "slopes.csv", "trace.csv"] {
        folder.write(name, fixture(&format!("format-4/{name}")));
    }
}

const RUNS: [&str; 14] = [
    "1/direct",
    "1/leap",
    "2/laws",
    "2/sample",
    "2/leap",
    "2/precision",
    "3/params",
    "4/skipped",
    "4/rules",
    "4/orders",
    "4/own-sizes",
    "4/linear-program",
    "5/every-column",
    "5/leap",
];

/// A folder with a stored run as `a.csv`, and its rows.
fn with_run(name: &str) -> (Folder, String) {
    let (folder, rows) = (Folder::new(), fixture(&format!("format-{name}.csv")));
    folder.write("a.csv", &rows);
    folder.write("a.run.toml", fixture(&format!("format-{name}.run.toml")));
    folder.write("jobs.csv", fixture("format-2/jobs.csv"));
    add_own_sizes(&folder);
    (folder, rows)
}

#[test]
fn each_format_is_reproduced_read_and_left_as_it_is_while_it_need_not_grow() {
    for name in RUNS {
        let (folder, rows) = with_run(name);
        let fresh = folder.ok("sweep --config a.run.toml --out -").out;
        assert_eq!(widened(&fresh), widened(&rows), "{name}");
        let before = folder.files();
        folder.ok("resume a.csv").says(&["; 0 to compute"]);
        assert!(folder.files() == before, "{name}");
        let merged = folder.ok("merge a.csv --out -").out;
        if name.starts_with('5') {
            assert!(fresh == rows && merged == rows, "{name}");
        } else {
            assert_eq!(merged, widened(&rows));
        }
        // An old row equals the same trial with an `empty_room`, and takes that.
        folder.write("fresh.csv", &fresh);
        for files in ["a.csv fresh.csv", "fresh.csv a.csv"] {
            assert_eq!(folder.ok(&format!("merge {files} --out -")).out, fresh);
        }
        folder.ok("merge a.csv --out fresh.csv");
        assert_eq!(folder.read("fresh.csv"), fresh);
    }
}

#[test]
fn each_format_grows_to_the_values_of_a_fresh_run_whether_it_is_whole_or_cut() {
    for name in RUNS {
        let (folder, rows) = with_run(name);
        let plan = folder.read("a.run.toml");
        folder.ok("resume a.csv --n 50");
        let fresh = folder.ok("sweep --config a.run.toml --out -").out;
        assert!(fresh.lines().count() > rows.lines().count());
        for cut in [0, 1, 2, 3, 9, 40, rows.len() / 2, rows.len() - 30] {
            let kept = &rows.as_bytes()[..rows.len() - cut];
            folder.write("a.csv", kept);
            folder.write("a.run.toml", &plan);
            let ended = kept.iter().filter(|&&byte| byte == b'\n').count().saturating_sub(1);
            let is_whole = cut == 1 && rows.lines().next().unwrap().ends_with(",order");
            let done = folder.ok("status a.csv --format json").json()["rows_done"].clone();
            assert_eq!(done, ended + usize::from(is_whole), "{name} less {cut}");
            folder.ok("resume a.csv --n 50");
            assert_eq!(widened(&folder.read("a.csv")), widened(&fresh), "{name} less {cut}");
        }
    }
}

#[test]
fn a_format_1_config_sets_every_key() {
    let folder = Folder::new();
    folder.write("c.toml", fixture("format-1/config.toml"));
    folder.ok("sweep --config c.toml");
    assert_eq!(widened(&folder.read("direct.csv")), widened(&fixture("format-1/direct.csv")));
}

/// The release of format 3 wrote `default-names/` from these plans.
#[test]
#[cfg(unix)]
fn a_plan_keeps_its_default_name_its_rows_and_its_run_toml() {
    let folder = Folder::new();
    let plans = [
        "--n 30,2000 --k 1,sqrt --algo on-demand --trials 2",
        "--n 30,500 --strips 2x1,2,4 --algo admissible,best-fit,bottom-left,lower-bound --trials 2",
        "--n 30,2000 --k 2 --algo a,shelf,storeys --param forecast=0.5,1,2 --trials 2",
        "--n 30,2.5e5 --k sqrt/4 --d paper,4*sqrt --widths power:1.5 --heights grid:7 --trials 2",
        "--n 1e3 --k n^(1/3) --engine leap --precision 20% --trials 12 --shard 2/3 --seed 9",
    ];
    for plan in plans {
        let path = folder.ok(&format!("sweep {plan} --quiet")).out.trim_end().to_owned();
        let frozen = |path: &str| fixture(&path.replace("results/", "format-3/default-names/"));
        assert_eq!(widened(&folder.read(&path)), widened(&frozen(&path)), "{plan}");
        let run_toml = frozen(&path.replace(".csv", ".run.toml"));
        let today =
            |text: String, format| text.replace(&format!("_version = {format}"), "_version = 5");
        assert_eq!(folder.plan_of(&path), (1..=3).fold(plan_in(&run_toml), today), "{plan}");
    }
}

#[test]
fn a_plan_of_format_4_keeps_its_default_name() {
    let folder = Folder::new();
    add_own_sizes(&folder);
    for (plan, name) in [
        ("rules", "a_n-30-2e3_k-ln-sqrtxln_d-sqrtoverln-2xk_trials-2-3_seed1_1c05a739"),
        (
            "orders",
            "a+storeys+on-demand_n-30-2e3_k-2_sizes-uniform-grid-5-by-uniform_order-given-shuffled_trials1_seed1_3be4a4ae",
        ),
        (
            "own-sizes",
            "a+storeys_n-30-2e3_k-2_sizes-cdf-mixed-by-uniform-sample-jobs-5_trials2_seed1_f9d3a7d5",
        ),
    ] {
        folder.write("c.toml", fixture(&format!("format-4/{plan}.run.toml")));
        assert_eq!(folder.ok("sweep --config c.toml --quiet").out, format!("results/{name}.csv\n"));
        assert!(folder.read(&format!("results/{name}.run.toml")).contains("format_version = 5"));
    }
}
