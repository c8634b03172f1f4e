//! What a sweep is to compute: its axes, the cells that they give, and the rows of those cells.

mod axes;
mod axis;
mod builder;
mod cell;
mod comparison;
mod config;
pub(crate) mod grammar;
mod rows;
mod sample;
mod settings;
mod shard;

pub(crate) use axes::{Defaults, SampleSource};
pub(crate) use axis::{Axis, Scope, SeriesKey};
pub use builder::PlanBuilder;
pub use cell::Cell;
pub(crate) use comparison::Difference;
pub(crate) use config::Config;
pub use rows::Plan;
pub(crate) use rows::{Task, TrialCount};
pub(crate) use settings::{Settings, unused_d, unused_programs};
pub(crate) use shard::Shard;
