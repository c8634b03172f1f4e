//! Files of each released format open whole, and their seeds still give their rows.
//!
//! The files in `tests/data/format-*` are never regenerated.

use crate::support::{Folder, fixture, plan_in};

/// The files that `format-4/own-sizes.run.toml` names.
fn add_own_sizes(folder: &Folder) {
    for name in ["mixed.csv", "jumps.csv", "slopes.csv", "trace.csv"] {
        folder.write(name, fixture(&format!("format-4/{name}")));
    }
}

#[test]
fn each_format_is_reproduced_resumed_and_read() {
    for name in [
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
    ] {
        let (folder, rows) = (Folder::new(), fixture(&format!("format-{name}.csv")));
        folder.write("a.csv", &rows);
        folder.write("a.run.toml", fixture(&format!("format-{name}.run.toml")));
        folder.write("jobs.csv", fixture("format-2/jobs.csv"));
        add_own_sizes(&folder);
        assert_eq!(folder.ok("sweep --config a.run.toml --out -").out, rows);
        folder.ok("sweep --config a.run.toml --out a.csv").says(&["; 0 to compute"]);
        assert_eq!(folder.ok("merge a.csv --out -").out, rows);
    }
}

#[test]
fn a_format_1_config_sets_every_key() {
    let folder = Folder::new();
    folder.write("c.toml", fixture("format-1/config.toml"));
    folder.ok("sweep --config c.toml");
    assert_eq!(folder.read("direct.csv"), fixture("format-1/direct.csv"));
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
        assert_eq!(folder.read(&path), frozen(&path), "{plan}");
        let run_toml = frozen(&path.replace(".csv", ".run.toml"));
        assert_eq!(folder.plan_of(&path), plan_in(&run_toml), "{plan}");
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
        assert!(folder.read(&format!("results/{name}.run.toml")).contains("format_version = 4"));
    }
}
