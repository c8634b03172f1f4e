//! The library and the binary, used from outside.

mod answer;
mod as_asked;
mod bad_input;
mod columns;
mod constants;
mod copied_seeds;
mod empty_room;
mod estimates;
mod example;
#[cfg(target_os = "linux")]
mod file_systems;
mod findings;
mod forecast;
mod formats;
mod growing;
mod help;
mod heuristics;
mod latex;
mod laws;
mod library;
mod lp_bound;
#[cfg(target_os = "linux")]
mod memory;
mod merge;
mod on_demand;
mod orders;
mod ordinary_files;
#[cfg(unix)]
mod overwriting;
mod own_sizes;
mod pack;
mod packing;
#[cfg(unix)]
mod page;
mod paper;
mod parameters;
mod plans;
mod pooling;
mod precision;
mod reference;
mod reference_rules;
mod report;
mod resume;
mod saved_forms;
#[cfg(unix)]
mod signals;
#[cfg(unix)]
mod slurm;
#[cfg(unix)]
mod snapshots;
mod stored;
mod storeys;
mod storeys_lp;
mod strips;
mod support;
mod svg;
mod sweep;
mod timeline;
mod traces;
mod trials_by_n;
mod versions;
