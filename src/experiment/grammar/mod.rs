//! Numbers, rules and ranges, as flags and configs spell them.

mod fraction;
mod number;
mod range;
mod rule;

pub use number::{count, whole_number};
pub(super) use range::{Axis, comma_doubt, values_of_n};
pub use rule::{DRule, Rule};
