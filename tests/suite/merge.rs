//! Shards, and joining them.

use rand::SeedableRng;
use rand::seq::SliceRandom;

use crate::support::{Folder, fixture, numbers, rows_of, with_cell};

const PLAN: &str = "--n 10..1e3 --k 1,sqrt --algo a,shelf --trials 10";

fn run_shards(folder: &Folder, count: u32) -> Vec<String> {
    let run = |number| {
        folder.ok(&format!("sweep {PLAN} --shard {number}/{count} --out {number}.csv"));
        format!("{number}.csv")
    };
    (1..=count).map(run).collect()
}

#[test]
fn shards_merged_in_any_order_equal_the_unsharded_file() {
    let mut generator = rand_pcg::Pcg64::seed_from_u64(1);
    for count in [1, 3, 7, 13, 150] {
        let folder = Folder::new();
        let mut shards = run_shards(&folder, count);
        shards.shuffle(&mut generator);
        let ran = folder.ok(&format!("merge {} --out all.csv", shards.join(" ")));
        assert!(!ran.says(&["120 rows", "0 duplicates"]).err.contains("warning"));
        assert_eq!(folder.read("all.csv"), rows_of(PLAN));
        assert_eq!(folder.ok("sweep --config all.run.toml --out -").out, rows_of(PLAN));
    }
}

#[test]
fn shards_are_balanced_by_work() {
    let work = |number| -> f64 {
        numbers(&rows_of(&format!("--n 10..1e4 --k 1,2,3 --shard {number}/7")), "n").iter().sum()
    };
    let shares: Vec<f64> = (1..=7).map(work).collect();
    let mean = shares.iter().sum::<f64>() / 7.0;
    assert!(shares.iter().all(|share| (share / mean - 1.0).abs() < 0.03), "{shares:?}");
}

#[test]
fn missing_shards_and_trials_are_named() {
    let folder = Folder::new();
    run_shards(&folder, 3);
    let ran = folder.ok("merge 1.csv 3.csv --out all.csv");
    ran.says(&["40 trials missing", "missing shards: 2/3", "missing trials 1, 4, 7"]);
    folder.ok(&format!("sweep {PLAN} --out all.csv")).says(&["Reused 80 rows"]);
    assert_eq!(folder.read("all.csv"), rows_of(PLAN));
}

#[test]
fn status_and_merge_agree_on_what_is_missing() {
    let folder = Folder::new();
    folder.ok("sweep --n 9 --trials 300 --out a.csv");
    let rows = folder.read("a.csv");
    let is_kept = |line: usize| !matches!(line.checked_sub(1), Some(0 | 63 | 64 | 100..=255 | 299));
    let kept = rows.split_inclusive('\n').enumerate().filter(|&(line, _)| is_kept(line));
    folder.write("a.csv", String::from_iter(kept.map(|(_, row)| row)));
    assert!(folder.ok("status a.csv").out.contains("140 of 300 rows done, 160 missing"));
    let gaps = "missing trials 0, 63..64, 100..255, 299";
    folder.ok("merge a.csv --out -").says(&["160 trials missing", gaps]);

    // A row past the plan is no part of it, but a merge takes all the trials before it to be due.
    folder.write("a.csv", with_cell(&rows, 301, "trial", &u64::MAX.to_string()));
    assert!(folder.ok("status a.csv").out.contains("299 of 300 rows done, 1 missing"));
    folder.ok("merge a.csv --out -").says(&["missing trials 299..18446744073709551614\n"]);
}

#[test]
fn the_output_may_be_an_input_and_duplicates_are_dropped() {
    let folder = Folder::new();
    run_shards(&folder, 2);
    folder.ok("merge 2.csv 1.csv 2.csv --out 1.csv").says(&["120 rows", "60 duplicates"]);
    assert_eq!(folder.read("1.csv"), rows_of(PLAN));
}

