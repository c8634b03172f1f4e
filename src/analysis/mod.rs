//! What the rows show. `docs/statistics.md` explains the methods.

mod answer;
mod best_value;
mod cell_tally;
mod claims;
mod distinction;
mod fit;
mod footprint;
mod growth;
mod labels;
mod limit;
mod pairing;
mod quantiles;
mod ratio;
mod reliability;
mod report;
mod results;
mod sequel;
mod summary;
mod tally;
mod ties;

pub(crate) use claims::Status;
pub(crate) use distinction::{describe, varying_axes};
pub(crate) use footprint::{memory_for_trials, memory_to_report};
pub(crate) use labels::rule_as_formula;
pub use report::Report;
pub(crate) use report::Series;
pub use results::Results;
pub use summary::CellSummary;
pub(crate) use tally::Tally;
