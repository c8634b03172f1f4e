//! The state of a set of containers, and the tuned loops that fill it from a random trial.
//! They give the figures of the plain rule in `algorithm_a`.

mod crowded;
mod direct;
mod filling;
mod fronts;
mod geometry;
mod leap;
mod rooms;
mod roomy;
mod shortcuts;
mod supply;
mod totals;
mod tree;
mod trial;

pub(super) use filling::Filling;
pub(super) use geometry::Geometry;
pub(super) use leap::{Leap, Start};
pub(super) use rooms::Rooms;
pub(super) use supply::Classes;
pub(super) use totals::Totals;
pub(super) use tree::Counter;
pub(super) use trial::simulate;
