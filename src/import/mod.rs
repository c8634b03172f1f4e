//! The rectangles that `pack` is given: job traces, benchmark files, tables or a seeded trial.

mod formats;
mod instance;
mod uniformity;

pub(crate) use formats::{ReadOptions, check_strip_width_is_no_list, strip_width};
pub(crate) use instance::Instance;
