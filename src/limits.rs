//! The sizes past which a request is refused. `docs/limits.md` gives the reasons.

/// Rectangles in a trial of `a`, `a1` or `trushnikov`.
pub const N: u64 = 10_000_000_000_000;
/// Rectangles in a trial of `shelf` or `offline`, whose memory grows with N.
pub const N_STORED: u64 = 100_000_000;
/// Rectangles in a trial of `lower-bound`.
pub const N_LOWER_BOUND: u64 = 1_000_000_000;
/// Strips.
pub const K: u64 = 10_000_000;
/// Containers. Below 2^24, so that a width times d + 1 fits in 64 bits.
pub const D: u64 = 16_000_000;
/// Rows in a plan.
pub const ROWS: u64 = 100_000_000;
/// Cells in a plan, and values on one of its axes.
pub const CELLS: u64 = 100_000;
/// Shards of a plan.
pub const SHARDS: u64 = 1_000_000;
/// Worker threads.
pub const THREADS: u64 = 1024;
/// Rectangles whose placements are kept, counted after `copies`.
pub const PLACEMENTS: u64 = 10_000_000;
/// Rectangles in a picture.
pub const SVG_RECTANGLES: u64 = 100_000;
/// Bytes in a line of a file.
pub const LINE_BYTES: usize = 1 << 20;
/// Bytes in a file of rectangles.
pub const RECTANGLE_FILE_BYTES: u64 = 1 << 30;
/// Bytes in a config.
pub const CONFIG_BYTES: u64 = 1 << 22;
