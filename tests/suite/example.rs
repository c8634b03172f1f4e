//! An algorithm from outside gets the whole command line, and the stock binary takes its rows.

use std::process::Command;

use msp_sim::{Algorithm, Definition, Method, Position, Rectangle, Scale, Setup};

use crate::support::{Folder, Ran, column, fixture, numbers, project, widened};

#[test]
fn the_example_sweeps_and_packs_and_its_rows_are_read() {
    let mut build = Command::new(env!("CARGO"));
    build
        .args(["test", "--no-run", "--offline", "--message-format", "json"])
        .current_dir(project(""));
    let built = Ran::of(&mut build).exits(0).out;
    let artifacts =
        built.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let example = artifacts
        .into_iter()
        .find(|it| it["target"]["name"] == "next_fit" && it["executable"].is_string())
        .unwrap();
    let folder = Folder::new();
    let run = |arguments: &str| {
        let mut command = Command::new(example["executable"].as_str().unwrap());
        Ran::of(command.args(arguments.split(' ')).current_dir(folder.path(""))).exits(0)
    };
    assert!(run("sweep --help").out.contains("next-fit     online "));
    let plan = "--n 1e3..1e5 --k 3 --algo a,next-fit --trials 10";
    run(&format!("sweep {plan} --out all.csv"));
    let rows = folder.read("all.csv");
    assert_eq!(column(&rows, "algo")[..2], ["a", "next-fit"]);
    assert_eq!(numbers(&rows, "area")[0], numbers(&rows, "area")[1]);
    let packed = run("pack --n 1e3 --k 3 --algo next-fit --format json --svg a.svg").json();
    assert_eq!(packed["s_sp"], numbers(&rows, "s_sp")[1]);
    assert!(folder.read("a.svg").contains("#882255"));

    (1..=2)
        .for_each(|shard| drop(run(&format!("sweep {plan} --shard {shard}/2 --out {shard}.csv"))));
    folder.ok("merge 1.csv --out merged.csv").says(&["missing shards: 2/2"]);
    assert_eq!(folder.ok("merge 2.csv 1.csv --out -").out, rows);
    let series = &folder.ok("report all.csv --format json").json()["series"][1];
    assert_eq!((&series["algo"], &series["verdict"]), (&"next-fit".into(), &"exceeds".into()));
    folder.refuses("resume all.csv", &["unknown algorithm `next-fit`"]);

    // Release 0.1 gave a Rust type no version.
    folder.write("old.csv", fixture("format-4/rust-type.csv"));
    folder.write("old.run.toml", fixture("format-4/rust-type.run.toml"));
    assert!(folder.ok("status old.csv").out.contains("complete"));
    run("resume old.csv --trials 3").says(&["Reused 8 rows"]);
    let fresh = run("sweep --n 30,500 --k 3 --algo a,next-fit --trials 3 --out -").out;
    assert_eq!(widened(&folder.read("old.csv")), widened(&fresh));
    assert!(column(&fresh, "program")[1].starts_with("v-"));
}

#[test]
fn overlapping_placements_and_bad_names_are_refused() {
    let define = |name, colour| -> &'static Definition {
        let method = Method::Offline(|_, all, _| Ok(vec![Position::default(); all.len()]));
        Box::leak(Box::new(Definition {
            name,
            title: "",
            help: "",
            colour,
            max_n: 9,
            memory: |_| 0,
            method,
        }))
    };
    let setup =
        Setup::new(Algorithm::register(define("heap", "#000000")).unwrap(), 2, 1, None).unwrap();
    let packed = setup.pack(&[Rectangle { width: 1, height: 1 }; 2], Scale::new(9, 9).unwrap());
    assert_eq!(
        packed.unwrap_err().to_string(),
        "rectangles 1 and 2 overlap; this is a bug in `heap`\n  \
         rectangle 1: strip 0, x = 0, y = 0, width 1, height 1\n  \
         rectangle 2: strip 0, x = 0, y = 0, width 1, height 1"
    );
    for (name, colour) in [
        ("heap", "#000000"),
        ("a", "#000000"),
        ("all", "#000000"),
        ("a,b", "#000000"),
        ("new", "red"),
    ] {
        assert!(Algorithm::register(define(name, colour)).is_err(), "{name}");
    }
}
