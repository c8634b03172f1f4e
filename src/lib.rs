//! Monte Carlo experiments on online multiple strip packing.
//!
//! Lazarev and Kuzyurin's Algorithm A packs N random rectangles into k ≤ √N strips as they arrive.
//! This library runs it, and the algorithms it is compared with, in exact integer arithmetic.
//!
//! A seeded trial, at full speed:
//!
//! ```
//! use msp_sim::{Algorithm, Engine, Kernel, Setup};
//!
//! let setup = Setup::new(Algorithm::A, 10_000, 100, None)?;
//! let outcome = setup.simulate(1, 0, Engine::Direct, Kernel::default())?;
//! assert!((50.0..200.0).contains(&outcome.s_sp));
//! # Ok::<(), msp_sim::Error>(())
//! ```
//!
//! Your own rectangles, one at a time, in a strip 20 wide:
//!
//! ```
//! use msp_sim::{Algorithm, OnlinePacker, Rectangle, Scale, Setup, Slot};
//!
//! let setup = Setup::new(Algorithm::A, 16, 2, None)?;
//! let mut packer = OnlinePacker::new(&setup, Scale::new(20, 8)?)?;
//! let placement = packer.place(Rectangle { width: 19, height: 5 })?;
//! assert_eq!((placement.slot, placement.y), (Slot::Overflow2, 16.0));
//! assert_eq!(packer.outcome().height, 21.0);
//! # Ok::<(), msp_sim::Error>(())
//! ```
//!
//! To add an algorithm of your own, write a [`Definition`] and hand it to [`run_command_line`].

mod analysis;
mod cli;
mod error;
mod experiment;
mod hash;
mod input;
mod instance;
mod limits;
mod memory;
mod moments;
mod monitor;
mod output;
mod packing;
#[cfg(test)]
mod parser_tests;
mod sizes;
mod stream;
mod words;

pub use cli::run_command_line;
pub use error::{Error, Result};
pub use monitor::Progress;
pub use packing::{
    Algorithm, Definition, Engine, Method, Offline, Online, OnlinePacker, Outcome, Overflow,
    Packing, Placement, Position, Problem, Setup, Slot, Tuned,
};
pub use sizes::Scale;
pub use stream::{Kernel, Rectangle, Trial};
