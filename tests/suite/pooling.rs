//! `--pool-engines`.

use serde_json::Value;

use crate::support::{Folder, column, report_of, rows_of};

const DIRECT: &str = "--n 1e3,1e4,5e5,1e6 --trials 12,12,12,10 --algo a,a1";
const LEAP: &str = "--n 5e5,1e6,1e7 --trials 12 --algo a,a1 --engine leap";

#[test]
fn the_pooled_report_is_that_of_the_rows_that_each_n_takes() {
    let both = rows_of(DIRECT) + &rows_of(LEAP);
    assert_eq!(report_of(&both, "")["series"].as_array().unwrap().len(), 4);

    // The leap engine has more trials at 1e6, and as many at 5e5.
    let is_dropped = |row: &&str| row.contains(",direct,1000000,") || row.contains(",leap,500000,");
    let taken = String::from_iter(both.split_inclusive('\n').filter(|row| !is_dropped(row)));
    for of in ["--of s_sp", "--of h1"] {
        let pooled = report_of(&both, &format!("--pool-engines {of}"));
        let plain = report_of(&taken.replace(",leap,", ",direct,"), of);
        assert_eq!(pooled["series"].as_array().unwrap().len(), 2);
        for (ours, theirs) in [0, 1].map(|at| (&pooled["series"][at], &plain["series"][at])) {
            assert_eq!(ours["engine"], "direct+leap");
            assert!(ours["beta"].is_f64() && ours["beta"] == theirs["beta"]);
            let each = |series: &Value, field: &str| {
                Vec::from_iter(
                    series["cells"].as_array().unwrap().iter().map(|it| it[field].clone()),
                )
            };
            assert_eq!(each(ours, "engine"), ["direct", "direct", "direct", "leap", "leap"]);
            for field in ["n", "trials", "mean", "q95", "ratio_low", "paired_difference"] {
                assert_eq!(each(ours, field), each(theirs, field), "{field}");
            }
        }
    }
}

#[test]
fn leap_figures_are_marked_and_the_mark_is_explained() {
    let folder = Folder::new();
    folder.write("a.csv", rows_of(DIRECT) + &rows_of(LEAP));
    let text = folder.ok("report a.csv --pool-engines --series a --only overview").out;
    assert!(text.contains("a ‡ marks the leap engine's results, at N = 1e6 and 1e7."), "{text}");
    let marked = text.lines().skip(1).filter(|line| line.contains('‡'));
    assert_eq!(Vec::from_iter(marked.map(|line| &line[..3])), ["1e6", "1e7"]);
    assert!(!folder.ok("report a.csv").out.contains('‡'));

    let csv = folder.ok("report a.csv --pool-engines --series a --format csv").out;
    assert_eq!(column(&csv, "engine"), ["direct", "direct", "direct", "leap", "leap"]);
    folder.refuses("report a.csv --pool-engines --baseline engine=leap", &["--pool-engines"]);
}

#[test]
fn rows_of_different_engines_are_never_paired() {
    let rows =
        rows_of("--n 1e6 --trials 12 --engine leap") + &rows_of("--n 1e6 --trials 10 --algo a,a1");
    let cell = &report_of(&rows, "--pool-engines")["series"][1]["cells"][0];
    assert!(
        cell["ratio"].is_f64() && cell["ratio_pairs"] == 0 && cell["paired_difference"].is_null()
    );
}
