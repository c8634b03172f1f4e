//! The packing algorithms. Sizes are whole numbers, so every fit test and sum is exact.
//!
//! Start at `algorithm_a`, the paper's rule. `definition` says what an algorithm must state,
//! and `registry` lists those that there are.

mod algorithm_a;
mod algorithms;

mod containers;
mod definition;
mod draws;
mod engine;
mod online_packer;
mod outcome;
mod parameter;
mod params;
mod piles;
mod placement;
mod positions;
mod problem;
mod program;
mod registry;
mod run;
mod setup;
mod setup_error;
mod strip_widths;
mod timeline;
mod verify;

pub use definition::{
    Definition, Method, Offline, OfflineMethod, Online, OnlineMethod, Placer, Tuned,
};
pub(crate) use draws::Draws;
pub use engine::Engine;
pub use online_packer::OnlinePacker;
pub use parameter::Parameter;
pub(crate) use params::{ParamValue, Params};

pub(crate) use definition::FORECAST;
pub use outcome::{Outcome, Overflow};
pub use placement::{Packing, Placement, Position, Slot};
pub use problem::Problem;
pub use program::Program;
pub(crate) use program::{ProgramVersion, stop_all_programs};
pub use registry::Algorithm;
pub(crate) use registry::known_parameter;
pub use setup::Setup;
pub(crate) use setup_error::SetupError;
pub(crate) use strip_widths::StripWidths;
pub(crate) use timeline::{lemma2_remainder, timeline};
