//! Sets what `--dry-run` and `status` foretell beside what a sweep then takes.

use std::path::Path;
use std::process::Command;
use std::thread;
use std::time::{Duration, Instant};

use crate::process::{BINARY, run, scratch};

const PLANS: [&str; 15] = [
    "--n 1e3..1e7 --trials 400",
    "--n 1e10 --trials 1",
    "--n 1e8..1e10 --engine leap --trials 200,30,4",
    "--n 1e11 --engine leap --trials 2",
    "--n 100 --trials 3e6",
    "--n 1e6 --k 1..sqrt --algo a,a1 --trials 3000",
    "--n 1e5..1e7 --algo a,storeys --widths uniform,power:2 --trials 40",
    "--n 1e9 --algo storeys --engine leap --trials 6",
    "--n 1e7 --algo shelf,offline,lower-bound --trials 4",
    "--n 1e6 --k 1 --algo best-fit,on-demand --trials 10",
    "--n 3e5 --k 1 --algo bottom-left --trials 2",
    "--n 3e6 --algo on-demand,lower-bound --trials 4",
    "--n 300,5000 --k 1 --algo search --trials 6",
    "--n 1e3..1e6 --algo a,storeys --precision 0.7%",
    "--n 1e3 --k 1..5000:+1 --algo shelf --trials 10",
];

pub fn estimates() {
    println!("Each ratio is the estimate over what was measured.");
    println!("dry run    sweep  ratio     peak  ratio  time left");
    for plan in PLANS {
        let (folder, start) = (scratch(), Instant::now());
        let (folder, sweep) = (folder.path(), format!("sweep --out a.csv {plan}"));
        let listing = output(folder, &format!("{sweep} --dry-run"));
        let (dry_run, start) = (start.elapsed().as_secs_f64(), Instant::now());
        let seconds = amount(&listing, &[("second", 1.0), ("minute", 60.0)]);
        let megabytes = amount(&listing, &[("MB", 1.0), ("GB", 1000.0)]);
        let (usage, (asked_at, left)) = thread::scope(|scope| {
            let status = scope.spawn(|| {
                thread::sleep(Duration::from_secs_f64(seconds / 2.0));
                (start.elapsed().as_secs_f64(), seconds_left(folder))
            });
            (run(folder, &sweep), status.join().expect("status answers"))
        });
        let left =
            left.map_or("none".into(), |it| format!("{:.2}", it / (usage.seconds - asked_at)));
        println!(
            "{dry_run:5.1} s {:6.1} s {:6.2} {:5.0} MB {:6.2} {left:>10}  {plan}",
            usage.seconds,
            seconds / usage.seconds,
            usage.megabytes,
            megabytes / usage.megabytes
        );
    }
}

fn output(folder: &Path, arguments: &str) -> String {
    let output = Command::new(BINARY).args(arguments.split(' ')).current_dir(folder).output();
    String::from_utf8(output.expect("the binary starts").stdout).expect("it writes UTF-8")
}

fn seconds_left(folder: &Path) -> Option<f64> {
    let status: serde_json::Value =
        serde_json::from_str(&output(folder, "status a.csv --format json")).ok()?;
    status["seconds_left"].as_f64()
}

/// The first number in a text that is followed by one of some units, times that unit's worth.
fn amount(text: &str, units: &[(&str, f64)]) -> f64 {
    let words = Vec::from_iter(text.split_whitespace());
    let amount = |pair: &[&str]| {
        let (_, worth) = units.iter().find(|(unit, _)| pair[1].starts_with(unit))?;
        // The number in "under a second" counts as 1.
        Some(pair[0].parse().unwrap_or(1.0) * worth)
    };
    words.windows(2).find_map(amount).expect("a dry run gives an estimate")
}
