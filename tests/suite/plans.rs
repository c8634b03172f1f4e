//! A file remembers its plan: `resume`, `status`, and the warnings of a file that falls short.

use crate::support::{Folder, gunzipped, rows_of};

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
fn a_pasted_config_has_its_curly_quotes_named_and_may_have_them_in_a_path() {
    let folder = Folder::new();
    folder.write("a\u{a0}“b”.csv", "w,h\n0.5,1\n");
    let config = |n: &str| format!("```toml\nSample = \"a\u{a0}“b”.csv\"\n{n}\n```\n");
    for (n, cause) in
        [("n = “9”", "“ is a curly"), ("n = '9’", "’ is a curly"), ("n\u{a0}= 9", "no-break space")]
    {
        folder.write("c.toml", config(n));
        folder.refuses("sweep --config c.toml", &["c.toml, line 3", cause]);
    }
    folder.write("c.toml", config("k = sqrt # it’s usual"));
    folder.refuses("sweep --config c.toml", &["must be quoted"]);
    folder.write("c.toml", config("N = 9\nPer-Decade = 2"));
    assert_eq!(folder.ok("sweep --config c.toml --out -").out.lines().count(), 101);
}

#[test]
fn an_unfinished_run_is_still_unfinished_once_it_is_gzipped() {
    let folder = unfinished();
    folder.shell("gzip a.csv").exits(0);
    assert!(folder.ok("status a.csv.gz").out.contains("38 of 48 rows done"));
    assert_eq!(folder.ok("status . --format json").json()[0]["state"], "unfinished");
    let ran = folder.ok("report a.csv.gz --format json").says(&["resume a.csv.gz"]);
    assert_eq!(ran.json()["unfinished"], true);
    folder.ok("merge a.csv.gz --out -").says(&["10 trials missing"]);
    assert_eq!(folder.ok("resume a.csv.gz").warnings(), 0);
    assert_eq!(gunzipped(&folder.path("a.csv.gz")), rows_of(PLAN));
    assert_eq!(folder.files().len(), 2);

    // A copy that grows leaves the original its plan, and keeps its own when it is unpacked.
    folder.shell("gunzip -k a.csv.gz").exits(0);
    folder.ok("resume a.csv.gz --trials 13");
    assert!(folder.ok("status a.csv").out.contains("48 of 48"));
    folder.shell("rm a.csv a.run.toml; gunzip a.csv.gz").exits(0);
    assert!(folder.ok("status a.csv").out.contains("52 of 52"));
}

#[test]
fn a_gzipped_run_keeps_its_plan_when_its_old_name_is_used_again() {
    for command in ["sweep --n 9 --out a.csv", "merge b.csv --out a.csv"] {
        let folder = unfinished();
        folder.write("b.csv", rows_of("--n 9"));
        folder.shell("gzip a.csv").exits(0);
        folder.refuses("resume a.csv", &["a.csv is now a.csv.gz"]);
        folder.ok(command);
        assert!(folder.ok("status a.csv.gz").out.contains("38 of 48 rows done"), "{command}");
    }
}

#[test]
fn a_merge_records_no_precision_that_some_rows_were_not_run_for() {
    for other in ["--precision 20%", "--trials 5", "--precision 5% --trials 10"] {
        let folder = Folder::new();
        folder.ok(&format!("sweep --n 100 {other} --out a.csv"));
        folder.ok("sweep --n 200 --precision 5% --out b.csv");
        folder.ok("merge a.csv b.csv --out all.csv");
        folder.refuses("status all.csv", &["no recorded plan"]);
    }
}

#[test]
fn a_typo_in_a_run_toml_is_named_and_hides_no_missing_rows() {
    let folder = unfinished();
    let plan = folder.read("a.run.toml");
    for (right, wrong, cause) in [
        ("trials", "trails", "did you mean `trials`"),
        ("trials = 12", "trials = 12x", "line 7"),
        ("trials = 12", "trials = [1, 2]", "lists 2 numbers"),
        ("\"direct\"", "\"drect\"", "a.run.toml: engine"),
        ("[run]", "[rnu]", "unknown key `rnu`"),
    ] {
        folder.write("a.run.toml", plan.replace(right, wrong));
        for command in ["report a.csv", "status a.csv", "resume a.csv", "merge a.csv --out b.csv"] {
            folder.refuses(command, &["a.run.toml", cause]);
        }
    }
    folder.ok(&format!("sweep {PLAN} --out a.csv")).says(&["cannot be read", "Reused 38"]);
}

#[test]
fn a_merge_keeps_the_plan_of_a_run_that_was_stopped_in_its_pilot() {
    let finished = "--n 100 --precision 20%";
    for (stopped, union) in [
        ("--n 200 --precision 20%", Some("--n 100,200 --precision 20%")),
        ("--n 100 --precision 20% --algo shelf", Some("--n 100 --precision 20% --algo a,shelf")),
        ("--n 100,200 --precision 10%", Some("--n 100,200 --precision 10%")),
        ("--n 200 --precision 10% --algo shelf", None),
    ] {
        for files in ["a.csv b.csv", "b.csv a.csv"] {
            let folder = Folder::new();
            folder.ok(&format!("sweep {finished} --out a.csv"));
            folder.ok(&format!("sweep {stopped} --out b.csv"));
            folder.keep_rows("b.csv", 0);
            folder.write(
                "b.run.toml",
                folder.read("b.run.toml").split("trials_by_n").next().unwrap(),
            );
            let merged = folder.ok(&format!("merge {files} --out all.csv"));
            merged.says(&["the pilot of b.csv has not finished"]);
            let Some(union) = union else {
                folder.refuses("status all.csv", &["no recorded plan"]);
                continue;
            };
            assert_eq!(folder.ok("status all.csv --format json").json()["state"], "unfinished");
            folder.ok("resume all.csv");
            assert_eq!(folder.read("all.csv"), rows_of(union));
        }
    }
}

#[test]
fn a_merge_never_takes_a_plan_that_lacks_another_ones_missing_rows() {
    let folder = Folder::new();
    folder.ok("sweep --n 10 --trials 9 --out a.csv");
    folder.ok("sweep --n 20 --trials 3 --algo shelf --out b.csv");
    folder.keep_rows("b.csv", 0);
    folder.ok("merge a.csv b.csv --out all.csv").says(&["3 trials missing"]);
    folder.refuses("status all.csv", &["no recorded plan"]);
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
