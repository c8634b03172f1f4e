//! The algorithms and laws beside each other, and beside what they should beat.

use std::fs;
use std::path::Path;

use msp_sim::{Algorithm, Kernel, Rectangle, Scale, Setup, Trial};

use crate::baselines::{plain_loop, python_seconds};
use crate::earlier;
use crate::process::{BINARY, run_binary, scratch};
use crate::timing::{median_speed_up, race, seconds};

/// The seconds that a binary takes for a sweep on one thread, with its rows discarded.
fn sweep(binary: &str, folder: &Path, plan: &str) -> f64 {
    run_binary(binary, folder, &format!("sweep -q --threads 1 --out - {plan}")).seconds
}

/// Nanoseconds a rectangle at N = 1e7.
fn cost(folder: &Path, trials: u32, plan: &str) -> f64 {
    sweep(BINARY, folder, &format!("--n 1e7 --trials {trials} {plan}")) * 100.0 / f64::from(trials)
}

fn plain_cost() -> f64 {
    seconds(|| plain_loop(10_000_000, 1) + plain_loop(10_000_000, 2)) * 50.0
}

pub fn quick() {
    let folder = scratch();
    let cost = |plan: &str| cost(folder.path(), 10, plan);
    let has_avx2 = Kernel::available().iter().any(|kernel| kernel.name() == "avx2");
    let [plain, a, avx2, storeys, a_alone, storeys_alone] = race(
        12,
        [
            &plain_cost,
            &|| cost("--algo a"),
            &|| if has_avx2 { cost("--kernel avx2") } else { f64::NAN },
            &|| cost("--algo storeys"),
            &|| cost("--algo a --k 1"),
            &|| cost("--algo storeys --k 1"),
        ],
    );
    println!(
        "N = 1e7: a takes {a:.2} ns a rectangle, {:.2}× as fast as the plain loop; with avx2 {:.2}×",
        plain / a,
        plain / avx2
    );
    println!(
        "storeys takes {:.2}× the time of a at k = √N, and {:.2}× at k = 1",
        storeys / a,
        storeys_alone / a_alone
    );

    let cells = |plan: &str| sweep(BINARY, folder.path(), &format!("--n 1e6 --trials 100 {plan}"));
    let [first, all] =
        race(9, [&|| cells("--k 1"), &|| cells("--k 1,10,100,sqrt --algo a,a1,trushnikov")]);
    println!(
        "N = 1e6: twelve cells with the same containers take {:.2}× the time of the first",
        all / first
    );
}

/// `jobs.csv` is like a cluster's log: powers of two for widths, and run times that are mostly short
/// and now and then a thousand times as long.
fn write_jobs(folder: &Path) {
    let job = |it: Rectangle| {
        let seconds = 60_000f64.powf((it.height as f64 / 16_777_216.0).powf(1.3));
        format!("{},{seconds:.0}\n", 1 << ((it.width * 9) >> 40))
    };
    let jobs: String = Trial { seed: 1, n: 10_000, trial: 0 }.rectangles().map(job).collect();
    fs::write(folder.join("jobs.csv"), format!("w,h\n{jobs}")).expect("the file is written");
}

pub fn laws() {
    let folder = scratch();
    write_jobs(folder.path());
    println!("N = 1e7: times as fast as the plain loop is on uniform sizes");
    println!("{:40} a, k = √N  storeys  a, k = 1  storeys", "");
    for sizes in [
        "--widths uniform:0:0.5",
        "--widths uniform:0.2:0.8",
        "--heights uniform:0.2:0.8",
        "--widths power:2",
        "--widths power:1.5",
        "--widths grid:8",
        "--widths grid:100 --heights grid:10",
        "--sample jobs.csv --strip-width 256",
    ] {
        let cost = |plan: &str| cost(folder.path(), 2, &format!("{plan} {sizes}"));
        let [plain, ours @ ..] = race(
            5,
            [
                &plain_cost,
                &|| cost("--algo a"),
                &|| cost("--algo storeys"),
                &|| cost("--k 1"),
                &|| cost("--k 1 --algo storeys"),
            ],
        );
        println!("{sizes:40}{}", ours.map(|time| format!("{:8.2}×", plain / time)).join(" "));
    }
}

