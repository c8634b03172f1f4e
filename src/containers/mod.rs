//! The state of a set of containers, and the tuned loops that fill it from a random trial.
//! They give the outcome of the plain rule in `algorithm_a`.

mod crowded;
mod direct;
mod filling;
mod fronts;
mod geometry;
mod leap;
mod piles;
mod rooms;
mod roomy;
mod shortcuts;
mod supply;
mod totals;
mod tree;
mod trial;

pub(crate) use filling::Filling;
pub(crate) use geometry::Geometry;
pub(crate) use leap::{Leap, Start};
pub(crate) use piles::Piles;
pub(crate) use rooms::Rooms;
pub(crate) use supply::Classes;
pub(crate) use totals::Totals;
pub(crate) use tree::Counter;
pub(crate) use trial::simulate;
