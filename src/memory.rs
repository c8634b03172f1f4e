//! Finds out beforehand whether memory can be had, since a failed allocation ends the process.

use crate::error::{Error, Result};

/// What the rest of the process may take meanwhile, mostly as the allocator's own reservations.
const SPARE: u64 = 128 << 20;

/// Whether the system would grant `bytes` more. The pages are never touched, so asking is free.
pub(crate) fn is_available(bytes: u64) -> bool {
    // The allocator keeps small requests in pools that it has already.
    bytes < 16 << 20
        || usize::try_from(bytes.saturating_add(SPARE)).is_ok_and(|bytes| {
            std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok()
        })
}

pub(crate) fn check(bytes: u64, work: impl FnOnce() -> String) -> Result<()> {
    if is_available(bytes) {
        return Ok(());
    }
    Err(Error::Failure(format!(
        "{} needs about {} MB of memory, and the system refuses that much; raise the limit \
         (ulimit -v, or the job's), or use fewer rectangles or strips",
        work(),
        crate::words::grouped(bytes.saturating_add(SPARE).div_ceil(1_000_000))
    )))
}
