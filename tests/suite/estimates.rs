//! What `status` and `--dry-run` say of the work. `cargo bench -- estimates` measures how right they are.

use std::fs::File;
use std::time::{Duration, SystemTime};

use serde_json::json;

use crate::support::Folder;

#[test]
fn the_share_of_the_work_weighs_rows_by_their_size() {
    let folder = Folder::new();
    folder.ok("sweep --n 100,1e6 --trials 90,10 --out a.csv");
    for (rows, least, most) in [(100, 1.0, 1.0), (95, 0.5, 0.52), (90, 0.001, 0.02), (0, 0.0, 0.0)]
    {
        folder.keep_rows("a.csv", rows);
        let status = folder.ok("status a.csv --format json").json();
        assert!((least..=most).contains(&status["work_done"].as_f64().unwrap()), "{status}");
        assert!(status["rows_done"] == rows && status["seconds_left"].is_null());
    }
}

#[test]
fn a_folder_lists_every_run_whatever_its_state() {
    let folder = Folder::new();
    assert!(folder.ok("status .").out.contains("no results files"));
    for name in ["cut", "damaged", "done", "planless"] {
        folder.ok(&format!("sweep --n 10 --trials 4 --out {name}.csv"));
    }
    folder.keep_rows("cut.csv", 1);
    folder.write("damaged.csv", "my notes\n");
    std::fs::remove_file(folder.path("planless.run.toml")).unwrap();
    folder.write("other.csv", "x,y\n1,2\n");
    folder.ok("report done.csv --out report.csv");

    let runs = folder.ok("status . --format json").json();
    let gist = runs.as_array().unwrap().iter().map(|run| {
        json!([run["file"], run["state"], run["rows_missing"], run["error"].is_string()])
    });
    let expected = [
        json!(["./cut.csv", "unfinished", 3, false]),
        json!(["./damaged.csv", "unknown", null, true]),
        json!(["./done.csv", "complete", 0, false]),
        json!(["./planless.csv", "unknown", null, true]),
    ];
    assert_eq!(Vec::from_iter(gist), expected);
    assert_eq!(runs[0], folder.ok("status ./cut.csv --format json").json());
    let table = folder.ok("status .").out;
    assert!(table.contains("25%") && table.contains("`msp-sim resume ./cut.csv`"), "{table}");
}

/// The test holds the lock and sets the files' times, so that nothing is timed.
#[test]
fn the_time_left_follows_the_rate_since_the_sweep_began() {
    let folder = Folder::new();
    folder.ok("sweep --n 1e4 --trials 50 --out a.csv");
    folder.keep_rows("a.csv", 20);
    // The name of the lock has the FNV hash of the name of its file.
    let lock_name = ".msp-sim-0eee5bb517eccbf6.lock";
    // The work of the ten rows that the sweep found.
    folder.write(lock_name, "\n205000\n");
    let lock = File::options().append(true).open(folder.path(lock_name)).unwrap();
    let rows = File::options().append(true).open(folder.path("a.csv")).unwrap();
    lock.lock().unwrap();
    let hours_left = |latest_row: u64| {
        let hours_ago = |hours: u64| SystemTime::now() - Duration::from_secs(3600 * hours);
        lock.set_modified(hours_ago(latest_row + 10)).unwrap();
        rows.set_modified(hours_ago(latest_row)).unwrap();
        let status = folder.ok("status a.csv --format json").json();
        assert_eq!(status["state"], "running");
        status["seconds_left"].as_f64().map(|seconds| (seconds / 3600.0).round())
    };
    assert_eq!([hours_left(40), hours_left(5), hours_left(0)], [None, Some(25.0), Some(30.0)]);
    assert!(
        folder
            .ok("status a.csv")
            .out
            .contains("40% of the work, and the rest should take about 30 hours")
    );
    drop(lock);
    assert!(folder.ok("status a.csv --format json").json()["seconds_left"].is_null());
}

#[test]
fn a_dry_run_estimates_what_is_missing_and_writes_nothing() {
    let folder = Folder::new();
    let words = |command: &str| Vec::from_iter(folder.ok(command).out.split_whitespace()).join(" ");
    // This takes years on any machine.
    let vast = words("sweep --n 1e13 --trials 1e6 --threads 1 --dry-run");
    assert!(
        vast.contains(" years on 1 thread, and about ") && vast.contains(" MB of memory"),
        "{vast}"
    );
    assert!(words("sweep --n 1e3 --precision 1% --dry-run").contains("a guess from small trials"));
    assert!(folder.files().is_empty());
    folder.ok("sweep --n 10 --out a.csv");
    assert!(!words("resume a.csv --dry-run").contains("Estimate"));
    let before = folder.files();
    assert!(words("resume a.csv --trials 101 --dry-run").contains("Estimate"));
    assert!(folder.files() == before);
}