pub fn linear_programs() {
    let folder = scratch();
    write_jobs(folder.path());
    println!(
        "20 trials at N = 1e7 and k = 1: ns a rectangle, and times as long as without the program"
    );
    println!("{:38} storeys-lp  × storeys  lp-bound  × lower-bound", "");
    for sizes in [
        "--widths uniform",
        "--widths uniform:0:0.1",
        "--widths uniform:0.1:0.5",
        "--widths uniform:0.2:0.3",
        "--widths uniform:0.25:0.5",
        "--widths uniform:0.3:0.4",
        "--widths uniform:0.3:0.6",
        "--widths power:2",
        "--widths grid:7",
        "--sample jobs.csv --strip-width 256",
    ] {
        let cost = |algo: &str| cost(folder.path(), 20, &format!("--k 1 --algo {algo} {sizes}"));
        let [greedy, lp, lower_bound, lp_bound] = race(
            2,
            [&|| cost("storeys"), &|| cost("storeys-lp"), &|| cost("lower-bound"), &|| {
                cost("lp-bound")
            }],
        );
        println!(
            "{sizes:38} {lp:10.2} {:10.2} {lp_bound:9.2} {:14.2}",
            lp / greedy,
            lp_bound / lower_bound
        );
    }
}

pub fn against_baseline() {
    let Some(baseline) = earlier::binary() else { return earlier::say_skipped() };
    let folder = scratch();
    write_jobs(folder.path());
    println!("times as fast as the earlier build");
    for plan in [
        "--n 1e3 --trials 3e4",
        "--n 1e5 --trials 1000",
        "--n 1e7 --trials 10",
        "--n 1e7 --trials 10 --kernel avx2",
        "--n 1e9 --trials 2 --engine leap",
        "--n 1e3 --trials 1e4 --algo storeys --k 1",
        "--n 1e7 --trials 5 --algo storeys --k 1",
        "--n 1e7 --trials 3 --algo storeys --k 1 --widths uniform:0:0.5",
        "--n 1e7 --trials 2 --algo storeys --k 1 --widths power:2",
        "--n 1e7 --trials 1 --algo storeys --k 1 --widths power:1.5",
        "--n 1e7 --trials 5 --algo storeys --k 1 --sample jobs.csv --strip-width 256",
        "--n 1e7 --trials 2 --widths uniform:0:0.5",
        "--n 1e7 --trials 2 --widths grid:8",
        "--n 5e4 --trials 1 --algo bottom-left",
        "--n 1e6 --trials 1 --algo best-fit",
        "--n 1e6 --trials 1 --algo best-fit --k 1",
        "--n 1e6 --trials 1 --algo on-demand --k 1",
        "--n 1e6 --trials 1 --algo on-demand",
        "--n 1e6 --trials 3 --algo shelf",
        "--n 1e7 --trials 1 --algo shelf",
        "--n 1e6 --trials 6 --algo offline",
        "--n 1e7 --trials 1 --algo offline",
        "--n 1e6 --trials 20 --algo lower-bound",
        "--n 1e7 --trials 2 --algo lower-bound",
    ] {
        if !plan.contains("avx2") || Kernel::available().len() > 1 {
            let time = |binary| sweep(binary, folder.path(), plan);
            println!("{:6.2}×  {plan}", median_speed_up(31, &|| time(&baseline), &|| time(BINARY)));
        }
    }
}

