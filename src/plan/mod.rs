//! What a sweep is to compute: its axes, the cells that they give, and the rows of those cells.

mod axes;
mod builder;
mod cell;
mod comparison;
mod config;
mod file_name;
pub(crate) mod grammar;
mod precision;
mod rows;
mod shard;

pub(crate) use axes::{Defaults, SampleSource};
pub use builder::PlanBuilder;
pub use cell::Cell;
pub(crate) use cell::SeriesKey;
pub(crate) use comparison::Difference;
pub(crate) use config::{Config, FORMAT_VERSION};
pub use grammar::Rule;
pub use rows::Plan;
pub(crate) use rows::{Task, TrialCount};
pub(crate) use shard::Shard;
