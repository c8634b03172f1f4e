//! The experiment that runs is the one that was asked for, or else the request is refused.

use msp_sim::Algorithm;

use crate::support::{Folder, column, rows_of};

const PLAN: &str = "n = 20\nk = 1\ntrials = 2\n";

/// Files of the same names and other content stand in the working folder and in `study`.
fn with_namesakes() -> Folder {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("study")).unwrap();
    for (place, size) in [("", 0.9), ("study/", 0.2)] {
        for name in ["law.csv", "law(1,2).csv"] {
            folder.write(&format!("{place}{name}"), format!("size,probability\n0,0\n{size},1\n"));
        }
        folder.write(&format!("{place}jobs.csv"), format!("w,h\n{size},1\n0.5,2\n"));
    }
    folder.write("study/k=2.csv", "w,h\n0.3,1\n");
    folder
}

#[test]
fn a_configs_inputs_are_in_its_own_folder() {
    let folder = with_namesakes();
    for (line, flags) in [
        ("widths = 'cdf:law.csv'", "--widths cdf:study/law.csv"),
        ("heights = ['grid:2', 'cdf:law(1,2).csv']", "--heights grid:2,cdf:study/law(1,2).csv"),
        ("widths = 'cdf:../law.csv'", "--widths cdf:law.csv"),
        ("sample = 'jobs.csv'", "--sample study/jobs.csv"),
        ("sample = 'k=2.csv'", "--sample study/k=2.csv"),
        ("sample = ['x=jobs.csv']", "--sample x=study/jobs.csv"),
        ("[sample]\nx = 'jobs.csv'", "--sample x=study/jobs.csv"),
    ] {
        folder.write("study/c.toml", format!("{PLAN}{line}\n"));
        let expected = folder.ok(&format!("sweep --n 20 --k 1 --trials 2 {flags} --out -")).out;
        folder.ok("sweep --config study/c.toml --out a.csv --force");
        assert_eq!(folder.read("a.csv"), expected, "{line}");
        assert_eq!(folder.shell("cd study; $0 sweep --config c.toml -o -").exits(0).out, expected);
        let redirected = folder.shell("$0 sweep --config /dev/stdin --out - <study/c.toml");
        assert_eq!(redirected.exits(0).out, expected, "{line}");
        folder.keep_rows("a.csv", 1);
        folder.shell("cd study; $0 resume ../a.csv").exits(0);
        assert_eq!(folder.read("a.csv"), expected, "{line}");
    }
}

#[test]
fn a_flag_and_a_piped_config_start_from_the_working_folder() {
    let folder = with_namesakes();
    folder.write("study/c.toml", format!("{PLAN}widths = 'cdf:law.csv'\nout = 'a.csv'\n"));
    let expected = folder.ok("sweep --n 20 --k 1 --trials 2 --widths cdf:law.csv --out -").out;
    folder.ok("sweep --config study/c.toml --widths cdf:law.csv");
    assert_eq!(folder.read("a.csv"), expected);
    let piped = folder.shell("cat study/c.toml | $0 sweep --config /dev/stdin --out -");
    assert_eq!(piped.exits(0).out, expected);

    std::fs::remove_file(folder.path("study/law.csv")).unwrap();
    folder.refuses("sweep --config study/c.toml", &["study/law.csv", "the config's folder"]);
}

#[test]
fn a_d_that_ends_in_a_bare_k_is_refused_with_both_spellings() {
    let folder = Folder::new();
    for command in ["sweep --n 1e4", "pack --n 1e4"] {
        folder.refuses(&format!("{command} --d 2k"), &["--d", "'2*k'", "or 2000"]);
        for (d, number) in
            [("100K", "100000"), ("2.5k", "2500"), ("2~k", "2000"), ("1e3k", "`1e3k`")]
        {
            folder.refuses(&format!("{command} --d {d}"), &["--d", number]);
        }
    }
    for d in ["paper,4k", "2*k..4k", "1000..4k", "1000..9000:+4k", "sqrt/4k"] {
        folder.refuses(&format!("sweep --n 1e4 --d {d}"), &["`4k`", "4000"]);
    }
    folder.write("c.toml", "d = ['2k']");
    folder.refuses("sweep --config c.toml", &["c.toml: d", "'2*k'"]);
}

