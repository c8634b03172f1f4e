//! The rectangles that `pack` is given: job traces, benchmark files, tables or a seeded trial.

mod benchmarks;
mod detect;
mod instance;
mod items;
mod options;
mod size;
mod tables;
mod traces;
mod uniformity;

pub(crate) use instance::Instance;
pub(crate) use options::ReadOptions;
pub(crate) use size::{check_strip_width_is_no_list, strip_width};
