//! The opening answer of a report, on data that is built to fool it, and the report as a file.

use crate::support::{
    Folder, answer_of, assert_answer, column, numbers, report_of, rows_of, with_cell,
};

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
    assert_answer(
        &rows,
        &format!("for every k, Storeys wins at the 95% level: it wastes {ratio:.2} to"),
    );
}

#[test]
fn it_names_every_setting_that_it_depends_on() {
    for (plan, part) in [
        ("--param forecast=2", "Algorithm A with forecast = 2 wastes 26.00 √N"),
        ("--d 2 --k 1", "Algorithm A with d = 2 wastes"),
        ("--d 2", "Algorithm A with d = max(2, 2k) wastes"),
        ("--d 2", "d = 2 gives d = 200 at N = 1e4 and k = 100"),
        ("--widths grid:1", "for k = √N and widths grid:1, with 100 trials"),
        ("--k 3 --engine leap", "k = 3, uniform sizes, and the leap engine"),
        ("--strips 2,1 --algo admissible", "strips of widths 2,1"),
        ("--algo a,a1", "Algorithm A₁ in one strip wastes 0.5"),
    ] {
        assert_answer(&rows_of(&format!("--n 1e4 {plan}")), part);
    }
}

#[test]
fn ties_are_called_ties_and_equal_trials_prove_nothing() {
    let equal = "wasted the same in the 3 trials compared, though further trials may differ";
    assert_answer(&rows_of("--n 100 --k 1 --algo a,a1 --trials 3"), equal);
    assert_answer(
        &rows_of("--n 1e3 --k 1 --algo a,storeys"),
        "cannot tell whether Algorithm A or Storeys wins",
    );
    assert_answer(&rows_of("--n 1e3 --algo a,shelf --trials 1"), "cannot tell whether");
    // Both rules give the same d, and the third a far worse one.
    assert_answer(&rows_of("--n 1e4 --k 1 --d 200,2*sqrt,4"), "is 200 (tied with 2√N)");
    assert_answer(&rows_of("--n 1e4 --k 1 --d 200,2*sqrt"), "cannot tell which d is best");
}

#[test]
fn a_best_value_at_the_edge_says_so_unless_nothing_lies_beyond() {
    let answer =
        |values| answer_of(&rows_of(&format!("--n 1e4 --trials 20 --param forecast={values}")), "");
    assert!(answer("0.5,1,2").contains("the best forecast for Algorithm A is 1."));
    assert!(answer("0.25,0.5").contains("is 0.5; that is the edge of what was tried, so more may"));
    assert_answer(&rows_of("--n 1e4 --k sqrt --d 200,2000"), "the best d for Algorithm A is 200.");
}

#[test]
fn the_bound_is_claimed_only_where_the_paper_makes_it_and_somebody_asks() {
    let plan = "--n 100..1e4 --k 1 --widths uniform";
    let rows = rows_of(plan);
    assert_answer(&rows, "Algorithm A is within the paper's bound: from N = 100 to 1e4");
    assert_answer(&rows_of(&format!("{plan},power:2")), "For uniform sizes, Algorithm A is within");
    let own = rows_of(&format!("{plan} --algo shelf")).replace("shelf,", "mine,");
    let answer = answer_of(&(rows + &own), "");
    assert!(answer.contains("mine wastes") && !answer.contains("bound"), "{answer}");
    assert!(!answer_of(&rows_of("--n 1e3 --k 1,9 --algo a,shelf"), "").contains("best k"));
}

#[test]
fn a_crossing_is_named_for_many_cells() {
    let rows = rows_of("--n 1e2,1e3,2e3 --algo a,bottom-left --k 1,2,3,4,5 --trials 30");
    assert_answer(
        &rows,
        "For every k, the lead changes with N: Bottom-left wins at N = 100, and Algorithm A from N = 1e3",
    );
}

#[test]
fn zero_waste_has_no_ratio_and_the_difference_decides() {
    let units = "--widths grid:1 --heights grid:1";
    let rows = rows_of(&format!("--n 10,100 --k 1 --algo shelf,best-fit {units}"));
    assert_answer(&rows, "they wasted nothing in the 100 trials");
    assert!(report_of(&rows, "")["series"][1]["cells"][1]["ratio"].is_null());
    let rows = rows_of(&format!("--n 1e3 --algo a,best-fit --k 1,2,3,4,5 {units}"));
    let answer = answer_of(&rows, "--baseline best-fit");
    assert!(
        answer.contains(
            "Best fit (offline) wins at the 95% level: its mean waste is 0 to 2, against 250"
        ),
        "{answer}"
    );
}

