//! Runs a sweep from Rust, and prints the mean waste of each cell:
//!
//!     cargo run --release --example sweep

use msp_sim::{Algorithm, Law, Plan, Rule, Sweep};

fn main() -> msp_sim::Result<()> {
    let plan = Plan::builder()
        .n([1_000, 100_000])
        .k([Rule::SQRT])
        .algorithms([Algorithm::A, Algorithm::Storeys])
        .heights([Law::between(0.2, 0.8)?])
        .trials(50)
        .build()?;
    let mut worst: f64 = 0.0;
    let report = Sweep::new(plan).for_each(|row| {
        worst = worst.max(row.outcome.s_sp);
        Ok(())
    })?;
    for summary in report.cells() {
        let (cell, mean) = (summary.cell(), summary.mean());
        println!("{:8} N = {:<7} mean waste {mean:.1}", cell.algorithm(), cell.n());
    }
    println!("The worst trial wasted {worst:.1}.");
    Ok(())
}
