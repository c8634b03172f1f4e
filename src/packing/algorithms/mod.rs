//! One file for each built-in algorithm, with its definition, and the structures that they use.

pub(super) mod admissible;
pub(super) mod best_fit;
pub(super) mod bottom_left;
mod by_width;
pub(super) mod lower_bound;
pub(super) mod offline;
pub(super) mod on_demand;
mod open_shelves;
pub(super) mod paper;
pub(super) mod search;
pub(super) mod shelf;
mod skyline;
pub(super) mod storeys;
mod unfilled_gaps;
