//! Numbers, rules and ranges, as flags and configs spell them.

mod d_rule;
mod fraction;
mod number;
mod range;
mod rule;
mod values;

pub(crate) use d_rule::{DRule, DRuleList, with_thousands_in_full};
pub(crate) use number::{count, whole_number};
pub(crate) use range::{RuleList, comma_doubt, refuse_grouped_thousands, values_of_n};
pub use rule::Rule;
pub(crate) use rule::{rule_as_formula, rule_in_symbols};
pub(crate) use values::named_values;
