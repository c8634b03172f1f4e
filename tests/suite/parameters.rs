//! Parameters as an axis: flags, configs, files, growing, shards and reports.

use crate::support::{Folder, column, numbers, rows_of};

const PLAN: &str = "--n 9,20 --k 2 --algo best-fit,search --trials 3";
const LOW: &str = "--param effort=0.001,0.01";

#[test]
fn a_parameter_reaches_only_the_algorithms_that_declare_it() {
    let rows = rows_of(&format!("{PLAN} {LOW}"));
    assert_eq!(column(&rows, "params")[..4], ["default", "effort=0.001", "effort=0.01", "default"]);
    let harder = numbers(
        &rows_of("--n 60 --k 1 --algo best-fit,search --trials 4 --param effort=0.001,0.1"),
        "s_sp",
    );
    let total = |first| harder.iter().skip(first).step_by(3).sum::<f64>();
    assert!(total(0) >= total(1) && total(1) > total(2), "{harder:?}");
    let packed =
        Folder::new().ok("pack --n 9 --k 2 --algo search --param effort=0.01 --format json").json();
    assert_eq!(
        (&packed["s_sp"], &packed["params"]),
        (&numbers(&rows, "s_sp")[2].into(), &"effort=0.01".into())
    );
}

#[test]
fn a_default_changes_no_byte_and_no_name() {
    let files = |flags: &str| {
        let folder = Folder::new();
        let name = folder.ok(&format!("sweep -q --n 5 --algo search --trials 2 {flags}")).out;
        [folder.read(name.trim()), folder.plan_of(name.trim()), name]
    };
    assert_eq!(files("--param effort=1.0"), files(""));
    assert!(files("--param effort=1,2")[2].contains("_effort-1-2_"));
}

#[test]
fn ranges_give_exact_decimals() {
    for (values, expected) in [
        ("0.9..1.1:+0.05", "default 0.9 0.95 1.05 1.1"),
        ("0.003..0.3:x10,2", "0.003 0.03 0.3 2"),
        ("0.1..0.35:+0.1", "0.1 0.2 0.3 0.35"),
    ] {
        let rows = rows_of(&format!("--n 2 --algo search --trials 1 --param effort={values}"));
        assert_eq!(column(&rows, "params").join(" ").replace("effort=", ""), expected);
    }
}

#[test]
fn files_grow_resume_and_merge_by_parameters() {
    let (folder, laws) = (Folder::new(), "--widths uniform,grid:9");
    let small = "--n 9 --k 2 --trials 3";
    folder.ok(&format!("sweep {small} --algo best-fit --out a.csv"));
    folder.ok(&format!("sweep {PLAN} --param effort=0.01 --out a.csv")).says(&["Reused 3 rows"]);
    folder.refuses(
        &format!("sweep {PLAN} --param effort=0.001 --out a.csv"),
        &["outside the plan", "effort=0.01"],
    );
    folder.ok(&format!("sweep {PLAN} {LOW} {laws} --out a.csv")).says(&["Reused 12 rows"]);
    let whole = rows_of(&format!("{PLAN} {LOW} {laws}"));
    assert_eq!(folder.read("a.csv"), whole);
    folder.write("a.csv", &whole[..whole.len() - 2]);
    folder.ok("report a.csv").says(&["is cut short", "1 missing"]);
    folder.ok("resume a.csv");
    assert_eq!(folder.read("a.csv"), whole);

    for (name, flags) in [("1", "--shard 1/2"), ("2", "--shard 2/2")] {
        folder.ok(&format!("sweep {PLAN} --param effort=0.001 {flags} --out {name}.csv"));
    }
    folder.ok(&format!("sweep {PLAN} --param effort=0.01 --out 3.csv"));
    assert_eq!(folder.ok("merge 3.csv 2.csv 1.csv --out all.csv").warnings(), 0);
    assert_eq!(folder.read("all.csv"), rows_of(&format!("{PLAN} {LOW}")));
    folder.ok("resume all.csv").says(&["Reused 18 rows", "0 to compute"]);
}

#[test]
fn a_config_has_a_table_that_flags_override() {
    let folder = Folder::new();
    folder.write(
        "c.toml",
        "n = 4\nalgo = 'search'\ntrials = 1\n[param]\neffort = [0.5, '2..3:+1']\n",
    );
    let params = |flags: &str| {
        column(&folder.ok(&format!("sweep --config c.toml -o - {flags}")).out, "params").join(" ")
    };
    assert_eq!(params(""), "effort=0.5 effort=2 effort=3");
    assert_eq!(params("--param effort=7"), "effort=7");
}

#[test]
fn the_report_orders_the_waste_by_the_value_and_keeps_its_columns() {
    let folder = Folder::new();
    folder.ok("sweep --n 6 --algo search --param effort=2,1,0.1 --trials 3 --out a.csv");
    let text = folder.ok("report a.csv").out;
    let table = text.split_once(" against effort").unwrap().1.lines().skip(4).take(3);
    assert_eq!(
        Vec::from_iter(table.map(|line| line.split_whitespace().nth(1).unwrap())),
        ["0.1", "1", "2"]
    );
    assert_eq!(
        folder.ok("report a.csv --format json").json()["series"][0]["parameters"]["effort"],
        1.0
    );
    let csv = folder.ok("report a.csv --format csv").out;
    assert!(csv.starts_with(crate::support::fixture("format-2/report-header.csv").trim_end()));
    assert_eq!(column(&csv, "algo").len(), 3);
}

#[test]
fn mistakes_are_refused_with_the_choices() {
    let folder = Folder::new();
    for (flags, parts) in [
        ("--algo search --param efort=1", ["--param", "did you mean `effort`"]),
        ("--algo offline --param effort=1", ["no chosen algorithm", "`search`"]),
        ("--algo search --param effort=0", ["out of range", "0.001 to 1000"]),
        ("--algo search --param effort=much", ["effort: `much`", "not a number"]),
        ("--algo search --param effort", ["no values", "NAME=VALUES"]),
        ("--algo search --param effort=1..9", ["no range with a step", ":x10"]),
        ("--algo search --param effort=1..9:+0", ["never reaches", "above 0"]),
        ("--algo search --param effort=1 --param effort=2", ["given twice", "commas"]),
    ] {
        ["sweep", "pack"]
            .iter()
            .for_each(|command| folder.refuses(&format!("{command} --n 5 {flags}"), &parts));
    }
    folder.refuses("pack --n 5 --algo search --param effort=1,2", &["one value", "use sweep"]);
    assert!(folder.ok("sweep --help").out.contains("0.001 to 1000, default 1; for search"));
}
