//! Plans, configs and what a sweep prints.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use msp_sim::Kernel;

use crate::support::{Folder, Ran, column, project, rows_of};

#[test]
fn threads_and_kernels_change_no_byte() {
    for plan in [
        "--n 1,17,1e3,70001 --k 1,sqrt --algo a,trushnikov,shelf,lower-bound --trials 40",
        "--n 3e6 --k 5,sqrt --engine leap --trials 6",
    ] {
        let expected = rows_of(plan);
        for (kernel, threads) in Kernel::available().iter().flat_map(|it| [(it, 1), (it, 7)]) {
            let rows = rows_of(&format!("{plan} --kernel {} --threads {threads}", kernel.name()));
            assert!(rows == expected, "{kernel:?} on {threads} threads");
        }
    }
}

#[test]
fn numbers_ranges_and_rules_expand() {
    for (plan, name, expected) in [
        ("--n 2^10,1_000,2.5e2,10^2,1e3", "n", "100 250 1000 1024"),
        ("-n 1k,2.5K,10**2,0.01M", "n", "100 1000 2500 10000"),
        ("-n 1e4 -k √n,√N/2,n**0.25", "k_rule", "n^0.25 sqrt/2 sqrt"),
        ("--n 1M --k 1k --d 2√n", "d_rule", "2*sqrt"),
        ("--n 1..1e3", "n", "1 10 100 1000"),
        ("--n 5..70:x3", "n", "5 15 45 70"),
        ("--n 500..1500:+500,7", "n", "7 500 1000 1500"),
        ("--n 100..1000 --per-decade 4", "n", "100 178 316 562 1000"),
        ("--n 1e4 --k 1..8", "k", "1 2 4 8"),
        ("--n 1e4 --k 1..sqrt:x4", "k_rule", "1 4 16 64 sqrt"),
        ("--n 1e4 --k SQRT/4,n^0.25,0.5*sqrt,n^0.5", "k_rule", "n^0.25 sqrt/4 sqrt/2 sqrt"),
        ("--n 9999,1e4 --k n^0.25", "k", "9 10"),
        ("--n 3 --k sqrt/4", "k", "1"),
        ("--n 1e3 --k 7", "d", "56"),
        ("--n 1e4 --k 7 --d 1,100,2*sqrt", "d", "14 98 196"),
        ("--n 100 --k 2*sqrt --d sqrt", "d", "40"),
        ("--n 100 --k 50 --d 4,8 --algo shelf", "d_rule", ""),
    ] {
        assert_eq!(column(&rows_of(&format!("{plan} --trials 1")), name).join(" "), expected);
    }
}

#[test]
fn cells_without_containers_are_skipped_with_one_warning() {
    let ran = Folder::new().ok("sweep --n 10,20,100 --k 5 --trials 1 --out -").says(&["--d"]);
    assert_eq!(column(&ran.out, "n"), ["100"]);
    assert_eq!(ran.err.matches("warning").count(), 1);
}

#[test]
fn a_dry_run_counts_and_writes_nothing() {
    let folder = Folder::new();
    let listing = folder.ok("sweep --dry-run").out;
    assert!(listing.contains("5 cells, 1,111,100,000 rectangles, 500 rows"), "{listing}");
    assert!(folder.files().is_empty());
}

#[test]
fn only_a_long_direct_sweep_mentions_the_leap_engine() {
    let mentions = |plan| Folder::new().ok(&format!("sweep --dry-run {plan}")).err.contains("leap");
    assert!(mentions("--n 1e12"));
    assert!(!mentions("--n 1e12 --engine leap") && !mentions("--n 1e7"));
}

#[test]
fn the_default_name_follows_the_plan_and_not_its_spelling() {
    let folder = Folder::new();
    let name = |plan| folder.ok(&format!("sweep --trials 2 --quiet {plan}")).out;
    let first = name("--n 10..1e3");
    assert!(first.starts_with("results/a_n-10-1e3_k-sqrt_trials2_seed1_"), "{first}");
    assert_eq!(folder.read(first.trim()), rows_of("--n 10..1e3 --trials 2"));
    assert_eq!(name("--n 1000,10,100 --threads 1"), first);
    assert_ne!(name("--n 10,200,1e3"), first);
    let listing = folder.ok("sweep --dry-run").out;
    assert!(
        listing.contains("results/a_n-1e3-1e7_k-sqrt_trials100_seed1_cd509777.csv"),
        "{listing}"
    );
}

#[test]
fn flags_override_a_config_and_the_run_file_is_one() {
    let folder = Folder::new();
    folder.write("c.toml", "n = [100, 1e3]\nk = '1..sqrt:x5'\nalgo = ['a', 'shelf']\ntrials = 9\n");
    folder.ok("sweep --config c.toml --trials 2 --seed 18446744073709551615 --out a.csv");
    let plan = "--n 100,1e3 --k 1..sqrt:x5 --algo a,shelf --trials 2 --seed 18446744073709551615";
    assert_eq!(folder.read("a.csv"), rows_of(plan));
    assert_eq!(folder.ok("sweep --config a.run.toml --out -").out, rows_of(plan));
    assert!(folder.read("a.run.toml").contains("format_version = 5\nkernel = "));
}

#[test]
fn every_shipped_config_is_a_plan_without_warnings() {
    let configs: Vec<_> = project("configs").read_dir().unwrap().collect();
    assert!(!configs.is_empty());
    for config in configs {
        let folder = Folder::new();
        folder.write("c.toml", std::fs::read(config.unwrap().path()).unwrap());
        assert_eq!(folder.ok("sweep --config c.toml --dry-run --quiet").err, "");
    }
}

