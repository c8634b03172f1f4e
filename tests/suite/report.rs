//! Verdicts, claims and formats. `tests/test_statistics.py` compares the numbers with SciPy's.

use serde_json::Value;

use crate::support::{Folder, column, numbers, rows_of, with_cell};

fn folder_with(rows: &str) -> Folder {
    let folder = Folder::new();
    folder.write("a.csv", rows);
    folder
}

fn series_of(rows: &str) -> Value {
    folder_with(rows).ok("report a.csv --format json").json()["series"].take()
}

fn claim<'a>(series: &'a Value, name: &str) -> &'a Value {
    let claims = series["claims"].as_array().unwrap();
    claims.iter().find(|claim| claim["claim"].as_str().unwrap().contains(name)).unwrap()
}

#[test]
fn the_check_passes_algorithm_a_and_fails_shelves() {
    for (algo, verdict, code) in [("a", "within", 0), ("shelf", "exceeds", 3)] {
        let folder = folder_with(&rows_of(&format!("--n 1e3..1e6:x4 --algo {algo} --trials 10")));
        let ran = folder.run("report a.csv --check --format json").exits(code);
        let series = &ran.json()["series"][0];
        assert_eq!(series["verdict"], verdict);
        assert!(series["sentence"].as_str().unwrap().contains("not a proof"));
        folder.ok("report a.csv");
    }
}

#[test]
fn too_few_sizes_decades_or_trials_are_insufficient() {
    for plan in ["--n 10,1e4", "--n 100,500,9999", "--n 10..1e4 --trials 9"] {
        let series = &series_of(&rows_of(plan))[0];
        assert_eq!((&series["verdict"], &series["beta"]), (&"insufficient".into(), &Value::Null));
    }
    assert_ne!(series_of(&rows_of("--n 100,500,1e4 --trials 10"))[0]["verdict"], "insufficient");
}

#[test]
fn a_broken_inequality_fails_the_check() {
    let rows = rows_of("--n 100 --trials 5");
    for (name, inequality) in [("overflow_height", "(H − 1)k"), ("s_sp", "container_waste + kH")]
    {
        let folder = folder_with(&with_cell(&rows, 4, name, "999"));
        folder.run("report a.csv --check").exits(3).says(&[inequality, "trial 2"]);
    }
}

#[test]
fn claims_apply_only_where_the_paper_makes_them() {
    let series = series_of(&rows_of("--n 100..1e4 --algo a,a1,shelf --trials 400"));
    let counts = [0, 1, 2].map(|index| series[index]["claims"].as_array().unwrap().len());
    assert_eq!(counts, [9, 4, 0]);
    for name in ["(H − 1)k", "S_sp ≤", "E[kH]", "E[container_waste]", "E[h1 + h2]", "E[n1]"] {
        assert_eq!(claim(&series[0], name)["status"], "held", "{name}");
    }
}

#[test]
fn lemma_2_is_vacuous_held_or_failed() {
    let status = |rows: &str| claim(&series_of(rows)[0], "early phase")["status"].clone();
    let rows = rows_of("--n 1e6 --trials 10");
    assert_eq!(status(&rows_of("--n 1e3")), "vacuous");
    assert_eq!(status(&rows), "held");
    assert_eq!(status(&with_cell(&rows, 2, "first_spill", "7")), "failed");
}

#[test]
fn only_rows_of_the_same_rectangles_are_paired() {
    let plan = "--n 1e3 --trials 10";
    let (a, other) = (rows_of(plan), rows_of(&format!("{plan} --algo a1")));
    let paired = |rows: &str| series_of(&format!("{rows}{other}"))[1]["cells"][0].take();
    let sum = |rows: &str| numbers(rows, "s_sp").iter().sum::<f64>();
    let difference = paired(&a)["paired_difference"].as_f64().unwrap();
    assert!((difference - (sum(&other) - sum(&a)) / 10.0).abs() < 1e-12);
    assert_eq!(paired(&rows_of("--n 1e3 --trials 4"))["paired_trials"], 4);
    for unpaired in ["--engine leap", "--seed 2", "--k 3"] {
        assert!(paired(&rows_of(&format!("{plan} {unpaired}")))["paired_trials"].is_null());
    }
}

