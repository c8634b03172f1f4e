//! Numbers, rules and ranges, as flags and configs spell them.

mod algorithms;
mod d_rule;
mod fraction;
mod number;
mod range;
mod rule;
mod values;

pub(crate) use algorithms::AlgorithmList;
pub(crate) use d_rule::{DRule, DRuleList, with_thousands_in_full};
pub(crate) use number::{count, whole_number};
pub(crate) use range::{NList, RuleList, comma_doubt, refuse_grouped_thousands};
pub use rule::Rule;
pub(crate) use rule::{rule_as_formula, rule_in_symbols};
pub(crate) use values::ParameterValues;
