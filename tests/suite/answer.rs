//! The opening answer of a report, on data that is built to fool it, and the report as a file.

use serde_json::Value;

use crate::support::{Folder, numbers, rows_of, with_cell};

fn report_of(rows: &str, flags: &str) -> Value {
    let folder = Folder::new();
    folder.write("a.csv", rows);
    folder.ok(&format!("report a.csv --format json {flags}")).json()
}

#[track_caller]
fn assert_answer(rows: &str, part: &str) {
    let answer = &report_of(rows, "")["answer"];
    assert!(answer.as_str().unwrap().contains(part), "{answer}");
}

#[test]
fn a_ratio_is_to_the_baseline_with_the_same_k() {
    let rows = rows_of("--n 1e4 --k 1,sqrt --algo a,storeys");
    let total = |algo| {
        numbers(&rows_of(&format!("--n 1e4 --k sqrt --algo {algo}")), "s_sp").iter().sum::<f64>()
    };
    let ratio = total("storeys") / total("a");
    let cell = &report_of(&rows, "")["series"][3]["cells"][0];
    assert!((cell["ratio"].as_f64().unwrap() - ratio).abs() < 1e-12);
    assert!(cell["ratio_high"].as_f64().unwrap() < 1.0 && cell["ratio_pairs"] == 100);
    // The released field still compares with the first series, whose k is 1.
    assert!(cell["baseline_difference"].as_f64().unwrap() > 0.0);
    let reversed = &report_of(&rows, "--baseline storeys")["series"][1]["cells"][0];
    assert!((reversed["ratio"].as_f64().unwrap() * ratio - 1.0).abs() < 1e-12);
    assert_answer(&rows, &format!("k = sqrt wastes {ratio:.2} times what Algorithm A does"));
}

#[test]
fn ties_are_called_ties() {
    assert_answer(&rows_of("--n 100 --k 1 --algo a,a1"), "wastes the same as Algorithm A");
    assert_answer(&rows_of("--n 1e3 --k 1 --algo a,storeys"), "cannot tell which wastes less");
    assert_answer(&rows_of("--n 1e3 --algo a,shelf --trials 1"), "too few trials to tell");
    // Both rules give the same d, and the third a far worse one.
    assert_answer(&rows_of("--n 1e4 --k 1 --d 200,2*sqrt,4"), ", tied with ");
    assert_answer(&rows_of("--n 1e4 --k 1 --d 200,2*sqrt"), "cannot tell which d is best");
    assert_answer(&rows_of("--n 1e4 --param forecast=0.5,1,2"), "the best forecast is 1.");
}

#[test]
fn the_bound_is_not_claimed_for_other_laws() {
    let plan = "--n 100..1e4 --k 1 --widths uniform";
    assert_answer(&rows_of(plan), "Over these N, Algorithm A is within");
    assert_answer(&rows_of(&format!("{plan},power:2")), "where the paper's assumptions hold");
}

#[test]
fn a_crossing_is_named() {
    let rows = rows_of("--n 100,5e4 --k 1 --algo bottom-left,on-demand --trials 6");
    assert_answer(&rows, "though it wastes more at N = 100");
}

#[test]
fn zero_waste_has_no_ratio() {
    let rows = rows_of("--n 10,100 --k 1 --algo shelf,best-fit --widths grid:1 --heights grid:1");
    assert_answer(&rows, "neither Best fit (offline) nor");
    assert!(report_of(&rows, "")["series"][1]["cells"][1]["ratio"].is_null());
}

#[test]
fn unpaired_and_unlike_series_are_not_passed_off_as_pairs() {
    let a = rows_of("--n 1e3 --k 1");
    assert_answer(&(a.clone() + &rows_of("--n 1e3 --k 1 --algo shelf --seed 2")), "unpaired");
    assert_answer(&(a.clone() + &rows_of("--n 1e3 --k 2 --algo shelf")), "none is compared");
    let larger = a + &rows_of("--n 1e3,1e4 --k 1 --algo shelf");
    assert_answer(&larger, "At N = 1e3, the largest with a comparison");
}

