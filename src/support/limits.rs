//! The sizes past which a request is refused. `docs/reference/limits.md` gives the reasons.

/// Rectangles in a trial. Each algorithm states a limit of its own, at most this one.
pub(crate) const N: u64 = 10_000_000_000_000;
/// Rectangles in a trial that is held, to be put in another order.
pub(crate) const HELD: u64 = 100_000_000;
/// Strips.
pub(crate) const K: u64 = 10_000_000;
/// Containers. Below 2^24, so that a width times d + 1 fits in 64 bits.
pub(crate) const D: u64 = 16_000_000;
/// Rows in a plan.
pub(crate) const ROWS: u64 = 100_000_000;
/// Cells in a plan, and values on one of its axes.
pub(crate) const CELLS: u64 = 100_000;
/// Shards of a plan.
pub(crate) const SHARDS: u64 = 1_000_000;
/// Worker threads.
pub(crate) const THREADS: u64 = 1024;
/// Rectangles whose placements are kept, counted after `copies`.
pub(crate) const PLACEMENTS: u64 = 10_000_000;
/// Rows in the table of a `cdf` law.
pub(crate) const CDF_ROWS: u64 = 1_000_000;
/// Shapes in a picture: rectangles, containers, and the marks on each strip.
pub(crate) const SVG_SHAPES: u64 = 200_000;
/// Shapes in the picture that a notebook shows, and then stores.
pub(crate) const PREVIEW_SHAPES: u64 = 20_000;
/// Levels of lists and objects in JSON.
pub(crate) const JSON_DEPTH: u32 = 32;
/// Rectangles in a picture.
pub(crate) const SVG_RECTANGLES: u64 = 100_000;
/// Bytes in a line of a file.
pub(crate) const LINE_BYTES: usize = 1 << 20;
/// Bytes in a file of rectangles.
pub(crate) const RECTANGLE_FILE_BYTES: u64 = 1 << 30;
/// Bytes in a config.
pub(crate) const CONFIG_BYTES: u64 = 1 << 22;
/// Rectangles in a replay.
pub(crate) const REPLAY_RECTANGLES: u64 = 20_000;
/// Shapes in a replay, over all its algorithms.
pub(crate) const REPLAY_SHAPES: u64 = 250_000;
