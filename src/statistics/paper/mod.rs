//! The paper's claims and limits, tested against the rows.

mod bounds_of_2019;
mod claims;
mod growth;
mod limit;

pub(crate) use claims::{Claim, SeriesCells, Status, test_claims};
pub(crate) use growth::{Growth, LawFit, Points, Verdict};
pub(crate) use limit::overflow_limit;