pub fn on_demand() {
    let folder = scratch();
    let run = |plan: &str| {
        run_binary(BINARY, folder.path(), &format!("sweep -q --threads 1 --out - --k 1 {plan}"))
    };
    let time = |n: &str, trials: u32| {
        run(&format!("--algo on-demand --n {n} --trials {trials}")).seconds / f64::from(trials)
    };
    let [slow, small, middle, large] = race(
        3,
        [
            &|| run("--algo bottom-left --n 1e6 --trials 1").seconds,
            &|| time("1e5", 30),
            &|| time("1e6", 3),
            &|| time("1e7", 1),
        ],
    );
    println!(
        "N = 1e6: {:.0} ns a rectangle, {:.1}× as fast as bottom-left",
        middle * 1e3,
        slow / middle
    );
    let largest = run("--algo on-demand --n 1e8 --trials 1");
    println!(
        "tenfold N, from 1e5 to 1e8: {:.1}×, {:.1}×, {:.1}× the time; {:.0} MB at 1e8",
        middle / small,
        large / middle,
        largest.seconds / large,
        largest.megabytes
    );
}

/// The worst order that is known for `bottom-left`.
pub fn falling_widths() {
    let (folder, baseline) = (scratch(), earlier::binary());
    let mut all = Vec::from_iter(Trial { seed: 1, n: 8000, trial: 0 }.rectangles());
    all.sort_by_key(|it| std::cmp::Reverse(it.width));
    let lines: String =
        all.iter().map(|it| format!("{},{}\n", (it.width >> 20) + 1, it.height)).collect();
    fs::write(folder.path().join("sorted.csv"), lines).expect("the file is written");
    let command = "pack sorted.csv --strip-width 1048576 --algo bottom-left";
    let time = |binary: &str| run_binary(binary, folder.path(), command).seconds;
    let [new, old] = race(2, [&|| time(BINARY), &|| baseline.as_deref().map_or(f64::NAN, time)]);
    println!(
        "bottom-left, 8,000 rectangles by falling width: {new:.2} s, {:.1}× as fast as the earlier build",
        old / new
    );
}

/// `Setup::pack`, which includes the overlap check.
pub fn heuristics() {
    const UNIT: u64 = 1_000_000;
    let uniform = |it: Rectangle| Rectangle {
        width: ((it.width * UNIT) >> 40) + 1,
        height: ((it.height * UNIT) >> 24) + 1,
    };
    let square = |_| Rectangle { width: UNIT / 37, height: UNIT / 37 };
    let (folder, scale) = (scratch(), Scale::new(UNIT, UNIT).expect("the scale is valid"));
    println!(
        "algo         sizes    tenfold N, up to   at N = 2,000  rectpack (NaN: no rectpack or uv)"
    );
    for (algorithm, large, mode) in
        [(Algorithm::BestFit, 1_000_000, "offline"), (Algorithm::BottomLeft, 100_000, "online")]
    {
        for (name, resize) in
            [("uniform", &uniform as &dyn Fn(Rectangle) -> Rectangle), ("squares", &square)]
        {
            let rectangles =
                |n| Vec::from_iter(Trial { seed: 1, n, trial: 0 }.rectangles().map(resize));
            let time = |n| {
                let (setup, all) = (
                    Setup::new(algorithm, n, 1, None).expect("the sizes are valid"),
                    rectangles(n),
                );
                seconds(|| setup.pack(&all, scale).expect("the rectangles fit"))
            };
            let [few, small, big] =
                race(5, [&|| time(2000), &|| time(large / 10), &|| time(large)]);
            let file = folder.path().join("sizes.txt");
            let lines: String =
                rectangles(2000).iter().map(|it| format!("{} {}\n", it.width, it.height)).collect();
            fs::write(&file, lines).expect("the file is written");
            let theirs = python_seconds(
                "with_rectpack.py",
                &[&file.to_string_lossy(), &UNIT.to_string(), mode],
            );
            println!(
                "{algorithm:12} {name}  {:5.1}× {big:7.3} s {:11.2} ms {theirs:7.2} s {:7.0}×",
                big / small,
                1e3 * few,
                theirs / few
            );
        }
    }
}
