//! What the rows show. `docs/statistics.md` explains the methods.

mod cell_tally;
mod claims;
mod fit;
mod growth;
mod labels;
mod limit;
mod pairing;
mod quantiles;
mod report;
mod results;
mod summary;
mod tally;

pub(crate) use claims::Status;
pub(crate) use labels::rule_as_formula;
pub use report::Report;
pub(crate) use report::Series;
pub use results::Results;
pub use summary::CellSummary;
pub(crate) use tally::Tally;
