//! What a table of a law and an order of arrival cost, through the library, on one thread.

use msp_sim::{
    Algorithm, Definition, Kernel, Law, Method, Online, Order, Plan, PlanBuilder, Position,
    Rectangle, Rule, Sweep,
};

use crate::timing::{race, seconds};

const TABLE_ROWS: u32 = 4096;

/// It does next to nothing, so that its time is mostly that of drawing.
struct Tower(u128);

impl Online for Tower {
    fn place(&mut self, rectangle: Rectangle) -> Position {
        self.0 += u128::from(rectangle.height);
        Position { strip: 0, x: 0, y: self.0 - u128::from(rectangle.height) }
    }
}

static TOWER: Definition = Definition {
    name: "tower",
    title: "Tower",
    help: "Each rectangle on the one before",
    colour: "#000000",
    max_n: u64::MAX,
    memory: |_| 0,
    method: Method::Online(|_| Box::new(Tower(0))),
};

fn nanoseconds_each(plan: PlanBuilder, n: u64, kernel: Kernel) -> f64 {
    let trials = (10_000_000 / n).max(1);
    let plan = plan.n([n]).trials(trials).build().expect("the plan is valid");
    let run = || Sweep::new(plan).threads(1).kernel(kernel).for_each(|_| Ok(())).expect("it runs");
    seconds(run) * 1e9 / (n * trials) as f64
}

fn table(name: &str, probability: fn(f64) -> f64) -> Law {
    let sizes = (0..TABLE_ROWS).map(|row| f64::from(row) / f64::from(TABLE_ROWS - 1));
    Law::cdf(name, sizes.map(|size| (size, probability(size)))).expect("it is a law")
}

pub fn tables() {
    // Above this N, the first trial of a Rust type is not checked for overlaps.
    const N: u64 = 10_000_001;
    let tower = Algorithm::register(&TOWER).expect("the name is free");
    let laws = [
        Law::UNIFORM,
        Law::power(1.5).expect("it is a law"),
        table("power", |size| size.powf(1.0 / 1.5)),
        table("beta", |size| 1.0 - (1.0 - size).powi(5) * (1.0 + 5.0 * size)),
    ];
    println!(
        "ns a rectangle for widths of each law; a table has {TABLE_ROWS} rows, and its ratio is to power:1.5"
    );
    println!("algo   kernel  uniform  power:1.5 | its table  ratio | beta(2, 5)  ratio");
    for algorithm in [tower, Algorithm::A] {
        for kernel in Kernel::available() {
            let cost = |law: usize| {
                let plan = Plan::builder().algorithms([algorithm]).widths([laws[law]]);
                nanoseconds_each(plan, N, kernel)
            };
            let [uniform, power, same, beta] =
                race(7, [&|| cost(0), &|| cost(1), &|| cost(2), &|| cost(3)]);
            println!(
                "{:6} {:7} {uniform:7.2} {power:10.2} | {same:9.2} {:6.2} | {beta:10.2} {:6.2}",
                algorithm.name(),
                kernel.name(),
                same / power,
                beta / power
            );
        }
    }
}

pub fn orders() {
    println!("ns a rectangle for `a`: in one cell, and in four values of d that share the sort");
    println!("    N  order           one    four  ratio");
    for exponent in [4, 7] {
        for &order in Order::ALL {
            let cost = |cells: u32| {
                let d =
                    (0..cells).map(|step| Rule::fixed((2 + step) * 10u32.pow(exponent).isqrt()));
                let plan = Plan::builder().k([Rule::fixed(1)]).d(d).orders([order]);
                nanoseconds_each(plan, 10u64.pow(exponent), Kernel::default())
            };
            let [one, four] = race(3, [&|| cost(1), &|| cost(4)]);
            println!("  1e{exponent}  {order:11} {one:7.1} {four:7.1} {:6.2}", four / one);
        }
    }
}