#[test]
fn the_summary_follows_the_rows_without_control_codes() {
    let plan = "sweep --n 100..1e4 --trials 20";
    let to_file = Folder::new().ok(&format!("{plan} --out a.csv"));
    for part in ["mean S_sp", "± 95%", "/(√N ln N)", "h1", "Verdict: ", "Results: a.csv"] {
        assert!(to_file.out.contains(part), "{part}");
    }
    let to_stdout = Folder::new().ok(&format!("{plan} --out -")).says(&["mean S_sp"]);
    assert_eq!(to_stdout.out.lines().count(), 61);
    assert!(!(to_file.out + &to_file.err + &to_stdout.err).contains(['\x1b', '\r']));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    let mut command = folder.command("sweep --n 1e4 --trials 1e8 --out -");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn cells_that_share_containers_give_the_rows_that_they_give_alone() {
    for (n, engine) in [(900, "direct"), (1_000_000, "direct"), (1_000_000, "leap")] {
        let plan = format!("--n {n} --engine {engine} --trials 2");
        let together =
            rows_of(&format!("{plan} --k 1,7,10,sqrt --algo a,a1,trushnikov --threads 3"));
        for (algo, k) in ["a", "a1", "trushnikov"]
            .into_iter()
            .flat_map(|algo| ["1", "7", "10", "sqrt"].map(|k| (algo, k)))
        {
            let alone = rows_of(&format!("{plan} --algo {algo} --k {k}"));
            assert!(
                alone.split_inclusive('\n').all(|row| together.contains(row)),
                "{plan} {algo} {k}"
            );
        }
    }
}

#[test]
fn doubtful_and_coinciding_values_are_pointed_out() {
    let folder = Folder::new();
    folder.ok("sweep --n 1,500 --dry-run").says(&["two values, 1 and 500"]);
    assert_eq!(folder.ok("sweep --n 1e6 --k 1,10,100,sqrt --dry-run").err, "");
    let summary = folder.ok("sweep --n 1e5 --d sqrt/8..8*sqrt --trials 2 -o a.csv").out;
    assert!(
        summary.contains("sqrt/8, sqrt/4, sqrt/2, sqrt and 2*sqrt coincide")
            && summary.contains("d_rule")
            && summary.contains("what Algorithm A with d = 2√N does"),
        "{summary}"
    );
    folder.write("c.toml", "n = 5\ntrials = 1\nseed = 9007199254740993.0");
    assert_eq!(
        column(&folder.ok("sweep --config c.toml --out -").out, "seed"),
        ["9007199254740993"]
    );
}

#[test]
fn a_flag_without_effect_and_a_wrong_fix_are_never_passed_over() {
    let folder = Folder::new();
    for command in ["sweep --dry-run", "pack"] {
        folder.ok(&format!("{command} --n 9 --algo shelf --d 4")).says(&["--d: this is ignored"]);
        assert_eq!(folder.ok(&format!("{command} --n 9 --algo a,shelf --d 4")).err, "");
    }
    folder.write("big.csv", "w,h,copies\n1,1,30000\n");
    folder.refuses("pack big.csv --algo search", &["another --algo"]);
}

#[test]
fn events_come_as_json_when_they_are_asked_for() {
    let folder = Folder::new();
    let events = |arguments: &str, code: i32| -> Vec<serde_json::Value> {
        let ran = Ran::of(folder.command(arguments).env("MSP_SIM_EVENTS", "json")).exits(code);
        let all = ran.err.lines().map(|line| serde_json::from_str(line).unwrap());
        all.filter(|event: &serde_json::Value| {
            event["event"] != "progress" && event["event"] != "heartbeat"
        })
        .collect()
    };
    let writing = |reused: u64, text: Option<&str>| {
        serde_json::json!({
            "event": "writing", "path": "a.csv", "reused_rows": reused, "missing_rows": 2 - reused, "text": text
        })
    };
    let said = events("sweep --n 4,9 --k 3 --trials 2 --out a.csv", 0);
    assert_eq!(said[0]["event"], "warning");
    assert_eq!(said[0]["text"], format!("warning: {}", said[0]["message"].as_str().unwrap()));
    assert_eq!(said[1..], [writing(0, Some("Writing 2 rows to a.csv"))]);
    assert_eq!(events("resume a.csv --quiet", 0)[1..], [writing(2, None)]);
    for (mistake, cause) in [("sweep --n 0", "--n: `0` is too small"), ("sweep --m", "unexpected")]
    {
        let [error] = &events(mistake, 2)[..] else { panic!("{mistake}") };
        assert!(error["event"] == "error" && error["message"].as_str().unwrap().starts_with(cause));
    }
}

#[test]
fn a_warning_is_shown_once_and_many_like_it_are_cut_short() {
    let folder = Folder::new();
    folder.write("a.csv", rows_of("--n 9 --trials 1"));
    let names = Vec::from_iter((1..=8).map(|number| format!("{number}.csv")));
    names.iter().for_each(|name| folder.write(name, ""));
    assert_eq!(folder.ok("merge a.csv 1.csv 1.csv --out -").warnings(), 1);
    let ran = folder.ok(&format!("merge a.csv {} --out -", names.join(" ")));
    assert_eq!(ran.says(&["5.csv is empty", "more warnings like the last"]).warnings(), 6);
}
