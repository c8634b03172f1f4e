//! The sizes of rectangles: their units, and the laws that random ones follow.

mod distribution;
mod exact_float;
mod histogram;
mod law;
mod power;
mod sample;
mod scale;

pub(crate) use distribution::{Distribution, Sizes};
pub(crate) use exact_float::{to_float, to_whole};
pub(crate) use histogram::Histogram;
pub use law::Law;
pub(crate) use law::Transform;
pub(crate) use sample::{FINEST_EXACT_STRIP, Sample, SampleId};
pub use scale::Scale;
pub(crate) use scale::{product, ratio};
