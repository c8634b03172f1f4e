//! One set of rectangles, from a seed or a user's file, and the outputs of packing it.

mod formats;
mod items;
mod placements;
mod rectangles;
mod svg;
mod uniformity;

pub use formats::{ReadOptions, check_strip_width_is_no_list, strip_width};
pub use placements::write_placements;
pub use rectangles::Instance;
pub use svg::{shape_count, write_drawing, write_svg};
