//! The seeded stream of random rectangles, and the kernels that draw it in batches.
//!
//! Every kernel yields the sequence of `rand_pcg::Pcg64Dxsm`, one draw per rectangle.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
mod kernel;
#[cfg(target_arch = "x86_64")]
mod mixed;
mod pcg;
mod scalar;
mod trial;

pub(crate) use backend::{
    BATCH, Backend, BackendWork, Batch, Lanes, MAX_BATCHES, WINDOW, first_smallest, on_backend,
};
pub use kernel::Kernel;
pub(crate) use pcg::{Purpose, Stream};
pub(crate) use scalar::Scalar;
pub use trial::Trial;

#[cfg(test)]
mod tests;
