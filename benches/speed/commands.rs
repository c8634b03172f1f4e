//! Whole commands through the binary, with their files.

use std::fs;

use msp_sim::{Scale, Trial};

use crate::baselines::plain_loop;
use crate::process::{Usage, run, scratch};
use crate::timing::{race, seconds};

pub fn sweep() {
    let folder = scratch();
    let sweep = |plan: &str| run(folder.path(), &format!("sweep -q --force --out a.csv {plan}"));
    let [plain, ours] = race(
        9,
        [&|| seconds(|| (0..50_000).map(|trial| plain_loop(1000, trial)).sum::<f64>()), &|| {
            sweep("--n 1e3 --trials 50000 --threads 1").seconds
        }],
    );
    println!("N = 1e3, writing the CSV: {:.2}× the plain loop, which writes none", plain / ours);
    let [one, two] = race(9, [&|| sweep("--threads 1").seconds, &|| sweep("--threads 2").seconds]);
    println!("the headline sweep: {one:.2} s on one thread, {two:.2} s on two: {:.2}×", one / two);
}

/// What it costs to talk to a program, beside the program's own work.
pub fn program() {
    let (folder, script) =
        (scratch(), concat!(env!("CARGO_MANIFEST_DIR"), "/examples/next_fit.py"));
    let path = |name| folder.path().join(name);
    fs::copy(script, path("next_fit.py")).expect("the script is copied");
    let mut lines = String::new();
    for trial in 0..20 {
        lines += &format!(
            "problem n=100000 k=1 strip_width={} max_height={} seed=0\n",
            1u64 << 40,
            1 << 24
        );
        lines.extend(
            Trial { seed: 1, n: 100_000, trial }
                .rectangles()
                .map(|it| format!("{} {}\n", it.width, it.height)),
        );
    }
    fs::write(path("lines.txt"), lines).expect("the file is written");
    let alone = || {
        let mut python = std::process::Command::new("python3");
        python.arg(script).stdin(fs::File::open(path("lines.txt")).expect("it is there"));
        python.stdout(fs::File::create(path("answers.txt")).expect("the file is written"));
        seconds(|| assert!(python.status().is_ok_and(|status| status.success())))
    };
    // A tab parts the command's words, and keeps it one argument here.
    let sweep = || {
        run(
            folder.path(),
            "sweep -q --out - --n 1e5 --k 1 --trials 20 --threads 1 --algo fit --program fit=python3\tnext_fit.py",
        )
    };
    let [alone, ours] = race(3, [&alone, &|| sweep().seconds]);
    println!(
        "next_fit.py, 20 trials of 1e5: {alone:.2} s from a file, {ours:.2} s in a sweep on one thread: {:.2}×, {:.0} MB",
        ours / alone,
        sweep().megabytes
    );
}

pub fn reach() {
    let trial = |exponent: u32| {
        let plan = format!("--n 1e{exponent} --trials 1 --engine leap");
        run(scratch().path(), &format!("sweep -q --out a.csv {plan}"))
    };
    println!("one leap trial\n     N  seconds      MB  exponent of N since 1e9");
    let [first] = race(5, [&|| trial(9).seconds]);
    println!("  1e9  {first:8.2}");
    for exponent in 10..=12 {
        let Usage { seconds, megabytes } = trial(exponent);
        let slope = (seconds / first).log10() / f64::from(exponent - 9);
        println!("  1e{exponent} {seconds:8.2} {megabytes:7.1}  {slope:.3}");
    }
}

pub fn memory() {
    for plan in [
        "--n 1e3..1e7 --k sqrt",
        "--n 1e10 --trials 1",
        "--n 100 --trials 1e7",
        "--n 1e11 --trials 1 --engine leap --algo storeys",
    ] {
        let usage = run(scratch().path(), &format!("sweep --out a.csv {plan}"));
        println!("{:6.1} MB {:7.1} s  sweep {plan}", usage.megabytes, usage.seconds);
    }
}

