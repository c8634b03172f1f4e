//! Measures speed and memory. `cargo bench` runs every section; `cargo bench -- leap` runs one,
//! and `cargo bench -- quick` prints only the headline ratios.
//!
//! Contenders take turns, and each keeps its best time, so a ratio survives a noisy machine.

mod algorithms;
mod baselines;
mod build;
mod classes;
mod commands;
mod earlier;
mod engines;
mod estimates;
mod process;
mod reading;
mod timing;
mod workloads;

use std::process::ExitCode;

const SECTIONS: &[(&str, fn())] = &[
    ("quick", algorithms::quick),
    ("laws", algorithms::laws),
    ("lp", algorithms::linear_programs),
    ("tables", workloads::tables),
    ("orders", workloads::orders),
    ("baseline", algorithms::against_baseline),
    ("heuristics", algorithms::heuristics),
    ("on-demand", algorithms::on_demand),
    ("sorted", algorithms::falling_widths),
    ("direct", engines::direct),
    ("program", commands::program),
    ("class", classes::class),
    ("sweep", commands::sweep),
    ("leap", engines::leap),
    ("reach", commands::reach),
    ("memory", commands::memory),
    ("estimates", estimates::estimates),
    ("reading", reading::reading),
    ("files", commands::files),
    ("cells", commands::cells),
    ("pack", commands::pack),
    ("build", build::first_build),
];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs this program too, but without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    let chosen: Vec<&str> =
        arguments.iter().map(String::as_str).filter(|name| !name.starts_with('-')).collect();
    let names: Vec<&str> = SECTIONS.iter().map(|&(name, _)| name).collect();
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(name)) {
        eprintln!("unknown section `{unknown}`; choose from {}", names.join(", "));
        return ExitCode::from(2);
    }
    println!("Fastest kernel on this CPU: {}", msp_sim::Kernel::default().name());
    for (name, section) in SECTIONS {
        if chosen.is_empty() || chosen.contains(name) {
            println!("\n== {name} ==");
            section();
        }
    }
    ExitCode::SUCCESS
}
