//! A file remembers its plan: `resume`, `status`, and the warnings of a file that falls short.

use crate::support::{Folder, rows_of};

const PLAN: &str = "--n 100..1e5 --k 1 --trials 12 --seed 4";

/// Three whole cells, and two trials of the fourth.
fn unfinished() -> Folder {
    let folder = Folder::new();
    folder.ok(&format!("sweep {PLAN} --out a.csv"));
    folder.write("a.csv", rows_of(PLAN).split_inclusive('\n').take(39).collect::<String>());
    folder
}

#[test]
fn status_and_dry_run_count_and_resume_finishes() {
    let folder = unfinished();
    let status = folder.ok("status a.csv").out;
    let last_cell = status.lines().nth(4).unwrap().split_whitespace().collect::<Vec<_>>();
    assert_eq!((last_cell[0], &last_cell[7..]), ("100000", &["2", "10"][..]));
    assert!(
        status.contains("38 of 48 rows done, 10 missing")
            && status.contains("msp-sim resume a.csv")
    );
    assert!(
        folder
            .ok(&format!("sweep {PLAN} --out a.csv --dry-run"))
            .out
            .contains("38 rows; 10 to compute")
    );
    folder.ok("resume a.csv").says(&["Reused 38 rows"]);
    assert_eq!(folder.read("a.csv"), rows_of(PLAN));
    assert!(folder.ok("status a.csv").out.contains("The plan is complete"));
    assert_eq!(folder.ok("report a.csv").err, "");
}

#[test]
fn a_report_warns_of_missing_rows_and_judges_the_finished_cells() {
    let ran = unfinished()
        .ok("report a.csv --format json")
        .says(&["10 missing of 48 rows", "resume a.csv"]);
    assert!(ran.json()["series"][0]["sentence"].as_str().unwrap().contains("From N = 100 to 1e4"));
}

#[test]
fn a_narrower_plan_says_what_it_drops_and_how_to_keep_it() {
    let folder = unfinished();
    folder.write("a.csv", rows_of("--n 100..1e4 --k 1 --trials 12 --seed 4"));
    let ran = folder.ok("sweep --n 100..1e4 --k 1 --trials 13 --seed 4 --out a.csv -q");
    let ran = ran.says(&["drops 12 unfinished rows of 1 cell, at N = 1e5"]);
    assert_eq!(rows_of(ran.err.split_once("same file with ").unwrap().1), rows_of(PLAN));
    assert_eq!(folder.ok("sweep --n 100..1e5 --k 1 --trials 13 --seed 4 --out a.csv -q").err, "");
}

#[test]
fn a_shard_is_measured_against_its_own_share() {
    let folder = Folder::new();
    folder.ok(&format!("sweep {PLAN} --shard 2/3 --out a.csv"));
    assert!(folder.ok("status a.csv").out.contains("16 of 16 rows"));
    assert_eq!(folder.ok("report a.csv").err, "");
}

#[test]
fn a_file_without_a_plan_is_a_clear_error() {
    let folder = unfinished();
    folder.write("b.csv", rows_of(PLAN));
    for command in ["resume", "status"] {
        folder.refuses(&format!("{command} b.csv"), &["b.run.toml is missing", "--out"]);
        folder.refuses(&format!("{command} c.csv"), &["no such file"]);
        folder.refuses(&format!("{command} a.run.toml"), &["such as a.csv"]);
    }
}
