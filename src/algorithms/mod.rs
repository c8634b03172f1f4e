//! The packing algorithms, with one file or folder for each.
//!
//! Start at `paper/algorithm_a.rs`, which is the paper's rule. `definition` says what an algorithm
//! must state, and `any_method` how it is run. `registry` lists those that there are, and `setup`
//! gives one its sizes. `version` tells the forms of a user's algorithm apart.

mod admissible;
mod any_method;
mod best_fit;
mod bottom_left;
mod definition;
mod external;
mod lower_bound;
mod offline;
mod on_demand;
mod paper;
mod public_methods;
mod registry;
mod search;
mod setup;
mod shared;
mod shelf;
mod storeys;
mod version;

pub(crate) use any_method::Kind;
pub(crate) use definition::FORECAST;
pub use definition::{Definition, Method};
pub(crate) use external::{
    Program, ProgramOptions, register_program, registered_programs, split_command,
    stop_all_programs,
};
pub use paper::OnlinePacker;
pub(crate) use paper::{lemma2_remainder, timeline_of};
pub use public_methods::{Offline, OfflineMethod, Online, OnlineMethod, Placer};
pub use registry::Algorithm;
pub(crate) use registry::known_parameter;
pub use setup::Setup;
pub(crate) use setup::SetupError;
pub(crate) use version::{Answers, Version};
