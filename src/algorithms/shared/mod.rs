//! The structures that more than one algorithm uses.

pub(super) mod by_width;
pub(super) mod cutting_stock;
pub(super) mod knapsack;
pub(super) mod skyline;
