//! Runs that are killed, interrupted, raced or starved of disk.

use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ExitStatus, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::support::{Folder, rows_of};

/// Two quick rows, then trials that take hours.
pub const ENDLESS: &str = "sweep --n 100,1e13 --trials 2 --out a.csv";

/// Kills the process even if the test fails.
pub struct Running(pub Child);

impl Running {
    fn signal(&mut self, name: &str) -> &mut Self {
        Folder::new().shell(&format!("kill -{name} {}", self.0.id())).exits(0);
        self
    }

    fn end(&mut self) -> ExitStatus {
        wait_until(|| self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn start(folder: &Folder, arguments: &str) -> Running {
    // If the tests were started with a signal ignored, a handler here gives children the default.
    for signal in [libc::SIGINT, libc::SIGHUP] {
        signal_hook::flag::register_conditional_default(signal, Arc::new(true.into())).unwrap();
    }
    let messages = fs::File::create(folder.path("messages")).unwrap();
    Running(folder.command(arguments).stdout(Stdio::null()).stderr(messages).spawn().unwrap())
}

pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "it never happened");
        thread::sleep(Duration::from_millis(1));
    }
}

pub fn length(folder: &Folder) -> usize {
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
            let kept = fs::read_to_string(folder.path("a.csv"))
                .map_or(0, |text| text.matches('\n').count().saturating_sub(1));
            let mut running = start(&folder, &command);
            wait_until(|| folder.read("messages").contains(" row"));
            let reused =
                folder.read("messages").replace(',', "").contains(&format!("Reused {kept} row"));
            assert!(reused || kept == 0, "{kept} rows were there: {}", folder.read("messages"));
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
    for (signal, code) in [("INT", Some(130)), ("TERM", Some(130)), ("HUP", None)] {
        let folder = Folder::new();
        let mut running = start(&folder, ENDLESS);
        wait_until(|| length(&folder) == quick.len());
        assert!(folder.ok("status a.csv").out.contains("2 missing. A sweep or a merge is writing"));
        let ended = running.signal(signal).end();
        assert_eq!((ended.code(), ended.signal()), (code, code.is_none().then_some(1)));
        assert!(folder.read("messages").contains("`msp-sim resume a.csv`"));
        assert_eq!(folder.files().len(), 3, "a hidden file was left");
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
    for second in [
        ENDLESS,
        "sweep --n 9 --out a.csv --force",
        "merge b.csv --out a.csv --force",
        "resume a.csv",
        "pack --n 9 --out a.csv --force",
        "pack --n 9 --svg a.csv --force",
    ] {
        folder.run(second).exits(1).says(&["another msp-sim is writing a.csv"]);
        assert_eq!(folder.read("a.csv"), quick);
    }
}

#[test]
fn a_full_disk_is_a_clear_error_and_the_run_resumes() {
    let (folder, plan) = (Folder::new(), "--n 100 --trials 2000");
    let cramped = |arguments: &str| {
        let ran = folder.shell(&format!("ulimit -f 100; exec \"$0\" {arguments}"));
        ran.exits(1).says(&["a.csv", "the disk is full", "run the same command again"]);
    };
    cramped(&format!("sweep {plan} --out a.csv"));
    folder.ok(&format!("sweep {plan} --out a.csv")).says(&["Reused"]);
    assert_eq!(folder.read("a.csv"), rows_of(plan));

    let before = folder.files();
    cramped("merge a.csv --out a.csv");
    assert!(folder.files() == before);
}

#[test]
fn a_file_that_changes_under_a_sweep_stops_it_and_its_rows_are_saved() {
    let quick = rows_of("--n 100 --trials 2");
    for (meddle, event) in [
        ("rm a.csv", "deleted"),
        ("head -n 2 a.csv >b && mv b a.csv", "replaced"),
        (": >a.csv", "changed"),
        ("echo note >>a.csv", "changed"),
        ("printf X | dd of=a.csv bs=1 seek=200 conv=notrunc", "changed"),
    ] {
        let folder = Folder::new();
        let mut running = start(&folder, ENDLESS);
        wait_until(|| length(&folder) == quick.len());
        folder.shell(meddle).exits(0);
        let theirs = fs::read(folder.path("a.csv")).ok();
        assert_eq!(running.end().code(), Some(1), "{meddle}");
        let messages = folder.read("messages");
        assert!(
            messages.contains(event) && messages.contains("resume ./a.rescued.csv"),
            "{messages}"
        );
        assert_eq!(folder.read("a.rescued.csv"), quick);
        assert_eq!(fs::read(folder.path("a.csv")).ok(), theirs);
        assert!(folder.ok("status a.rescued.csv").out.contains("2 of 4 rows"));
    }
}

#[test]
fn a_command_that_cannot_notice_a_signal_still_leaves_no_draft() {
    let folder = Folder::new();
    folder.shell("mkfifo pipe").exits(0);
    let mut running = start(&folder, "merge pipe --out a.csv");
    // The merge now holds its lock, and waits for rows that never come.
    let _writer = fs::File::create(folder.path("pipe")).unwrap();
    assert_eq!(running.signal("TERM").end().code(), Some(130));
    let names: Vec<_> =
        folder.path("").read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    assert!(names.iter().all(|name| !name.to_string_lossy().starts_with('.')), "{names:?}");
}

#[test]
fn nohup_is_respected_and_slow_algorithms_stop() {
    let folder = Folder::new();
    let mut command = std::process::Command::new("nohup");
    command.arg(crate::support::BINARY).args(ENDLESS.split(' ')).current_dir(folder.path(""));
    let mut running = Running(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
    wait_until(|| length(&folder) > 300);
    // A caught hang-up would decide how the process ends, whichever of the two came first.
    running.signal("HUP");
    thread::sleep(Duration::from_millis(900));
    assert_eq!(running.signal("TERM").end().code(), Some(130));

    for plan in ["--n 2e4 --algo search", "--n 1e6 --algo bottom-left"] {
        let mut running = start(&folder, &format!("pack {plan} --out p.csv"));
        let has_draft =
            || folder.files().keys().any(|path| path.extension().is_some_and(|it| it == "tmp"));
        wait_until(has_draft);
        assert_eq!(running.signal("INT").end().code(), Some(130));
        assert!(!has_draft() && !folder.path("p.csv").exists());
    }
}

#[test]
fn an_interrupt_that_was_ignored_stays_ignored() {
    let folder = Folder::new();
    let script = "\"$0\" sweep --n 100,1e9 --trials 1 -q --out a.csv &
                  until [ -s a.csv ]; do sleep 0.01; done; kill -INT $!; wait $!";
    folder.shell(script).exits(0);
}

#[test]
fn a_sweep_that_is_stopped_in_its_pilot_can_be_resumed() {
    for signal in ["INT", "KILL"] {
        let folder = Folder::new();
        let mut running = start(&folder, "sweep --n 100,1e13 --precision 5% --out a.csv");
        wait_until(|| length(&folder) > 0);
        running.signal(signal).end();
        let status = folder.ok("status a.csv").out.replace('\n', " ");
        assert!(
            status.contains("pilot has not finished") && status.contains("resume a.csv"),
            "{status}"
        );
        folder.write("a.run.toml", folder.read("a.run.toml").replace("10000000000000", "200"));
        folder.ok("resume a.csv");
        assert_eq!(folder.read("a.csv"), rows_of("--n 100,200 --precision 5%"));
    }
}
