//! The commands that read results, beside an earlier build and polars.

use crate::baselines::python_seconds;
use crate::earlier;
use crate::process::{BINARY, run, run_binary, scratch};
use crate::timing::race;

const ROWS: u32 = 1_200_000;

pub fn reading() {
    println!("{ROWS} rows: ns a row, and times as fast as each baseline (NaN: it is not there)");
    println!("cells  command      ns  earlier build   polars");
    for (cells, plan) in [(1, "--n 100"), (12, "--n 100 --k 1,2,5,10 --algo a,a1,trushnikov")] {
        let folder = scratch();
        let sweep = format!("sweep -q --threads 1 {plan} --trials {}", ROWS / cells);
        for shard in 1..=2 {
            run(folder.path(), &format!("{sweep} --shard {shard}/2 --out {shard}.csv"));
        }
        run(folder.path(), "merge -q 1.csv 2.csv --out all.csv");
        let file = folder.path().join("all.csv");
        for (name, command) in [
            ("report", "report all.csv".to_owned()),
            ("status", "status all.csv".to_owned()),
            ("merge", "merge -q 1.csv 2.csv --out -".to_owned()),
            ("resume", format!("{sweep} --out all.csv")),
        ] {
            let time = |binary: &str| run_binary(binary, folder.path(), &command).seconds;
            let polars = || match name {
                "report" => python_seconds("with_polars.py", &[&file.to_string_lossy()]),
                _ => f64::NAN,
            };
            let earlier = || earlier::binary().map_or(f64::NAN, |binary| time(&binary));
            let [new, old, polars] = race(5, [&|| time(BINARY), &earlier, &polars]);
            let each = new * 1e9 / f64::from(ROWS);
            println!("{cells:5}  {name:7} {each:7.0} {:13.2}× {:7.2}×", old / new, polars / new);
        }
    }
}
