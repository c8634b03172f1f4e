//! The paper's claims and limits, tested against the rows.

mod claims;
mod growth;
mod limit;
mod tally;

pub(crate) use claims::{Claim, PAPER_OF_2019, Status, can_test_theorem, test_claims};
pub use growth::Verdict;
pub(crate) use growth::{Growth, Points, RateFit};
pub(crate) use limit::{DISTRIBUTION_POINTS, Limits, overflow_limit};
pub(crate) use tally::PaperTally;
