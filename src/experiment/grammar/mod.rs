//! Numbers, rules and ranges, as flags and configs spell them.

mod fraction;
mod number;
mod range;
mod rule;

pub use number::{count, whole_number};
pub(super) use range::{Axis, sizes};
pub use rule::{DRule, Rule};
