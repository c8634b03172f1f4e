//! Sweeps: from the words on a command line to a finished results file.

mod cell;
mod config;
pub mod grammar;
mod plan;
mod plan_name;
mod runner;
mod settings;
mod shard;
mod sweep;
pub mod trials;

pub use cell::Cell;
pub use plan::Plan;
pub use settings::{Key, Request, Settings};
pub use sweep::Sweep;