#[test]
fn unpaired_and_unlike_series_are_not_passed_off_as_pairs() {
    let a = rows_of("--n 1e3 --k 1");
    assert_answer(&(a.clone() + &rows_of("--n 1e3 --k 1 --algo shelf --seed 2")), "unpaired");
    assert_answer(&(a.clone() + &rows_of("--n 1e3 --k 2 --algo shelf")), "none is ranked");
    let larger = a + &rows_of("--n 1e3,1e4 --k 1 --algo shelf,storeys");
    assert_answer(&larger, "At N = 1e4, where Algorithm A was not run, Storeys wins");
}

#[test]
fn linear_growth_on_a_sample_is_said_of_that_sample() {
    let folder = Folder::new();
    folder.write("few.csv", "w,h\n0.6,1\n0.7,0.5\n");
    let caveat = "true of the sample, and need not be of the law behind it";
    for (sizes, is_sample) in [("--sample few.csv", true), ("--widths uniform:0.6:0.7", false)] {
        let rows = folder
            .ok(&format!("sweep --n 1e3..1e5 --k 1 --algo shelf --trials 10 {sizes} --out -"))
            .out;
        let report = report_of(&rows, "");
        for text in
            [&report["answer"], &report["series"][0]["sentence"]].map(|it| it.as_str().unwrap())
        {
            assert!(text.contains("grows like N") && text.contains(caveat) == is_sample, "{text}");
        }
    }
}

#[test]
fn a_saved_report_of_an_unfinished_file_says_so_in_every_format() {
    let folder = Folder::new();
    folder.ok("sweep --n 10,100 --algo a,shelf --trials 9 --out a.csv");
    for (rows, is_unfinished) in [(36, false), (30, true)] {
        folder.keep_rows("a.csv", rows);
        for flags in
            ["table", "md --only overview", "latex --only waste", "html --only answer", "json"]
        {
            folder.ok(&format!("report a.csv --quiet --force --out r --format {flags}"));
            assert_eq!(folder.read("r").contains("lacks 6 of 36 rows"), is_unfinished, "{flags}");
        }
        let csv = folder.ok("report a.csv --format csv").out;
        // Earlier fields hold commas, so the place is counted from the end.
        let place = csv.lines().next().unwrap().rsplit(',').position(|it| it == "unfinished");
        let flags = csv.lines().skip(1).filter_map(|line| line.rsplit(',').nth(place.unwrap()));
        assert_eq!(Vec::from_iter(flags), vec![is_unfinished.to_string(); 4]);
    }
    assert!(!folder.ok("report a.csv --series n=10").out.contains("unfinished"));
}

#[test]
fn a_mark_is_explained_once_where_it_is_shown_and_its_trials_remove_it() {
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
            assert_eq!(
                report(format).out.matches("doubtful").count(),
                usize::from(!reliable),
                "{plan} {format}"
            );
        }
        assert!(!report("table --only quantiles,claims").out.contains('?'));
        if let Some((_, advice)) = report("table --only overview").out.split_once("too narrow; ") {
            let trials = advice.split(' ').next().unwrap().replace(',', "");
            let more = format!("{} --trials {trials}", plan.split(" --trials").next().unwrap());
            assert!(!folder.ok(&format!("sweep {more} --out b.csv")).out.contains('?'), "{more}");
        }
    }
}

