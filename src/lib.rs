//! Monte Carlo experiments on online multiple strip packing.
//!
//! Lazarev and Kuzyurin's Algorithm A packs N random rectangles into k ≤ √N strips as they arrive.
//! This library runs it, and the algorithms it is compared with, in exact integer arithmetic.
//!
//! A sweep, with the mean waste of each cell:
//!
//! ```
//! use msp_sim::{Algorithm, Plan, Rule, Sweep};
//!
//! let plan = Plan::builder()
//!     .n([1_000, 10_000])
//!     .k([Rule::fixed(1)])
//!     .algorithms([Algorithm::A, Algorithm::Storeys])
//!     .build()?;
//! let report = Sweep::new(plan).for_each(|_row| Ok(()))?;
//! assert!((17.0..21.0).contains(&report.cells()[0].mean()));
//! # Ok::<(), msp_sim::Error>(())
//! ```
//!
//! [`Sweep::write`] runs into a file instead, which resumes and grows as the command's does, and
//! [`Results`] reads such files. A [`Monitor`] hears warnings, and can stop the work.
//!
//! [`Law::cdf`] and [`Sample::new`] make sizes from values in memory. `msp-sim resume` cannot
//! finish such a sweep, so run your program again. Only the command line reads files of rectangles.
//!
//! One seeded trial, at full speed:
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

#![warn(unreachable_pub)]

mod algorithms;
mod cli;
mod containers;
mod files;
mod import;
mod model;
mod pictures;
mod plan;
mod random;
mod report;
mod results;
mod statistics;
mod support;
mod sweep;
mod workload;

pub use algorithms::{
    Algorithm, Definition, Method, Offline, OfflineMethod, Online, OnlineMethod, OnlinePacker,
    Placer, Setup,
};
pub use cli::run_command_line;
pub use model::{
    Outcome, Overflow, Packing, Parameter, Placement, Position, Problem, Rectangle, Scale, Slot,
};
pub use plan::grammar::Rule;
pub use plan::{Cell, Plan, PlanBuilder};
pub use random::{Kernel, Trial};
pub use report::{CellSummary, Report, Results, SeriesSummary};
pub use results::Row;
pub use statistics::paper::Verdict;
pub use support::error::{Error, Result};
pub use support::monitor::{Monitor, Progress};
pub use sweep::Sweep;
pub use workload::{Engine, Law, Order, Sample};
