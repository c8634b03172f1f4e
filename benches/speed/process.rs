//! Runs a binary, and measures its time and memory.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

pub const BINARY: &str = env!("CARGO_BIN_EXE_msp-sim");
pub const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Usage {
    pub seconds: f64,
    /// Linux's high-water mark of resident memory; NaN elsewhere.
    pub megabytes: f64,
}

pub fn run(folder: &Path, arguments: &str) -> Usage {
    run_binary(BINARY, folder, arguments)
}

pub fn run_binary(binary: &str, folder: &Path, arguments: &str) -> Usage {
    let start = Instant::now();
    let mut command = Command::new(binary);
    command.args(arguments.split(' ')).current_dir(folder).stdout(Stdio::null());
    let child = command.stderr(Stdio::piped()).spawn().expect("the binary starts");
    let status_file = format!("/proc/{}/status", child.id());
    thread::scope(|scope| {
        let watcher = scope.spawn(|| {
            let mut peak = f64::NAN;
            while let Some(megabytes) = high_water_mark(&status_file) {
                peak = megabytes;
                thread::sleep(Duration::from_millis(10));
            }
            peak
        });
        let ended = child.wait_with_output().expect("the child is ours");
        assert!(
            ended.status.success(),
            "`{arguments}`: {}",
            String::from_utf8_lossy(&ended.stderr)
        );
        let seconds = start.elapsed().as_secs_f64();
        Usage { seconds, megabytes: watcher.join().expect("the watcher does not panic") }
    })
}

fn high_water_mark(status_file: &str) -> Option<f64> {
    let status = fs::read_to_string(status_file).ok()?;
    let kibibytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}

pub fn scratch() -> tempfile::TempDir {
    tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("the target folder is writable")
}