#[test]
fn every_format_shows_the_same_mean_and_tables_fit_100_columns() {
    let folder = folder_with(&rows_of("--n 100..1e5 --algo a,trushnikov,offline --trials 10"));
    let report = |format| folder.ok(&format!("report a.csv --format {format}"));
    let mean = report("json").json()["series"][0]["cells"][0]["mean"].as_f64().unwrap();
    assert_eq!(numbers(&report("csv").out, "mean")[0], mean);
    assert_eq!(column(&report("csv").out, "verdict").len(), 12);
    assert!(report("markdown").out.contains(&format!(" {mean:.2} |")));
    let table = report("table").out;
    assert!(table.contains(&format!(" {mean:.2} ")) && table.contains("heuristic"));
    assert!(table.lines().all(|line| line.chars().count() <= 100));
}

#[test]
fn a_trial_given_twice_counts_once() {
    let folder = folder_with(&rows_of("--n 10,100 --trials 9"));
    folder.write("b.csv", rows_of("--n 100 --trials 4"));
    assert_eq!(folder.ok("report b.csv a.csv a.csv").out, folder.ok("report a.csv").out);
}

#[test]
fn faults_are_named_with_file_and_line() {
    let rows = rows_of("--n 10 --trials 9");
    let folder = folder_with(&rows);
    for (content, parts) in [
        (with_cell(&rows, 3, "area", "1"), ["a.csv, line 3", "b.csv, line 3"]),
        (with_cell(&rows, 1, "s_sp", "waste"), ["b.csv, line 1", "no column `s_sp`"]),
        (with_cell(&rows, 7, "h1", "NaN"), ["b.csv, line 7", "column h1"]),
        (with_cell(&rows, 7, "n", "0"), ["b.csv, line 7", "column n"]),
        (with_cell(&rows, 7, "algo", "7?"), ["b.csv, line 7", "column algo"]),
    ] {
        folder.write("b.csv", content);
        folder.refuses("report a.csv b.csv", &parts);
    }
}

#[test]
fn a_torn_last_row_is_never_counted() {
    let rows = rows_of("--n 1e3 --trials 3");
    let last_start = rows.trim_end().rfind('\n').unwrap() + 1;
    for length in last_start..rows.len() {
        let expected = if length == rows.len() - 1 { 3 } else { 2 };
        assert_eq!(series_of(&rows[..length])[0]["cells"][0]["trials"], expected, "{length}");
    }
}

#[test]
fn a_misfit_is_judged_by_its_large_end() {
    for (plan, verdict, code) in [
        ("--n 1e3..1e5 --algo shelf --k 1 --trials 150", "exceeds", 3),
        ("--n 30..3e3 --trials 3e4", "within", 0),
    ] {
        let ran = folder_with(&rows_of(plan)).run("report a.csv --check --format json").exits(code);
        assert_eq!(
            (&ran.json()["series"][0]["verdict"], &ran.json()["series"][0]["misfit"]),
            (&verdict.into(), &true.into())
        );
    }
}

#[test]
fn a_claim_is_held_only_if_its_whole_interval_is_below_the_bound() {
    let mut statuses = std::collections::BTreeSet::new();
    for seed in 0..8 {
        let series = series_of(&rows_of(&format!("--n 30..3e3 --k 1 --trials 10 --seed {seed}")));
        for claim in series[0]["claims"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|claim| claim["growth"].is_object())
        {
            assert_eq!(
                claim["status"] == "held",
                claim["growth"]["beta_high"].as_f64().unwrap() < 1.0
            );
            statuses.insert(claim["status"].as_str().unwrap().to_owned());
        }
    }
    assert!(statuses.contains("held") && statuses.contains("inconclusive"));
}

