//! The structures that more than one algorithm uses.

pub(super) mod by_width;
pub(super) mod skyline;
