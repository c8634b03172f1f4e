//! However a results file came about, once finished it equals one uninterrupted run.

use crate::saved_forms::table_forms;
use crate::support::{Folder, rows_of, with_cell};

const PLAN: &str = "--n 2,1e3 --algo a,shelf --trials 2";

#[test]
fn a_file_cut_at_any_byte_resumes() {
    let (folder, whole) = (Folder::new(), rows_of(PLAN));
    for length in 0..=whole.len() {
        folder.write("a.csv", &whole[..length]);
        folder.ok(&format!("sweep {PLAN} --out a.csv --quiet"));
        assert_eq!(folder.read("a.csv"), whole, "cut at {length}");
    }
}

#[test]
fn finished_rows_are_reused_and_not_computed_again() {
    let folder = Folder::new();
    let marked = with_cell(&rows_of(PLAN), 2, "s_sp", "12345.5");
    folder.write("a.csv", marked.split_inclusive('\n').take(4).collect::<String>());
    folder.ok(&format!("sweep {PLAN} --out a.csv")).says(&["Reused 3 rows", "5 to compute"]);
    assert_eq!(folder.read("a.csv"), marked);
    let again = folder.ok(&format!("sweep {PLAN} --out a.csv")).says(&["Reused 8", "0 to compute"]);
    assert!(again.out.contains("Mean waste"));
    folder.ok(&format!("sweep {PLAN} --out a.csv --force"));
    assert_eq!(folder.read("a.csv"), rows_of(PLAN));
}

#[test]
fn a_file_grows_along_every_axis() {
    let folder = Folder::new();
    let mut held = 0;
    for plan in [
        "--n 100 --trials 3",
        "--n 100 --trials 5",
        "--n 10..1e3 --trials 5",
        "--n 10..1e3 --trials 5 --k 1,sqrt",
        "--n 10..1e3 --trials 5 --k 1,sqrt --d paper,8",
        "--n 10..1e3 --trials 7 --k 1,sqrt --d paper,8 --algo offline,a,a1",
    ] {
        let ran = folder.ok(&format!("sweep {plan} --out a.csv"));
        assert_eq!(ran.err.contains(&format!("Reused {held} rows")), held > 0);
        assert_eq!(folder.read("a.csv"), rows_of(plan));
        assert_eq!(folder.ok("sweep --config a.run.toml --out -").out, rows_of(plan));
        held = rows_of(plan).lines().count() - 1;
    }
    assert_eq!(folder.files().len(), 2);
}

#[test]
fn a_shard_grows_by_trials() {
    let folder = Folder::new();
    folder.ok("sweep --n 10..1e3 --shard 2/3 --trials 4 --out a.csv");
    folder.ok("sweep --n 10..1e3 --shard 2/3 --trials 11 --out a.csv").says(&["Reused 4 rows"]);
    assert_eq!(folder.read("a.csv"), rows_of("--n 10..1e3 --shard 2/3 --trials 11"));
}

#[test]
fn rows_outside_the_plan_are_left_untouched() {
    let folder = Folder::new();
    folder.ok("sweep --n 10,100 --trials 3 --out a.csv");
    for (plan, difference) in [
        ("--n 10,100 --trials 2", "only 2 trials"),
        ("--n 10", "no n = 100"),
        ("--n 10,100 --seed 2", "its seed is 1"),
        ("--n 10,100 --k 1", "no k = sqrt"),
        ("--n 10,100 --d 4", "d paper"),
        ("--n 10,100 --algo a1", "no algo a"),
        ("--n 10,100 --engine leap", "its engine is direct"),
        ("--n 10,100 --shard 1/2", "not in shard 1/2"),
    ] {
        folder.refuses(&format!("sweep {plan} --out a.csv"), &[difference, "--out", "--force"]);
    }
}

