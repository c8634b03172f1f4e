//! A file remembers its plan: `resume`, `status`, and the warnings of a file that falls short.

use crate::support::{Folder, rows_of};

const PLAN: &str = "--n 100..1e5 --k 1 --trials 12 --seed 4";

/// Three whole cells, and two trials of the fourth.
fn unfinished() -> Folder {
    let folder = Folder::new();
    folder.ok(&format!("sweep {PLAN} --out a.csv"));
    folder.write("a.csv", rows_of(PLAN).split_inclusive('\n').take(39).collect::<String>());
    folder
}

#[test]
fn status_and_dry_run_count_and_resume_finishes() {
    let folder = unfinished();
    let status = folder.ok("status a.csv").out;
    let last_cell = status.lines().nth(4).unwrap().split_whitespace().collect::<Vec<_>>();
    assert_eq!((last_cell[0], &last_cell[7..]), ("100000", &["2", "10"][..]));
    assert!(
        status.contains("38 of 48 rows done, 10 missing")
            && status.contains("msp-sim resume a.csv")
    );
    assert!(
        folder
            .ok(&format!("sweep {PLAN} --out a.csv --dry-run"))
            .out
            .contains("38 rows; 10 to compute")
    );
    folder.ok("resume a.csv").says(&["Reused 38 rows"]);
    assert_eq!(folder.read("a.csv"), rows_of(PLAN));
    assert!(folder.ok("status a.csv").out.contains("The plan is complete"));
    assert_eq!(folder.ok("report a.csv").err, "");
}

#[test]
fn a_report_warns_of_missing_rows_and_judges_the_finished_cells() {
    let ran = unfinished()
        .ok("report a.csv --format json")
        .says(&["10 missing of 48 rows", "resume a.csv"]);
    assert!(ran.json()["series"][0]["sentence"].as_str().unwrap().contains("From N = 100 to 1e4"));
}

#[test]
fn a_narrower_plan_says_what_it_drops_and_how_to_keep_it() {
    let folder = unfinished();
    folder.write("a.csv", rows_of("--n 100..1e4 --k 1 --trials 12 --seed 4"));
    let ran = folder.ok("sweep --n 100..1e4 --k 1 --trials 13 --seed 4 --out a.csv -q");
    let ran = ran.says(&["drops 12 unfinished rows of 1 cell, at N = 1e5"]);
    assert_eq!(rows_of(ran.err.split_once("same file with ").unwrap().1), rows_of(PLAN));
    assert_eq!(folder.ok("sweep --n 100..1e5 --k 1 --trials 13 --seed 4 --out a.csv -q").err, "");
}

#[test]
fn a_shard_is_measured_against_its_own_share() {
    let folder = Folder::new();
    folder.ok(&format!("sweep {PLAN} --shard 2/3 --out a.csv"));
    assert!(folder.ok("status a.csv").out.contains("16 of 16 rows"));
    assert_eq!(folder.ok("report a.csv").err, "");
}

#[test]
fn a_file_without_a_plan_is_a_clear_error() {
    let folder = unfinished();
    folder.write("b.csv", rows_of(PLAN));
    for command in ["resume", "status"] {
        folder.refuses(&format!("{command} b.csv"), &["b.run.toml is missing", "--out"]);
        folder.refuses(&format!("{command} c.csv"), &["no such file"]);
        folder.refuses(&format!("{command} a.run.toml"), &["such as a.csv"]);
    }
}

#[test]
fn a_moved_folder_finds_its_sample_by_the_hash() {
    for name in ["jobs.csv", "my\u{a0}“jobs”.csv", "jobs\u{a0}"] {
        let folder = Folder::new();
        std::fs::create_dir_all(folder.path("old/data")).unwrap();
        folder.write(&format!("old/data/{name}"), "w,h\n0.5,1\n0.25,0.75\n");
        folder
            .shell(&format!("cd old; \"$0\" sweep --n 9 --sample 'data/{name}' -o runs/a.csv"))
            .exits(0);
        let whole = folder.read("old/runs/a.csv");
        folder.ok("resume old/runs/a.csv");
        std::fs::rename(folder.path("old"), folder.path("new")).unwrap();
        folder.write("new/runs/a.csv", &whole[..999]);
        folder.write(&format!("new/runs/{name}"), "w,h\n0.5,1\n");
        folder.ok("resume new/runs/a.csv").says(&["has moved"]);
        assert_eq!(folder.read("new/runs/a.csv"), whole);
        std::fs::remove_dir_all(folder.path("new/data")).unwrap();
        folder.refuses("resume new/runs/a.csv", &["there is no file", "beside the run TOML"]);
    }
}