#[test]
fn few_trials_or_a_long_tail_are_marked_in_every_format() {
    for (plan, reliable) in [
        ("--n 1e4 --k 1 --trials 300", true),
        ("--n 1e4 --k 1 --trials 9", false),
        ("--n 100..1e4:x2 --k sqrt --algo storeys --trials 20", false),
    ] {
        let folder = Folder::new();
        folder.write("a.csv", rows_of(plan));
        let report = |format| folder.ok(&format!("report a.csv --format {format}"));
        assert_eq!(report("json").json()["series"][0]["cells"][0]["ci_reliable"], reliable);
        for format in ["table", "md", "latex", "html --only overview"] {
            assert_eq!(report(format).out.contains("doubtful"), !reliable, "{plan} {format}");
        }
    }
}

#[test]
fn the_bounds_of_the_sequel_are_tested_above_sqrt_n_and_can_fail() {
    let statuses = |rows: &str| {
        let claims = report_of(rows, "")["series"][0]["claims"].take();
        let of_sequel = claims.as_array().unwrap().iter().filter(|it| it["section"] == "sequel");
        Vec::from_iter(of_sequel.map(|it| it["status"].as_str().unwrap().to_owned()))
    };
    let rows = rows_of("--n 1e4 --k 1000 --d 2000 --trials 3");
    let with_waste = |waste| (2..=4).fold(rows.clone(), |it, at| with_cell(&it, at, "s_sp", waste));
    assert_eq!(statuses(&rows), ["held", "held"]);
    assert_eq!(statuses(&with_waste("99")), ["failed", "held"]);
    assert_eq!(statuses(&with_waste("4830")), ["held", "failed"]);
    assert_eq!(statuses(&rows_of("--n 1e4 --k 1 --d 4 --trials 3")), ["untested", "untested"]);
}

#[test]
fn only_chooses_parts_and_out_spares_other_files() {
    let folder = Folder::new();
    folder.ok("sweep --n 100..1e4 --algo a,shelf --trials 10 --out a.csv");
    let ratios = folder.ok("report a.csv --only ratios").out;
    assert!(ratios.contains("as a multiple") && !ratios.contains("Verdict"), "{ratios}");
    for _ in 0..2 {
        folder.ok("report a.csv --out r.tex");
    }
    let latex = folder.read("r.tex");
    assert_eq!(latex, folder.ok("report a.csv --format latex").out);
    assert!(latex.contains("\\caption") && latex.contains("\\label"));
    folder.write("paper.tex", "my own words\n");
    folder.refuses("report a.csv --out paper.tex", &["--force"]);
    folder.refuses("report a.csv --out a.csv --force", &["a.csv"]);
    folder.refuses("report a.csv --baseline storeys", &["storeys", "shelf"]);
}

#[test]
fn without_python_the_page_says_that_it_has_no_figures() {
    let folder = Folder::new();
    folder.ok("sweep --n 100,1e3 --trials 10 --seed 7 --out a.csv");
    let mut command = folder.command("report a.csv --format html");
    let ran = crate::support::Ran::of(command.env("PATH", "").env_remove("MSP_SIM_PYTHON"));
    let page = ran.exits(0).says(&["no figures"]).out;
    assert!(page.contains("figures are left out") && !page.contains("<img"));
    let sweep = page.split("<pre>msp-sim ").nth(1).unwrap().lines().next().unwrap();
    let again = Folder::new();
    again.ok(sweep);
    assert_eq!(again.read("a.csv"), folder.read("a.csv"));
}

#[test]
fn another_algorithm_is_compared_with_the_same_d_and_parameters() {
    let rows = rows_of("--n 400 --k 2 --algo a,a1 --d paper,8 --param forecast=1,2 --trials 2");
    let report = report_of(&rows, "");
    let (of_a, of_a1) = report["series"].as_array().unwrap().split_at(4);
    for series in of_a1 {
        let (cell, d_rule) = (&series["cells"][0], series["d_rule"].as_str().unwrap());
        let params = series["params"].as_str().map_or(String::new(), |it| format!(", params {it}"));
        assert_eq!(cell["ratio_to"], format!("algo a, k = 2, d = {d_rule}, engine direct{params}"));
        assert_eq!(cell["paired_d_rule"], d_rule);
    }
    // The baseline's own series are compared with the one that has the paper's d and the defaults.
    for series in &of_a[1..] {
        assert_eq!(series["cells"][0]["ratio_to"], "algo a, k = 2, d = paper, engine direct");
    }
    assert_eq!(of_a1.len(), 4);
}