#[test]
fn a_stored_d_with_a_bare_k_is_still_in_thousands() {
    let folder = Folder::new();
    folder.ok("sweep --n 1e4 --k 2 --d 500,1000..2500:+1000 --trials 2 --out a.csv");
    let rows = folder.read("a.csv");
    let settings = "n = [10000]\nk = ['2']\nd = ['0.5k', '1k..2.5K:+1k']\ntrials = 2";
    folder.write("a.run.toml", format!("{settings}\n[run]\nversion = '0.1.4'\nformat_version = 1"));
    folder.keep_rows("a.csv", 3);
    folder.write("copy.toml", folder.read("a.run.toml"));
    folder.refuses("sweep --config copy.toml", &["`0.5k`", "write 500"]);
    folder.ok("resume a.csv").says(&["is read as `0.5e3, 1e3..2.5e3:+1e3`"]);
    assert_eq!(folder.read("a.csv"), rows);
}

#[test]
fn all_runs_or_names_every_algorithm() {
    let folder = Folder::new();
    let rows = rows_of("--n 5 --trials 1 --algo all");
    let every = Vec::from_iter(Algorithm::ALL.iter().map(|algo| algo.name()));
    assert_eq!(
        column(&rows, "algo"),
        Vec::from_iter(every.iter().copied().filter(|&it| it != "admissible"))
    );

    for (flags, left_out, cause) in [
        ("--n 5", "admissible", "unequal width"),
        ("--n 5 --k 3", "trushnikov", "no containers"),
        ("--n 5 --strips 1,2", "storeys", "differ in width"),
        ("--n 30000 --k 1", "search", "N is above 2e4"),
    ] {
        let swept = folder.ok(&format!("sweep {flags} --algo all --trials 1 -q --out -"));
        let packed = folder.ok(&format!("pack {flags} --algo all --format json"));
        for name in &every {
            let has_run = column(&swept.out, "algo").contains(name);
            assert_eq!(
                has_run,
                packed.out.contains(&format!("\"algo\": \"{name}\"")),
                "{flags}: {name}"
            );
            assert_ne!(has_run, swept.err.contains(&format!("`{name}`")), "{flags}: {name}");
        }
        assert_eq!(swept.err, packed.err);
        swept.says(&[&format!("`{left_out}`"), cause]);
    }
    folder.ok("sweep --algo all --engine leap --dry-run -q").says(&["`lp-bound`", "leap engine"]);
    assert_eq!(folder.ok("pack --n 5 --algo all,admissible").warnings(), 0);
    folder.refuses("sweep --algo all --engine leap --widths grid:2", &["only for uniform sizes"]);
}

#[test]
fn pack_measures_from_the_strongest_bound_that_was_run() {
    // Only two of these fit side by side, which `lower-bound` does not see.
    let folder = Folder::new();
    folder.write("r.csv", "w,h,copies\n35,1,40\n40,1,40\n5,1,1\n");
    let command = "pack r.csv --strip-width 100 --k 2 --algo a1,best-fit,lower-bound,lp-bound";
    let rows = folder.ok(&format!("{command} --format json")).json();
    let number = |row: usize, name: &str| rows[row][name].as_f64().unwrap();
    let [a1, weak, best_fit, strong] = [0, 1, 2, 3];
    assert!(number(weak, "height") < 0.9 * number(strong, "height"));
    for row in [weak, best_fit, strong] {
        assert_eq!(number(row, "lower_bound_height"), number(strong, "height"));
        let percent = 100.0 * (number(row, "height") / number(strong, "height") - 1.0);
        assert_eq!(number(row, "percent_above_bound"), percent);
    }
    // It packs one strip, which has a bound of its own.
    assert!(number(a1, "lower_bound_height") > 1.4 * number(strong, "height"));
    assert!(folder.ok(command).out.contains("The bound is that of `lp-bound`"));
    let without = folder.ok("pack r.csv --strip-width 100 --algo shelf,best-fit").out;
    assert!(without.contains("The bound is that of `lower-bound`"), "{without}");
}

#[test]
fn a_parameter_cannot_hide_behind_a_filters_key_but_stored_ones_are_read() {
    let folder = Folder::new();
    for name in ["order", "widths", "heights", "params"] {
        let program = format!("mine=echo~online~{name}=1");
        let ran = folder.run(&format!("sweep --n 9 --program {program}"));
        ran.exits(1).says(&[name, "another meaning"]);
    }
    let rows = rows_of("--n 9 --algo search --param effort=2 --trials 2");
    folder.write("a.csv", rows.replace("search", "mine").replace("effort", "order"));
    assert_eq!(folder.ok("report a.csv --format json").json()["series"][0]["params"], "order=2");
}
