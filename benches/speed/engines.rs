//! The engines through the library, on one thread, at k = √N.

use std::hint::black_box;

use msp_sim::{Algorithm, Engine, Kernel, Setup};

use crate::baselines::{draw_only, numba_seconds, plain_loop};
use crate::timing::{race, seconds};

/// Small trials are repeated up to this many rectangles for each timing.
const RECTANGLES: u64 = 20_000_000;

fn trials(n: u64) -> u64 {
    RECTANGLES.div_ceil(n)
}

fn nanoseconds_each(n: u64, trial: impl Fn(u64) -> f64) -> f64 {
    let all = || (0..trials(n)).map(|number| trial(black_box(number))).sum::<f64>();
    seconds(all) * 1e9 / (n * trials(n)) as f64
}

fn simulate(n: u64, trial: u64, engine: Engine, kernel: Kernel) -> f64 {
    let setup = Setup::new(Algorithm::A, n, n.isqrt(), None).expect("the sizes are valid");
    setup.simulate(1, trial, engine, kernel).expect("both engines serve `a`").s_sp
}

fn cost(n: u64, engine: Engine, kernel: Kernel) -> f64 {
    nanoseconds_each(n, |trial| simulate(n, trial, engine, kernel))
}

pub fn direct() {
    check_the_baseline();
    println!("ns a rectangle, and how many times as fast as each baseline (NaN: no Numba or uv)");
    println!("    N  kernel      ns |   plain  ratio |   Numba  ratio |    draw  ratio");
    for (exponent, rounds) in [(3, 15), (5, 15), (7, 15), (9, 3)] {
        let n = 10u64.pow(exponent);
        let kernels = Kernel::available();
        let tuned = |index: usize| {
            kernels.get(index).map_or(f64::NAN, |&kernel| cost(n, Engine::Direct, kernel))
        };
        let [plain, numba, draw, ours @ ..] = race(
            rounds,
            [
                &|| nanoseconds_each(n, |trial| plain_loop(n, trial)),
                &|| numba_seconds(n, trials(n)) * 1e9 / (n * trials(n)) as f64,
                &|| nanoseconds_each(n, |trial| draw_only(n, trial) as f64),
                &|| tuned(0),
                &|| tuned(1),
                &|| tuned(2),
                &|| tuned(3),
            ],
        );
        for (kernel, ours) in kernels.iter().zip(ours) {
            let ratios =
                [plain, numba, draw].map(|time| format!("{time:7.2} {:5.2}×", time / ours));
            println!("  1e{exponent}  {:6} {ours:7.2} | {}", kernel.name(), ratios.join(" | "));
        }
    }
}

/// A baseline that solved another problem would make every ratio meaningless.
fn check_the_baseline() {
    let mean = |waste: &dyn Fn(u64) -> f64| (0..2000).map(waste).sum::<f64>() / 2000.0;
    let plain = mean(&|trial| plain_loop(10_000, trial));
    let ours = mean(&|trial| simulate(10_000, trial, Engine::Direct, Kernel::default()));
    assert!((plain / ours - 1.0).abs() < 0.03, "the mean wastes differ: {plain} and {ours}");
}

pub fn leap() {
    let cost = |exponent, engine| cost(10u64.pow(exponent), engine, Kernel::default());
    println!("ns a rectangle\n     N  direct    leap   ratio  direct, over its cost at 1e7");
    for (exponent, rounds) in [(8, 15), (9, 5), (10, 5)] {
        // The small trials run as long as a large one, so that both meet the same noise.
        let repeats = 10u64.pow(exponent.min(9)) / RECTANGLES;
        let [small, direct, leap] = race(
            rounds,
            [
                &|| (0..repeats).map(|_| cost(7, Engine::Direct)).sum::<f64>() / repeats as f64,
                &|| cost(exponent, Engine::Direct),
                &|| cost(exponent, Engine::Leap),
            ],
        );
        let (gain, growth) = (direct / leap, direct / small);
        println!("  1e{exponent:<2} {direct:7.3} {leap:7.3} {gain:6.1}× {growth:6.2}×");
    }
}