#[test]
fn only_a_plan_that_can_be_widened_is_told_to_widen() {
    let (folder, first) = (Folder::new(), "--n 10 --trials 3 --algo best-fit --strips 1,2");
    folder.ok(&format!("sweep {first} --out a.csv"));
    folder.refuses("sweep --n 20 --algo best-fit --strips 1,2 --out a.csv", &["widen the plan"]);
    for other in [
        "--n 10 --strips 1,2 --seed 2",
        "--n 10 --strips 1,3",
        "--n 20 --strips 1,3",
        "--n 10 --k 2",
    ] {
        let sweep = format!("sweep {other} --trials 3 --algo best-fit --out");
        let refusal = folder.run(&format!("{sweep} a.csv")).exits(2).says(&["`msp-sim merge`"]);
        assert!(!refusal.err.contains("widen"), "{}", refusal.err);
        folder.ok(&format!("{sweep} b.csv --force"));
        assert_eq!(folder.ok("merge a.csv b.csv --out -").out.lines().count(), 7);
    }
}

#[test]
fn a_file_that_awaits_its_last_sort_is_not_called_complete() {
    let (folder, whole) = (Folder::new(), rows_of(PLAN));
    folder.ok(&format!("sweep {PLAN} --out a.csv"));
    let mut lines = Vec::from_iter(whole.split_inclusive('\n'));
    lines[1..].rotate_left(4);
    folder.write("a.csv", lines.concat());
    let status = || Vec::from_iter(folder.ok("status a.csv").out.split_whitespace()).join(" ");
    assert!(status().ends_with("To finish, run `msp-sim resume a.csv`."), "{}", status());
    assert!(status().contains("put in order") && !status().contains("complete"));
    folder.ok("resume a.csv");
    assert_eq!(folder.read("a.csv"), whole);
    assert!(status().ends_with("The plan is complete."));
}

#[test]
fn other_files_are_left_untouched() {
    let (folder, whole) = (Folder::new(), rows_of(PLAN));
    for (content, cause) in [
        ("my thesis".into(), "not a results file"),
        ("x,y\n1,2\n".into(), "not a results file"),
        (whole.replace('\n', ",note\n"), "extra columns, such as `note`"),
        (format!("My best run\n{whole}"), "a title or comments"),
        (with_cell(&whole, 3, "area", "oops"), "line 3"),
        (whole.clone() + "a note without a line end", "line 10"),
    ] {
        folder.write("a.csv", content);
        folder.refuses(&format!("sweep {PLAN} --out a.csv"), &[cause, "--force"]);
    }
}

#[test]
fn a_file_that_was_saved_again_resumes_without_a_merge_and_keeps_its_notes() {
    let (whole, wider) = (rows_of(PLAN), rows_of(&format!("{PLAN}0")));
    let unfinished = String::from_iter(whole.split_inclusive('\n').take(6));
    for (form, saved) in table_forms(&unfinished) {
        let folder = Folder::new();
        folder.ok(&format!("sweep {PLAN} --out a.csv"));
        folder.write("a.csv", &saved);
        if form == "an extra column" {
            folder.refuses("resume a.csv", &["extra columns"]);
            continue;
        }
        folder.ok("resume a.csv").says(&["Reused 5 rows"]);
        assert_eq!(folder.read("a.csv"), whole, "{form}");
        let has_notes = ["a title", "an index", "Windows-1252"].contains(&form);
        assert_eq!(
            std::fs::read(folder.path("a.csv.bak")).ok(),
            has_notes.then_some(saved),
            "{form}"
        );
        folder.ok("resume a.csv --trials 20");
        assert_eq!(folder.read("a.csv"), wider, "{form}");
    }
}

#[test]
fn a_newer_format_is_left_untouched() {
    let folder = Folder::new();
    folder.ok(&format!("sweep {PLAN} --out a.csv"));
    let newer = folder.read("a.run.toml").replace("format_version = 5", "format_version = 99");
    for text in [newer.to_uppercase(), newer] {
        folder.write("a.run.toml", text);
        let sweep = format!("sweep {PLAN} --out a.csv");
        for command in [&sweep, "report a.csv", "merge a.csv --out b.csv"] {
            folder.refuses(command, &["format version 99", "upgrade"]);
        }
    }
}
