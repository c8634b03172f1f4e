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

mod error;
mod input;
mod packing;
mod stream;

// These serve the `msp-sim` binary. They are no part of the library's stable interface.
#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod experiment;
#[doc(hidden)]
pub mod instance;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod monitor;
#[doc(hidden)]
pub mod output;
#[doc(hidden)]
pub mod words;

pub use error::{Error, Result};
pub use packing::{
    Algorithm, Engine, OnlinePacker, Outcome, Overflow, Packing, Placement, Scale, Setup, Slot,
};
pub use stream::{Kernel, Rectangle, Trial};
