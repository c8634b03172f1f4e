//! Sweeps: from the words on a command line to a finished results file.

mod cell;
mod config;
mod cut_row;
pub mod grammar;
mod pilot;
mod plan;
mod plan_name;
mod precision;
mod results_file;
mod run_file;
mod runner;
mod settings;
mod shard;
mod sweep;
pub mod trials;
mod work;

pub use cell::{Cell, SeriesKey};
pub use cut_row::was_cut_short;
pub use pilot::PilotListener;
pub use plan::Plan;

pub use run_file::{recorded_settings, run_file_path};
pub use settings::{Key, Request, Settings, algorithm_list, unused_d};
pub use sweep::{Preview, Sweep};