#[test]
fn a_pasted_config_is_mended_only_outside_its_strings() {
    let folder = Folder::new();
    folder.write("a\u{a0}“b”.csv", "w,h\n0.5,1\n");
    folder.write("c.toml", "```toml\nn\u{a0}= “9”\nsample = \"a\u{a0}“b”.csv\"\n```\n");
    assert_eq!(folder.ok("sweep --config c.toml --out -").out.lines().count(), 101);
}

#[test]
fn a_merge_leaves_a_true_plan_or_none() {
    for (late, union) in [
        ("--n 20 --trials 3", Some("--n 10,20 --trials 3")),
        ("--n 10 --trials 3 --algo shelf", Some("--n 10 --trials 3 --algo a,shelf")),
        ("--n 10 --trials 3 --widths grid:2", Some("--n 10 --trials 3 --widths uniform,grid:2")),
        ("--n 10 --trials 3 --heights grid:2", Some("--n 10 --trials 3 --heights uniform,grid:2")),
        ("--n 10 --trials 3 --k 1", Some("--n 10 --trials 3 --k 1,sqrt")),
        ("--n 10 --trials 3 --d 12", Some("--n 10 --trials 3 --d paper,12")),
        ("--n 10 --trials 3 --param forecast=2", Some("--n 10 --trials 3 --param forecast=1,2")),
        ("--n 10 --trials 5", Some("--n 10 --trials 5")),
        ("--n 20 --trials 3 --algo shelf", None),
        ("--n 20 --trials 4", None),
        ("--n 10 --trials 3 --seed 2", None),
    ] {
        let folder = Folder::new();
        folder.ok("sweep --n 10 --trials 3 --out all.csv");
        folder.ok(&format!("sweep {late} --out late.csv"));
        let merged = folder.ok("merge all.csv late.csv --out all.csv");
        if let Some(union) = union {
            folder.ok("resume all.csv").says(&["; 0 to compute"]);
            assert_eq!(folder.read("all.csv"), rows_of(union));
        } else {
            merged.says(&["all.run.toml is removed", "--n 10"]);
            assert!(!folder.path("all.run.toml").exists());
        }
    }
}

#[test]
fn a_merged_plan_has_the_d_of_each_input() {
    let folder = Folder::new();
    folder.ok("sweep --n 10 --trials 3 --d 12 --out a.csv");
    folder.ok("sweep --n 10 --trials 3 --d 18 --out b.csv");
    folder.ok("merge a.csv b.csv --out all.csv");
    assert!(folder.ok("status all.csv").out.contains("6 of 6 rows done"));
}

#[test]
fn two_files_never_share_a_plan_and_a_printed_command_works() {
    for (first, second) in [("r.csv", "r"), ("r", "r.csv")] {
        let folder = Folder::new();
        folder.ok(&format!("sweep --n 9 --out {first}"));
        for command in ["sweep --n 8", &format!("merge {first}")] {
            folder.refuses(&format!("{command} --out {second}"), &["r.run.toml", "another name"]);
        }
        folder.ok(&format!("resume {first}"));
    }
    let folder = Folder::new();
    folder.ok("sweep --n 9 --out=-x.csv");
    folder.write("-x.csv", rows_of("--n 9 --trials 2"));
    let status = folder.ok("status ./-x.csv").out + &folder.ok("report -- -x.csv").err;
    assert_eq!(status.matches("`msp-sim resume ./-x.csv`").count(), 2, "{status}");
}
