//! Random rectangles: the laws and samples of their sizes, the drawing of a trial, and its order.

mod cdf;
mod content_id;
mod distribution;
mod draws;
mod exact_float;
mod held;
mod histogram;
mod law;
mod order;
mod power;
mod sample;
mod sorting;
mod transform;

pub(crate) use cdf::read_cdf;
pub(crate) use content_id::{ContentId, ContentKind, is_called};
pub(crate) use distribution::{Distribution, Sizes};
pub use draws::Engine;
pub(crate) use draws::{Arrivals, Draws};
pub(crate) use exact_float::{to_float, to_whole};
pub(crate) use held::{hold, memory_to_hold};
pub(crate) use histogram::Histogram;
pub use law::Law;
pub use order::Order;
pub(crate) use sample::FINEST_EXACT_STRIP;
pub use sample::Sample;
pub(crate) use sorting::{Sorting, counts_to_starts, dealt, sorted_in_bands, sorting_memory};
pub(crate) use transform::Transform;
