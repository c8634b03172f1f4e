//! The sizes of random rectangles: laws, samples, and the drawing of a trial.

mod distribution;
mod draws;
mod exact_float;
mod histogram;
mod law;
mod power;
mod sample;

pub(crate) use distribution::{Distribution, Sizes};
pub use draws::Engine;
pub(crate) use draws::{Arrivals, Draws};
pub(crate) use exact_float::{to_float, to_whole};
pub(crate) use histogram::Histogram;
pub use law::Law;
pub(crate) use law::Transform;
pub(crate) use sample::{FINEST_EXACT_STRIP, Sample, SampleId};
