//! What the rows show. `docs/statistics.md` explains the methods.

mod claims;
mod fit;
mod limit;
mod moments;
mod report;
mod summary;
mod tally;

pub use claims::{Claim, Status};
pub use fit::{Growth, LawFit, Verdict};
pub use report::{Report, Series, SeriesName};
pub use summary::CellSummary;
pub use tally::Tally;
