//! Reports of other columns than the waste. `tests/test_statistics.py` checks their numbers.

use crate::support::{Folder, answer_of, fixture, mean, numbers, report_of, rows_of};

const COLUMNS: [&str; 8] =
    ["h1", "h2", "overflow", "overflow_height", "container_waste", "n1", "n2", "height"];

#[test]
fn no_format_calls_another_column_the_waste() {
    let folder = Folder::new();
    folder.ok("sweep --n 100..1e4 --k 1,sqrt --algo a,a1,shelf --trials 12 --out a.csv");
    let parts = "answer,winners,overview,limits,ratios,growth,waste,quantiles,paired";
    for of in COLUMNS {
        for format in ["table", "markdown", "latex"] {
            let command = format!("report a.csv --of {of} --format {format} --only {parts}");
            let text = folder.ok(&command).out;
            let words = text.split_whitespace().filter(|word| !word.contains("label{"));
            let text = Vec::from_iter(words).join(" ").replace("container waste", "");
            let text = text.replace("container_waste", "").replace(r"container\_waste", "");
            assert!(!text.to_lowercase().contains("waste") && !text.contains("S_"), "{command}");
        }
    }
}

#[test]
fn every_column_has_the_fields_of_the_waste_and_those_are_the_released_ones() {
    let folder = Folder::new();
    folder.ok("sweep --n 10 --trials 2 --out a.csv");
    let csv = |flags: &str| folder.ok(&format!("report a.csv --format csv {flags}")).out;
    let usual = csv("");
    let header = usual.lines().next().unwrap();
    for released in ["format-2/report-header.csv", "format-3/outputs/report.csv"] {
        assert!(header.starts_with(fixture(released).lines().next().unwrap()), "{released}");
    }
    assert!(usual.ends_with(",s_sp,given,,,,,,\n") && csv("--of S_sp") == usual);
    for of in COLUMNS {
        let text = csv(&format!("--of {of}"));
        assert!(
            text.starts_with(&format!("{header}\n"))
                && text.ends_with(&format!(",{of},given,,,,,,\n"))
        );
    }
}

#[test]
fn the_ratio_of_heights_to_the_bound_is_called_the_measured_competitive_ratio() {
    let plan = "--n 1e3 --trials 30 --algo";
    let height = |algo| mean(&numbers(&rows_of(&format!("{plan} {algo}")), "height"));
    let rows = rows_of(&format!("{plan} a,lower-bound"));
    let report = report_of(&rows, "--of height --baseline lower-bound");
    let ratio = report["series"][0]["cells"][0]["ratio"].as_f64().unwrap();
    assert!((ratio - height("a") / height("lower-bound")).abs() < 1e-12);
    let answer = report["answer"].as_str().unwrap();
    assert!(answer.contains("the measured competitive ratio of Algorithm A is 1.1"), "{answer}");
    assert!(answer.contains("uneven tops") && answer.contains("weak when k is large"));
    for flags in ["--baseline lower-bound", "--of height"] {
        assert!(!answer_of(&rows, flags).contains("competitive"), "{flags}");
    }

    let folder = Folder::new();
    folder.write("a.csv", rows);
    let table = folder.ok("report a.csv --of height --baseline lower-bound --only ratios").out;
    assert!(table.starts_with("Measured competitive ratio") && table.contains("uneven tops"));
}

#[test]
fn series_without_the_column_are_named_and_bad_choices_are_refused() {
    let folder = Folder::new();
    folder.ok("sweep --n 100 --algo a,shelf --trials 3 --out a.csv");
    let report = folder.ok("report a.csv --of h1 --format json").json();
    assert_eq!(report["series"].as_array().unwrap().len(), 1);
    assert!(report["answer"].as_str().unwrap().contains("shelf has no such column"));
    folder.refuses("report a.csv --of overflow_heigth", &["--of", "overflow_height"]);
    folder.refuses("report a.csv --of h1 --series shelf", &["--of", "`shelf`", "s_sp or height"]);
    folder.refuses("report a.csv --of h1 --baseline shelf", &["--baseline", "that have h1"]);
    folder.refuses("report a.csv --of h1 --check", &["--check", "--of"]);
}

#[test]
fn the_reports_of_two_columns_share_no_latex_label() {
    let folder = Folder::new();
    folder.ok("sweep --n 100 --trials 3 --out a.csv");
    let latex = folder.ok("report a.csv --of h1 --format latex").out;
    assert_eq!(latex.matches(r"\label{").count(), latex.matches(r"\label{tab:msp-h1-").count());
    assert!(latex.contains(r"\label{tab:msp-h1-overview}"));
}
