//! What the rows show. `docs/statistics.md` explains the methods.

mod cell_tally;
mod claims;
mod fit;
mod growth;
mod limit;
mod quantiles;
mod report;
mod summary;
mod tally;

pub use claims::Status;
pub use report::{Report, Series};
pub use summary::CellSummary;
pub use tally::Tally;
