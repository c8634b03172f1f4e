//! Runs that are killed, interrupted, raced or starved of disk.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::support::{BINARY, Folder, Ran, rows_of};

/// Two quick rows, then trials that take hours.
const ENDLESS: &str = "sweep --n 100,1e13 --trials 2 --out a.csv";

/// Kills the process even if the test fails.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn start(folder: &Folder, arguments: &str) -> Running {
    let messages = fs::File::create(folder.path("messages")).unwrap();
    Running(folder.command(arguments).stdout(Stdio::null()).stderr(messages).spawn().unwrap())
}

fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "it never happened");
        thread::sleep(Duration::from_millis(1));
    }
}

fn length(folder: &Folder) -> usize {
    fs::metadata(folder.path("a.csv")).map_or(0, |metadata| metadata.len() as usize)
}

#[test]
fn repeated_kills_lose_nothing_even_during_growth() {
    let folder = Folder::new();
    for plan in ["--n 3e3 --trials 2e4", "--n 2e3,3e3 --k 1,sqrt --trials 2e4"] {
        let (command, whole) = (format!("sweep {plan} --out a.csv"), rows_of(plan));
        let (first, mut kills) = (length(&folder), 0);
        // The last few strike while a grown file is being put in order.
        for (eighths, delay) in [(1, 0), (2, 0), (4, 0), (6, 0), (8, 0), (8, 30), (8, 100)] {
            let mut running = start(&folder, &command);
            wait_until(|| length(&folder) >= first + (whole.len() - first) * eighths / 8);
            thread::sleep(Duration::from_millis(delay));
            let before = length(&folder);
            running.0.kill().unwrap();
            kills += u32::from(running.0.wait().unwrap().code().is_none());
            assert!(length(&folder) + 300 >= before, "more than a torn line was lost");
        }
        assert!(kills >= 3, "only {kills} runs were caught");
        folder.ok(&command);
        assert!(folder.read("a.csv") == whole);
    }
}

#[test]
fn a_signal_stops_a_long_trial_and_keeps_finished_rows() {
    let quick = rows_of("--n 100 --trials 2");
    for signal in ["INT", "TERM"] {
        let folder = Folder::new();
        let mut running = start(&folder, ENDLESS);
        wait_until(|| length(&folder) == quick.len());
        let kill = format!("kill -{signal} {}", running.0.id());
        Ran::of(Command::new("sh").args(["-c", &kill])).exits(0);
        wait_until(|| running.0.try_wait().unwrap().is_some());
        assert_eq!(running.0.wait().unwrap().code(), Some(130));
        assert!(folder.read("messages").contains("Run the same command to continue"));
        assert_eq!(folder.read("a.csv"), quick);
    }
}

#[test]
fn a_second_writer_is_refused() {
    let (folder, quick) = (Folder::new(), rows_of("--n 100 --trials 2"));
    folder.write("b.csv", &quick);
    let _running = start(&folder, ENDLESS);
    wait_until(|| length(&folder) == quick.len());
    for second in [ENDLESS, "sweep --n 9 --out a.csv --force", "merge b.csv --out a.csv --force"] {
        folder.run(second).exits(1).says(&["another msp-sim is writing a.csv"]);
        assert_eq!(folder.read("a.csv"), quick);
    }
}

#[test]
fn a_full_disk_is_a_clear_error_and_the_run_resumes() {
    let (folder, plan) = (Folder::new(), "--n 100 --trials 2000");
    let cramped = |arguments: &str| {
        let script = format!("ulimit -f 100; exec \"$0\" {arguments}");
        let ran =
            Ran::of(Command::new("sh").args(["-c", &script, BINARY]).current_dir(folder.path("")));
        ran.exits(1).says(&["a.csv", "the disk is full", "run the same command again"]);
    };
    cramped(&format!("sweep {plan} --out a.csv"));
    folder.ok(&format!("sweep {plan} --out a.csv")).says(&["Reused"]);
    assert_eq!(folder.read("a.csv"), rows_of(plan));

    let before = folder.files();
    cramped("merge a.csv --out a.csv");
    assert!(folder.files() == before);
}
