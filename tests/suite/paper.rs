//! The predicted limits, and what is said where the paper does not apply.

use msp_sim::Results;
use serde_json::Value;

use crate::support::{Folder, answer_of, assert_answer, column, report_of, rows_of};

fn last_cells(report: &Value) -> impl Iterator<Item = &Value> {
    let series = report["series"].as_array().unwrap();
    series.iter().map(|it| it["cells"].as_array().unwrap().last().unwrap())
}

fn number(cell: &Value, field: &str) -> f64 {
    cell[field].as_f64().unwrap()
}

#[test]
fn the_limit_lies_in_the_measured_intervals_and_wrong_formulas_do_not() {
    // At this N the means are still about 0.003 from their limits. The intervals are four times that.
    // They are 95% intervals, so some seeds miss: of the seeds 1 to 10, the first and the last do.
    let rows =
        rows_of("--n 1e8 --k 1,sqrt/8,sqrt/4,sqrt/2,sqrt --engine leap --trials 400 --seed 2");
    let report = report_of(&rows, "");
    let count_inside = |formula: &dyn Fn(&Value) -> f64| {
        let is_inside = |cell: &&Value| {
            (number(cell, "per_sqrt_n_low")..=number(cell, "per_sqrt_n_high"))
                .contains(&formula(cell))
        };
        last_cells(&report).filter(is_inside).count()
    };
    assert_eq!(count_inside(&|cell| number(cell, "waste_limit")), 5);
    assert!(report["answer"].as_str().unwrap().contains("within the 95% interval in all of them"));

    // Level tops, tops that stand half a rectangle higher, and the larger of the two extremes.
    let kappa = |cell: &Value| number(cell, "k") / 1e4;
    let overflow = |cell: &Value| number(cell, "overflow_limit");
    assert_eq!(count_inside(&overflow), 1);
    assert_eq!(count_inside(&|cell| overflow(cell) + kappa(cell) / 2.0), 1);
    assert_eq!(count_inside(&|cell| overflow(cell).max(kappa(cell))), 1);
    // This is the true line for small κ, which must fail at κ = 1 alone.
    assert_eq!(count_inside(&|cell| overflow(cell) + 2.0 * kappa(cell) / 3.0), 4);

    for of in ["h1", "h2", "overflow", "overflow_height", "n1", "n2"] {
        let report = report_of(&rows, &format!("--of {of} --series k=sqrt/2"));
        let cell = last_cells(&report).next().unwrap();
        let limit = number(cell, "limit") * number(cell, "scale");
        let margin = number(cell, "ci_high") - number(cell, "mean");
        assert!(
            (limit - number(cell, "mean")).abs() < 1.5 * margin && margin < 0.1 * limit,
            "{of}"
        );
    }
}

#[test]
fn the_limit_follows_the_k_and_d_that_were_used_and_only_in_the_papers_model() {
    let limit = |plan: &str| {
        let report = report_of(&rows_of(&format!("--n 1e4 --trials 2 {plan}")), "");
        let limit = report["series"][0]["cells"][0]["waste_limit"].as_f64();
        assert_eq!(report["answer"].as_str().unwrap().contains("not a theorem"), limit.is_some());
        limit.map(|it| format!("{it:.4}"))
    };
    for (plan, expected) in [
        ("--k sqrt", "1.1552"),
        ("--k 100 --d 2", "1.1552"),
        ("--k n^0.5/4", "0.7054"),
        ("--k 100 --d 4*k", "1.1124"),
        ("--k 2*sqrt --d 2*sqrt", "2.0032"),
        // One pile of overflow, in a strip of width 1 or of width k.
        ("--algo a1", "0.5453"),
        ("--algo trushnikov", "54.5263"),
    ] {
        assert_eq!(limit(plan).as_deref(), Some(expected), "{plan}");
    }
    for plan in [
        "--algo storeys",
        "--widths power:2",
        "--heights grid:2",
        "--param forecast=2",
        "--k 1 --d 6000",
    ] {
        assert_eq!(limit(plan), None, "{plan}");
    }
}

#[test]
fn the_answer_says_on_which_side_of_the_interval_the_limit_lies() {
    assert_answer(&rows_of("--n 100 --trials 3000"), "that is above the 95% interval at N = 100");
    assert_answer(&rows_of("--n 100 --k 1 --trials 3000"), "that is below the 95% interval");
    assert!(!answer_of(&rows_of("--n 100 --trials 1"), "").contains("95%"));
}

