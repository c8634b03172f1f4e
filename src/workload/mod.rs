//! Random rectangles: the laws and samples of their sizes, the drawing of a trial, and its order.

mod dealing;
mod distribution;
mod draws;
mod exact_float;
mod held;
mod histogram;
mod law;
mod order;
mod power;
mod sample;

pub(crate) use dealing::{counts_to_starts, dealt};
pub(crate) use distribution::{Distribution, Sizes};
pub use draws::Engine;
pub(crate) use draws::{Arrivals, Draws};
pub(crate) use exact_float::{to_float, to_whole};
pub(crate) use held::{hold, memory_to_hold};
pub(crate) use histogram::Histogram;
pub use law::Law;
pub(crate) use law::Transform;
pub use order::Order;
pub(crate) use sample::{FINEST_EXACT_STRIP, Sample, SampleId};
