//! Finds out beforehand whether memory can be had, since a failed allocation ends the process.
//!
//! A limit on the address space, as from `ulimit -v`, makes an allocation fail. The limit of a cgroup,
//! which Slurm and containers set, grants the allocation and kills the process when it is used.

mod system_limits;

use super::error::{Error, Result};
use super::words::grouped;
use system_limits::{Limit, SPARE_ADDRESS_SPACE, address_space_limit, cgroup_limit};

/// Smaller requests are not checked: the allocator serves them from pools that it has already.
const SMALL: u64 = 16 << 20;

/// Whether the system would grant `bytes` more. The pages are never touched, so asking is free. It does
/// reserve them for a moment, so no other thread may be at work: its allocation could be the one to fail.
pub(crate) fn is_granted(bytes: u64) -> bool {
    bytes < SMALL
        || usize::try_from(bytes.saturating_add(SPARE_ADDRESS_SPACE)).is_ok_and(|bytes| {
            std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok()
        })
}

/// What the process can take before a cgroup's limit kills it.
pub(crate) fn room_in_cgroup() -> u64 {
    cgroup_limit().map_or(u64::MAX, |limit| limit.room())
}

/// What the process can reserve before it passes `ulimit -v`.
pub(crate) fn room_in_address_space() -> u64 {
    address_space_limit().map_or(u64::MAX, |limit| limit.room())
}

pub(crate) fn is_available(bytes: u64) -> bool {
    bytes < SMALL || (is_granted(bytes) && bytes <= room_in_cgroup())
}

/// Refuses `work` unless it can have `bytes` more. The need that it states counts what is in use too,
/// so that it can be compared with the limit.
pub(crate) fn check(bytes: u64, work: impl FnOnce() -> String) -> Result<()> {
    if is_available(bytes) { Ok(()) } else { Err(refusal(bytes, &work())) }
}

fn refusal(bytes: u64, work: &str) -> Error {
    let limits = [address_space_limit(), cgroup_limit()].into_iter().flatten();
    let passed = limits.filter(|limit| limit.room() < bytes).min_by_key(Limit::room);
    let (taken, cause) = match passed {
        Some(Limit { name, bytes, taken }) => {
            (taken, format!("{name} allows {} MB; raise that limit", grouped(bytes / 1_000_000)))
        }
        None => {
            (SPARE_ADDRESS_SPACE, "the system refuses that much; use a larger machine".to_owned())
        }
    };
    Error::Failure(format!(
        "{work} needs about {} MB of memory, and {cause}, or use fewer rectangles, strips or cells",
        grouped(bytes.saturating_add(taken).div_ceil(1_000_000))
    ))
}

/// Watches memory that is taken a little at a time, when the total is not known beforehand.
#[derive(Clone, Copy, Default)]
pub(crate) struct GrowthCheck {
    taken: u64,
    checked_up_to: u64,
}

impl GrowthCheck {
    /// Counts `bytes` before they are taken. Each time that the total has doubled, it checks that it
    /// could double again. A list may reserve twice its length, so its items should count twice.
    pub(crate) fn add(&mut self, bytes: usize, work: impl FnOnce() -> String) -> Result<()> {
        self.taken += bytes as u64;
        if self.taken > self.checked_up_to {
            check(self.taken + bytes as u64, work)?;
            self.checked_up_to = 2 * self.taken;
        }
        Ok(())
    }
}