#[test]
fn min_n_moves_the_fit_and_keeps_the_cells() {
    let series = &folder_with(&rows_of("--n 10..1e4"))
        .ok("report a.csv --min-n 100 --format json")
        .json()["series"][0];
    assert_eq!(series["beta"], series_of(&rows_of("--n 100..1e4"))[0]["beta"]);
    assert_eq!(series["cells"].as_array().unwrap().len(), 4);
}

#[test]
fn a_sweep_of_k_is_a_table_against_k() {
    let folder = folder_with(&rows_of("--n 1e4 --k 1..sqrt --algo a,offline --trials 12"));
    let table = folder.ok("report a.csv").out;
    assert!(table.starts_with("Answer") && !table.contains("insufficient"), "{table}");
    assert_eq!(table.matches("mean S_sp").count(), 2);
    assert!(folder.ok("report a.csv --format md").out.starts_with("## Answer"));
    assert!(folder.ok("report a.csv --format latex").out.is_ascii());
}

#[test]
fn the_columns_of_format_1_keep_their_places() {
    let csv = folder_with(&rows_of("--n 9")).ok("report a.csv --format csv").out;
    let names: Vec<_> = csv.lines().next().unwrap().split(',').collect();
    assert_eq!(
        [3, 4, 27, 28, 35, 36].map(|at| names[at]),
        ["d_rule", "n", "paired_ci_high", "verdict", "best_law", "sizes"]
    );
}

#[test]
fn no_claim_is_judged_outside_its_hypotheses() {
    for (plan, need) in [
        ("--n 100..1e4 --k 1000 --d sqrt", "k ≤ √N"),
        ("--n 10..1e3 --k 1 --d 32*sqrt", "as tall as a rectangle"),
        ("--n 100..1e4 --k 10 --d sqrt/100", "d of order √N"),
    ] {
        let series = &series_of(&rows_of(plan))[0];
        for name in ["E[kH]", "E[container_waste]", "E[h1 + h2]", "E[n1]"] {
            assert_eq!(claim(series, name)["status"], "untested", "{plan}");
            assert!(claim(series, name)["figure"].as_str().unwrap().contains(need), "{plan}");
        }
    }
    assert_eq!(
        claim(&series_of(&rows_of("--n 1e5 --k 400 --d 800"))[0], "early")["status"],
        "untested"
    );
    let partly = series_of(&rows_of("--n 10..1e5 --k 20 --d 2*sqrt"));
    assert_eq!(
        claim(&partly[0], "E[n1]")["growth"]["beta_from_n"].as_u64().map(|n| n >= 1000),
        Some(true)
    );
}

#[test]
fn a_missing_fit_names_its_real_cause() {
    let sentence = |plan| series_of(&rows_of(plan))[0]["sentence"].as_str().unwrap().to_owned();
    let nothing = sentence("--n 10..1e4 --k 1 --algo shelf --widths grid:1 --heights grid:1");
    assert!(nothing.contains("No trial wasted anything"), "{nothing}");
    assert!(sentence("--n 1,10,100").contains("above 1"));
}

#[test]
fn rows_of_other_rectangles_are_never_paired() {
    let leaps = rows_of("--n 1e3,5e6 --k 1 --algo a,storeys --engine leap --trials 2");
    let rows = rows_of("--n 1e3 --k 1 --algo a,storeys --trials 2");
    let edited = with_cell(&rows, 3, "area", "250");
    for field in ["paired_trials", "baseline_trials"] {
        let pairs = |rows: &str, cell: usize| series_of(rows)[1]["cells"][cell][field].as_u64();
        assert_eq!(
            [pairs(&leaps, 0), pairs(&leaps, 1), pairs(&edited, 0)],
            [Some(2), None, Some(1)]
        );
    }
}

#[test]
fn markdown_keeps_the_stars_of_rules() {
    let folder = folder_with(&rows_of("--n 100 --d 2*sqrt,3*sqrt --trials 2"));
    let text = folder.ok("report a.csv --format md").out;
    assert!(text.contains("2\\*sqrt") && !text.replace("\\*", "").contains('*'), "{text}");
    folder.write("report.csv", folder.ok("report a.csv --format csv").out);
    folder.refuses("report report.csv", &["is a report, not a trials file"]);
}