#[test]
fn more_disordered_rows_than_fit_in_memory_are_sorted() {
    let (folder, whole) = (Folder::new(), rows_of("--n 2,3 --trials 150000"));
    let mut lines: Vec<_> = whole.split_inclusive('\n').collect();
    lines[1..].shuffle(&mut rand_pcg::Pcg64::seed_from_u64(1));
    folder.write("a.csv", lines.concat());
    folder.ok("merge a.csv --out a.csv");
    assert!(folder.read("a.csv") == whole);
    assert_eq!(folder.files().len(), 1);
}

#[test]
fn a_merge_that_would_lose_something_is_refused() {
    let (folder, whole) = (Folder::new(), rows_of(PLAN));
    folder.write("a.csv", &whole);
    folder.write("edited.csv", with_cell(&whole, 5, "s_sp", "1.5"));
    folder.write("other.csv", rows_of("--n 7"));
    folder.write("notes.csv", "mine");
    folder.write("wider.csv", whole.replace('\n', ",note\n"));
    for (arguments, parts) in [
        ("a.csv edited.csv --out a.csv", ["a.csv, line 5", "edited.csv, line 5"]),
        ("a.csv edited.csv --out new.csv", ["two different rows", "remove"]),
        ("a.csv --out other.csv", ["would be lost", "--force"]),
        ("a.csv --out notes.csv", ["not a results file", "--force"]),
        ("wider.csv --out wider.csv", ["extra columns", "--force"]),
        ("a.csv absent.csv --out new.csv", ["absent.csv", "no such file"]),
    ] {
        folder.refuses(&format!("merge {arguments}"), &parts);
    }
    folder.ok("merge a.csv --out notes.csv --force");
    assert_eq!(folder.read("notes.csv"), whole);
}

#[test]
fn a_whole_last_row_counts_without_its_line_end_and_a_cut_one_never_does() {
    let (folder, whole) = (Folder::new(), rows_of("--n 50 --trials 2 --order given,width-up"));
    let start_of_last = whole.trim_end().rfind('\n').unwrap() + 1;
    for length in start_of_last + 1..whole.len() {
        for zeros in ["", "\0\0\0"] {
            folder.write("a.csv", format!("{}{zeros}", &whole[..length]));
            let is_whole = length == whole.len() - 1;
            assert_eq!(folder.ok("merge a.csv --out a.csv").warnings(), usize::from(!is_whole));
            assert_eq!(
                folder.read("a.csv"),
                if is_whole { &whole } else { &whole[..start_of_last] }
            );
        }
        // An editor gives a cut row a line end. Only a cut that takes just the order can pass.
        folder.write("a.csv", format!("{}\n", &whole[..length]));
        if length < whole.len() - 1 && length != whole.len() - "width-up\n".len() {
            folder.refuses("report a.csv", &["a.csv, line 5"]);
        }
    }
}

#[test]
fn a_last_row_that_could_be_cut_unseen_is_left_out_but_never_deleted() {
    for name in ["1/direct", "2/laws", "3/params"] {
        let (folder, rows) = (Folder::new(), fixture(&format!("format-{name}.csv")));
        folder.write("a.csv", rows.trim_end());
        let merged = folder.ok("merge a.csv --out -").says(&["no line end", "add one"]).out;
        assert_eq!(merged.lines().count(), rows.lines().count() - 1);
        folder.refuses("merge a.csv --out a.csv", &["add the line end", "--force"]);
    }
}

#[test]
fn a_merge_in_place_keeps_a_title_and_comments_in_a_copy() {
    let (folder, whole) = (Folder::new(), rows_of(PLAN));
    for (content, copy) in
        [(format!("Monday\n{whole}"), "a.csv.bak"), (format!("{whole}# Done.\n"), "a.csv.2.bak")]
    {
        folder.write("a.csv", &content);
        folder.ok("merge a.csv --out a.csv").says(&[copy]);
        assert_eq!((folder.read("a.csv"), folder.read(copy)), (whole.clone(), content));
    }
}