#[test]
fn the_bounds_of_2019_are_tested_above_sqrt_n_and_can_fail() {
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
    assert!(ratios.contains("as a multiple") && !ratios.contains("verdict"), "{ratios}");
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

fn denominators(rows: &str, flags: &str) -> Vec<String> {
    let report = report_of(rows, flags);
    let names = report["series"].as_array().unwrap().iter().map(|it| &it["cells"][0]["ratio_to"]);
    names.map(|name| name.as_str().unwrap_or("").replace(", engine direct", "")).collect()
}

#[test]
fn the_baseline_is_the_form_nearest_the_defaults_and_is_named() {
    let rows = rows_of("--n 1e4 --k 1 --d sqrt/4..32*sqrt --algo a,shelf --trials 9");
    let mut expected = vec!["algo a, k = 1, d = 2*sqrt"; 9];
    expected[3] = "";
    assert_eq!(denominators(&rows, ""), expected);
    let folder = Folder::new();
    folder.write("a.csv", rows);
    assert!(folder.ok("report a.csv --only ratios").out.contains("of Algorithm A, d = 2√N"));
    let rows = rows_of("--n 100 --k 1 --param forecast=0.2,0.9,3 --trials 2");
    assert!(denominators(&rows, "")[0].ends_with("params forecast=0.9"));
}

#[test]
fn a_baseline_can_be_any_series() {
    let rows = rows_of("--n 400 --k 1,2 --d 8,2*sqrt --algo a,shelf --trials 3");
    let to = |k, d| format!("algo a, k = {k}, d = {d}");
    let none = String::new;
    assert_eq!(
        denominators(&rows, "--baseline d=8"),
        [none(), to(1, "8"), none(), to(2, "8"), to(1, "8"), to(2, "8")]
    );
    assert_eq!(
        denominators(&rows, "--baseline k=1"),
        [none(), none(), to(1, "8"), to(1, "2*sqrt"), none(), "algo shelf, k = 1".into()]
    );
    let one = denominators(&rows, "--baseline A --baseline K=2 --baseline d=2√N");
    assert_eq!(one.iter().filter(|name| **name == to(2, "2*sqrt")).count(), 5);

    let folder = Folder::new();
    folder.write("a.csv", rows);
    assert!(folder.ok("report a.csv --only ratios --baseline k=1").out.contains("a, k = 1, d = 8"));
    for (flags, part) in [
        ("--baseline d=16", "no series has d `16`; choose from 8, 2*sqrt"),
        ("--baseline shelf --baseline d=8", "no such series has any d"),
        ("--baseline a,shelf", "give one algo"),
        ("--baseline a,d=8", "give each condition apart"),
        ("--baseline n=400", "the same N"),
        ("--series shelf --baseline a", "that --series keeps"),
        ("--series colour=red", "is no key; choose from algo, engine, k"),
        ("--series k=1,3", "--series: no series has k `3`"),
        ("--series=", "no series has algo"),
    ] {
        folder.refuses(&format!("report a.csv {flags}"), &[part]);
    }
}

#[cfg(unix)]
#[test]
fn two_versions_of_a_program_both_take_part_and_either_can_be_the_baseline() {
    let folder = Folder::new();
    let tower = crate::support::fixture("format-3/tower.sh");
    let rows =
        String::from_iter([tower.clone(), tower.replace("rest + gap", "2 * rest")].map(|code| {
            folder.write("p.sh", code);
            folder
                .ok("sweep --n 50 --k 1 --algo a,mine --program mine=sh~p.sh --trials 9 --out -")
                .out
        }));
    let versions =
        Vec::from_iter(column(&rows, "program").into_iter().filter(|it| it.starts_with('v')));
    let [first, second] =
        [0, 9].map(|row| format!("{}{}", &versions[row][..7], &versions[row][17..26]));
    let answer = answer_of(&rows, "");
    assert!(
        [&first, &second].iter().all(|it| answer.contains(&format!("mine (version {it}) wastes"))),
        "{answer}"
    );
    let answer = answer_of(&rows, &format!("--series mine --baseline program={first}"));
    assert!(
        answer.contains(&format!("mine (version {first}) wins: mine (version {second}) wastes")),
        "{answer}"
    );
}

#[test]
fn series_gives_the_report_of_a_sweep_of_just_those() {
    let all = rows_of(
        "--n 100,1e3 --k 1,2 --algo a,shelf,storeys --widths uniform,power:2 --param forecast=1,2 --trials 3",
    );
    let chosen = report_of(
        &all,
        "--series a,shelf --series k=2 --series widths=power:2.0 --series forecast=1",
    );
    let alone =
        report_of(&rows_of("--n 100,1e3 --k 2 --algo a,shelf --widths power:2 --trials 3"), "");
    assert_eq!(chosen["series"], alone["series"]);
    assert!(chosen["answer"].as_str().unwrap().contains("of 2 of the 24 series"));
}

#[test]
fn no_heading_is_empty_and_no_fit_shows_its_chi_squared() {
    let folder = Folder::new();
    folder.ok("sweep --n 100..1e4 --algo a,shelf --trials 10 --out a.csv");
    assert!(!folder.ok("report a.csv").out.contains('χ'));
    assert_eq!(folder.ok("report a.csv --only all").out, folder.ok("report a.csv").out);
    for (only, headings) in [("claims", 1), ("paired,overflow", 2)] {
        assert_eq!(
            folder
                .ok(&format!("report a.csv --format md --only {only}"))
                .out
                .matches("## ")
                .count(),
            headings
        );
    }
}
