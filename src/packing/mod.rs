//! The packing algorithms. Sizes are whole numbers, so every fit test and sum is exact.

mod algorithm;
mod containers;
mod lower_bound;
mod offline;
mod outcome;
mod piles;
mod placement;
mod scale;
mod setup;
mod shelf;
mod verify;

pub use algorithm::{Algorithm, Engine};
pub use containers::OnlinePacker;
pub use outcome::{Outcome, Overflow};
pub use placement::{Packing, Placement, Slot};
pub use scale::Scale;
pub use setup::Setup;
pub(crate) use setup::Simulated;

/// Hears what share of a long trial is done, and answers whether to go on.
pub(crate) type Pulse<'a> = &'a dyn Fn(f64) -> bool;
