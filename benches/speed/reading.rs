//! The commands that read results, beside an earlier build and polars. All of them use every core,
//! so `taskset` sets the number of threads.

use std::fs;

use tempfile::TempDir;

use crate::baselines::python_seconds;
use crate::earlier;
use crate::process::{BINARY, run_binary, scratch};
use crate::timing::race;

const ROWS: u32 = 2_000_000;
const ROUNDS: u32 = 5;
const PLANS: [(u32, &str); 2] =
    [(2, "--n 100,200"), (24, "--n 100,200 --k 1,2,5,10 --algo a,a1,trushnikov")];

/// The results that one build has written, since each is timed on files of its own format.
struct Results {
    binary: String,
    folder: TempDir,
}

impl Results {
    /// Sweeps two shards, and merges them into `all.csv`.
    fn new(binary: String, sweep: &str) -> Self {
        let results = Self { binary, folder: scratch() };
        for shard in 1..=2 {
            results.seconds(&format!("{sweep} -q --shard {shard}/2 --out {shard}.csv"));
        }
        results.seconds("merge -q 1.csv 2.csv --out all.csv");
        results
    }

    /// A command may write `new.csv`, or change `copy.csv`. Each run finds them as the first did.
    fn seconds(&self, command: &str) -> f64 {
        let path = |name: &str| self.folder.path().join(name);
        if command.contains("copy.csv") {
            for (original, copy) in [("all.csv", "copy.csv"), ("all.run.toml", "copy.run.toml")] {
                fs::copy(path(original), path(copy)).expect("the disk has room");
                let synced = fs::File::open(path(copy)).and_then(|file| file.sync_all());
                synced.expect("the disk has room");
            }
        }
        let seconds = run_binary(&self.binary, self.folder.path(), command).seconds;
        for name in ["new.csv", "new.run.toml", "copy.csv", "copy.run.toml"] {
            let _ = fs::remove_file(path(name));
        }
        seconds
    }
}

pub fn reading() {
    println!("{ROWS} rows: seconds, and times as fast as each baseline (NaN: it is not there)");
    println!("cells  command     seconds  earlier build   polars");
    for (cells, plan) in PLANS {
        let trials = ROWS / cells;
        let sweep = format!("sweep {plan} --trials {trials}");
        let ours = Results::new(BINARY.into(), &sweep);
        let theirs = earlier::binary().map(|binary| Results::new(binary, &sweep));
        let file = ours.folder.path().join("all.csv");
        for (name, command) in [
            ("report", "report all.csv".to_owned()),
            ("status", "status all.csv".to_owned()),
            ("merge", "merge 1.csv 2.csv --out new.csv".to_owned()),
            ("run again", format!("{sweep} --out all.csv")),
            ("grow by 1%", format!("sweep {plan} --trials {} --out copy.csv", trials / 100 * 101)),
        ] {
            let earlier = || theirs.as_ref().map_or(f64::NAN, |theirs| theirs.seconds(&command));
            let polars = || match name {
                "report" => python_seconds("with_polars.py", &[&file.to_string_lossy()]),
                _ => f64::NAN,
            };
            let [new, old, polars] = race(ROUNDS, [&|| ours.seconds(&command), &earlier, &polars]);
            println!("{cells:5}  {name:10} {new:8.2} {:13.2}× {:7.2}×", old / new, polars / new);
        }
    }
}
