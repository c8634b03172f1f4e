//! The packing algorithms, with one file or folder for each.
//!
//! Start at `paper/algorithm_a.rs`, which is the paper's rule. `definition` says what an algorithm
//! must state, `registry` lists those that there are, and `setup` runs one.

mod admissible;
mod best_fit;
mod bottom_left;
mod definition;
mod external;
mod lower_bound;
mod offline;
mod on_demand;
mod paper;
mod registry;
mod search;
mod setup;
mod shared;
mod shelf;
mod storeys;

pub(crate) use definition::FORECAST;
pub use definition::{
    Definition, Method, Offline, OfflineMethod, Online, OnlineMethod, Placer, Tuned,
};
pub use external::Program;
pub(crate) use external::{ProgramVersion, stop_all_programs};
pub use paper::OnlinePacker;
pub(crate) use paper::{lemma2_remainder, timeline_of};
pub use registry::Algorithm;
pub(crate) use registry::known_parameter;
pub use setup::Setup;
pub(crate) use setup::SetupError;