#[test]
fn the_library_gives_the_limit_and_any_column() {
    let folder = Folder::new();
    folder.ok("sweep --n 1e4 --trials 4 --out a.csv");
    let report = Results::new([folder.path("a.csv")]).of("n2").report().unwrap();
    let counts = crate::support::numbers(&folder.read("a.csv"), "n2");
    assert!((report.cells()[0].mean() - counts.iter().sum::<f64>() / 4.0).abs() < 1e-9);
    assert!((report.cells()[0].waste_limit().unwrap() - 1.15517).abs() < 1e-5);
}

#[test]
fn a_k_that_outgrows_the_root_is_never_called_within_the_bound() {
    for (k, verdict, has_law) in [
        ("n^0.55", "uncovered", false),
        ("sqrt*ln", "uncovered", true),
        ("n^0.75", "exceeds", false),
    ] {
        let (folder, plan) = (Folder::new(), format!("--n 1e3..1e6 --k {k} --d 2*k --trials 30"));
        let summary = folder.ok(&format!("sweep {plan} --out a.csv")).out;
        let report = folder.ok("report a.csv --format json").json();
        let (series, text) = (&report["series"][0], folder.ok("report a.csv").out);
        assert_eq!(series["verdict"], verdict, "{k}");
        assert_eq!(series["best_law"].is_string(), has_law, "{k}");
        assert_eq!(text.contains("none fits"), !has_law, "{k}");
        assert_ne!(series["best_law"], "√(N ln N)");
        let cell = &series["cells"][3];
        let per_k = number(cell, "mean") / number(cell, "k");
        let sentence = format!("at N = 1e6 its mean S_sp/k is {per_k:.2}");
        assert!(report["answer"].as_str().unwrap().contains(&sentence), "{k}");
        for output in [summary, text] {
            assert!(output.contains("The paper does not cover") && output.contains("  S_sp/k"));
            assert!(!output.contains("is within the paper's bound"));
        }
    }
}

#[test]
fn only_a_k_above_the_root_is_called_uncovered() {
    for (k, is_uncovered) in [("sqrt", false), ("sqrt/ln", false), ("100", false), ("101", true)] {
        let answer = answer_of(&rows_of(&format!("--n 1e4 --k {k} --d 2*k --trials 3")), "");
        assert_eq!(answer.contains("does not cover"), is_uncovered, "{answer}");
    }
}

#[test]
fn no_label_states_a_d_that_was_not_used() {
    for (plan, label, in_words) in [
        ("--n 1e4 --k 1,sqrt --d 2*sqrt", r"$d = 2\sqrt{N}$", "d = 2√N"),
        ("--n 1e3 --k 1,sqrt --d 2*sqrt", r"$d \approx 2\sqrt{N}$", "d ≈ 2√N"),
        ("--n 1e4 --k 1,64*sqrt --d 2*sqrt", r"$d = \max(2\sqrt{N}, 2k)$", "d = max(2√N, 2k)"),
        ("--n 1e4 --k 1,64*sqrt --d 2*k", "$d = 2k$", "d = 2k"),
        (
            "--n 1e4 --k 1,51 --d 2*sqrt",
            r"$d$ rounded from $2\sqrt{N}$ to a multiple of $2k$",
            "d rounded from 2√N to a multiple of 2k",
        ),
    ] {
        let report = report_of(&rows_of(&format!("{plan} --trials 2")), "");
        assert_eq!(report["series"][0]["labels"]["d_rule"]["text"], label);
        assert!(report["answer"].as_str().unwrap().contains(in_words), "{}", report["answer"]);
    }
}

#[test]
fn d_may_be_a_multiple_of_k() {
    let d =
        |rule| column(&rows_of(&format!("--n 1e4 --k 3,50 --d {rule} --trials 1")), "d").join(" ");
    assert_eq!([d("2*k"), d("k*4"), d("2*k..8*k")], ["6 100", "12 200", "6 12 24 100 200 400"]);
    assert_eq!([d("2000"), d("sqrt*ln")], ["1998 2000", "918 900"]);
    let folder = Folder::new();
    for command in ["sweep --n 1e4 --out -", "pack --n 1e4"] {
        assert_eq!(folder.ok(&format!("{command} --d 2*k")).warnings(), 0);
    }
    folder.refuses("sweep --d 2*k..sqrt", &["--d", "2*k..16*k"]);
    folder.refuses("sweep --d 0*k", &["--d", "factor of k"]);
    folder.refuses("sweep --k 2*k", &["--k", "not a rule"]);
}