pub fn files() {
    let measure = |rows: u64| {
        let folder = scratch();
        let run = |arguments: &str| run(folder.path(), arguments);
        let sweep = |sizes| format!("sweep --n {sizes} --trials {}", rows / 2);
        run(&format!("{} --shard 1/2 --out 1.csv", sweep("10,20")));
        run(&format!("{} --shard 2/2 --out 2.csv", sweep("10,20")));
        run(&format!("{} --out grown.csv", sweep("20")));
        [
            ("merge two shards", run("merge -q 1.csv 2.csv --out all.csv")),
            ("report", run("report all.csv")),
            ("resume, none missing", run(&format!("{} --out all.csv", sweep("10,20")))),
            ("grow and reorder", run(&format!("{} --out grown.csv", sweep("10,20")))),
        ]
    };
    let rounds = [(); 3].map(|()| [1_000_000, 10_000_000].map(measure));
    println!("{:20}  1e6 rows  1e7 rows   ratio  peak at 1e7", "");
    for (step, (name, _)) in rounds[0][0].iter().enumerate() {
        let usages = |size: usize| rounds.iter().map(move |round| &round[size][step].1);
        let best = |size| usages(size).map(|usage| usage.seconds).fold(f64::NAN, f64::min);
        let (small, large) = (best(0), best(1));
        let megabytes = usages(1).map(|usage| usage.megabytes).fold(f64::NAN, f64::max);
        println!("{name:20} {small:7.2} s {large:7.2} s {:6.1}× {megabytes:9.1} MB", large / small);
    }
}

/// Tenfold cells should cost about tenfold, along whichever axis they lie.
pub fn cells() {
    type PlanOfSize = fn(u32) -> String;
    let plans: [(&str, PlanOfSize); 3] = [
        ("a parameter", |cells| {
            format!("--n 10 --k 1 --algo on-demand --param row=1..{}:+0.001", 1 + cells / 1000)
        }),
        ("k, two algorithms", |cells| {
            format!("--n 10 --k 1..{}:+1 --algo shelf,offline", cells / 2)
        }),
        ("d, beside `shelf`", |cells| {
            format!("--n 10 --k 1 --algo a,shelf --d 2..{}:+2", 2 * cells)
        }),
    ];
    println!("{:18} {:7} 2,000 cells  20,000 cells   ratio", "cells by", "");
    for (name, plan) in plans {
        let folder = scratch();
        let seconds = |command: String| run(folder.path(), &command).seconds;
        let sweep =
            |cells| seconds(format!("sweep {} --trials 1 --force --out {cells}.csv", plan(cells)));
        let report = |cells| seconds(format!("report {cells}.csv"));
        for (step, time) in [("sweep", &sweep as &dyn Fn(u32) -> f64), ("report", &report)] {
            let [few, many] = race(3, [&|| time(2000), &|| time(20_000)]);
            println!("{name:18} {step:7} {few:9.3} s {many:11.3} s {:6.1}×", many / few);
        }
    }
}

pub fn pack() {
    let folder = scratch();
    let pack = |arguments: String| run(folder.path(), &format!("pack --force {arguments}"));
    for (name, n) in [("1e5.csv", 100_000), ("1e6.csv", 1_000_000)] {
        let rows = Trial { seed: 1, n, trial: 0 }.rectangles().map(|rectangle| {
            let (width, height) = Scale::RANDOM.size(rectangle);
            format!("{:.6},{:.6}\n", width.max(1e-6), height.max(1e-6))
        });
        fs::write(folder.path().join(name), rows.collect::<String>()).expect("the file is written");
    }
    println!("from a file, with --out\n  algo              1e5       1e6   ratio  peak at 1e6");
    for algo in ["a", "shelf", "offline", "best-fit", "storeys", "bottom-left"] {
        let from_file = |n| pack(format!("{n}.csv --algo {algo} --out out.csv"));
        let [small, large] = race(2, [&|| from_file("1e5").seconds, &|| from_file("1e6").seconds]);
        let megabytes = from_file("1e6").megabytes;
        println!(
            "  {algo:11} {small:7.3} s {large:7.3} s {:6.1}× {megabytes:9.1} MB",
            large / small
        );
    }
}
